//! What can befall a network.

use crate::{lies::Lie, tree::Key};

/// A set of nodes, a bit each.
pub type Mask = u8;

pub fn members(mask: Mask, count: usize) -> Vec<Key> {
	(0..count).filter(|key| mask >> key & 1 == 1).collect()
}

/// A blow. Each holds until the next of its kind.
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
	/// These exchange blocks and transactions with the rest, but no GRANDPA votes.
	Mute(Mask),
	/// This node starts again with the same key, on an empty disk.
	Wipe(Key),
	/// One more node starts from a copy of this one's disk, with the same key. It is the last in a mask.
	Spare(Key),
	/// The spare, if there is one, stops for good.
	Retire,
	/// This node's disk is copied as it runs.
	BackUp(Key),
	/// The node that was backed up starts again from that copy.
	Restore,
	/// This node lies in its heartbeats from now on.
	Corrupt(Key, Lie),
	/// Governance orders a handover, and nothing else happens until that is in a block.
	Order,
	/// Nothing happens until the next call for pledges, or for long enough that there will be none.
	AwaitCall,
}
