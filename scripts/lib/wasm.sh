# shellcheck shell=bash
# Provides the wasm32v1-none target that the runtime is compiled to.

WASM_TARGET=wasm32v1-none
WASM_TOOLCHAIN=weighted-voting-wasm

has_wasm_target() {
	compgen -G "$(rustc "$@" --print sysroot 2>/dev/null)/lib/rustlib/$WASM_TARGET/lib/libcore-*" >/dev/null
}

# Where rustup cannot download, Debian's compiler packages can build the target's libraries from
# source. They are unpacked into the cache, so the system's own Rust is left alone.
wasm_toolchain_from_debian() {
	local dir=$CACHE/wasm-toolchain host version llvm
	local usr=$dir/usr
	host=$(rustc --print host-tuple)
	apt_update
	apt-cache show rustc-web >/dev/null 2>&1 ||
		die "no Wasm target: run 'rustup target add $WASM_TARGET' with network access"
	version=$(apt-cache depends libstd-rust-web-dev | sed -n 's/.*Depends: libstd-rust-web-//p')
	llvm=$(apt-cache depends "libstd-rust-web-$version" | sed -n 's/.*Depends: libllvm//p')
	say "Building the $WASM_TARGET target from Debian's Rust $version packages (about two minutes)."
	apt_install "libllvm$llvm" "lld-$llvm" "$(apt-cache depends cargo-web | grep -om1 'libgit2-[0-9.]*' || echo curl)"

	rm -rf "$dir"
	mkdir -p "$dir/debs" "$dir/empty/src"
	(cd "$dir/debs" && apt-get download -qq rustc-web cargo-web "libstd-rust-web-$version" \
		libstd-rust-web-dev rust-web-src rust-web-clippy >&2)
	for package in "$dir"/debs/*.deb; do dpkg -x "$package" "$dir"; done
	mkdir -p "$usr/lib/rustlib/$host/bin"
	ln -sf "$(command -v "lld-$llvm")" "$usr/lib/rustlib/$host/bin/rust-lld"
	ln -sf "$usr"/lib/*-linux-gnu/librustc_driver-*.so "$usr/lib/"
	rustup toolchain link "$WASM_TOOLCHAIN" "$usr" >&2

	printf '[package]\nname = "empty"\nedition = "2021"\n[workspace]\n' >"$dir/empty/Cargo.toml"
	echo '#![no_std]' >"$dir/empty/src/lib.rs"
	(cd "$dir/empty" && CARGO_TARGET_DIR=target RUSTC_BOOTSTRAP=1 \
		RUSTFLAGS="-Zforce-unstable-if-unmarked -Cembed-bitcode=yes" \
		cargo "+$WASM_TOOLCHAIN" build --release --target "$WASM_TARGET" \
		-Zbuild-std=core,alloc -Zbuild-std-features=compiler-builtins-mem >&2)
	mkdir -p "$usr/lib/rustlib/$WASM_TARGET/lib"
	cp "$dir/empty/target/$WASM_TARGET"/release/deps/lib{alloc,compiler_builtins,core}-*.{rlib,rmeta} \
		"$usr/lib/rustlib/$WASM_TARGET/lib"
	rm -rf "$dir/debs" "$dir/empty"
}

ensure_wasm_target() {
	if has_wasm_target; then return; fi
	have rustup || die "install rustup, then run 'rustup target add $WASM_TARGET'"
	if ! has_wasm_target "+$WASM_TOOLCHAIN" || [[ ! -x $CACHE/wasm-toolchain/usr/bin/cargo-clippy ]]; then
		if rustup target add "$WASM_TARGET" >&2; then return; fi
		have apt-get || die "no Wasm target: run 'rustup target add $WASM_TARGET' with network access"
		wasm_toolchain_from_debian
	fi
	export WASM_BUILD_TOOLCHAIN=$WASM_TOOLCHAIN
}

# Runs a cargo command for the Wasm target, with the flags of the SDK's Wasm builder.
cargo_for_wasm() {
	RUSTFLAGS="-Clink-arg=--export-table -Clink-arg=--export=__heap_base -Clink-arg=--import-memory --cfg substrate_runtime" \
		cargo ${WASM_BUILD_TOOLCHAIN:+"+$WASM_BUILD_TOOLCHAIN"} "$1" --target "$WASM_TARGET" "${@:2}"
}
