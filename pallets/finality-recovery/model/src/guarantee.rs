//! Runs a schedule, and holds the result to the guarantee.

use crate::{
	recovery::Recovery,
	schedule::{Fault, Schedule},
	tree::{Id, Key},
	world::World,
};
use finality_recovery_decision::Height;
use std::collections::BTreeSet;

/// The blocks beyond the stall window in which finality must resume.
const ALLOWANCE: Height = 30;

/// A part of the guarantee that a run has broken.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Violation {
	/// Quorums have precommitted to two conflicting blocks.
	Conflict,
	/// Two forks have handed the same set id to different voters.
	Disagreement,
	/// Finality did not resume in time. This says what the chain was waiting for.
	Stall(String),
	/// A handover went to too few, or in calm weather to the dead or not to all the live.
	WrongVoters(Vec<Key>),
	/// A change was forced though finality was running and nobody had left.
	Needless,
}

/// What a run that kept the guarantee has shown.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
	/// The blocks until finality resumed without the dead, if enough nodes were up for it to be due.
	pub resumed_after: Option<Height>,
	/// The set ids that were brought in by force.
	pub handovers: usize,
	/// The handovers that were signalled on more than one fork.
	pub rival_signals: usize,
	/// The calls for pledges.
	pub calls: usize,
}

/// Runs `schedule` under `protocol`. Then the survivors must finalize, and then everyone.
pub fn check<R: Recovery>(protocol: R, schedule: &Schedule) -> Result<Outcome, Violation> {
	let mut world = World::new(protocol, schedule.nodes, schedule.settings, schedule.seed);
	for (fault, slots) in &schedule.faults {
		world.suffer(*fault);
		(0..*slots).for_each(|_| world.run_slot());
	}
	let calm = world.tree.0.len();
	let enable = Fault::Enable(schedule.settings.enabled);
	for fault in [Fault::Split(0), Fault::Lose(0), enable, Fault::Down(schedule.dead)] {
		world.suffer(fault);
	}
	let limit = schedule.settings.stall_window + ALLOWANCE;
	let resumed_after = match resume(&mut world, limit) {
		Err(Violation::Stall(_)) if !is_due(&world, schedule) => None,
		result => Some(result?),
	};
	check_voters(&world, schedule, calm)?;

	world.suffer(Fault::Down(0));
	resume(&mut world, limit)?;
	let handovers = forced_sets(&world).0;
	(0..2 * schedule.settings.stall_window).for_each(|_| world.run_slot());
	resume(&mut world, limit)?;
	let (all, signals) = forced_sets(&world);
	if all > handovers {
		return Err(Violation::Needless);
	}
	Ok(Outcome { resumed_after, handovers, rival_signals: signals - all, calls: world.calls.len() })
}

/// The blocks until every running node has finalized one that is not made yet.
fn resume<R: Recovery>(world: &mut World<R>, limit: Height) -> Result<Height, Violation> {
	let (first, running) = (world.tree.0.len(), world.running());
	loop {
		let blocks = (world.tree.0.len() - first) as Height;
		if world.is_split {
			return Err(Violation::Conflict);
		}
		if world.has_disagreed {
			return Err(Violation::Disagreement);
		}
		if running.iter().all(|key| world.nodes[*key].finalized >= first) {
			return Ok(blocks);
		}
		if blocks >= limit {
			let best = &world.tree[world.nodes[running[0]].best];
			return Err(Violation::Stall(world.protocol.waiting(&best.state)));
		}
		world.run_slot();
	}
}

/// Whether enough validators run, and a majority of every set that they must take to be in force.
fn is_due<R: Recovery>(world: &World<R>, schedule: &Schedule) -> bool {
	let running = world.running();
	let live = |keys: &[Key]| keys.iter().filter(|key| running.contains(key)).count();
	let sets = running.iter().map(|key| &world.nodes[*key].voter.set);
	let latest = sets.max().expect("a node runs");
	let later = world.possible_sets.iter().filter(|set| set.id > latest.id);
	live(&world.validators) >= schedule.settings.min_voters as usize
		&& later.chain([latest]).all(|set| 2 * live(&set.voters) > set.voters.len())
}

/// No handover goes to too few, and one that is new in calm weather goes to just the live.
fn check_voters<R: Recovery>(
	world: &World<R>,
	schedule: &Schedule,
	calm: Id,
) -> Result<(), Violation> {
	let running = world.running();
	for (index, (voters, began)) in world.calls.iter().enumerate() {
		let signals = world.tree.0[..*began].iter().filter_map(|block| block.signal.as_ref());
		let mut earlier =
			signals.map(|it| &it.voters).chain(world.calls[..index].iter().map(|it| &it.0));
		let is_new = *began >= calm && !earlier.any(|earlier| earlier == voters);
		let is_just_the_live = voters.iter().all(|key| running.contains(key))
			&& world.validators.iter().all(|key| voters.contains(key) || !running.contains(key));
		let is_lowered = schedule.settings.majority_percent < 50;
		let is_enough = is_lowered || voters.len() >= schedule.settings.min_voters as usize;
		if !is_enough || (is_new && !is_just_the_live) {
			return Err(Violation::WrongVoters(voters.clone()));
		}
	}
	Ok(())
}

/// How many sets were forced, and by how many blocks.
fn forced_sets<R: Recovery>(world: &World<R>) -> (usize, usize) {
	let signals = world.tree.0.iter().filter_map(|block| block.signal.as_ref());
	let ids: Vec<_> = signals.filter(|it| it.forced.is_some()).map(|it| it.set_id).collect();
	(ids.iter().collect::<BTreeSet<_>>().len(), ids.len())
}
