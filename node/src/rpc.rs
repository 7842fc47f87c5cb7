//! The RPC methods beyond those that every node has.

use crate::types::{Client, Pool};
use finality_recovery_node::Rpc;
use jsonrpsee::RpcModule;
use pallet_transaction_payment_rpc::{TransactionPayment, TransactionPaymentApiServer};
use sc_rpc::SubscriptionTaskExecutor;
use std::{error::Error, sync::Arc};
use substrate_frame_rpc_system::{System, SystemApiServer};
use weighted_voting_runtime::{AccountId, OpaqueBlock as Block};

pub struct Sources {
	pub client: Arc<Client>,
	pub pool: Arc<Pool>,
	pub finality: Rpc<Block, Client>,
}

impl Sources {
	pub fn methods(
		&self,
		executor: SubscriptionTaskExecutor,
	) -> Result<RpcModule<()>, Box<dyn Error + Send + Sync>> {
		let client = || self.client.clone();
		let mut methods = self.finality.methods::<AccountId>(executor.clone())?;
		methods.merge(pallet_weighted_voting_rpc::all_methods(client(), executor)?)?;
		methods.merge(pallet_weighted_voting_rpc::claims_methods(client()))?;
		methods.merge(TransactionPayment::new(client()).into_rpc())?;
		methods.merge(System::new(client(), self.pool.clone()).into_rpc())?;
		Ok(methods)
	}
}
