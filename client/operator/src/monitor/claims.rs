//! The latest claims, and their judges.

use super::client::{Client, Runtime};
use crate::types::{AccountId, CLAIMS_API};
use pallet_weighted_claims::{ClaimInfo, JudgeInfo, Overview};
use pallet_weighted_voting_rpc::{Claim, Judge, Spelt};

/// Enough to reach a verdict behind a queue that is full of open ones.
const LATEST: usize = pallet_weighted_claims::MAX_OPEN as usize + 1;

pub struct Claims {
	pub overview: Overview,
	/// Newest first.
	pub latest: Vec<Claim>,
	/// Empty while no claim is kept.
	pub judges: Vec<Judge>,
}

impl Claims {
	pub fn read(runtime: &Runtime<impl Client>) -> anyhow::Result<Self> {
		let overview: Overview = runtime.call(CLAIMS_API, "overview", ())?;
		let (mut latest, mut judges) = (Vec::new(), Vec::<JudgeInfo<AccountId>>::new());
		for id in (overview.first..overview.next).rev().take(LATEST) {
			let claim: Option<ClaimInfo<AccountId>> = runtime.call(CLAIMS_API, "claim", id)?;
			latest.extend(claim.map(Spelt::spelt));
		}
		if !latest.is_empty() {
			judges = runtime.call(CLAIMS_API, "judges", ())?;
		}
		Ok(Self { overview, latest, judges: judges.into_iter().map(Spelt::spelt).collect() })
	}
}
