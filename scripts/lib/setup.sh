# shellcheck shell=bash
# Installs what is missing on Debian or Ubuntu, and says what to install elsewhere.

# shellcheck source=scripts/lib/env.sh
source "$(dirname "${BASH_SOURCE[0]}")/env.sh"
# shellcheck source=scripts/lib/wasm.sh
source "$ROOT/scripts/lib/wasm.sh"
# shellcheck source=scripts/lib/nodejs.sh
source "$ROOT/scripts/lib/nodejs.sh"

as_root() {
	if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

apt_update() {
	[[ -n ${APT_UPDATED:-} ]] || as_root apt-get update -qq >&2
	APT_UPDATED=1
}

apt_install() {
	have apt-get || die "please install your system's equivalents of these Debian packages: $*"
	say "Installing $*"
	apt_update
	as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >&2
}

# Takes COMMAND:PACKAGE pairs, and installs the package of each command that is not found.
ensure_commands() {
	local pair missing=()
	for pair in "$@"; do
		have "${pair%%:*}" || missing+=("${pair#*:}")
	done
	((${#missing[@]} == 0)) || apt_install "${missing[@]}"
}

ensure_rust() {
	local wanted found
	wanted=$(sed -n 's/^rust-version = "\(.*\)"/\1/p' "$ROOT/Cargo.toml")
	if ! have cargo; then
		ensure_commands curl:curl update-ca-certificates:ca-certificates
		say "Installing Rust $wanted with rustup."
		curl --proto '=https' -sSf https://sh.rustup.rs |
			sh -s -- -y --no-modify-path --default-toolchain "$wanted" >&2
	fi
	found=$(rustc --version | cut -d' ' -f2)
	printf '%s\n' "$wanted" "$found" | sort -C -V ||
		die "Rust $wanted or later is needed, and this is $found: run 'rustup update'"
}

# Cargo judges freshness by modification time alone, so it could take another checkout's output
# for this one's. Its records of the project's own crates are dropped when the checkout changes.
claim_target_folder() {
	local marker=$CARGO_TARGET_DIR/checkout
	mkdir -p "$CARGO_TARGET_DIR"
	if [[ -f $marker && $(<"$marker") != "$ROOT" ]]; then
		find "$CARGO_TARGET_DIR" -type d \( -path '*/.fingerprint/*weighted-*' \
			-o -path '*/.fingerprint/*finality-recovery*' -o -path '*/.fingerprint/substrate-node-fixes*' \) \
			-prune -exec rm -rf {} +
	fi
	printf '%s' "$ROOT" >"$marker"
}

ensure_build_tools() {
	ensure_commands c++:g++ make:make protoc:protobuf-compiler pkg-config:pkg-config git:git
	if [[ $(uname) == Linux ]]; then
		pkg-config --exists openssl || apt_install libssl-dev
		pkg-config --exists protobuf || apt_install libprotobuf-dev
	fi
	ensure_rust
	ensure_wasm_target
	claim_target_folder
	[[ -d $CARGO_TARGET_DIR/debug || -d $CARGO_TARGET_DIR/release ]] ||
		say "The first build takes about half an hour on two cores, and 10 GB in $CARGO_TARGET_DIR."
}

# Debian's package would also start a Prometheus server, so only the tool is taken from it.
ensure_promtool() {
	export PATH=$PATH:$CACHE/promtool/usr/bin
	if have promtool; then return; fi
	have apt-get || die "please install promtool, which comes with Prometheus"
	apt_update
	mkdir -p "$CACHE/promtool"
	(cd "$CACHE/promtool" && apt-get download -qq prometheus >&2 && dpkg -x prometheus_*.deb . && rm ./*.deb)
}

ensure_nextest() {
	have cargo-nextest ||
		CARGO_PROFILE_DEV_DEBUG=false cargo install --locked --debug --root "$CACHE/tools" cargo-nextest@0.9.143
}

# Takes the folder of a package.json, and arguments for npm.
npm_install() {
	ensure_nodejs
	[[ $1/node_modules/.package-lock.json -nt $1/package-lock.json ]] ||
		(cd "$1" && npm ci --no-audit --no-fund "${@:2}" >&2)
}

ensure_node_packages() { npm_install "$ROOT"; }

ensure_test_tools() {
	[[ -n ${CHROMIUM:-} ]] || have chromium || have chromium-browser || have google-chrome || apt_install chromium
	ensure_nextest
	ensure_node_packages
	ensure_promtool
}
