//! Every method at once.

use crate::{
	VotingConfirmation, VotingConfirmationRpcServer, VotingDetails, VotingDetailsRpcServer,
	VotingPolicy, VotingPolicyRpcServer, WeightedVoting, WeightedVotingRpcServer,
};
use codec::Codec;
use jsonrpsee::{core::RegisterMethodError, RpcModule};
use pallet_weighted_voting_runtime_api::{
	VotingConfirmationApi, VotingDetailsApi, VotingPolicyApi, WeightedVotingApi,
};
use sc_client_api::BlockchainEvents;
use sc_rpc::SubscriptionTaskExecutor;
use sp_api::ProvideRuntimeApi;
use sp_blockchain::{HeaderBackend, HeaderMetadata};
use sp_core::crypto::Ss58Codec;
use sp_runtime::traits::Block as BlockT;
use std::sync::Arc;

/// All the `weightedVoting_*` methods, to be merged with a node's own. The runtime's types of accounts,
/// `A`, and of voting keys, `K`, are inferred.
pub fn all_methods<C, B, A, K>(
	client: Arc<C>,
	executor: SubscriptionTaskExecutor,
) -> Result<RpcModule<()>, RegisterMethodError>
where
	B: BlockT,
	C: ProvideRuntimeApi<B> + HeaderBackend<B> + HeaderMetadata<B, Error = sp_blockchain::Error>,
	C: BlockchainEvents<B> + 'static,
	C::Api: WeightedVotingApi<B, A, K> + VotingPolicyApi<B, A>,
	C::Api: VotingDetailsApi<B, A> + VotingConfirmationApi<B>,
	A: Codec + Clone + Ss58Codec + PartialEq + Send + Sync + 'static,
	K: Codec + Send + Sync + 'static,
{
	let mut methods = RpcModule::new(());
	methods.merge(VotingPolicy::<_, B, A, K>::new(client.clone()).into_rpc())?;
	methods.merge(VotingDetails::<_, B, A, K>::new(client.clone()).into_rpc())?;
	methods.merge(VotingConfirmation::<_, B, A, K>::new(client.clone()).into_rpc())?;
	methods.merge(WeightedVoting::<_, B, A, K>::new(client, executor).into_rpc())?;
	Ok(methods)
}
