//! Histories of faults.

use crate::{
	fault::{Fault, Mask},
	lies::Lie,
};
use finality_recovery_decision::{Settings, Slot};
use itertools::iproduct;
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The settings of the `local` preset, with a shorter window.
pub const SETTINGS: Settings = Settings {
	enabled: true,
	stall_window: 12,
	majority_percent: 59,
	leave_after: 12,
	return_after: 12,
	change_interval: 4,
	min_voters: 3,
};

/// Long enough without any fault for everyone to be heard.
const CALM: [(Fault, Slot); 4] =
	[(Fault::Split(0), 0), (Fault::Lose(0), 0), (Fault::Mute(0), 0), (Fault::Down(0), 20)];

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
		let faults = random_faults(&mut rng, nodes, nodes - 3, SETTINGS.stall_window);
		// The most that a majority can do without, which is too many for GRANDPA from five nodes on.
		let minority = (nodes - 1) / 2;
		let dead = rng.gen_range(0..=minority + 1).min(minority);
		Self { settings: SETTINGS, nodes, seed, faults, dead: some(&mut rng, nodes, dead) }
	}

	/// The same, with any settings and every kind of fault, on 2 to 7 nodes. One node may lose its disk,
	/// be restored from a backup, run a spare, or else lie. One seed in 20 has the default settings, and faults that last accordingly.
	pub fn wild(seed: u64) -> Self {
		let mut rng = ChaCha8Rng::seed_from_u64(seed);
		let nodes = rng.gen_range(2..=7);
		let settings = if seed.is_multiple_of(20) {
			Settings::default()
		} else {
			any_settings(&mut rng, nodes)
		};
		let mut faults = random_faults(&mut rng, nodes, nodes - 1, settings.stall_window);
		let mut insert = |rng: &mut ChaCha8Rng, more: &[(Fault, Slot)]| {
			let at = rng.gen_range(1..=faults.len());
			faults.splice(at..at, more.iter().copied());
		};
		let (key, slots) = (rng.gen_range(0..nodes), rng.gen_range(0..30));
		let lie = Lie::ALL[rng.gen_range(0..Lie::ALL.len())];
		// A copy is noticed once the chain has a heartbeat that came after it.
		let noticed = (Fault::Down(0), 20 + Slot::from(settings.leave_after / 3));
		let kind = rng.gen_range(0..6);
		match kind {
			0 => insert(&mut rng, &[(Fault::Wipe(key), slots)]),
			1 | 2 => insert(&mut rng, &[(Fault::Corrupt(key, lie), slots)]),
			3 => insert(&mut rng, &[&CALM[..], &[(Fault::Spare(key), 20)]].concat()),
			4 => insert(&mut rng, &[(Fault::Restore, slots)]),
			_ => {}
		}
		if rng.gen_ratio(1, 4) {
			let side = some(&mut rng, nodes, nodes / 2);
			insert(&mut rng, &[(Fault::Mute(side), 2 * slots), (Fault::Mute(0), 0)]);
		}
		// An order says that the unheard are gone, so it comes when everyone has been heard.
		if rng.gen_ratio(1, 3) {
			insert(&mut rng, &[&CALM[..], &[(Fault::Order, slots % 8)]].concat());
		}
		if kind == 4 {
			faults.splice(1..1, [(Fault::BackUp(key), 0), noticed]);
		}
		let dead = rng.gen_range(0..=(nodes - 1) / 2);
		Self { settings, nodes, seed, faults, dead: some(&mut rng, nodes, dead) }
	}

	/// Every schedule of eight shapes, on five nodes: a block that is finalized unseen, a recovery that
	/// is interrupted, voters that change sides with a promise out or with an empty or an old disk,
	/// a precommit that a wiped voter completes, a spare, a split after an order, and the return of
	/// those whom it found gone.
	pub fn systematic() -> impl Iterator<Item = Self> {
		let of = |(faults, dead)| Self { settings: SETTINGS, nodes: 5, seed: 0, faults, dead };
		let disks = wiped().chain(forgetful()).chain(spares());
		unseen()
			.chain(interrupted())
			.chain(turncoats())
			.chain(disks)
			.chain(orders())
			.chain(returns())
			.map(of)
	}
}

/// Any `count` of `nodes`.
fn some(rng: &mut ChaCha8Rng, nodes: usize, count: usize) -> Mask {
	rand::seq::index::sample(rng, nodes, count).iter().map(|key| 1 << key).sum()
}

/// Settings from the least that are valid up to the defaults, with any majority that is safe.
fn any_settings(rng: &mut ChaCha8Rng, nodes: usize) -> Settings {
	let mut any = |values: &[u32]| *values.choose(rng).expect("there are some");
	Settings {
		enabled: true,
		stall_window: any(&[10, 12, 20, 60]),
		majority_percent: any(&[50, 50, 59, 59, 66, 75, 99]) as u8,
		leave_after: any(&[1, 5, 12, 30, 300]),
		return_after: any(&[1, 12, 30, 300]),
		change_interval: any(&[1, 4, 20, 100]),
		min_voters: any(&[1, 2, 3, 3, 3, nodes as u32]),
	}
}

/// A calm start, and up to 24 faults. A rotation leaves out `most_unelected` nodes at most.
fn random_faults(
	rng: &mut ChaCha8Rng,
	nodes: usize,
	most_unelected: usize,
	window: u32,
) -> Vec<(Fault, Slot)> {
	let mut faults = vec![(Fault::Lose(0), rng.gen_range(4..12))];
	for _ in 0..rng.gen_range(2..24) {
		let count = if rng.gen() { nodes / 2 } else { rng.gen_range(0..=nodes / 2) };
		let fault = match rng.gen_range(0..20) {
			0..=6 => Fault::Split(some(rng, nodes, count)),
			7 => Fault::Deafen(some(rng, nodes, count)),
			8 | 9 => Fault::Down(some(rng, nodes, count)),
			10 => Fault::Down(0),
			11 | 12 => Fault::Lose([0, 0, 30, 60, 80][rng.gen_range(0..5)]),
			13 | 14 => Fault::Rotate(!some(rng, nodes, count.min(most_unelected))),
			15 => Fault::Enable(rng.gen_ratio(2, 3)),
			16 => Fault::Restart(rng.gen()),
			_ => Fault::AwaitCall,
		};
		let longest = match fault {
			Fault::AwaitCall | Fault::Restart(_) => 4,
			_ => [3, 8, 8, Slot::from(window) + 28][rng.gen_range(0..4)],
		};
		faults.push((fault, rng.gen_range(0..longest)));
	}
	faults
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

/// Two nodes split off. In any slot of the recovery that follows, one of the other three loses its
/// disk or is restored from a backup, and the network splits in any way.
fn wiped() -> impl Iterator<Item = History> {
	let losses = [Fault::Wipe(2), Fault::Restore];
	iproduct!(starts(), 12..42, losses, minorities()).map(|(start, slots, loss, side)| {
		let turn = [(Fault::Split(0b11000), slots), (loss, 0), (Fault::Split(side), 80)];
		([&[(Fault::Lose(0), 5), (Fault::BackUp(2), 0)], &start[..], &turn].concat(), 0)
	})
}

/// Node 2 gets a spare, with a copy of its disk or an empty one. Soon or later the six split in any way,
/// and then in any other.
fn spares() -> impl Iterator<Item = History> {
	let copies = [Fault::Lose(0), Fault::Wipe(5)];
	let turns = [0, 0b000111, 0b011100, 0b110001];
	iproduct!(copies, [4, 5, 6, 30], 1..32, turns).map(|(copy, slots, first, second)| {
		let spare = [(Fault::Lose(0), 10), (Fault::Spare(2), 0), (copy, slots)];
		([&spare[..], &[(Fault::Split(first), 45), (Fault::Split(second), 45)]].concat(), 0)
	})
}

/// Nodes 0, 1 and 3 precommit to a block that node 4 lacks, and node 2 does not get to. Nodes 1 and 2
/// then recover on the longer fork of node 4. In any slot of that, node 2 loses its disk and joins 0 and 3.
fn forgetful() -> impl Iterator<Item = History> {
	iproduct!(10..20, 1..3, 0..30).map(|(calm, alone, slots)| {
		let unseen =
			[(Fault::Lose(0), calm), (Fault::Split(0b10000), alone), (Fault::Down(0b00100), 1)];
		let recovery =
			[(Fault::Split(0b01001), 0), (Fault::Down(0b00110), 45), (Fault::Down(0), slots)];
		let turn = [(Fault::Wipe(2), 0), (Fault::Split(0b01101), 20), (Fault::Split(0b00100), 20)];
		([unseen, recovery, turn].concat(), 0)
	})
}

/// Up to three nodes die, and governance orders a handover. In any slot after that has landed, the
/// network splits in any way.
fn orders() -> impl Iterator<Item = History> {
	let deaths = [0, 0b10000, 0b11000, 0b11100];
	iproduct!(starts(), deaths, 0..10, minorities()).map(|(mut faults, dead, slots, side)| {
		faults.extend([(Fault::Down(dead), 25), (Fault::Order, slots), (Fault::Split(side), 100)]);
		(faults, dead)
	})
}

/// Three nodes die, and soon or late governance orders a handover. At any time after that is carried
/// out, they come back, and the network splits in any way.
fn returns() -> impl Iterator<Item = History> {
	iproduct!([25, 40, 100], (66..100).step_by(3), minorities()).map(|(silent, slots, side)| {
		let order = [(Fault::Lose(0), 10), (Fault::Down(0b11100), silent), (Fault::Order, slots)];
		([&order[..], &[(Fault::Split(side), 0), (Fault::Down(0), 80)]].concat(), 0)
	})
}
