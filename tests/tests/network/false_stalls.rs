//! What looks like a stall, and must force nothing.

use pallet_finality_recovery::{decision::Heartbeat, heartbeat_payload, Call};
use serde_json::json;
use sp_keyring::{Ed25519Keyring as Key, Sr25519Keyring::*};
use weighted_voting_runtime::{tx_extension, Runtime, UncheckedExtrinsic};
use weighted_voting_tests::{checks::*, *};

pub async fn restarts_and_a_brief_outage_force_nothing(network: &mut Network) {
	let forced = network[Alice].recovery().await["forcedChanges"].take();
	for who in [Bob, Charlie, Dave, Eve, Alice] {
		network.kill(&[who]);
		network.start(&[who]).await;
		finalize_and_agree(network.running(), 30).await;
	}
	network.kill(&[Dave, Eve]);
	network[Alice].pass(5).await;
	network.start(&[Dave, Eve]).await;
	all_five_take_part(network).await;
	assert_eq!(network[Alice].recovery().await["forcedChanges"], forced);
}

pub async fn a_minority_that_claims_a_stall_opens_no_ballot(node: &Rpc) {
	let mut heard = 0;
	let is_over = async || {
		claim_a_stall(node, &[Key::Dave, Key::Eve]).await;
		let status = node.recovery().await;
		heard += u32::from(status["obstacle"] == "tooFewReports");
		let is_calm = status["obstacle"] == "tooFewReports" || status["obstacle"] == "nothingToDo";
		assert!(is_calm && status["proposal"].is_null(), "{status}");
		heard >= 4
	};
	node.within(30, "two claims have been weighed four times", is_over).await;

	// The control: a third claim does count, and only the live quorum holds a ballot back.
	let is_believed = async || {
		claim_a_stall(node, &[Key::Charlie, Key::Dave, Key::Eve]).await;
		node.recovery().await["obstacle"] == "quorumIsPresent"
	};
	node.within(30, "three claims are a majority", is_believed).await;
	let is_calm = async || node.recovery().await["obstacle"] == "nothingToDo";
	node.within(10, "their nodes have set them right", is_calm).await;
}

fn unsigned(call: Call<Runtime>) -> UncheckedExtrinsic {
	UncheckedExtrinsic::new_transaction(call.into(), tx_extension(0, 0))
}

/// Sends heartbeats in the names of `liars`, which say that nothing was finalized after block 1.
async fn claim_a_stall(node: &Rpc, liars: &[Key]) {
	let (status, genesis) = (node.recovery().await, node.genesis().await);
	let at: u32 = number(&status["best"]);
	let heartbeat = Heartbeat {
		at,
		parent: node.decode("chain_getBlockHash", json!([at - 1])).await,
		set_id: number(&status["setId"]),
		finalized: 1,
		is_stalled: true,
		is_ready: true,
		anchor: None,
		promise: None,
	};
	for liar in liars {
		let signature = liar.sign(&heartbeat_payload(&genesis, &heartbeat)).into();
		let call = Call::heartbeat { key: liar.public().into(), heartbeat, signature };
		// The liar's own node may have taken this block's place in the pool.
		let _ = node.submit(unsigned(call)).await;
	}
}
