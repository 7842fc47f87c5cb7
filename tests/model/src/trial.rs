//! A world and its stock twin, which suffer the same faults. What must hold in every slot is here.

use crate::{
	fault::{members, Fault, Mask},
	grandpa::quorum,
	guarantee::Violation,
	recovery::Recovery,
	stock::Stock,
	tree::{Id, Key},
	world::World,
};
use finality_recovery_decision::{chain::absence, Height, Settings, Slot};
use std::collections::BTreeSet;

/// The blocks from a validator's return to a seat that the set needs.
const SEAT_BLOCKS: Height = 15;

/// The blocks after a fault for which stock GRANDPA may finalize alone. They hold a whole handover.
const BEHIND_BLOCKS: Height = 30;

/// GRANDPA is running if it has finalized a block within this many slots.
const RUNNING_SLOTS: Slot = 8;

/// When a world last finalized a block.
#[derive(Default)]
struct Progress(Id, Slot);

impl Progress {
	fn is_running<R: Recovery>(&mut self, world: &World<R>) -> bool {
		if self.0 != world.finalized {
			*self = Self(world.finalized, world.slot);
		}
		self.0 != 0 && world.slot < self.1 + RUNNING_SLOTS
	}
}

/// A network under protocol `R`, beside one that has stock GRANDPA.
pub struct Trial<R: Recovery> {
	pub(crate) world: World<R>,
	stock: World<Stock>,
	progress: [Progress; 2],
	/// The node that lies, if any.
	pub(crate) liar: Option<Key>,
	/// The keys that have run without their ledger, or may yet.
	copied: Vec<Key>,
	pub(crate) is_ordered: bool,
	/// Whether an order has counted a majority as gone. It then waits for the others, whoever returns.
	has_ordered_out: bool,
	/// The blocks since the last fault for which only the stock world has been finalizing.
	behind: Height,
	/// The most that `behind` has been.
	pub(crate) most_behind: Height,
	/// The blocks since the last fault for which the set has had less to spare than stock's.
	narrower: Height,
}

impl<R: Recovery> Trial<R> {
	/// `nodes` validators at genesis. `seed` is for lost messages.
	pub fn new(protocol: R, nodes: usize, settings: Settings, seed: u64) -> Self {
		Self {
			world: World::new(protocol, nodes, settings, seed),
			stock: World::new(Stock, nodes, settings, seed),
			progress: Default::default(),
			liar: None,
			copied: Vec::new(),
			is_ordered: false,
			has_ordered_out: false,
			behind: 0,
			most_behind: 0,
			narrower: 0,
		}
	}

	/// Applies each fault, and runs as many slots as stand beside it.
	pub fn suffer(&mut self, faults: &[(Fault, Slot)]) -> Result<(), Violation> {
		for &(fault, slots) in faults {
			self.world.suffer(fault);
			self.stock.suffer(fault);
			(self.behind, self.narrower) = (0, 0);
			use Fault::{Corrupt, Order, Restore, Rotate, Spare, Wipe};
			self.world.votes.is_void |=
				matches!(fault, Corrupt(..) | Order | Restore | Rotate(_) | Spare(_) | Wipe(_));
			match fault {
				Fault::Corrupt(key, _) => self.liar = Some(key),
				Fault::Wipe(key) | Fault::Spare(key) | Fault::BackUp(key) => self.copied.push(key),
				Fault::Order => {
					self.is_ordered = true;
					self.has_ordered_out |= 2 * self.world.running().len() <= self.world.keys;
				}
				_ => {}
			}
			let calls = self.world.calls.len();
			let end = self.world.slot + 4 * Slot::from(self.world.settings.stall_window);
			let awaits_call = matches!(fault, Fault::AwaitCall);
			while self.world.slot < end
				&& (self.world.is_order_due() || (awaits_call && self.world.calls.len() == calls))
			{
				self.run_slot()?;
			}
			(0..slots).try_for_each(|_| self.run_slot())?;
		}
		Ok(())
	}

	/// The blocks until each of `nodes` has finalized one that is not made yet, if at most `limit`.
	pub fn finalize(&mut self, nodes: Mask, limit: Height) -> Result<Height, Violation> {
		let (first, nodes) = (self.world.tree.0.len(), members(nodes, self.world.nodes.len()));
		loop {
			let World { tree, nodes: all, protocol, .. } = &self.world;
			let blocks = (tree.0.len() - first) as Height;
			if nodes.iter().all(|key| all[*key].finalized >= first) {
				return Ok(blocks);
			}
			if blocks >= limit {
				return Err(Violation::Stall(protocol.waiting(&tree[all[nodes[0]].best].state)));
			}
			self.run_slot()?;
		}
	}

	/// How many sets were forced.
	pub fn handovers(&self) -> usize {
		BTreeSet::from_iter(self.signals(true)).len()
	}

	/// How many sets were signalled by standard changes.
	pub fn standard_changes(&self) -> usize {
		BTreeSet::from_iter(self.signals(false)).len()
	}

	/// The headers that every node has finalized, which schedule a change and have no justification.
	pub fn unjustified(&self) -> usize {
		self.world.proofs.unjustified(&self.world.tree, self.finalized_by_all())
	}

	pub(crate) fn finalized_by_all(&self) -> Id {
		let all = self.world.nodes.iter().map(|node| node.finalized);
		all.min_by_key(|id| self.world.tree[*id].height).expect("there are nodes")
	}

	/// The voters of the latest set that a node runs.
	pub fn voters(&self) -> &[Key] {
		let sets = self.world.nodes.iter().map(|node| &node.voter.set);
		&sets.max().expect("there are nodes").voters
	}

	/// The set id of each block that signals a change of this kind.
	pub(crate) fn signals(&self, is_forced: bool) -> Vec<u64> {
		let signals = self.world.tree.0.iter().filter_map(|block| block.signal.as_ref());
		signals.filter(|it| it.forced.is_some() == is_forced).map(|it| it.set_id).collect()
	}

	/// Whether the honest among `nodes` can hand over every set that they must take to be in force.
	pub(crate) fn has_majority(&self, nodes: &[Key]) -> bool {
		let World { protocol, nodes: all, settings, possible_sets, tree, .. } = &self.world;
		let counts = |key: &&Key| {
			nodes.contains(key)
				&& self.liar != Some(**key)
				&& protocol.can_promise(&all[**key].client)
		};
		let Some(latest) = nodes.iter().map(|key| &all[*key].voter.set).max() else { return false };
		// A fork that has stood still since its last final block needs a quorum.
		let has_gap = |key: &Key| {
			let is_open = |id: &Id| *id != all[*key].finalized;
			let mut blocks = tree.ancestry(all[*key].best).take_while(is_open);
			blocks.any(|id| tree[id].seats.slot.1 >= absence(tree[id].seats.voters.len()))
		};
		let needs_quorum = nodes.iter().any(has_gap);
		let later = possible_sets.iter().filter(|set| set.id > latest.id);
		later.chain([latest]).all(|set| {
			let live = set.voters.iter().filter(counts).count();
			100 * live > usize::from(settings.majority_percent) * set.voters.len()
				&& (!needs_quorum || live >= quorum(set.voters.len()))
		})
	}

	/// Whether `min_voters` honest validators are among `nodes`.
	pub(crate) fn has_minimum(&self, nodes: &[Key]) -> bool {
		let is_live = |key: &&Key| nodes.contains(key) && self.liar != Some(**key);
		let World { validators, settings, .. } = &self.world;
		validators.iter().filter(is_live).count() >= settings.min_voters as usize
	}

	fn run_slot(&mut self) -> Result<(), Violation> {
		let made = self.world.tree.0.len();
		self.world.run_slot();
		self.stock.run_slot();
		if self.world.is_split {
			return Err(Violation::Conflict);
		} else if self.world.has_disagreed {
			return Err(Violation::Disagreement);
		}
		self.check_confirmations()?;
		let World { protocol, nodes, .. } = &self.world;
		let is_honest = |key: &Key| self.liar != Some(*key) && !self.copied.contains(key);
		if nodes.iter().any(|node| is_honest(&node.key) && !protocol.can_promise(&node.client)) {
			return Err(Violation::FalseDoubt);
		}
		let is_running = self.progress[0].is_running(&self.world);
		let is_stock_running = self.progress[1].is_running(&self.stock);
		if self.world.tree.0.len() > made && self.world.loss_percent == 0 {
			self.check_removal(made)?;
			self.compare_finality(is_stock_running && !is_running)?;
			self.compare_margins(is_stock_running && is_running)?;
		}
		Ok(())
	}

	/// How many confirmed blocks have lost to a finalized one.
	pub fn reverted(&self) -> usize {
		let World { votes, tree, finalized, .. } = &self.world;
		votes.confirmed.iter().filter(|id| tree.are_rivals(**id, *finalized)).count()
	}

	fn check_confirmations(&mut self) -> Result<(), Violation> {
		let World { votes, tree, nodes, finalized, .. } = &self.world;
		if votes.is_void {
			return Ok(());
		}
		let old = votes.secured;
		let named = nodes.iter().map(|node| tree[node.best].tally.confirmed);
		let fresh = named.filter(|id| !tree.contains(self.world.settled(), *id));
		let new = fresh.filter(|id| self.is_secured(*id)).max_by_key(|id| tree[*id].height);
		if new.into_iter().chain([*finalized]).any(|id| tree.are_rivals(id, old)) {
			return Err(Violation::Reverted);
		}
		self.world.votes.secured = new.unwrap_or(old);
		Ok(())
	}

	/// Whether over half of the validators, and of the voters, know block `id` to be confirmed, and have
	/// neither followed a rival of it nor promised to a ballot.
	fn is_secured(&self, id: Id) -> bool {
		let World { protocol, nodes, tree, .. } = &self.world;
		let settled = self.world.settled();
		let holds = |key: &&Key| {
			let node = &nodes[**key];
			tree.contains(tree[node.best].tally.confirmed, id)
				&& node.worker.is_loyal(tree, id, settled)
				&& !protocol.has_promised(&node.client, node.voter.set.id)
		};
		let is_held = |keys: &[Key]| 2 * keys.iter().filter(holds).count() > keys.len();
		let seats = &tree[id].seats;
		tree.contains(id, settled)
			&& is_held(&self.world.validators)
			&& is_held(&seats.voters)
			&& seats.successor.as_ref().is_none_or(|next| is_held(&next.voters))
	}

	/// A change that only drops validators must let GRANDPA do with fewer votes.
	fn check_removal(&self, id: Id) -> Result<(), Violation> {
		let block = &self.world.tree[id];
		let Some(signal) = block.signal.as_ref().filter(|it| it.forced.is_none()) else {
			return Ok(());
		};
		let (old, new) = (&block.seats.voters, &signal.voters);
		let only_drops = new.len() < old.len()
			&& new.iter().all(|key| old.contains(key))
			&& old.iter().all(|key| self.world.validators.contains(key));
		match only_drops && quorum(new.len()) == quorum(old.len()) {
			true => Err(Violation::NeedlessRemoval),
			false => Ok(()),
		}
	}

	fn compare_finality(&mut self, is_behind: bool) -> Result<(), Violation> {
		let height = |id| self.stock.tree[id].height;
		let mut side = self.world.running();
		side.retain(|key| {
			height(self.stock.nodes[*key].finalized) + 6 > height(self.stock.finalized)
		});
		// A liar that votes helps stock, and is no heir.
		let has_heirs = self.liar.is_none() || self.has_minimum(&side);
		let is_free = self.world.settings.enabled && !self.has_ordered_out;
		let is_owed = is_behind && is_free && has_heirs && self.has_majority(&side);
		self.behind = if is_owed { self.behind + 1 } else { 0 };
		self.most_behind = self.most_behind.max(self.behind);
		if self.behind > BEHIND_BLOCKS {
			let best = &self.world.tree[self.world.nodes[side[0]].best];
			return Err(Violation::Outdone(self.world.protocol.waiting(&best.state)));
		}
		Ok(())
	}

	/// The set must survive as many further failures as stock's does.
	fn compare_margins(&mut self, do_both_run: bool) -> Result<(), Violation> {
		let mut honest = self.world.running();
		honest.retain(|key| self.liar != Some(*key));
		let margin = |set: &[Key]| {
			set.iter().filter(|key| honest.contains(key)).count() as i32 - quorum(set.len()) as i32
		};
		let is_narrower = do_both_run
			&& self.world.is_whole()
			&& margin(self.voters()) < margin(&self.world.validators);
		self.narrower = if is_narrower { self.narrower + 1 } else { 0 };
		match self.narrower > SEAT_BLOCKS {
			true => Err(Violation::Narrower(self.voters().into())),
			false => Ok(()),
		}
	}
}
