//! Subcommands that reach a running chain over RPC.

mod changes;
mod checkpoint;
mod connection;
mod export_votes;
mod profiles;
mod rejoin;
mod set_parameters;
mod signer;
mod transaction;

pub use checkpoint::CheckpointCmd;
pub use export_votes::ExportVotesCmd;
pub use profiles::ProfilesCmd;
pub use rejoin::RejoinCmd;
pub use set_parameters::SetParametersCmd;
