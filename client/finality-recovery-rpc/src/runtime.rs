//! Calls to a runtime by name, so that a node need not be built with the APIs that it asks for.

use crate::Error;
use codec::{Decode, Encode};
use sc_client_api::{CallExecutor, ExecutorProvider};
use sp_core::traits::CallContext;
use sp_runtime::traits::Block as BlockT;

/// The runtime of one block.
pub struct Runtime<'a, Block: BlockT, C> {
	/// The node's client.
	pub client: &'a C,
	/// The block.
	pub at: Block::Hash,
}

impl<Block: BlockT, C: ExecutorProvider<Block>> Runtime<'_, Block, C> {
	/// Whether it has any version of the API with this name.
	pub fn has(&self, api: &str) -> Result<bool, Error> {
		let version =
			CallExecutor::runtime_version(self.client.executor(), self.at, CallContext::Offchain)?;
		Ok(version.api_version(&sp_crypto_hashing::blake2_64(api.as_bytes())).is_some())
	}

	/// Calls `method` of `api`.
	pub fn call<Reply: Decode>(
		&self,
		api: &str,
		method: &str,
		input: impl Encode,
	) -> Result<Reply, Error> {
		if !self.has(api)? {
			return Err(Error::NoApi(api.into()));
		}
		let name = format!("{api}_{method}");
		let reply =
			self.client.executor().call(self.at, &name, &input.encode(), CallContext::Offchain);
		let failure = |cause: &dyn ToString| Error::Runtime(name.clone(), cause.to_string());
		Reply::decode(&mut &reply.map_err(|it| failure(&it))?[..]).map_err(|it| failure(&it))
	}
}
