//! What the monitor needs of a node.

use crate::types::{AccountId, Block, VotingKey};
use pallet_weighted_voting_runtime_api::{
	VotingConfirmationApi, VotingDetailsApi, VotingPolicyApi, WeightedVotingApi,
};
use sc_client_api::StorageProvider;
use sc_service::TFullBackend;
use sp_api::ProvideRuntimeApi;

/// What the monitor asks of a runtime.
pub trait RuntimeApis:
	finality_recovery_node::RuntimeApis<Block>
	+ WeightedVotingApi<Block, AccountId, VotingKey>
	+ VotingPolicyApi<Block, AccountId>
	+ VotingDetailsApi<Block, AccountId>
	+ VotingConfirmationApi<Block>
{
}

impl<Api> RuntimeApis for Api where
	Api: finality_recovery_node::RuntimeApis<Block>
		+ WeightedVotingApi<Block, AccountId, VotingKey>
		+ VotingPolicyApi<Block, AccountId>
		+ VotingDetailsApi<Block, AccountId>
		+ VotingConfirmationApi<Block>
{
}

/// What the monitor needs of a client. A full node's has it all.
pub trait Client:
	ProvideRuntimeApi<Block, Api: RuntimeApis>
	+ finality_recovery_client::Client<Block>
	+ StorageProvider<Block, TFullBackend<Block>>
{
}

impl<C> Client for C where
	C: ProvideRuntimeApi<Block, Api: RuntimeApis>
		+ finality_recovery_client::Client<Block>
		+ StorageProvider<Block, TFullBackend<Block>>
{
}
