//! A ballot, from its opening to a forced change or its lapse.

use super::{
	evidence::{judge, Verdict},
	memory::{BallotState, Handover, Kept},
	order::Electorate,
	view::{nth_least, Since},
	Obstacle, Step, View,
};
use crate::{quorum, Ballot, Height, Promise};
use alloc::vec::Vec;

/// The blocks for which a ballot waits for nodes that were up just before it opened.
const GATHER: Height = 4;

/// The blocks that each of a ballot's two phases may take.
const TIMEOUT: Height = 8;

/// On a large chain somebody is always coming or going, so the list of voters has to settle.
const MAX_REVISIONS: u8 = 2;

/// How far one ballot's number may rise on the word of one voter, and on that of more. Without a limit
/// a liar could use the numbers up.
const MAX_RISE: (u64, u64) = (1 << 8, 1 << 32);

/// Opens a ballot for a handover to `voters` at this block.
pub(super) fn open_for<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	memory: &mut Kept<K, H>,
	voters: Vec<K>,
	revisions: u8,
) -> Step<K> {
	open_ballot(view, memory, Handover { base: view.now, voters }, revisions)
}

fn open_ballot<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	memory: &mut Kept<K, H>,
	handover: Handover<Vec<K>>,
	revisions: u8,
) -> Step<K> {
	let (number, voters) = (next_number(view, memory.last_number), handover.voters.len());
	memory.last_number = number;
	memory.open = Some(BallotState {
		number,
		opened: view.now,
		anchor: None,
		handover,
		revisions,
		called: None,
		wanted: None,
	});
	Step::Open { finalized: view.finalized(), voters: voters as u32 }
}

/// A number after `last` that outbids what a majority has promised to, or comes nearer to that.
fn next_number<K: Ord + Clone, H: Ord + Copy>(view: &View<K, H>, last: u64) -> u64 {
	let promised =
		|| view.in_set(Since::Lately).map(|it| it.promise.map_or(0, |it| it.ballot.number));
	let outbid = nth_least(promised(), view.majority()).unwrap_or(0);
	let is_shared = promised().filter(|number| *number >= outbid).count() > 1;
	let limit = last.saturating_add(if is_shared { MAX_RISE.1 } else { MAX_RISE.0 });
	outbid.clamp(last, limit).saturating_add(1)
}

/// Takes `open` one block on, and puts it back into `memory` unless that ends it.
pub(super) fn advance<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	electorate: &Electorate<K, H>,
	memory: &mut Kept<K, H>,
	mut open: BallotState<Vec<K>, H>,
) -> Step<K> {
	let anchor = *open.anchor.get_or_insert(view.parent);
	let ballot = Ballot { number: open.number, anchor };
	let promises: Vec<_> =
		electorate.promises(Since::Ever).filter(|promise| promise.ballot == ballot).collect();
	let needed = electorate.needed;

	// Governance's order comes unannounced, so then the chain does not know whom to wait for.
	let mut lately = view.heard(view.presence.keys(), Since::Lately);
	let has_gathered = view.now >= open.opened.saturating_add(GATHER)
		|| (!electorate.is_ordered() && lately.all(|heartbeat| heartbeat.anchor == Some(anchor)));

	let step = if open.called.is_some() {
		let pledges = electorate.promises(Since::Ever).filter_map(|promise| promise.pledge);
		if pledges.filter(|pledge| pledge.ballot == ballot).count() >= needed {
			return force(view, memory, open);
		}
		Step::Wait(Obstacle::TooFewPledges)
	} else if promises.len() >= needed && has_gathered {
		weigh(view, electorate, memory, &mut open, ballot, &promises)
	} else {
		Step::Wait(Obstacle::TooFewPromises)
	};

	let deadline = open.called.unwrap_or(open.opened).saturating_add(TIMEOUT);
	let answers = || electorate.promises(Since::Anchor(anchor));
	let is_outbid = has_gathered
		&& answers().count() >= needed
		&& answers().filter(|promise| promise.ballot <= ballot).count() < needed;
	match step {
		Step::Wait(_) if is_outbid || view.now >= deadline => return Step::Withdraw,
		Step::Wait(_) | Step::Call(_) => memory.open = Some(open),
		_ => {}
	}
	step
}

/// Calls for pledges if the promises allow it, and otherwise opens the ballot that they would allow.
fn weigh<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	electorate: &Electorate<K, H>,
	memory: &mut Kept<K, H>,
	open: &mut BallotState<Vec<K>, H>,
	ballot: Ballot<H>,
	promises: &[&Promise<H>],
) -> Step<K> {
	let since = Since::Anchor(ballot.anchor);
	let answers = |voters: &[K]| view.heard(voters, since).count();
	let offered = &open.handover;
	open.wanted = None;
	// A lock above the anchor calls for a new ballot. A true one stays put, but a liar's could go on so.
	let ceiling = if open.revisions > MAX_REVISIONS { open.opened } else { Height::MAX };
	match judge(view, electorate, memory, (ballot, offered, ceiling), promises) {
		Verdict::Elsewhere(block) => {
			memory.notes.alarm.iter_mut().for_each(|alarm| alarm.has_sent_away = true);
			open.wanted = Some(block);
			return Step::Wait(Obstacle::OtherFork);
		}
		Verdict::Bound(handover) => {
			// Without its own majority that set could neither finalize nor hand over in turn. Those
			// who have left the validators since cannot be heard until they are in force.
			let unheard = handover.voters.iter().filter(|key| !view.presence.contains_key(key));
			let live = answers(&handover.voters).saturating_add(unheard.count());
			let needed = view.settings.majority_of(handover.voters.len());
			if !electorate.is_ordered() && live < needed {
				return Step::Wait(Obstacle::TooFewSuccessors);
			}
			if handover != *offered {
				return open_ballot(view, memory, handover, open.revisions);
			}
		}
		Verdict::Free(finalized) => {
			let Some(heirs) = electorate.heirs(since) else {
				return Step::Wait(Obstacle::TooFewLive);
			};
			let is_sound = offered.base == open.opened && offered.base >= finalized;
			let is_good_enough = open.revisions >= MAX_REVISIONS
				&& answers(&offered.voters) >= quorum(offered.voters.len());
			if !is_sound || !(heirs == offered.voters || is_good_enough) {
				return open_for(view, memory, heirs, open.revisions.saturating_add(1));
			}
		}
	}
	open.called = Some(view.now);
	memory.called = Some((ballot, offered.clone()));
	Step::Call(ballot.number)
}

fn force<K: Ord + Clone, H: Ord + Copy>(
	view: &View<K, H>,
	memory: &mut Kept<K, H>,
	open: BallotState<Vec<K>, H>,
) -> Step<K> {
	let Handover { base, voters } = open.handover;
	// GRANDPA refuses a forced change whose hint covers a standard change that it has not enacted.
	let hint = view.successor.as_ref().map_or(base, |next| base.min(next.at.saturating_sub(1)));
	let by_governance = memory.is_ordered;
	// Finishing an earlier change carries out the order only if that change is not to the dead.
	if base == open.opened || view.heard(&voters, Since::Lately).count() >= quorum(voters.len()) {
		(memory.is_ordered, memory.notes.order) = (false, None);
	}
	memory.begin_set(view.is_short_of_validators(&voters));
	Step::Force { voters, hint, by_governance }
}
