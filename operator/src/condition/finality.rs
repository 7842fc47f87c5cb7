//! What is wrong with finality, and what recovery will do about it.

use super::problem::Problem;
use crate::{
	display::{counted, Clock},
	types::Hash,
};
use pallet_finality_recovery::{
	decision::{
		chain::{Agenda, Obstacle},
		Heartbeat, Settings,
	},
	Status, Unjustified,
};
use sp_consensus_grandpa::AuthorityId;

/// Finality lags by two or three blocks when all is well.
const LAG: u32 = 8;

/// From this lag on, the voters who are up have fresh heartbeats, and those who died have none.
const ALL_ANSWERED: u32 = 14;

#[derive(Default)]
pub struct Finality {
	pub finalized: u32,
	pub settings: Settings,
	pub voters: usize,
	/// The voters with a fresh heartbeat.
	pub heard: usize,
	/// `None` on a runtime that takes no heartbeats.
	pub obstacle: Option<Obstacle>,
	/// The block of the last forced change.
	pub forced_at: Option<u32>,
	/// The block of each handover that waits for old voters, oldest first, and for how many.
	pub unjustified: Vec<(u32, u32)>,
}

impl Finality {
	/// The kind of its problem.
	pub const STOPPED: &str = "finalityStopped";

	/// `heartbeats` are the voters', as of block `best`. An earlier runtime has none, and no `agenda`.
	pub fn new(
		(best, finalized): (u32, u32),
		status: &Status<Hash>,
		agenda: Option<&Agenda<AuthorityId, Hash>>,
		heartbeats: &[(AuthorityId, Heartbeat<Hash>)],
		unjustified: &[Unjustified<Hash>],
	) -> Self {
		Self {
			finalized,
			settings: status.settings,
			voters: status.voters.len(),
			heard: heartbeats.iter().filter(|(_, it)| it.is_fresh(best)).count(),
			obstacle: agenda.map(|it| it.obstacle),
			forced_at: status.last_forced.map(|it| it.enacted_at),
			unjustified: unjustified.iter().map(|it| (it.block.0, it.missing)).collect(),
		}
	}

	pub fn has_stopped(best: u32, finalized: u32) -> bool {
		best.saturating_sub(finalized) >= LAG
	}

	pub(super) fn problem(&self, clock: Clock) -> Option<Problem> {
		let (finalized, lag) = (self.finalized, clock.best.saturating_sub(self.finalized));
		Self::has_stopped(clock.best, finalized).then(|| Problem {
			kind: Self::STOPPED,
			what: format!("Finality has stopped at #{finalized}, {} ago.", counted(lag, "block")),
			next: self.next(clock, lag),
		})
	}

	pub(super) fn waits(&self) -> impl Iterator<Item = Problem> + '_ {
		self.unjustified.iter().map(|(block, missing)| Problem {
			kind: "unjustified",
			what: format!(
				"The handover at #{block} waits for {} of the old set.",
				counted(*missing, "more voter"),
			),
			next: "Light clients and bridges stay before it until then. Each old voter signs by \
				itself, once its validator is up with the same keys and has finalized that block."
				.into(),
		})
	}

	fn next(&self, clock: Clock, lag: u32) -> String {
		use Obstacle::*;
		let Self { voters, heard, settings, .. } = *self;
		let needed = settings.majority_of(voters);
		let window_ends = self.finalized.saturating_add(settings.stall_window);
		let forced_at = self.forced_at.filter(|at| *at > self.finalized);
		match (self.obstacle, forced_at) {
			(Some(TooFewPromises | TooFewPledges), _) => {
				"The voters are agreeing on a handover, which takes a few blocks.".into()
			}
			(Some(OtherFork), _) => "The nodes are moving to a fork that may be final.".into(),
			(Some(TooFewSuccessors), _) => {
				"The next voters may be in force already, and too few of \
				them are live. Bring them back, or run `hand-over`."
					.into()
			}
			(_, Some(at)) if clock.best < at.saturating_add(LAG) => {
				format!("Block #{at} has handed finality to the live voters, who resume it in a few blocks.")
			}
			_ if !settings.enabled => {
				"Recovery is switched off, so finality resumes once over two \
				thirds of the voters are back, or after `hand-over`."
					.into()
			}
			(Some(_), _) if lag >= ALL_ANSWERED && heard < needed => format!(
				"Only {heard} of {voters} voters are heard, and recovery needs {needed}. Bring more \
				back or, if the rest are gone for good, run `hand-over`."
			),
			_ if clock.best < window_ends => format!(
				"Unless it resumes, recovery starts to hand it to the live voters at {}.",
				clock.ahead(window_ends),
			),
			(Some(QuorumIsPresent), _) => {
				"Enough voters are up to finalize, so GRANDPA gets time to resume.".into()
			}
			(Some(TooFewLive), _) => format!(
				"Fewer than {} validators are live to hand over to. Bring more back, or run `hand-over`.",
				settings.min_voters,
			),
			_ => format!(
				"Recovery starts once {needed} of {voters} voters report the stall. If they have just \
				returned, they first wait up to {} for the rest.",
				counted(settings.stall_window, "block"),
			),
		}
	}
}
