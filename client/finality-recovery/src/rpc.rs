//! The RPC methods of GRANDPA and of recovery.

use crate::service::{Recovery, WarpSync};
use crate::Client;
use codec::Codec;
use jsonrpsee::{
	core::{RegisterMethodError, RpcResult},
	RpcModule,
};
use pallet_finality_recovery::decision::Height;
use pallet_finality_recovery_rpc::{FinalityRecoveryRpcServer, Handover, Status};
use sc_consensus_grandpa::{
	BlockNumberOps, FinalityProofProvider, GrandpaJustificationStream, SharedAuthoritySet,
	SharedVoterState,
};
use sc_consensus_grandpa_rpc::{Grandpa, GrandpaApiServer};
use sc_rpc::SubscriptionTaskExecutor;
use sc_service::{Error, TFullBackend};
use sp_core::crypto::Ss58Codec;
use sp_runtime::traits::{Block as BlockT, NumberFor};
use std::{marker::PhantomData, sync::Arc};

/// What the `grandpa_*` and `finalityRecovery_*` methods read.
pub struct Rpc<Block: BlockT, C> {
	pub(crate) client: Arc<C>,
	pub(crate) backend: Arc<TFullBackend<Block>>,
	pub(crate) recovery: Recovery<Block, C>,
	pub(crate) warp: WarpSync<Block, TFullBackend<Block>>,
	pub(crate) authority_set: SharedAuthoritySet<Block::Hash, NumberFor<Block>>,
	pub(crate) voter_state: SharedVoterState,
	pub(crate) justifications: GrandpaJustificationStream<Block>,
}

impl<Block: BlockT, C: Client<Block>> Rpc<Block, C>
where
	NumberFor<Block>: BlockNumberOps,
{
	/// Those methods, to be merged with the node's own. Merge none of GRANDPA's beside them.
	pub fn methods<AccountId: Codec + Ss58Codec + 'static>(
		&self,
		executor: SubscriptionTaskExecutor,
	) -> Result<RpcModule<()>, Error> {
		let voters = self.authority_set.clone();
		let grandpa = Grandpa::new(
			executor,
			voters.clone(),
			self.voter_state.clone(),
			self.justifications.clone(),
			FinalityProofProvider::new_for_service(self.backend.clone(), Some(voters)),
		);
		let (client, recovery, warp) =
			(self.client.clone(), self.recovery.clone(), self.warp.clone());
		let server = Server::<_, _, AccountId> { client, recovery, warp, accounts: PhantomData };
		let merge = || -> Result<_, RegisterMethodError> {
			let mut methods = RpcModule::new(());
			methods.merge(server.into_rpc())?;
			methods.merge(grandpa.into_rpc())?;
			self.warp.replace_finality_proofs(&mut methods)?;
			Ok(methods)
		};
		merge().map_err(|error| Error::Application(error.into()))
	}
}

struct Server<Block: BlockT, C, AccountId> {
	client: Arc<C>,
	recovery: Recovery<Block, C>,
	warp: WarpSync<Block, TFullBackend<Block>>,
	accounts: PhantomData<fn(AccountId)>,
}

impl<Block: BlockT, C: Client<Block>, AccountId: Codec + Ss58Codec + 'static>
	FinalityRecoveryRpcServer for Server<Block, C, AccountId>
{
	fn status(&self) -> RpcResult<Status> {
		let status = Status::read::<Block, AccountId>(&*self.client, &self.client.info())?;
		Ok(Status { key_used_elsewhere: self.recovery.is_in_doubt(), ..status })
	}

	fn certificates(&self, after: Option<Height>) -> RpcResult<Vec<Handover>> {
		Ok(self.warp.certificates(after)?)
	}
}
