//! What a chain gains: blocks in nearly every slot, and finality before the next.

use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring::{self as Who, *};
use std::{
	ops::Range,
	thread,
	time::{Duration, Instant},
};
use tempfile::TempDir;
use weighted_voting_tests::{checks::*, *};

/// Waits until the list of authors has `live` once or more, and the others once.
pub async fn the_turns_go_to(node: &Rpc, live: &[Who]) {
	let is_dealt = async || {
		let turns = node.turns_after(node.height("best").await).await;
		let count = |who: &Who| turns.iter().filter(|key| **key == who.public()).count();
		let (most, silent) = (count(&live[0]), 5 - live.len());
		live.iter().all(|who| count(who) == most)
			&& turns.len() == most * live.len() + silent
			&& if silent == 0 { most == 1 } else { 20 * silent <= turns.len() }
	};
	node.within(30, &format!("the turns go to {live:?}"), is_dealt).await;
}

/// How many of these finalized blocks confirm their parent. All that they confirm must commit.
pub async fn parents_confirmed(node: &Rpc, blocks: Range<u32>) -> usize {
	node.reach("tallied", blocks.end, blocks.end).await;
	let mut count = 0;
	for block in blocks {
		let latest = node.call("weightedVoting_confirmed", json!([node.hash(block).await])).await;
		let round = node.round(number(&latest["round"])).await;
		assert_eq!(
			(&round["committed"], &round["blockHash"]),
			(&json!(true), &latest["blockHash"])
		);
		count += usize::from(latest["round"] == block - 1);
	}
	count
}

/// A subscriber hears of a round before its tally, and of nothing twice in a row.
pub async fn confirmations_come_ahead_of_commits(node: &Rpc) {
	let mut news = node.subscribe("weightedVoting_subscribeConfirmed").await;
	let (mut last, mut ahead) = (Value::Null, 0);
	for _ in 0..6 {
		let latest = news.next().await.unwrap().unwrap();
		assert_ne!(latest, last);
		ahead += u32::from(number::<u32>(&latest["round"]) > node.height("tallied").await);
		last = latest;
	}
	assert!(ahead >= 3, "{ahead} of 6");
}

async fn launch_at_two_seconds() -> Network {
	Network::launch(json!({"timing": {"slotMillis": 2_000}})).await
}

#[tokio::test]
async fn three_of_five_fill_the_slots_and_those_who_return_author_again() {
	let mut network = launch_at_two_seconds().await;
	network.kill(&[Dave, Eve]);
	let first = network[Alice].height("best").await + 20;
	let filled = network[Alice].slots_filled(first..first + 65).await;
	assert!(filled >= 95.0, "{filled:.0}% of slots have a block");

	network.start_the_rest().await;
	let alice = &network[Alice];
	let (mut seen, mut awaited) = (alice.height("best").await, vec![Dave.public(), Eve.public()]);
	let have_authored = async || {
		while seen < alice.height("best").await {
			seen += 1;
			let author = alice.author_of(seen).await;
			awaited.retain(|key| *key != author);
		}
		awaited.is_empty()
	};
	alice.within(20, "both have authored", have_authored).await;
}

#[tokio::test]
async fn a_block_is_final_before_its_child_confirms_it_with_all_up_and_with_one_dead() {
	let mut network = launch_at_two_seconds().await;
	let first = network[Alice].height("best").await;
	let calm = parents_final(&network[Alice], 20).await;
	network.kill(&[Eve]);
	let short = parents_final(&network[Alice], 20).await;
	assert!(calm >= 19 && short >= 19, "{calm} and {short} of 20 parents were final");
	let count = parents_confirmed(&network[Alice], first..first + 40).await;
	assert!(count >= 38, "{count} of 40");
}

#[tokio::test]
async fn votes_land_again_soon_after_a_minute_with_no_cpu_to_spare() {
	let folder = TempDir::new().unwrap();
	let timing = json!({"slotMillis": 2_000, "sessionBlocks": 600});
	let recovery = json!({"settings": {"stallWindow": 1_800}});
	let nodes =
		crowd(folder.path(), 120, json!({"timing": timing, "finalityRecovery": recovery})).await;
	let node = &nodes[0];
	let landed_after = async |blocks| {
		node.pass(blocks).await;
		let last = node.height("tallied").await;
		Turnout::of(node, last - 9..=last).await.percent()
	};
	let before = landed_after(20).await;
	assert!(before >= 95.0, "only {before:.0}% land before the load, so this shows nothing");

	let end = Instant::now() + Duration::from_secs(60);
	let spin = move || while Instant::now() < end {};
	let busy = 12 * thread::available_parallelism().unwrap().get();
	for thread in Vec::from_iter((0..busy).map(|_| thread::spawn(spin))) {
		tokio::task::spawn_blocking(|| thread.join().unwrap()).await.unwrap();
	}
	let (_, after) = tokio::join!(node.transfer(Alice), landed_after(20));
	assert!(after >= 95.0, "{after:.0}% land");
}
