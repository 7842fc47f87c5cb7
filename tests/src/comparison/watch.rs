//! When a node tells its subscribers of each block.

use crate::{number, Rpc};
use serde_json::Value;
use std::time::UNIX_EPOCH;
use weighted_voting_runtime::Header;

/// In milliseconds since 1970, as slots are counted.
pub fn now() -> f64 {
	UNIX_EPOCH.elapsed().expect("the clock is set").as_secs_f64() * 1e3
}

/// The heights that a subscription has named, each with its time.
#[derive(Default)]
pub struct Times(Vec<(u32, f64)>);

impl Times {
	/// When `block` was first reached, or infinity.
	pub fn of(&self, block: u32) -> f64 {
		self.0.iter().find(|(height, _)| *height >= block).map_or(f64::INFINITY, |(_, time)| *time)
	}

	async fn follow(&mut self, node: &Rpc, method: &str) {
		let mut news = node.subscribe(method).await;
		while let Some(Ok(item)) = news.next().await {
			self.0.extend(height(item).map(|height| (height, now())));
		}
	}
}

fn height(item: Value) -> Option<u32> {
	let round = item.get("round").map(number);
	round.or_else(|| Some(serde_json::from_value::<Header>(item).ok()?.number))
}

#[derive(Default)]
pub struct Watch {
	pub best: Times,
	pub confirmed: Times,
	pub finalized: Times,
}

impl Watch {
	/// Runs for as long as `node` does. A stock one cannot say what is confirmed.
	pub async fn follow(&mut self, node: &Rpc, is_stock: bool) {
		tokio::join!(
			self.best.follow(node, "chain_subscribeNewHeads"),
			self.finalized.follow(node, "chain_subscribeFinalizedHeads"),
			async {
				if !is_stock {
					self.confirmed.follow(node, "weightedVoting_subscribeConfirmed").await
				}
			},
		);
	}
}
