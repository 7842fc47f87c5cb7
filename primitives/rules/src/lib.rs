//! The mathematics of weighted voting, after Leonardos, Reijsbergen and Piliouras, *Weighted
//! Voting on the Blockchain: Improving Consensus in Proof of Stake Protocols*.
//!
//! Everything here is pure and uses integers only, so a chain and a simulator that share this
//! crate agree to the last digit. [`Parameters`] are checked once, by [`Rules::new`]; nothing
//! that takes [`Rules`] can fail.
//!
//! ```
//! use weighted_voting_rules::{Profile, Rules, Tally, Vote};
//!
//! let rules = Rules::default();
//! let reliable: Profile = "0.99".parse()?;
//! let shaky: Profile = "0.6".parse()?;
//!
//! // One reliable approval outweighs two shaky absentees.
//! let mut tally = Tally::default();
//! tally.add(rules.weight(reliable), Vote::Approve);
//! tally.add(rules.weight(shaky), Vote::Absent);
//! tally.add(rules.weight(shaky), Vote::Absent);
//! assert!(rules.commits(&tally));
//!
//! assert_eq!(rules.update(shaky, Vote::Approve), "0.6006".parse()?);
//! # Ok::<(), weighted_voting_rules::ParseError>(())
//! ```

#![cfg_attr(not(feature = "std"), no_std)]
#![warn(missing_docs)]
#![deny(
	clippy::arithmetic_side_effects,
	clippy::expect_used,
	clippy::float_arithmetic,
	clippy::indexing_slicing,
	clippy::panic,
	clippy::unwrap_used
)]

extern crate alloc;

mod calibration;
mod changes;
pub mod claims;
mod committee;
mod decimal;
mod logit;
mod parameters;
mod policy;
mod precise;
mod profile;
mod prospect;
mod quota;
mod rejection;
mod round;
mod rules;
mod scheme;
mod suspension;
mod tally;
mod text;

pub use calibration::Calibration;
pub use changes::{OrNone, ParameterChanges, PolicyChanges};
pub use committee::draw_committee;
pub use decimal::Decimal;
pub use parameters::{ParameterError, Parameters};
pub use policy::{Policy, PolicyError};
pub use profile::{Profile, VoteWeight};
pub use prospect::Prospect;
pub use quota::{Quota, Ratio};
pub use rejection::Rejection;
pub use round::Electorate;
pub use rules::Rules;
pub use scheme::Scheme;
pub use suspension::{Reputation, Verdict};
pub use tally::{Tally, Vote};
pub use text::ParseError;
