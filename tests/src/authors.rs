//! Who authors a chain's blocks, and in which slots.

use crate::Rpc;
use codec::Decode;
use serde_json::json;
use sp_core::sr25519::Public;
use std::ops::Range;
use weighted_voting_runtime::Header;

impl Rpc {
	/// The slot of a block on the best chain.
	pub async fn slot_of(&self, block: u32) -> u64 {
		let header = self.call("chain_getHeader", json!([self.hash(block).await])).await;
		let header: Header = serde_json::from_value(header).expect("a header");
		let slot = header.digest.convert_first(|log| match log.as_pre_runtime()? {
			([b'a', ..], mut aura) => u64::decode(&mut aura).ok(),
			// A kind of claim and its author come first.
			(_, mut babe) => <(u8, u32, u64)>::decode(&mut babe).ok().map(|it| it.2),
		});
		slot.expect("a slot")
	}

	/// The list by which Aura's authors take turns after `block`.
	pub async fn turns_after(&self, block: u32) -> Vec<Public> {
		self.decode("state_call", json!(["AuraApi_authorities", "0x", self.hash(block).await]))
			.await
	}

	/// The key whose turn `block` was.
	pub async fn author_of(&self, block: u32) -> Public {
		let turns = self.turns_after(block - 1).await;
		turns[self.slot_of(block).await as usize % turns.len()]
	}

	/// Waits for these blocks and the next, and returns the percentage of their slots that has a block.
	pub async fn slots_filled(&self, blocks: Range<u32>) -> f64 {
		self.reach("best", blocks.end, blocks.end).await;
		let slots = self.slot_of(blocks.end).await - self.slot_of(blocks.start).await;
		100.0 * blocks.len() as f64 / slots as f64
	}
}
