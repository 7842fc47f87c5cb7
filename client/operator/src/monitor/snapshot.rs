//! The recent state of the best chain, kept up to date block by block.

use super::{client::Client, on_chain, voters::Voters};
use crate::{
	condition::{age, Condition, Finality, Voting},
	display::Clock,
	types::{AccountId, Block, Hash, VotingKey},
};
use pallet_finality_recovery::{
	FinalityHeartbeatApi, FinalityJustificationApi, FinalityRecoveryApi,
};
use pallet_weighted_voting::rules::Policy;
use pallet_weighted_voting_rpc::{
	Profile, Round, ValidatorStanding, VotingConfirmation, VotingPolicy,
};
use pallet_weighted_voting_runtime_api::{VotingConfirmationApi, WeightedVotingApi};
use sp_api::ApiError;
use std::{
	collections::{BTreeSet, HashMap, VecDeque},
	sync::Arc,
	time::Duration,
};

const ROUNDS_KEPT: usize = 150;

#[derive(Default)]
pub struct Snapshot {
	/// Grows whenever the best or the finalized block has been read.
	pub revision: u64,
	pub chain: String,
	pub slot: Duration,
	pub best: u32,
	/// Of the best block.
	timestamp: Option<u64>,
	pub confirmed: u32,
	pub committed: u32,
	pub finality: Finality,
	pub is_paused: bool,
	pub policy: Policy,
	/// See [`crate::display::heads`].
	pub turnout_base: u32,
	pub profiles: Vec<Profile>,
	/// By account.
	pub standings: HashMap<String, ValidatorStanding>,
	/// Oldest first.
	pub rounds: VecDeque<Round>,
	pub voters: Voters,
	pub forced_changes: u32,
	/// The recent blocks that enacted a forced change.
	pub forced_at: BTreeSet<u32>,
}

impl Snapshot {
	pub fn new(chain: &str, slot: Duration) -> Self {
		Self { chain: chain.into(), slot, ..Self::default() }
	}

	pub fn has_stepped_out(&self, profile: &Profile) -> bool {
		self.standings.get(&profile.account).is_some_and(|it| it.stepped_out)
	}

	pub fn condition(&self) -> Condition {
		let Self { best, slot, is_paused, policy, turnout_base, .. } = *self;
		let (latest, profiles) = (self.rounds.back(), &self.profiles);
		let voting = Voting { is_paused, policy, turnout_base, latest, profiles };
		Condition::of(Clock { best, slot }, age(self.timestamp), &self.finality, &voting)
	}

	pub fn refresh(
		&mut self,
		client: &Arc<impl Client>,
		at: Hash,
		best: u32,
	) -> anyhow::Result<()> {
		let api = client.runtime_api();
		(self.best, self.committed) = (best, api.progress(at)?.committed);
		let confirmation =
			VotingConfirmation::<_, Block, AccountId, VotingKey>::new(client.clone());
		self.confirmed = confirmation.round_at(at)?.unwrap_or(0);
		self.turnout_base = api.turnout_base(at)?;
		self.timestamp = on_chain::timestamp(&**client, at)?;
		self.is_paused = api.settings(at)?.paused;
		let policy = VotingPolicy::<_, Block, AccountId, VotingKey>::new(client.clone());
		self.policy = policy.policy_at(at)?;
		let standings = policy.standings_at(at)?.into_iter();
		self.standings = standings.map(|it| (it.account.clone(), it)).collect();
		self.profiles = policy.profiles_at(at)?.into_iter().map(Profile::from).collect();

		// A round that is pruned, or was never held, is left out.
		let fetch = |number| {
			Ok::<_, ApiError>(api.round(at, Some(number))?.ok().flatten().map(Round::from))
		};
		let mut numbers = policy.kept_rounds_at(at)?;
		numbers.drain(..numbers.len().saturating_sub(ROUNDS_KEPT));
		let oldest = numbers.first().copied().unwrap_or(1);
		self.rounds.retain(|round| round.round >= oldest);
		// A reorg can change the latest tallies.
		while let Some(last) = self.rounds.back() {
			if fetch(last.round)?.as_ref() == Some(last) {
				break;
			}
			self.rounds.pop_back();
		}
		let known = self.rounds.back().map_or(0, |last| last.round);
		for number in numbers.into_iter().filter(|number| *number > known) {
			self.rounds.extend(fetch(number)?);
		}

		let recovery = api.status(at)?;
		self.voters.refresh(&**client, at, &recovery)?;
		let (agenda, forced_at) = (api.agenda(at)?, recovery.last_forced.map(|it| it.enacted_at));
		let heartbeats = api.heartbeats(at, Finality::keys(&agenda))?;
		let heights = (best, self.finality.finalized);
		self.finality =
			Finality::new(heights, &agenda, forced_at, heartbeats, &api.unjustified(at)?);
		self.forced_changes = recovery.forced_changes;
		self.forced_at.extend(forced_at);
		self.forced_at.retain(|block| *block >= oldest);
		Ok(())
	}
}
