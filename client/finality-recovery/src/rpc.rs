//! The RPC methods of GRANDPA and of recovery.

use crate::Client;
use codec::Codec;
use finality_recovery_client::{
	CertificatesRpcServer, FinalityRecovery, FinalityRecoveryRpcServer, Recovery, WarpSync,
};
use jsonrpsee::{core::RegisterMethodError, RpcModule};
use pallet_finality_recovery::FinalityAccountsApi;
use sc_consensus_grandpa::{
	BlockNumberOps, FinalityProofProvider, GrandpaJustificationStream, SharedAuthoritySet,
	SharedVoterState,
};
use sc_consensus_grandpa_rpc::{Grandpa, GrandpaApiServer};
use sc_rpc::SubscriptionTaskExecutor;
use sc_service::{Error, TFullBackend};
use sp_core::crypto::Ss58Codec;
use sp_runtime::traits::{Block as BlockT, NumberFor};
use std::sync::Arc;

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
	pub fn methods<AccountId: Codec + Ss58Codec>(
		&self,
		executor: SubscriptionTaskExecutor,
	) -> Result<RpcModule<()>, Error>
	where
		C::Api: FinalityAccountsApi<Block, AccountId>,
	{
		let voters = self.authority_set.clone();
		let grandpa = Grandpa::new(
			executor,
			voters.clone(),
			self.voter_state.clone(),
			self.justifications.clone(),
			FinalityProofProvider::new_for_service(self.backend.clone(), Some(voters)),
		);
		let recovery =
			FinalityRecovery::<Block, _>::with_ballots(self.client.clone(), self.recovery.doubt());
		let merge = || -> Result<_, RegisterMethodError> {
			let mut methods = RpcModule::new(());
			methods
				.merge(recovery.with_accounts::<AccountId>().with_justifications().into_rpc())?;
			methods.merge(self.warp.clone().into_rpc())?;
			methods.merge(grandpa.into_rpc())?;
			self.warp.replace_finality_proofs(&mut methods)?;
			Ok(methods)
		};
		merge().map_err(|error| Error::Application(error.into()))
	}
}
