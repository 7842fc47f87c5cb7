//! What a voter may say in its heartbeats in place of the truth.

use crate::tree::{Id, NOWHERE};
use finality_recovery_decision::{chain::Agenda, Ballot, Heartbeat, Lock, Pledge, Promise, Slot};

/// A way to lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lie {
	/// It runs the next set already.
	NextSet,
	/// Nothing has been finalized for ages.
	Stalled,
	/// It has promised to the last ballot that there can be.
	Promised,
	/// Its lock and its pledge are a little later than they are, and on a fork that nobody has.
	Elsewhere,
	/// Its lock is the latest possible, and on this fork.
	Here,
	/// Its lock is the latest possible, and so far back that any fork would do for a handover.
	Anywhere,
	/// It has never precommitted or pledged before, and it promises and pledges to every ballot.
	Turncoat,
	/// It falls silent until it has lost its seat, and speaks until it has it back.
	Flicker,
	/// Any of those, and another in each slot.
	Any,
}

impl Lie {
	/// Every way.
	pub const ALL: [Self; 9] = {
		use Lie::*;
		[NextSet, Stalled, Promised, Elsewhere, Here, Anywhere, Turncoat, Flicker, Any]
	};

	/// What node `key` sends in place of `truth`, if anything. `best` is the block of `agenda`.
	pub(crate) fn tell(
		self,
		truth: Heartbeat<Id>,
		agenda: &Agenda<usize, Id>,
		(key, best, slot): (usize, Id, Slot),
	) -> Option<Heartbeat<Id>> {
		let with = |change: &dyn Fn(Promise<Id>) -> Promise<Id>| {
			Some(Heartbeat { promise: truth.promise.map(change), ..truth })
		};
		let bare = |ballot| Promise { ballot, lock: None, lock_is_here: false, pledge: None };
		match self {
			Self::NextSet => Some(Heartbeat { set_id: truth.set_id + 1, ..truth }),
			Self::Stalled => Some(Heartbeat { is_stalled: true, finalized: 0, ..truth }),
			Self::Promised => {
				let promise = Some(bare(Ballot { number: u64::MAX, anchor: NOWHERE }));
				Some(Heartbeat { promise, ..truth })
			}
			Self::Elsewhere => with(&|promise| {
				let lock = promise.lock.map(|it| Lock { block: (it.block.0, NOWHERE), ..it });
				let pledge = promise.pledge.map(|it| Pledge { block: (it.block.0, NOWHERE), ..it });
				Promise { lock, lock_is_here: false, pledge, ..promise }
			}),
			Self::Here => with(&|promise| {
				let lock = Some(Lock { round: u64::MAX, block: (truth.at + 1, truth.parent) });
				Promise { lock, lock_is_here: true, ..promise }
			}),
			Self::Anywhere => with(&|promise| {
				let lock = Some(Lock { round: u64::MAX, block: (0, 0) });
				Promise { lock, lock_is_here: true, ..promise }
			}),
			Self::Turncoat => {
				let promise = agenda.ballot.as_ref().map(|open| {
					let ballot =
						Ballot { number: open.number, anchor: open.anchor.unwrap_or(best) };
					let pledge =
						open.is_called.then_some(Pledge { ballot, block: (truth.at, best) });
					Promise { pledge, ..bare(ballot) }
				});
				Some(Heartbeat { promise, ..truth })
			}
			Self::Flicker => (!agenda.voters.contains(&key)).then_some(truth),
			Self::Any => {
				let scrambled = slot.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32;
				Self::ALL[scrambled as usize % (Self::ALL.len() - 1)].tell(
					truth,
					agenda,
					(key, best, slot),
				)
			}
		}
	}
}
