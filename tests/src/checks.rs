//! Named checks that several scenarios make.

use crate::{number, Network, Node, Rpc};
use codec::Decode;
use pallet_weighted_voting::Call;
use serde_json::{json, Value};
use sp_core::Bytes;
use sp_keyring::Sr25519Keyring::{self as Who, *};
use std::{
	collections::{BTreeMap, BTreeSet},
	ops::RangeInclusive,
};
use weighted_voting_runtime::{Hash, Header, Runtime, RuntimeCall, UncheckedExtrinsic, UNIT};

/// The blocks in which finality must resume on `local`: its stall window, and 30.
pub const RECOVERY_BLOCKS: u32 = 50;

/// The blocks after a voter's death from which an order counts it as gone.
pub const SILENT_BLOCKS: u32 = 12;

/// The blocks that two of five make while an order waits, and then until they have finalized.
pub const ORDER_BLOCKS: u32 = 50;

/// The elements of a JSON list.
pub fn list(value: &Value) -> &[Value] {
	value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

/// How many members of `round` approved it; 0 for a null round.
pub fn approvals(round: &Value) -> usize {
	round["votes"].as_array().into_iter().flatten().filter(|it| it["vote"] == "approve").count()
}

/// How many of each kind of vote some rounds had.
#[derive(Debug, Default)]
pub struct Turnout {
	/// `approve`.
	pub approvals: u32,
	/// `absent`.
	pub absences: u32,
	/// `conflict`.
	pub conflicts: u32,
}

impl Turnout {
	/// Waits for these rounds to be tallied, and counts them.
	pub async fn of(node: &Rpc, rounds: RangeInclusive<u32>) -> Self {
		node.reach("tallied", *rounds.end(), rounds.end() + 10).await;
		let mut turnout = Self::default();
		for round in rounds {
			for member in list(&node.round(round).await["votes"]) {
				match member["vote"].as_str() {
					Some("approve") => turnout.approvals += 1,
					Some("absent") => turnout.absences += 1,
					_ => turnout.conflicts += 1,
				}
			}
		}
		turnout
	}

	/// The approvals, as a percentage.
	pub fn percent(&self) -> f64 {
		100.0 * f64::from(self.approvals)
			/ f64::from(self.approvals + self.absences + self.conflicts)
	}
}

/// How many times the running nodes have left one fork for another.
pub fn reorgs(network: &Network) -> usize {
	network.running().map(|node| node.log().matches("Reorg on").count()).sum()
}

/// Waits until GRANDPA has exactly `count` voters, with no change under way.
pub async fn voters_become(node: &Rpc, count: usize, blocks: u32) {
	node.within(blocks, &format!("GRANDPA has {count} voters"), async || {
		let status = node.recovery().await;
		list(&status["voters"]).len() == count && status["successor"].is_null()
	})
	.await;
}

/// Waits for a round with five approvals, five GRANDPA voters, and agreement.
pub async fn all_five_take_part(network: &Network) {
	let alice = &network[Alice];
	let since = alice.height("best").await;
	alice
		.within(60, "a round has five approvals", async || {
			let round = alice.call("weightedVoting_round", json!([])).await;
			approvals(&round) == 5 && number::<u32>(&round["round"]) > since
		})
		.await;
	voters_become(alice, 5, 60).await;
	finalize_and_agree(network.running(), 30).await;
}

/// All of `nodes` finalize the same block, which none has yet, within `blocks` of the first's.
pub async fn finalize_and_agree<'a>(nodes: impl IntoIterator<Item = &'a Node>, blocks: u32) {
	let nodes: Vec<_> = nodes.into_iter().collect();
	let target = nodes[0].height("best").await + 1;
	let have_finalized = async || {
		for node in &nodes {
			if node.height("finalized").await < target {
				return false;
			}
		}
		true
	};
	nodes[0]
		.within(blocks, &format!("{} nodes finalize #{target}", nodes.len()), have_finalized)
		.await;
	for node in &nodes {
		assert_eq!(node.hash(target).await, nodes[0].hash(target).await, "conflicting finality");
	}
}

/// How many of `node`'s next `count` blocks find their parent final as they arrive. On a stock chain none does.
pub async fn parents_final(node: &Rpc, count: usize) -> usize {
	let mut heads = node.subscribe("chain_subscribeNewHeads").await;
	let mut finality = node.subscribe("chain_subscribeFinalizedHeads").await;
	let height = |header: Option<Result<Value, _>>| {
		serde_json::from_value::<Header>(header.expect("news").expect("JSON"))
			.expect("a header")
			.number
	};
	let (mut finalized, mut found) = (height(finality.next().await), Vec::new());
	while found.len() < count {
		tokio::select! {
			header = finality.next() => finalized = height(header),
			header = heads.next() => found.push(height(header) <= finalized + 1),
		}
	}
	found.into_iter().filter(|it| *it).count()
}

/// Every running node's GRANDPA comes to have the set id that the runtime has.
pub async fn set_ids_agree(network: &Network) {
	for node in network.running() {
		node.within(20, "the set ids agree", async || {
			let runtime: u64 =
				node.decode("state_call", json!(["GrandpaApi_current_set_id", "0x"])).await;
			node.call("grandpa_roundState", json!([])).await["setId"] == runtime
		})
		.await;
	}
}

/// Waits, in blocks of `clock`, until `node` has logged `words`.
pub async fn logs(node: &Node, words: &str, clock: &Rpc) {
	clock.within(RECOVERY_BLOCKS, words, async || node.log().contains(words)).await;
}

/// `newcomer` warp-syncs, downloads all old blocks, and finalizes what `peer` does.
pub async fn warp_syncs(newcomer: &Node, peer: &Node) {
	let height = peer.height("finalized").await;
	logs(newcomer, "State sync is complete", peer).await;
	logs(newcomer, "Block history download is complete", peer).await;
	finalize_and_agree([peer, newcomer], RECOVERY_BLOCKS).await;
	for block in 0..height {
		assert_eq!(newcomer.hash(block).await, peer.hash(block).await);
	}
	no_import_has_failed(newcomer).await;
}

/// `node`, which has synced, has refused no block of its chain on the way. It may have refused orphans that
/// came after a rival was finalized.
pub async fn no_import_has_failed(node: &Node) {
	let log = node.log();
	let lines: Vec<_> = log.lines().collect();
	for (at, line) in lines.iter().enumerate() {
		let Some((_, rest)) = line.split_once("Error importing block ") else { continue };
		let header = node.call("chain_getHeader", json!([rest.split(':').next()])).await;
		assert!(
			header.is_null(),
			"an import failed:\n{}",
			lines[at.saturating_sub(10)..=at].join("\n")
		);
	}
}

/// The chain has made `count` forced changes.
pub async fn forced_changes_are(node: &Rpc, count: u32) {
	assert_eq!(node.recovery().await["forcedChanges"], count);
}

/// `node` says in its log and in `status` that its key has been used elsewhere.
pub async fn is_in_doubt(node: &Node, clock: &Rpc) {
	logs(node, "key has been used elsewhere", clock).await;
	node.assert_prints("status", &["key has been used elsewhere"]);
}

/// Every validator still has its whole bond.
pub async fn no_stake_is_lost(node: &Rpc) {
	for who in [Alice, Bob, Charlie, Dave, Eve] {
		let key = pallet_staking::Ledger::<Runtime>::hashed_key_for(who.to_account_id());
		let ledger: pallet_staking::StakingLedger<Runtime> = node.storage(key).await;
		assert_eq!((ledger.total, ledger.active), (100_000 * UNIT, 100_000 * UNIT), "{who}");
	}
}

/// Whether `who` is suspended and has left the session's validators.
pub async fn is_out(node: &Rpc, who: Who) -> bool {
	let profile = node.call("weightedVoting_profile", json!([who.to_account_id()])).await;
	let key = pallet_session::Validators::<Runtime>::hashed_key();
	let validators: Vec<sp_runtime::AccountId32> = node.storage(key).await;
	profile["status"] == "suspended" && !validators.contains(&who.to_account_id())
}

/// The hashes that each seat has signed in each round, gathered from the blocks of any forks.
#[derive(Default)]
pub struct SignedVotes(BTreeMap<(u16, u32), BTreeSet<Hash>>);

impl SignedVotes {
	/// Adds the votes of `node`'s best chain and of its pool.
	pub async fn gather(&mut self, node: &Rpc) {
		let mut extrinsics = list(&node.call("author_pendingExtrinsics", json!([])).await).to_vec();
		let (mut hash, mut chain) = (node.call("chain_getBlockHash", json!([])).await, Vec::new());
		while hash != json!(Hash::zero()) {
			let block = node.call("chain_getBlock", json!([hash])).await["block"].take();
			extrinsics.extend_from_slice(list(&block["extrinsics"]));
			chain.insert(0, serde_json::from_value(hash).expect("a hash"));
			hash = block["header"]["parentHash"].clone();
		}
		let mut add = |seat, round, hash| self.0.entry((seat, round)).or_default().insert(hash);
		for extrinsic in extrinsics {
			let bytes: Bytes = serde_json::from_value(extrinsic).expect("hex");
			match UncheckedExtrinsic::decode(&mut &bytes[..]).expect("our extrinsic").function {
				RuntimeCall::WeightedVoting(Call::attest { round, seat, block_hash, .. }) => {
					add(seat, round, block_hash);
				}
				RuntimeCall::WeightedVoting(Call::attest_batch { latest, approvals }) => {
					for approval in approvals {
						let round = latest - u32::from(approval.back);
						add(approval.seat, round, chain[round as usize]);
					}
				}
				_ => {}
			}
		}
	}

	/// Nobody has signed two hashes for one round.
	pub fn assert_one_hash_each(&self) {
		assert!(!self.0.is_empty());
		self.0.iter().for_each(|(at, hashes)| assert_eq!(hashes.len(), 1, "seat and round {at:?}"));
	}
}

/// `node` sends a subscriber `count` rounds in order, with none left out, each once it is final.
pub async fn finalized_rounds_come_in_order(node: &Rpc, count: u32) {
	let mut rounds = node.subscribe("weightedVoting_subscribeFinalizedRounds").await;
	let parameters = node.call("weightedVoting_parameters", json!([])).await;
	let interval: u32 =
		number(&node.call("weightedVoting_policy", json!([])).await["roundInterval"]);
	let mut seen = Vec::new();
	let mut finalized = 0;
	while seen.len() < count as usize {
		let round = rounds.next().await.expect("the subscription lasts").expect("a round");
		let tallied_in = number::<u32>(&round["round"]) + number::<u32>(&parameters["voteWindow"]);
		if tallied_in > finalized {
			finalized = node.height("finalized").await;
		}
		assert!(tallied_in <= finalized, "{round} is not final");
		seen.push((number::<u32>(&round["round"]), round["blockHash"].clone()));
	}
	for (index, (round, hash)) in (0..).zip(&seen) {
		assert_eq!((*round, hash), (seen[0].0 + index * interval, &node.hash(*round).await));
	}
}
