//! Histories of faults.

use crate::tree::Key;
use finality_recovery_decision::{node::Slot, Settings};
use itertools::iproduct;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A set of nodes, a bit each.
pub type Mask = u8;

pub fn members(mask: Mask, count: usize) -> Vec<Key> {
	(0..count).filter(|key| mask >> key & 1 == 1).collect()
}

/// Each holds until the next of its kind.
#[derive(Clone, Copy, Debug)]
pub enum Fault {
	/// These hear only each other, and so do the rest. It replaces any cut before it.
	Split(Mask),
	/// These stop hearing the rest, who still hear them.
	Deafen(Mask),
	/// These are down, and the rest are up.
	Down(Mask),
	/// Blocks, votes and transactions each miss a slot on a link with this chance in a hundred.
	Lose(u32),
	/// These are the session's validators.
	Rotate(Mask),
	/// Governance switches recovery on or off.
	Enable(bool),
	/// These crash, and are back at once.
	Restart(Mask),
	/// Nothing happens until the next call for pledges, or for long enough that there will be none.
	AwaitCall,
}

/// The settings of the `local` preset, with a shorter window.
const SETTINGS: Settings = Settings {
	enabled: true,
	stall_window: 12,
	majority_percent: 50,
	leave_after: 12,
	return_after: 12,
	change_interval: 4,
	min_voters: 3,
};

/// A network, and what befalls it.
#[derive(Clone, Debug)]
pub struct Schedule {
	/// Governance's choices.
	pub settings: Settings,
	pub(crate) nodes: usize,
	/// For lost messages.
	pub(crate) seed: u64,
	/// Each fault, and the slots until the next.
	pub(crate) faults: Vec<(Fault, Slot)>,
	/// Who stays down when the faults end.
	pub(crate) dead: Mask,
}

impl Schedule {
	/// Up to 24 faults on 4 to 7 nodes. Most are short, so that they strike in mid-recovery.
	pub fn random(seed: u64) -> Self {
		let mut rng = ChaCha8Rng::seed_from_u64(seed);
		let nodes: usize = [4, 5, 5, 5, 6, 7, 7][rng.gen_range(0..7)];
		let some = |rng: &mut ChaCha8Rng, count| -> Mask {
			rand::seq::index::sample(rng, nodes, count).iter().map(|key| 1 << key).sum()
		};
		// The most that a majority can do without, which is too many for GRANDPA from five nodes on.
		let minority = (nodes - 1) / 2;
		let mut faults = vec![(Fault::Lose(0), rng.gen_range(4..12))];
		for _ in 0..rng.gen_range(2..24) {
			let count = if rng.gen() { nodes / 2 } else { rng.gen_range(0..=nodes / 2) };
			let fault = match rng.gen_range(0..20) {
				0..=6 => Fault::Split(some(&mut rng, count)),
				7 => Fault::Deafen(some(&mut rng, count)),
				8 | 9 => Fault::Down(some(&mut rng, count)),
				10 => Fault::Down(0),
				11 | 12 => Fault::Lose([0, 0, 30, 60, 80][rng.gen_range(0..5)]),
				13 | 14 => Fault::Rotate(!some(&mut rng, count.min(nodes - 3))),
				15 => Fault::Enable(rng.gen_ratio(2, 3)),
				16 => Fault::Restart(rng.gen()),
				_ => Fault::AwaitCall,
			};
			let longest = match fault {
				Fault::AwaitCall | Fault::Restart(_) => 4,
				_ => [3, 8, 8, 40][rng.gen_range(0..4)],
			};
			faults.push((fault, rng.gen_range(0..longest)));
		}
		let dead = rng.gen_range(0..=minority + 1).min(minority);
		Self { settings: SETTINGS, nodes, seed, faults, dead: some(&mut rng, dead) }
	}

	/// Every schedule of three shapes, on five nodes: a block that is finalized unseen, a recovery that
	/// is interrupted, and voters that change sides with a promise out.
	pub fn systematic() -> impl Iterator<Item = Self> {
		let of = |(faults, dead)| Self { settings: SETTINGS, nodes: 5, seed: 0, faults, dead };
		unseen().chain(interrupted()).chain(turncoats()).map(of)
	}

	/// The same faults on a chain that leaves finality to GRANDPA alone.
	pub fn without_recovery(mut self) -> Self {
		self.settings.enabled = false;
		self.faults.iter_mut().for_each(|(fault, _)| {
			if let Fault::Enable(enabled) = fault {
				*enabled = false;
			}
		});
		self
	}

	/// The same, with every node up at the end.
	pub fn with_all_back(self) -> Self {
		Self { dead: 0, ..self }
	}
}

/// Faults, and who stays down.
type History = (Vec<(Fault, Slot)>, Mask);

/// Every set of one or two of five nodes.
fn minorities() -> impl Iterator<Item = Mask> + Clone {
	(1..32).filter(|mask: &Mask| mask.count_ones() <= 2)
}

/// A calm start, with no rotation in flight or at each of four steps of one.
fn starts() -> impl Iterator<Item = Vec<(Fault, Slot)>> + Clone {
	let calm = (Fault::Lose(0), 10);
	let rotations = (1..=4).map(move |slots| vec![calm, (Fault::Rotate(0b11110), slots)]);
	rotations.chain([vec![calm]])
}

/// Two nodes split off. In any slot of the recovery that follows, the network heals or splits in any
/// other way, or any minority crashes. Soon or much later all return, or only a majority that has
/// just one node of the side that was recovering.
fn interrupted() -> impl Iterator<Item = History> {
	let blows = minorities().chain([0]).map(Fault::Split).chain(minorities().map(Fault::Down));
	let ends = [(3, 0), (3, 0b00011), (40, 0), (40, 0b00110)];
	iproduct!(starts(), 14..30, blows, ends).map(|(mut faults, slots, blow, (lasting, dead))| {
		faults.extend([(Fault::Split(0b11000), slots), (blow, lasting)]);
		(faults, dead)
	})
}

/// One node splits off. The other four crash at any step of finalizing without it, perhaps around a
/// rotation, and its fork outgrows theirs. Then any minority stays down.
fn unseen() -> impl Iterator<Item = History> {
	iproduct!([0b11111, 0b11110], 10..15, 0..10, minorities()).map(
		|(validators, calm, slots, dead)| {
			let split = [(Fault::Lose(0), calm), (Fault::Split(0b10000), 0)];
			(
				[split, [(Fault::Rotate(validators), slots), (Fault::Down(0b01111), 50)]].concat(),
				dead,
			)
		},
	)
}

/// Two nodes split off. In any slot after the other three are called to pledge, everyone restarts and
/// the network splits in any other way. That lasts for any of a few times, and then it does so again.
fn turncoats() -> impl Iterator<Item = History> {
	let lasting = (1..9).chain([40]);
	iproduct!(0..4, minorities(), lasting, minorities()).map(|(slots, first, lasting, second)| {
		let recovery =
			[(Fault::Lose(0), 10), (Fault::Split(0b11000), 0), (Fault::AwaitCall, slots)];
		let turns = [
			(Fault::Restart(Mask::MAX), 0),
			(Fault::Split(first), lasting),
			(Fault::Split(second), 30),
		];
		([recovery, turns].concat(), 0)
	})
}
