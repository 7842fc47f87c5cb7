# shellcheck shell=bash
# Provides Node.js 20 or later, which Debian 12 lacks. It goes into the cache, and the system's stays.

NODEJS_VERSION=22.22.3

has_nodejs() {
	have node && have npm && printf '%s\n' v20 "$(node --version)" | sort -C -V
}

nodejs_from_its_makers() {
	local system machine name site=${NODEJS_ORG_MIRROR:-https://nodejs.org/dist}/v$NODEJS_VERSION
	system=$(uname | tr '[:upper:]' '[:lower:]')
	machine=$(uname -m | sed 's/x86_64/x64/; s/aarch64/arm64/')
	name=node-v$NODEJS_VERSION-$system-$machine.tar.gz
	ensure_commands curl:curl update-ca-certificates:ca-certificates shasum:perl
	mkdir -p "$CACHE/nodejs"
	(cd "$CACHE/nodejs" && curl -fsSL -O "$site/$name" -O "$site/SHASUMS256.txt" &&
		grep " $name\$" SHASUMS256.txt | shasum -a 256 -c --quiet >&2 &&
		tar -xzf "$name" --strip-components=1 && rm "$name" SHASUMS256.txt)
}

ensure_nodejs() {
	if has_nodejs; then return; fi
	say "Installing Node.js $NODEJS_VERSION in $CACHE/nodejs"
	rm -rf "$CACHE/nodejs"
	if have micromamba; then
		micromamba create -y -q -p "$CACHE/nodejs" -c conda-forge "nodejs=$NODEJS_VERSION" >&2
	else
		nodejs_from_its_makers
	fi || die "cannot install Node.js: install version 20 or later from https://nodejs.org"
	hash -r
	has_nodejs || die "the Node.js in $CACHE/nodejs does not run here: install version 20 or later"
}
