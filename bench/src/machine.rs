//! Runs the Wasm under the node's executor, on the SDK's benchmarking database with its trie cache.

use anyhow::anyhow;
use codec::{Decode, Encode};
use sc_executor::WasmExecutor;
use sp_core::traits::{CallContext, RuntimeCode, WrappedRuntimeCode};
use sp_keystore::{testing::MemoryKeystore, KeystoreExt};
use sp_runtime::{traits::BlakeTwo256, StateVersion};
use sp_state_machine::{Backend, OverlayedChanges, StateMachine};

type HostFunctions =
	(sp_io::SubstrateHostFunctions, frame_benchmarking::benchmarking::HostFunctions);
type State = sc_client_db::BenchmarkingState<BlakeTwo256>;
type Changes = OverlayedChanges<BlakeTwo256>;

pub struct Machine {
	executor: WasmExecutor<HostFunctions>,
	code: WrappedRuntimeCode<'static>,
}

/// A committed state, and the input that was prepared with it. Calls leave it as it is.
pub struct Prepared<'a> {
	machine: &'a Machine,
	state: State,
	input: Vec<u8>,
}

/// What one call did to storage.
pub struct Traffic {
	/// Distinct keys, as weights count them.
	pub reads: u32,
	pub writes: u32,
	pub bytes_written: usize,
}

fn empty_state(counts_reads: bool) -> anyhow::Result<State> {
	State::new(Default::default(), None, false, counts_reads).map_err(anyhow::Error::msg)
}

impl Machine {
	pub fn new(code: Vec<u8>) -> Self {
		Self { executor: WasmExecutor::builder().build(), code: WrappedRuntimeCode(code.into()) }
	}

	fn execute<R: Decode>(
		&self,
		state: &State,
		export: &str,
		input: &[u8],
	) -> anyhow::Result<(R, Changes)> {
		let code = RuntimeCode { code_fetcher: &self.code, heap_pages: None, hash: vec![0] };
		let (mut changes, mut extensions) =
			(Changes::default(), sp_externalities::Extensions::new());
		extensions.register(KeystoreExt::new(MemoryKeystore::new()));
		let context = CallContext::Onchain { import: false };
		let output = StateMachine::new(
			state,
			&mut changes,
			&self.executor,
			export,
			input,
			&mut extensions,
			&code,
			context,
		)
		.execute()
		.map_err(|error| anyhow!("{export}: {error}"))?;
		Ok((R::decode(&mut &output[..])?, changes))
	}

	/// Calls `export` on an empty state.
	pub fn call<R: Decode>(&self, export: &str, input: impl Encode) -> anyhow::Result<R> {
		Ok(self.execute(&empty_state(false)?, export, &input.encode())?.0)
	}

	pub fn prepare(&self, what: &str, size: u32) -> anyhow::Result<Prepared<'_>> {
		self.prepare_on(empty_state(false)?, what, size)
	}

	fn prepare_on(&self, state: State, what: &str, size: u32) -> anyhow::Result<Prepared<'_>> {
		let (input, mut changes) =
			self.execute(&state, &format!("prepare_{what}"), &size.encode())?;
		let changes =
			changes.drain_storage_changes(&state, StateVersion::V1).map_err(anyhow::Error::msg)?;
		state
			.commit(
				changes.transaction_storage_root,
				changes.transaction,
				changes.main_storage_changes,
				Vec::new(),
			)
			.map_err(anyhow::Error::msg)?;
		Ok(Prepared { machine: self, state, input })
	}

	/// Counting reads slows them, so it has a state of its own.
	pub fn traffic(&self, what: &str, size: u32) -> anyhow::Result<Traffic> {
		let Prepared { state, input, .. } = self.prepare_on(empty_state(true)?, what, size)?;
		state.reset_read_write_count();
		let (_, mut changes) = self.execute::<u64>(&state, &format!("time_{what}"), &input)?;
		let sizes: Vec<_> = changes
			.changes_mut()
			.map(|(key, entry)| key.len() + entry.value().map_or(0, Vec::len))
			.collect();
		Ok(Traffic {
			reads: state.read_write_count().0,
			writes: sizes.len() as u32,
			bytes_written: sizes.iter().sum(),
		})
	}
}

impl Prepared<'_> {
	pub fn call<R: Decode>(&self, export: &str) -> anyhow::Result<R> {
		Ok(self.machine.execute(&self.state, export, &self.input)?.0)
	}
}
