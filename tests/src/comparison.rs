//! One outage on two networks side by side: `local`, and the same with all that this project adds
//! switched off, which leaves Aura and GRANDPA as they are on a stock chain.

use crate::{checks::*, number, Network, Rpc};
use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use std::{
	ops::Range,
	time::{Duration, UNIX_EPOCH},
};

const SLOT: Duration = Duration::from_secs(2);
const POLL: Duration = Duration::from_millis(50);

/// The blocks that are measured before the outage, and in it.
const CALM: u32 = 30;
const MEASURED: u32 = 65;
/// The blocks of the outage that pass first.
const ONSET: u32 = 20;
/// The blocks in which a measured one may still be confirmed or finalized.
const TAIL: u32 = 6;

fn now() -> Duration {
	UNIX_EPOCH.elapsed().expect("the clock is set")
}

/// When each block was first seen to have reached some stage, by its number.
#[derive(Default)]
struct Times(Vec<Duration>);

impl Times {
	fn note(&mut self, height: u32) {
		self.0.resize(self.0.len().max(height as usize + 1), now());
	}

	/// The median time from the start of a block's slot.
	async fn median(&self, node: &Rpc, blocks: Range<u32>) -> String {
		let mut delays = Vec::new();
		for block in blocks {
			let start = Duration::from_secs(SLOT.as_secs() * node.slot_of(block).await);
			delays.push(self.0.get(block as usize).map_or(Duration::MAX, |at| *at - start));
		}
		delays.sort();
		seconds(Some(delays[delays.len() / 2]).filter(|it| *it < Duration::MAX))
	}
}

fn seconds(time: Option<Duration>) -> String {
	time.map_or("never".into(), |it| format!("{:.1} s", it.as_secs_f64()))
}

#[derive(Default)]
struct Watch {
	confirmed: Times,
	finalized: Times,
}

impl Watch {
	async fn until(&mut self, node: &Rpc, block: u32) {
		let poll = async {
			loop {
				let latest = node.call("weightedVoting_confirmed", json!([])).await;
				self.confirmed.note(if latest.is_null() { 0 } else { number(&latest["round"]) });
				self.finalized.note(node.height("finalized").await);
				tokio::time::sleep(POLL).await;
			}
		};
		tokio::select! {
			() = poll => {}
			() = node.reach("best", block, block) => {}
		}
	}
}

async fn measure(is_stock: bool) -> [String; 7] {
	let timing = json!({"slotMillis": SLOT.as_millis() as u64});
	let recovery = json!({"settings": {"enabled": !is_stock}});
	let mut network =
		Network::launch(json!({"timing": timing, "finalityRecovery": recovery})).await;
	if is_stock {
		// Nobody is passed over during a pause.
		network[Alice].run("pause");
	}

	let (mut watch, start) = (Watch::default(), network[Alice].height("best").await + TAIL);
	let (calm, last_calm) = (start..start + CALM, start + CALM + TAIL);
	watch.until(&network[Alice], last_calm).await;
	network.kill(&[Dave, Eve]);
	let (alice, killed) = (&network[Alice], now());
	let outage = last_calm + ONSET..last_calm + ONSET + MEASURED;
	watch.until(alice, outage.end + TAIL).await;
	no_stake_is_lost(alice).await;
	[
		format!("{:.0}%", alice.slots_filled(calm.clone()).await),
		watch.confirmed.median(alice, calm.clone()).await,
		watch.finalized.median(alice, calm).await,
		format!("{:.0}%", alice.slots_filled(outage.clone()).await),
		watch.confirmed.median(alice, outage.clone()).await,
		watch.finalized.median(alice, outage).await,
		seconds(watch.finalized.0.get(last_calm as usize + 1).map(|at| *at - killed)),
	]
}

/// Kills two of five on both, and returns a table of what followed.
pub async fn outage() -> String {
	let (stock, ours) = tokio::join!(measure(true), measure(false));
	let rows = [
		"all five up: slots filled",
		"  time to confirm",
		"  time to finalize",
		"two dead: slots filled",
		"  time to confirm",
		"  time to finalize",
		"  finality resumes after",
	];
	let line = |name: &str, stock: &str, ours: &str| format!("{name:<28}{stock:>8}{ours:>8}");
	let lines = (0..rows.len()).map(|row| line(rows[row], &stock[row], &ours[row]));
	[line("", "stock", "ours")].into_iter().chain(lines).collect::<Vec<_>>().join("\n")
}
