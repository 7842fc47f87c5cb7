//! Whether a chain is well and, if not, what happens next and when. The page and `status` both say this.

mod finality;
mod problem;
mod settings;
#[cfg(test)]
mod tests;
mod voting;

pub use finality::Finality;
pub use problem::Problem;
pub use settings::short_eras;
pub use voting::Voting;

use crate::display::{span, Clock};
use serde::Serialize;
use std::time::{Duration, UNIX_EPOCH};

/// The slots without a block from which that is a problem. The alert has the same limit.
const IDLE_SLOTS: u32 = 30;

/// The blocks in which a new chain's first heartbeats land.
const FIRST_BLOCKS: u32 = 5;

#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Condition {
	pub is_well: bool,
	pub headline: String,
	/// The gravest first. A chain that is well can have silent validators, handovers that wait,
	/// suspensions and unsafe settings.
	pub problems: Vec<Problem>,
}

impl Condition {
	/// `age` is that of the best block.
	pub fn of(clock: Clock, age: Duration, finality: &Finality, voting: Option<&Voting>) -> Self {
		let halt = (age > clock.slot * IDLE_SLOTS).then(|| Problem {
			kind: "blocksStopped",
			what: format!("This node's best block, #{}, is {} old.", clock.best, span(age)),
			next:
				"It is syncing or cut off, or else no author is up. Check its peers and its clock."
					.into(),
		});
		// In the first blocks, a validator that is up may not have been heard yet.
		let is_starting = voting.map_or(clock.best < FIRST_BLOCKS, |it| it.latest.is_none());
		let absences = finality.absences(voting.map_or(0, Voting::missing));
		let (grave, slight) = match absences.filter(|_| !is_starting) {
			Some((problem, true)) => (Some(problem), None),
			other => (None, other.map(|(problem, _)| problem)),
		};
		let stop = finality.problem(clock);
		let problems = [
			halt,
			stop.clone(),
			voting.and_then(Voting::problem),
			grave.filter(|_| stop.is_none()),
		];
		let mut problems: Vec<_> = problems.into_iter().flatten().collect();
		let headline = match (&problems[..], voting) {
			([], None) => "The chain is well: blocks are finalized.",
			([], Some(_)) if is_starting => "The chain is starting: no round has been tallied yet.",
			([], Some(_)) => "The chain is well: rounds commit and blocks are finalized.",
			([gravest, ..], _) => &gravest.what,
		};
		let (is_well, headline) = (problems.is_empty(), headline.into());
		problems.extend(slight.into_iter().chain(finality.waits()));
		// A large chain nearly always has some, and they are its cure at work.
		problems.extend(voting.and_then(Voting::suspensions));
		let policy = voting.map(|it| it.policy).unwrap_or_default();
		problems.extend(settings::unsafe_settings(&policy, &finality.settings));
		Self { is_well, headline, problems }
	}
}

/// The time since a block's `timestamp`. Genesis has none, and a block may be ahead of this clock.
pub fn age(timestamp: Option<u64>) -> Duration {
	let made = timestamp.map(|millis| UNIX_EPOCH + Duration::from_millis(millis));
	made.and_then(|made| made.elapsed().ok()).unwrap_or_default()
}
