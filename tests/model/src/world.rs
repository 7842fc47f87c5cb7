//! Nodes, their links, and what they do in a slot.

use crate::{
	confirmation::Votes,
	fault::{members, Fault, Mask},
	grandpa::{quorum, Set, Voter, PRECOMMIT, PREVOTE},
	node::Node,
	outsider::Proofs,
	recovery::{Effect, Local, Recovery},
	tree::{Block, Id, Key, Seats, Signal, Tree, NOWHERE},
};
use finality_recovery_decision::{
	node::{Admission, Rank},
	SetId, Settings, Slot,
};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use std::collections::{BTreeMap, BTreeSet};

pub struct World<R: Recovery> {
	pub protocol: R,
	pub tree: Tree<R::State>,
	pub nodes: Vec<Node<R>>,
	/// How many keys there are. A node beyond those is a spare.
	pub keys: usize,
	backup: Option<Node<R>>,
	/// The last mark that a node drew. No block has it for a hash.
	mark: Id,
	pub slot: Slot,
	pub up: Mask,
	/// Whom each node hears.
	hears: [Mask; Mask::BITS as usize],
	/// The nodes that exchange no votes with the rest.
	pub muted: Mask,
	pub loss_percent: u32,
	/// Whether the next block takes an order from governance.
	is_order_due: bool,
	rng: ChaCha8Rng,
	pub validators: Vec<Key>,
	pub settings: Settings,
	precommits: BTreeMap<(Set, u64), BTreeMap<Key, Id>>,
	/// The highest block that a quorum has precommitted to, whether or not anyone has learnt of it.
	pub finalized: Id,
	pub is_split: bool,
	/// Whether a disk was lost that GRANDPA cannot do without: that of a sole voter, or of one that then
	/// voted twice in a set too small to tolerate it.
	pub is_beyond_grandpa: bool,
	/// The voters that each set id was first forced with.
	forced: BTreeMap<SetId, Vec<Key>>,
	pub has_disagreed: bool,
	/// The sets that a vote or a call for pledges may have brought into force.
	pub possible_sets: BTreeSet<Set>,
	/// Each call for pledges: the proposed voters, and the block after which ballots began.
	pub calls: Vec<(Vec<Key>, Id)>,
	pub proofs: Proofs,
	pub votes: Votes,
}

impl<R: Recovery> World<R> {
	pub fn new(protocol: R, count: usize, settings: Settings, seed: u64) -> Self {
		let everyone: Vec<_> = (0..count).collect();
		let seats = Seats {
			slot: (0, 0),
			settings,
			set_id: 0,
			voters: everyone.clone(),
			successor: None,
			validators: everyone.iter().map(|key| (*key, false)).collect(),
			last_change: 0,
			last_forced: 0,
		};
		let (tally, state) = Default::default();
		let genesis = Block { parent: 0, jump: 0, height: 0, signal: None, seats, tally, state };
		let set = Set { id: 0, voters: everyone.clone() };
		let mut world = Self {
			nodes: (0..count).map(|key| Node::new(key, set.clone())).collect(),
			keys: count,
			backup: None,
			mark: NOWHERE,
			protocol,
			tree: Tree(vec![genesis]),
			slot: 0,
			up: Mask::MAX,
			hears: [Mask::MAX; _],
			muted: 0,
			loss_percent: 0,
			is_order_due: false,
			rng: ChaCha8Rng::seed_from_u64(seed),
			validators: everyone,
			settings,
			precommits: BTreeMap::new(),
			finalized: 0,
			is_split: false,
			is_beyond_grandpa: false,
			forced: BTreeMap::new(),
			has_disagreed: false,
			possible_sets: [set].into(),
			calls: Vec::new(),
			proofs: Proofs::default(),
			votes: Votes::default(),
		};
		(0..count).for_each(|index| world.start(index));
		world
	}

	/// Starts a node with what it has on disk.
	fn start(&mut self, index: usize) {
		let Node { key, client, pool, voter, .. } = &mut self.nodes[index];
		self.mark -= 1;
		self.protocol.start(client, self.mark);
		pool.clear();
		voter.votes.iter_mut().for_each(|votes| votes.retain(|by, _| by == key));
	}

	/// Starts node `index` from `disk`, which lacks some of what its key has signed.
	fn start_from(&mut self, index: usize, disk: Node<R>) {
		self.is_beyond_grandpa |= self.possible_sets.iter().any(|set| set.voters == [disk.key]);
		self.nodes.splice(index..self.nodes.len().min(index + 1), [disk]);
		self.start(index);
	}

	pub fn running(&self) -> Vec<Key> {
		members(self.up, self.nodes.len())
	}

	pub fn suffer(&mut self, fault: Fault) {
		let count = self.nodes.len();
		match fault {
			Fault::Split(side) => {
				let own_side = |key| if side >> key & 1 == 1 { side } else { !side };
				self.hears = std::array::from_fn(own_side);
			}
			Fault::Deafen(side) => {
				members(side, count).iter().for_each(|key| self.hears[*key] &= side)
			}
			Fault::Down(down) => {
				self.suffer(Fault::Restart(down));
				self.up = !down;
			}
			Fault::Restart(nodes) => {
				members(nodes, count).into_iter().for_each(|it| self.start(it))
			}
			Fault::Wipe(index) => {
				let genesis = Set { id: 0, voters: self.tree[0].seats.voters.clone() };
				self.start_from(index, Node::new(self.nodes[index].key, genesis));
			}
			Fault::Spare(key) => self.start_from(self.keys, self.nodes[key].clone()),
			Fault::Retire => self.nodes.truncate(self.keys),
			Fault::BackUp(key) => self.backup = Some(self.nodes[key].clone()),
			Fault::Restore => {
				let disk = self.backup.clone().expect("a node was backed up");
				self.start_from(disk.key, disk);
			}
			Fault::Mute(side) => self.muted = side,
			Fault::Order => self.is_order_due = true,
			Fault::Corrupt(key, lie) => self.protocol.corrupt(&mut self.nodes[key].client, lie),
			Fault::AwaitCall => {}
			Fault::Lose(percent) => self.loss_percent = percent,
			Fault::Rotate(validators) => self.validators = members(validators, self.keys),
			Fault::Enable(enabled) => self.settings.enabled = enabled,
		}
	}

	/// Whether no link is cut.
	pub fn is_whole(&self) -> bool {
		let running = self.running();
		let is_linked = |to: &Key| running.iter().all(|from| self.hears[*to] >> from & 1 == 1);
		self.muted == 0 && self.loss_percent == 0 && running.iter().all(is_linked)
	}

	pub fn is_order_due(&self) -> bool {
		self.is_order_due
	}

	pub fn run_slot(&mut self) {
		self.slot += 1;
		let running = self.running();
		for &index in &running {
			if self.nodes[index].key == self.slot as usize % self.keys {
				self.author(index);
			}
		}
		self.gossip(&running, Self::sync_blocks);
		running.iter().for_each(|index| self.vote(*index));
		self.gossip(&running, Self::sync_votes);
		for &index in &running {
			let (key, settled) = (self.nodes[index].key, self.settled());
			let Node { client, best, finalized, voter, worker, pool, .. } = &mut self.nodes[index];
			worker.follow(&self.tree, *best, settled);
			self.votes.cast(&self.tree, (key, worker), *best, self.slot);
			let local = local(&self.tree, key, self.slot, (*best, *finalized), voter);
			pool.extend(self.protocol.tick(client, &local).map(|it| (key, (self.slot, it))));
			self.proofs.sign(&self.tree, key, *best, self.protocol.vouches_for(&local));
		}
		self.gossip(&running, Self::sync_pools);
	}

	/// Runs `deliver` on every link that works in this slot, for this kind of message.
	fn gossip(&mut self, running: &[Key], deliver: fn(&mut Self, Key, Key)) {
		for &to in running {
			for &from in running.iter().filter(|from| **from != to) {
				let is_lost = self.loss_percent > 0 && self.rng.gen_ratio(self.loss_percent, 100);
				if self.hears[to] >> from & 1 == 1 && !is_lost {
					deliver(self, from, to);
				}
			}
		}
	}

	/// The latest block that is final, or confirmed and sure to stay.
	pub fn settled(&self) -> Id {
		std::cmp::max_by_key(self.finalized, self.votes.secured, |id| self.tree[*id].height)
	}

	fn rank(&self, node: &Node<R>, id: Id) -> Rank {
		let confirmed =
			[self.tree[id].tally.confirmed, node.finalized].map(|it| self.tree[it].height);
		self.protocol.rank(&node.client, &self.tree, id, confirmed[0].max(confirmed[1]))
	}

	/// The block to build on and to vote for.
	fn select(&self, index: usize) -> Id {
		let node = &self.nodes[index];
		let merit = |leaf: &Id| {
			(self.rank(node, *leaf), self.tree.contains(*leaf, node.best), self.tree[*leaf].height)
		};
		node.leaves.iter().copied().max_by_key(merit).expect("the finalized block has a leaf")
	}

	fn author(&mut self, index: usize) {
		let parent = self.select(index);
		let Block { height, seats, state, .. } = &self.tree[parent];
		let (height, mut seats, mut state) = (*height, seats.clone(), state.clone());
		seats.rotate(&self.validators);
		seats.settings = self.settings;
		seats.slot = (self.slot, self.slot - seats.slot.0);
		let mut signal = None;
		match self.protocol.review((height, parent), &mut seats, &mut state) {
			Effect::Nothing => {}
			Effect::Signal(change) => signal = Some(change),
			Effect::Call(voters, anchor) => {
				self.possible_sets.insert(Set { id: seats.set_id + 1, voters: voters.clone() });
				self.calls.push((voters, anchor));
			}
		}
		if let Some(Signal { set_id, voters, forced: Some(_), .. }) = &signal {
			self.has_disagreed |= self.forced.entry(*set_id).or_insert(voters.clone()) != voters;
		}
		for (sender, (_, message)) in &self.nodes[index].pool {
			self.protocol.include((&self.tree, parent), &seats, &mut state, (*sender, message));
		}
		if std::mem::take(&mut self.is_order_due) {
			self.protocol.order(&mut state);
		}
		let jump = self.tree.jump_after(parent);
		let tally = self.votes.count(&self.tree, parent, &self.nodes[index].worker.heard);
		self.tree.0.push(Block { parent, jump, height: height + 1, signal, seats, tally, state });
		let (id, old) = (self.tree.0.len() - 1, &self.tree[parent].seats);
		self.proofs
			.note_block(&self.tree, id, || Set { id: old.set_id, voters: old.voters.clone() });
		self.import(index, id);
	}

	/// Imports `id` and the ancestors that the node lacks, as far as it will take them.
	fn import(&mut self, index: usize, id: Id) -> bool {
		let (node, tree) = (&self.nodes[index], &self.tree);
		if node.known.contains(&id) || !tree.contains(id, node.finalized) {
			return node.known.contains(&id);
		}
		let missing: Vec<_> = tree.ancestry(id).take_while(|id| !node.known.contains(id)).collect();
		missing.into_iter().rev().all(|id| self.import_child(index, id))
	}

	/// Imports a block whose parent the node has, if it will take it.
	fn import_child(&mut self, index: usize, id: Id) -> bool {
		let parent = self.tree[id].parent;
		let (node, tree) = (&mut self.nodes[index], &self.tree);
		if let Some(signal) = &tree[id].signal {
			let set_id = node.voter.set.id;
			match (
				self.protocol.admit(&mut node.client, tree.point(id), signal, set_id),
				signal.forced,
			) {
				(Admission::Show, None) => node.pending.push(id),
				(Admission::Show, Some(hint)) => {
					let blocks =
						|change: &Id| tree[*change].height <= hint && tree.contains(id, *change);
					if node.pending.iter().any(blocks) {
						return false;
					}
					let set = Set { id: set_id + 1, voters: signal.voters.clone() };
					node.voter = Voter::new(set, tree.ancestor(node.finalized, hint));
					node.pending.clear();
				}
				(Admission::Hide, _) => {}
				_ => return false,
			}
		}
		node.known.insert(id);
		node.leaves.retain(|leaf| *leaf != parent);
		node.leaves.push(id);
		let node = &self.nodes[index];
		let merit = |id| (self.rank(node, id), tree[id].height);
		if merit(id) > merit(node.best) {
			self.nodes[index].best = id;
		}
		true
	}

	fn finalize(&mut self, index: usize, set: Set, id: Id) {
		let is_news = !self.tree.contains(self.nodes[index].finalized, id);
		if set != self.nodes[index].voter.set || !is_news || !self.import(index, id) {
			return;
		}
		let (node, tree) = (&mut self.nodes[index], &self.tree);
		if set != node.voter.set || !tree.contains(id, node.finalized) {
			return;
		}
		node.finalized = id;
		node.commit = Some((set.clone(), id));
		node.leaves.retain(|leaf| tree.contains(*leaf, id));
		if !tree.contains(node.best, id) {
			node.best = id;
		}
		if let Some(signal) = tree[id].signal.as_ref().filter(|_| node.pending.contains(&id)) {
			node.voter = Voter::new(Set { id: set.id + 1, voters: signal.voters.clone() }, id);
			node.justified.push((set, id));
		}
		node.pending.retain(|change| *change != id && tree.contains(*change, id));
	}

	fn sync_blocks(&mut self, from: usize, to: usize) {
		let wanted = self.protocol.wanted(&self.nodes[to].client);
		for id in wanted.into_iter().chain([self.nodes[from].best]) {
			if self.nodes[from].known.contains(&id) {
				self.import(to, id);
			}
		}
		let is_awaited = |(set, id): &&(Set, Id)| {
			*set == self.nodes[to].voter.set && self.nodes[to].pending.contains(id)
		};
		if let Some((set, id)) = self.nodes[from].justified.iter().find(is_awaited).cloned() {
			self.finalize(to, set, id);
			self.sync_blocks(from, to);
		}
	}

	fn sync_votes(&mut self, from: usize, to: usize) {
		if self.muted >> from & 1 != self.muted >> to & 1 {
			return;
		}
		if let Some((set, id)) = self.nodes[from].commit.clone() {
			self.finalize(to, set, id);
		}
		let peer = self.nodes[from].voter.clone();
		if peer.set == self.nodes[to].voter.set {
			for id in peer.votes.iter().flat_map(|votes| votes.values()).chain([&peer.base]) {
				self.import(to, *id);
			}
			let Node { voter, known, .. } = &mut self.nodes[to];
			voter.hear(&peer, &self.tree, |id| known.contains(&id));
		}
	}

	fn sync_pools(&mut self, from: usize, to: usize) {
		let [from, to] = self.nodes.get_disjoint_mut([from, to]).expect("two nodes");
		to.worker
			.heard
			.iter_mut()
			.zip(from.worker.heard)
			.for_each(|(own, theirs)| *own = theirs.max(*own));
		for (sender, entry) in &from.pool {
			if to.pool.get(sender).is_none_or(|(slot, _)| *slot < entry.0) {
				to.pool.insert(*sender, entry.clone());
			}
		}
	}

	/// Takes the node's voter as far as what it has heard allows.
	fn vote(&mut self, index: usize) {
		let voter = self.nodes[index].voter.clone();
		let is_voter = voter.set.voters.contains(&self.nodes[index].key);
		if voter.is_done[PREVOTE] && !voter.is_done[PRECOMMIT] {
			let ghost = voter.set.ghost(&self.tree, &voter.votes[PREVOTE]);
			if let Some(id) = ghost.filter(|id| self.tree.contains(*id, voter.base)) {
				self.nodes[index].voter.is_done[PRECOMMIT] = true;
				if is_voter {
					self.precommit(index, id);
				}
			}
		}
		if let Some(id) = voter.set.ghost(&self.tree, &self.nodes[index].voter.votes[PRECOMMIT]) {
			self.finalize(index, voter.set.clone(), id);
		}
		let now = &mut self.nodes[index].voter;
		if let Some(estimate) = now.set.estimate(&self.tree, &now.votes[PRECOMMIT]) {
			now.enter(now.round + 1, estimate);
		}
		if !now.is_done[PREVOTE] {
			self.prevote(index);
		}
	}

	fn prevote(&mut self, index: usize) {
		let (best, tree, key) = (self.select(index), &self.tree, self.nodes[index].key);
		let settled = self.settled();
		let Node { voter, worker, pending, .. } = &mut self.nodes[index];
		worker.follow(tree, best, settled);
		if voter.set.voters.contains(&key) {
			let best = if tree.contains(best, voter.base) { best } else { voter.base };
			let (least, most) = (tree[voter.base].height, tree[best].height);
			let changes = pending.iter().map(|id| tree[*id].height).filter(|at| *at >= least);
			let limit = tree.ancestor(best, changes.min().unwrap_or(most));
			let target = tree.ancestor(limit, most.saturating_sub(R::VOTE_DEPTH).max(least));
			voter.votes[PREVOTE].insert(key, target);
		}
		voter.is_done[PREVOTE] = true;
	}

	fn precommit(&mut self, index: usize, id: Id) {
		let key = self.nodes[index].key;
		let (Node { client, voter, pending, .. }, tree) = (&mut self.nodes[index], &self.tree);
		if !self.protocol.precommit(client, voter.set.id, voter.round, tree.point(id)) {
			return;
		}
		voter.votes[PRECOMMIT].insert(key, id);
		if let Some(signal) = tree[id].signal.as_ref().filter(|_| pending.contains(&id)) {
			self.possible_sets.insert(Set { id: signal.set_id, voters: signal.voters.clone() });
		}
		let all = self.precommits.entry((voter.set.clone(), voter.round)).or_default();
		let is_second = all.insert(key, id).is_some_and(|first| first != id);
		let voters = voter.set.voters.len();
		self.is_beyond_grandpa |= is_second && quorum(voters) == voters;
		let Some(id) = voter.set.ghost(tree, all) else { return };
		self.proofs.note_commit(tree, &voter.set, id);
		match tree.contains(id, self.finalized) {
			true => self.finalized = id,
			false => self.is_split |= !tree.contains(self.finalized, id),
		}
	}
}

fn local<'a, State>(
	tree: &'a Tree<State>,
	key: Key,
	slot: Slot,
	(best, finalized): (Id, Id),
	voter: &'a Voter,
) -> Local<'a, State> {
	Local { tree, key, slot, best, finalized, set_id: voter.set.id, voter }
}
