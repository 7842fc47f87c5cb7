//! The recent state of the best chain, kept up to date block by block.

use crate::service::Client;
use pallet_finality_recovery::{decision::Reason, FinalityRecoveryApi};
use pallet_weighted_voting::MAX_PROFILES_PER_PAGE;
use pallet_weighted_voting_rpc::{Profile, Round};
use pallet_weighted_voting_runtime_api::WeightedVotingApi;
use sp_api::{ApiError, ProvideRuntimeApi};
use std::collections::{BTreeSet, VecDeque};
use weighted_voting_runtime::Hash;

const ROUNDS_KEPT: u32 = 150;

#[derive(Default)]
pub struct Snapshot {
	pub chain: String,
	pub best: u32,
	pub committed: u32,
	pub finalized: u32,
	pub profiles: Vec<Profile>,
	/// Oldest first.
	pub rounds: VecDeque<Round>,
	pub waiting: Reason,
	pub forced_changes: u32,
	/// The recent blocks that enacted a forced change.
	pub forced_at: BTreeSet<u32>,
}

impl Snapshot {
	pub fn new(chain: &str) -> Self {
		Self { chain: chain.into(), ..Self::default() }
	}

	pub fn refresh(
		&mut self,
		client: &Client,
		at: Hash,
		best: u32,
		finalized: u32,
	) -> Result<(), ApiError> {
		let api = client.runtime_api();
		let progress = api.progress(at)?;
		(self.best, self.committed, self.finalized) = (best, progress.committed, finalized);

		self.profiles.clear();
		let mut after = None;
		loop {
			let page = api.profiles(at, after, MAX_PROFILES_PER_PAGE)?;
			after = page.get(MAX_PROFILES_PER_PAGE as usize - 1).map(|last| last.account.clone());
			self.profiles.extend(page.into_iter().map(Profile::from));
			if after.is_none() {
				break;
			}
		}

		let fetch = |number| {
			Ok::<_, ApiError>(api.round(at, Some(number))?.ok().flatten().map(Round::from))
		};
		let oldest = progress.tallied.saturating_sub(ROUNDS_KEPT) + 1;
		self.rounds.retain(|round| round.round >= oldest);
		// A reorg can change the latest tallies.
		while let Some(last) = self.rounds.back() {
			if fetch(last.round)?.as_ref() == Some(last) {
				break;
			}
			self.rounds.pop_back();
		}
		for number in self.rounds.back().map_or(oldest, |last| last.round + 1)..=progress.tallied {
			self.rounds.extend(fetch(number)?);
		}

		let recovery = api.status(at)?;
		(self.waiting, self.forced_changes) = (recovery.waiting, recovery.forced_changes);
		self.forced_at.extend(recovery.last_forced.map(|forced| forced.enacted_at));
		self.forced_at.retain(|block| *block >= oldest);
		Ok(())
	}
}
