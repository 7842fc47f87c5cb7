# shellcheck shell=bash
# Sourced by every script: where things are, and the settings that all builds must share.

# shellcheck disable=SC2034 # The scripts that source this file use it.
ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
CACHE=${WEIGHTED_VOTING_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/weighted-voting}
# The commits that upgrades are checked against, oldest first.
# shellcheck disable=SC2034 # Likewise.
RELEASES=(5817407 7476d36 fb77733)

# What builds and tests select. A narrower selection would enable other features and rebuild the tree.
# The example changes none, and is left out because a third runtime and node take minutes.
# shellcheck disable=SC2034 # Likewise.
CRATES=(--workspace --exclude 'weighted-voting-example-*')

# One target folder outside the checkout, so that a fresh clone reuses compiled dependencies.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$CACHE/target}
# A Node.js is installed here only if the system's is too old, and so goes first.
export PATH=$CACHE/nodejs/bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin:$CACHE/tools/bin
if [[ $(uname) == Linux ]]; then
	export OPENSSL_NO_VENDOR=1
fi

say() { printf '%s\n' "$*" >&2; }

die() {
	say "error: $*"
	exit 1
}

have() { command -v "$1" >/dev/null 2>&1; }

cores() { nproc 2>/dev/null || sysctl -n hw.ncpu; }
