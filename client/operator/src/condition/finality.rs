//! What is wrong with finality, and what recovery will do about it.

use super::{problem::Problem, voting::Voting};
use crate::display::{counted, Clock};
use pallet_finality_recovery::decision::{
	chain::{absence, Obstacle},
	quorum, Settings,
};
use pallet_finality_recovery_rpc::{Attendee, Status};

/// Finality lags by two or three blocks when all is well.
const LAG: u32 = 8;

/// From this lag on, the voters who are up have fresh heartbeats, and those who died have none.
const ALL_ANSWERED: u32 = 14;

/// One side of a split looks just like the survivors of an outage, and an order there would let both
/// sides finalize. So no advice names that command.
const UNHEARD: &str =
	"The others are down, or cut off and perhaps finalizing without this node. Bring \
	them back, or mend the network. If they are gone for good, see \"Lost validators\" in the manual.";

#[derive(Default)]
pub struct Finality {
	pub finalized: u32,
	/// Whether the chain lacks recovery.
	pub is_plain: bool,
	pub settings: Settings,
	pub voters: usize,
	/// The voters with a fresh heartbeat.
	pub heard: usize,
	/// The voters that have been heard as often as a calm node is.
	pub regular: usize,
	pub validators: usize,
	/// The validators that have not been heard when they should have.
	pub silent: usize,
	pub obstacle: Obstacle,
	/// The block of the last forced change.
	pub forced_at: Option<u32>,
	/// The block of each handover that waits for old voters, oldest first, and for how many.
	pub unjustified: Vec<(u32, u32)>,
}

impl Finality {
	/// The kind of its problem.
	pub const STOPPED: &str = "finalityStopped";

	pub fn of(finalized: u32, recovery: Option<&Status>, voting: Option<&Voting>) -> Self {
		let Some(status) = recovery else {
			let profiles = voting.map_or(&[][..], |it| it.profiles);
			return Self::plain(finalized, profiles.iter().filter(|it| it.in_session).count());
		};
		let count = |test: fn(&&Attendee) -> bool| status.attendance.iter().filter(test).count();
		Self {
			finalized,
			is_plain: false,
			settings: status.settings,
			voters: status.voters.len(),
			heard: count(|it| it.is_voter && it.is_fresh),
			regular: count(|it| it.is_voter && it.is_regular),
			validators: count(|it| it.is_validator),
			silent: count(|it| it.is_validator && Self::is_silent(it)),
			obstacle: status.obstacle,
			forced_at: status.last_forced.map(|it| it.enacted_at),
			unjustified: status.unjustified.iter().map(|it| (it.at, it.missing)).collect(),
		}
	}

	/// That of a chain without recovery, on which all the session's `validators` are voters.
	pub(super) fn plain(finalized: u32, validators: usize) -> Self {
		let (voters, regular) = (validators, validators);
		Self { finalized, is_plain: true, voters, regular, validators, ..Self::default() }
	}

	/// One that waits for a seat sends heartbeats often.
	pub fn is_silent(validator: &Attendee) -> bool {
		!if validator.is_voter { validator.is_regular } else { validator.is_fresh }
	}

	/// Whether finality has stood still for long enough that `heard` is the voters who are up.
	pub fn has_heard_all(&self, best: u32) -> bool {
		best.saturating_sub(self.finalized) >= ALL_ANSWERED
	}

	/// That validators are down, and whether one more would stop finality. `missing` of them miss their
	/// weighted votes, which shows far sooner than a lack of heartbeats.
	pub(super) fn absences(&self, missing: usize) -> Option<(Problem, bool)> {
		let down = self.silent.max(missing);
		let is_last = self.regular.min(self.validators.saturating_sub(down)) <= quorum(self.voters);
		let verb = if down == 1 { "is" } else { "are" };
		let (kind, end) = match is_last {
			true => ("noneToSpare", ", and one more failure stops finality"),
			false => ("silent", ""),
		};
		let what = format!("{down} of {} validators {verb} silent{end}.", self.validators);
		let next =
			"`profiles` and the live page show who. Each takes part again by itself once its node is up.".into();
		(down > 0).then_some((Problem { kind, what, next }, is_last))
	}

	pub fn has_stopped(best: u32, finalized: u32) -> bool {
		best.saturating_sub(finalized) >= LAG
	}

	pub(super) fn problem(&self, clock: Clock) -> Option<Problem> {
		let (finalized, lag) = (self.finalized, clock.best.saturating_sub(self.finalized));
		Self::has_stopped(clock.best, finalized).then(|| Problem {
			kind: Self::STOPPED,
			what: format!("Finality has stopped at #{finalized}, {} ago.", counted(lag, "block")),
			next: self.next(clock),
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

	fn next(&self, clock: Clock) -> String {
		use Obstacle::*;
		let Self { voters, heard, settings, .. } = *self;
		let needed = settings.majority_of(voters);
		let window_ends = self.finalized.saturating_add(settings.stall_window);
		let forced_at = self.forced_at.filter(|at| *at > self.finalized);
		match (self.obstacle, forced_at) {
			_ if self.is_plain => "It resumes once over two thirds of the voters are back.".into(),
			(TooFewPromises | TooFewPledges, _) => {
				"The voters are agreeing on a handover, which takes a few blocks.".into()
			}
			(OtherFork, _) => "The nodes are moving to a fork that may be final.".into(),
			(TooFewSuccessors, _) => {
				format!("The next voters may be in force already, and too few of them are heard. {UNHEARD}")
			}
			(OrderWaits, _) => format!(
				"Governance has ordered a handover without a majority, which first waits {} slots.",
				absence(voters),
			),
			(MayBeOrderedOut, _) => format!(
				"This chain stood still for so long that governance may have gone on without these {heard} \
				voters. So recovery needs {} of {voters}. {UNHEARD}",
				quorum(voters),
			),
			(_, Some(at)) if clock.best < at.saturating_add(LAG) => {
				format!("Block #{at} has handed finality to the live voters, who resume it in a few blocks.")
			}
			_ if !settings.enabled => {
				"Recovery is switched off, so finality resumes once over two thirds of the voters are back."
					.into()
			}
			_ if self.has_heard_all(clock.best) && heard < needed => {
				format!("Only {heard} of {voters} voters are heard, and recovery needs {needed}. {UNHEARD}")
			}
			_ if clock.best < window_ends => format!(
				"Unless it resumes, recovery starts to hand it to the live voters at {}.",
				clock.ahead(window_ends),
			),
			(QuorumIsPresent, _) => {
				"Enough voters are up to finalize, so GRANDPA gets time to resume.".into()
			}
			(TooFewLive, _) => format!(
				"Fewer than {} validators are live to hand over to. {UNHEARD}",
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
