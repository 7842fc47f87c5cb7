//! The node's choice for each of the SDK's parts.

use sc_executor::WasmExecutor;
use sc_service::{TFullBackend, TFullClient};
use weighted_voting_pool::{RememberSignatures, VotePool};
use weighted_voting_runtime::OpaqueBlock as Block;
// It has the APIs of both engines. Calls go to whichever Wasm the chain has.
use weighted_voting_runtime_babe::RuntimeApi;

pub type Executor = WasmExecutor<RememberSignatures<sp_io::SubstrateHostFunctions>>;
pub type Client = TFullClient<Block, RuntimeApi, Executor>;
pub type Backend = TFullBackend<Block>;
pub type Pool = VotePool<Block, Client>;
pub type Chain = finality_recovery_node::SelectChain<Block, Client>;
pub type FinalityImport = finality_recovery_node::BlockImport<Block, Client>;
