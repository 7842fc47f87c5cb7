//! `local-babe`.

use codec::{Decode, Encode};
use finality_grandpa::{Equivocation, Message, Prevote};
use serde_json::json;
use sp_consensus_grandpa::{localized_payload, EquivocationProof};
use sp_core::Bytes;
use sp_crypto_hashing::twox_128;
use sp_keyring::{Ed25519Keyring, Sr25519Keyring::*};
use weighted_voting_runtime_babe::{Hash, RuntimeCall};
use weighted_voting_tests::{checks::*, *};

async fn launch(patch: serde_json::Value) -> Network {
	let mut network = Network::on_babe(patch);
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	network
}

#[tokio::test]
async fn it_recovers_from_an_outage_draws_committees_and_suspends() {
	let mut network = launch(json!({"timing": {"sessionBlocks": 10}})).await;
	network.kill(&[Dave, Eve]);
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	forced_changes_are(&network[Alice], 1).await;
	output(&mut network[Dave].command(&["revert", "2"]));
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	set_ids_agree(&network).await;

	network.kill(&[Eve]);
	let alice = &network[Alice];
	let harsh = json!({"delta": "0.1", "lossReject": "1", "gracePeriod": 0, "committeeSize": 4});
	alice.set_parameters(harsh).await;
	alice.within(50, "Eve is out", async || is_out(alice, Eve).await).await;
	let last = alice.height("tallied").await;
	assert_eq!(list(&alice.round(last).await["votes"]).len(), 4);
	assert_eq!(Turnout::of(alice, 1..=last).await.conflicts, 0);
	finalize_and_agree(network.running(), 20).await;
	no_stake_is_lost(alice).await;
}

#[tokio::test]
async fn authors_keep_their_pace_in_a_long_stall_and_transactions_land() {
	// The SDK's back-off would begin at 50 unfinalized blocks.
	let (timing, settings) =
		(json!({"sessionBlocks": 20}), json!({"settings": {"stallWindow": 90}}));
	let mut network = launch(json!({"timing": timing, "finalityRecovery": settings})).await;
	network.kill(&[Dave, Eve]);
	let (first, first_slot) = (network[Alice].height("best").await, slot(&network[Alice]).await);
	network[Alice].reach("best", first + 80, 80).await;
	network[Alice].transfer(Bob).await;
	finalize_and_agree(network.running(), 10 + 30).await;
	// Three of five fill over half of the slots.
	assert!(slot(&network[Alice]).await - first_slot < 2 * (90 + 30));
	forced_changes_are(&network[Alice], 1).await;
}

#[tokio::test]
async fn equivocations_are_reported_in_the_session_of_a_recovery() {
	let mut network = launch(json!({"timing": {"sessionBlocks": 1_000}})).await;
	network.kill(&[Dave, Eve]);
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	forced_changes_are(&network[Alice], 1).await;

	let alice = &network[Alice];
	assert_eq!(offences(alice).await, 0);
	report_two_prevotes_of_charlie(alice).await;
	assert_eq!(offences(alice).await, 1);
	let next = alice.height("best").await + 1;
	alice.reach("tallied", next, 10).await;
	let members = alice.round(next).await["votes"].to_string();
	assert!(!members.contains(&Charlie.to_account_id().to_string()), "he is disabled");

	// A second node with Bob's key authors in his slots too, and the nodes report that themselves.
	let twin = network.add_full_node(&["--validator"]).await;
	finalize_and_agree([alice, &twin], 60).await;
	twin.call("author_insertKey", json!(["babe", "//Bob", Bytes(Bob.to_raw_public_vec())])).await;
	alice.within(60, "Bob is reported", async || offences(alice).await > 1).await;
	no_stake_is_lost(alice).await;
}

async fn slot(node: &Rpc) -> u64 {
	node.storage([twox_128(b"Babe"), twox_128(b"CurrentSlot")].concat()).await
}

async fn offences(node: &Rpc) -> usize {
	let prefix = Bytes([twox_128(b"Offences"), twox_128(b"Reports")].concat());
	list(&node.call("state_getKeysPaged", json!([prefix, 100])).await).len()
}

async fn report_two_prevotes_of_charlie(node: &Rpc) {
	let (set_id, key) = (number(&node.recovery().await["setId"]), Ed25519Keyring::Charlie);
	let [first, second] = [1, 2].map(|byte| {
		let vote = Prevote::new(Hash::repeat_byte(byte), 5);
		let payload = localized_payload(1, set_id, &Message::Prevote(vote.clone()));
		(vote, key.sign(&payload).into())
	});
	let votes = Equivocation { round_number: 1, identity: key.public().into(), first, second };
	let question = Bytes((set_id, key.public()).encode());
	let owner: Option<Vec<u8>> = node
		.decode("state_call", json!(["GrandpaApi_generate_key_ownership_proof", question]))
		.await;
	let call = RuntimeCall::Grandpa(pallet_grandpa::Call::report_equivocation {
		equivocation_proof: Box::new(EquivocationProof::new(set_id, votes.into())),
		key_owner_proof: Decode::decode(&mut &owner.unwrap()[..]).unwrap(),
	});
	node.included(Bob, node.queue_encoded(Bob, call, 0).await).await;
}
