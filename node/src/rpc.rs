//! The RPC methods beyond those that every node has.

use crate::types::{Backend, Client, Pool};
use finality_recovery_client::{
	CertificatesRpcServer, FinalityRecovery, FinalityRecoveryRpcServer, WarpSync,
};
use jsonrpsee::RpcModule;
use pallet_transaction_payment_rpc::{TransactionPayment, TransactionPaymentApiServer};
use pallet_weighted_voting_rpc::{
	VotingConfirmation, VotingConfirmationRpcServer, VotingDetails, VotingDetailsRpcServer,
	VotingPolicy, VotingPolicyRpcServer, WeightedVoting, WeightedVotingRpcServer,
};
use sc_consensus_grandpa::{
	FinalityProofProvider, GrandpaJustificationStream, SharedAuthoritySet, SharedVoterState,
};
use sc_consensus_grandpa_rpc::{Grandpa, GrandpaApiServer};
use sc_rpc::SubscriptionTaskExecutor;
use std::{error::Error, sync::Arc};
use substrate_frame_rpc_system::{System, SystemApiServer};
use weighted_voting_runtime::{AccountId, BlockNumber, Hash, OpaqueBlock as Block, VotingKey};

pub struct Sources {
	pub client: Arc<Client>,
	pub backend: Arc<Backend>,
	pub pool: Arc<Pool>,
	pub authority_set: SharedAuthoritySet<Hash, BlockNumber>,
	pub warp: WarpSync<Block, Backend>,
	pub voter_state: SharedVoterState,
	pub justifications: GrandpaJustificationStream<Block>,
}

impl Sources {
	pub fn methods(
		&self,
		executor: SubscriptionTaskExecutor,
	) -> Result<RpcModule<()>, Box<dyn Error + Send + Sync>> {
		let client = || self.client.clone();
		let grandpa = Grandpa::new(
			executor.clone(),
			self.authority_set.clone(),
			self.voter_state.clone(),
			self.justifications.clone(),
			FinalityProofProvider::new_for_service(
				self.backend.clone(),
				Some(self.authority_set.clone()),
			),
		);
		let voting = WeightedVoting::<_, Block, AccountId, VotingKey>::new(client(), executor);

		let mut methods = RpcModule::new(());
		methods.merge(voting.into_rpc())?;
		methods.merge(VotingPolicy::<_, Block, AccountId, VotingKey>::new(client()).into_rpc())?;
		methods.merge(VotingDetails::<_, Block, AccountId, VotingKey>::new(client()).into_rpc())?;
		let confirmation = VotingConfirmation::<_, Block, AccountId, VotingKey>::new(client());
		methods.merge(confirmation.into_rpc())?;
		let recovery = FinalityRecovery::<Block, _>::with_ballots(client());
		methods.merge(recovery.with_accounts::<AccountId>().with_justifications().into_rpc())?;
		methods.merge(self.warp.clone().into_rpc())?;
		methods.merge(grandpa.into_rpc())?;
		self.warp.replace_finality_proofs(&mut methods)?;
		methods.merge(TransactionPayment::new(client()).into_rpc())?;
		methods.merge(System::new(client(), self.pool.clone()).into_rpc())?;
		Ok(methods)
	}
}
