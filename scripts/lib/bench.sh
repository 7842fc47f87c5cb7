# shellcheck shell=bash
# Builds the optimized measuring tool and its Wasm runtime, in a target folder of their own.

# shellcheck source=scripts/lib/setup.sh
source "$(dirname "${BASH_SOURCE[0]}")/setup.sh"

export CARGO_TARGET_DIR=$CACHE/bench
BENCH_TOOL=$CARGO_TARGET_DIR/release/weighted-voting-bench
BENCH_WASM=$CARGO_TARGET_DIR/$WASM_TARGET/wasm/weighted_voting_bench_runtime.wasm

build_bench() {
	ensure_build_tools
	local manifest=$ROOT/bench/Cargo.toml
	SKIP_WASM_BUILD=1 cargo build --manifest-path "$manifest" --locked --release -p weighted-voting-bench
	cargo_for_wasm build --manifest-path "$manifest" --locked --profile wasm -p weighted-voting-bench-runtime
	[[ -x $BENCH_TOOL && -f $BENCH_WASM ]] || die "the benchmark build left no output"
}
