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
	# The flags are those of the SDK's Wasm builder.
	RUSTFLAGS="-Clink-arg=--export-table -Clink-arg=--export=__heap_base -Clink-arg=--import-memory --cfg substrate_runtime" \
		cargo ${WASM_BUILD_TOOLCHAIN:+"+$WASM_BUILD_TOOLCHAIN"} build --manifest-path "$manifest" --locked \
		--profile wasm --target "$WASM_TARGET" -p weighted-voting-bench-runtime
	[[ -x $BENCH_TOOL && -f $BENCH_WASM ]] || die "the benchmark build left no output"
}
