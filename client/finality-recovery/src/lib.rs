//! Puts finality recovery into a node in two calls. Every node of a chain needs it, validator or not.
//!
//! 1. [`open`] stands in for `sc_service::new_full_parts` and GRANDPA's `block_import`.
//! 2. [`Link::start`] stands in for `sc_service::build_network` and `run_grandpa_voter`.
//!
//! GRANDPA's own import, link and keystore never leave this crate. So a node cannot run a voter that
//! ignores its promises, nor one part of recovery without the others.
//!
//! `examples/chain` in the project's repository is a whole node, and `docs/adopting.md` explains it.

#![warn(missing_docs)]
// The SDK's signatures fix the error types.
#![allow(clippy::result_large_err)]

mod flags;
mod ledger;
mod metrics;
mod open;
mod rpc;
mod service;
mod start;

pub use flags::Flags;
pub use ledger::LedgerCmd;
pub use open::{open, Link, Opened};
pub use rpc::Rpc;
pub use start::{StartParams, Started};
#[cfg(feature = "babe")]
pub use substrate_node_fixes::report_babe_equivocations;

use crate::service::{ForkChoice, RecoveryImport};
use pallet_finality_recovery::{
	FinalityHeartbeatApi, FinalityJustificationApi, FinalityRecoveryApi,
};
use sc_client_api::{BlockBackend, ProofProvider};
use sc_consensus::LongestChain;
use sc_consensus_grandpa::{ClientForGrandpa, GrandpaBlockImport};
use sc_service::TFullBackend;
use sp_api::ProvideRuntimeApi;
use sp_consensus::block_validation::Chain;
use sp_consensus_grandpa::GrandpaApi;
use sp_runtime::traits::{Block as BlockT, BlockIdTo};
use sp_session::SessionKeys;
use substrate_node_fixes::Prompt;

const LOG_TARGET: &str = "finality-recovery";

/// The node's choice among forks.
pub type SelectChain<Block, C> =
	Prompt<ForkChoice<Block, C, LongestChain<TFullBackend<Block>, Block>>, C>;

/// The last step of every block's import, whoever authored it. It imports justifications too.
pub type BlockImport<Block, C> = RecoveryImport<
	Block,
	C,
	GrandpaBlockImport<TFullBackend<Block>, Block, C, SelectChain<Block, C>>,
>;

/// What recovery asks of a runtime. One that has yet to gain these by an upgrade runs as plain GRANDPA.
pub trait RuntimeApis<Block: BlockT>:
	GrandpaApi<Block>
	+ FinalityRecoveryApi<Block>
	+ FinalityHeartbeatApi<Block>
	+ FinalityJustificationApi<Block>
	+ SessionKeys<Block>
{
}

impl<Block: BlockT, Api> RuntimeApis<Block> for Api where
	Api: GrandpaApi<Block>
		+ FinalityRecoveryApi<Block>
		+ FinalityHeartbeatApi<Block>
		+ FinalityJustificationApi<Block>
		+ SessionKeys<Block>
{
}

/// What this crate needs of a client. The one that [`open`] makes has it all.
pub trait Client<Block: BlockT>:
	ProvideRuntimeApi<Block, Api: RuntimeApis<Block>>
	+ service::chain::Client<Block>
	+ ClientForGrandpa<Block, TFullBackend<Block>>
	+ BlockBackend<Block>
	+ BlockIdTo<Block, Error = sp_blockchain::Error>
	+ Chain<Block>
	+ ProofProvider<Block>
{
}

impl<Block: BlockT, C> Client<Block> for C where
	C: ProvideRuntimeApi<Block, Api: RuntimeApis<Block>>
		+ service::chain::Client<Block>
		+ ClientForGrandpa<Block, TFullBackend<Block>>
		+ BlockBackend<Block>
		+ BlockIdTo<Block, Error = sp_blockchain::Error>
		+ Chain<Block>
		+ ProofProvider<Block>
{
}
