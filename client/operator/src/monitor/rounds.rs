//! The weighted vote on the best chain, kept up to date block by block.

use super::client::{profiles, standings, Client, Runtime};
use crate::{
	condition::Voting,
	types::{AccountId, Hash, VOTING_API},
};
use pallet_weighted_voting::{rules::Policy, Progress, RoundInfo, RoundPruned, Settings};
use pallet_weighted_voting_rpc::{Profile, Round, Spelt, Standing};
use std::collections::{HashMap, VecDeque};

pub const ROUNDS_KEPT: usize = 150;

#[derive(Default)]
pub struct Rounds {
	pub confirmed: u32,
	pub committed: u32,
	pub is_paused: bool,
	pub policy: Policy,
	/// See [`crate::display::heads`].
	pub turnout_base: u32,
	pub profiles: Vec<Profile>,
	/// By account.
	pub standings: HashMap<String, Standing>,
	/// Oldest first.
	pub kept: VecDeque<Round>,
}

impl Rounds {
	pub fn has_stepped_out(&self, profile: &Profile) -> bool {
		self.standings.get(&profile.account).is_some_and(|it| it.stepped_out)
	}

	pub fn condition(&self) -> Voting<'_> {
		let Self { is_paused, policy, turnout_base, .. } = *self;
		Voting {
			is_paused,
			policy,
			turnout_base,
			latest: self.kept.back(),
			profiles: &self.profiles,
		}
	}

	pub fn refresh(&mut self, runtime: &Runtime<impl Client>) -> anyhow::Result<()> {
		let confirmed: Option<u32> = runtime.call("VotingConfirmationApi", "confirmed", ())?;
		self.confirmed = confirmed.unwrap_or(0);
		self.committed = runtime.call::<Progress>(VOTING_API, "progress", ())?.committed;
		self.is_paused = runtime.call::<Settings>(VOTING_API, "settings", ())?.paused;
		self.turnout_base = runtime.call("VotingConfirmationApi", "turnout_base", ())?;
		self.policy = runtime.call("VotingPolicyApi", "policy", ())?;
		self.profiles = profiles(runtime)?;
		self.standings =
			standings(runtime)?.into_iter().map(|it| (it.account.clone(), it)).collect();

		// A round that is pruned, or was never held, is left out.
		let fetch = |number: u32| {
			let kept: Result<Option<RoundInfo<AccountId, Hash>>, RoundPruned> =
				runtime.call(VOTING_API, "round", Some(number))?;
			anyhow::Ok(kept.ok().flatten().map(Spelt::spelt))
		};
		let mut numbers: Vec<u32> = runtime.call("VotingPolicyApi", "kept_rounds", ())?;
		numbers.drain(..numbers.len().saturating_sub(ROUNDS_KEPT));
		self.kept.retain(|round| Some(&round.round) >= numbers.first());
		// A reorg can change the latest tallies.
		while let Some(last) = self.kept.back() {
			if fetch(last.round)?.as_ref() == Some(last) {
				break;
			}
			self.kept.pop_back();
		}
		let known = self.kept.back().map_or(0, |last| last.round);
		for number in numbers.into_iter().filter(|number| *number > known) {
			self.kept.extend(fetch(number)?);
		}
		Ok(())
	}
}
