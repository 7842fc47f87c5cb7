//! Subcommands that reach a running chain over RPC.

mod checkpoint;
mod connection;
mod export_votes;
mod profiles;

pub use checkpoint::CheckpointCmd;
pub use export_votes::ExportVotesCmd;
pub use profiles::ProfilesCmd;
