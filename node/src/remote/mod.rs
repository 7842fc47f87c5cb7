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

pub use changes::Changes;
pub use checkpoint::CheckpointCmd;
pub use connection::Node;
pub use export_votes::ExportVotesCmd;
pub use profiles::{all_profiles, profile_table, ProfilesCmd};
pub use rejoin::{rejoin, RejoinCmd};
pub use set_parameters::{set_parameters, SetParametersCmd};
pub use signer::Signer;
