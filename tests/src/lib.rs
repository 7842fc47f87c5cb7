//! Starts real node processes on loopback and drives them over RPC. Every wait is for a condition
//! and is bounded in blocks, and every failure is a panic that prints the nodes' last log lines.

mod authors;
pub mod chaos;
pub mod checks;
pub mod clients;
mod commands;
pub mod comparison;
mod crowd;
mod links;
mod metrics;
mod network;
mod node;
mod process;
mod rpc;
pub mod soak;
mod spec;
mod tool;
mod transactions;

pub use crowd::{crowd, one_each};
pub use metrics::{http_get, Metrics};
pub use network::Network;
pub use node::Node;
pub use process::{binary, free_port, output, project_file, report_on_panic, Process};
pub use rpc::{number, Rpc};
pub use spec::{chain_spec, next_runtime, runtime_without};
pub use tool::Tool;
