//! What a validator's operator needs in a node, for any chain that has `pallet-weighted-voting`,
//! `pallet-finality-recovery` or both. It asks the chain's runtime which.
//!
//! - [`monitor()`] runs in the node. It keeps the metrics that the project's alerts read, warns in the log
//!   of missing keys and votes, and serves the live page.
//! - [`Command`] is the subcommands that reach a running chain. They find each pallet, call and error in
//!   that chain's metadata.
//!
//! Both take the usual types of a chain for granted: `AccountId32`, and a [`Block`] with a `u32` number
//! and a BLAKE2 hash.

#![warn(missing_docs)]
// The SDK's signatures fix the error types.
#![allow(clippy::result_large_err)]

mod account;
// Both have items for the hidden module below.
#[allow(missing_docs)]
mod condition;
mod display;
mod monitor;
#[allow(missing_docs)]
mod remote;
mod types;

pub use monitor::{monitor, Client, DashboardFlags};
pub use remote::{check_secret, BuiltIn, Command};
pub use types::Block;

/// For the console of `weighted-voting-node devnet`. It may change in any release.
#[doc(hidden)]
pub mod console {
	pub use crate::{
		condition::Finality,
		display::{approvals, approving_share, folded, to_float},
		remote::{
			all_profiles, condition, judge_table, profile_table, rejoin, resolve_claim,
			set_parameters, status, submit_claim, Changes, Node, Signer,
		},
	};
}
