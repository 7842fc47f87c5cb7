//! Weighted voting, with finality recovery switched off.

use crate::{equations, gains};
use serde_json::json;
use sp_core::crypto::{Ss58AddressFormat, Ss58Codec};
use sp_keyring::Sr25519Keyring::*;
use sp_runtime::Weight;
use weighted_voting_runtime::{UNIT, VERSION};
use weighted_voting_tests::{checks::*, *};

#[tokio::test]
async fn a_chain_votes_survives_an_outage_is_upgraded_and_suspends() {
	let patch = json!({"timing": {"sessionBlocks": 8}, "finalityRecovery": {"settings": {"enabled": false}}});
	let mut network = Network::new(patch);
	for (who, pool) in [
		(Alice, "fork-aware"),
		(Bob, "single-state"),
		(Charlie, "single-state"),
		(Dave, "fork-aware"),
	] {
		network[who].flags.push(format!("--pool-type={pool}"));
	}
	network.start(&[Alice, Bob, Charlie, Dave, Eve]).await;
	all_five_take_part(&network).await;

	let first = network[Alice].height("best").await;
	tokio::join!(
		full_blocks_crowd_out_no_vote(&network[Alice]),
		gains::confirmations_come_ahead_of_commits(&network[Alice]),
	);
	assert!(gains::parents_confirmed(&network[Alice], first..first + 8).await > 0);
	rounds_obey_the_equations(&network[Bob]).await;
	replies_have_their_shapes_and_errors_name_their_causes(&network[Alice]).await;
	an_outage_rejects_rounds_until_the_predicted_one(&mut network).await;
	network.start(&[Dave, Eve]).await;
	all_five_take_part(&network).await;
	let mut votes = SignedVotes::default();
	votes.gather(&network[Alice]).await;
	votes.assert_one_hash_each();

	an_upgrade_loses_nothing(&network[Alice]).await;
	a_silent_validator_is_suspended_with_its_bond_whole(&mut network).await;
	a_new_node_gives_the_same_replies(&network).await;
}

async fn full_blocks_crowd_out_no_vote(node: &Rpc) {
	// Each claims nearly all the weight that ordinary transactions may have, and tips to be first.
	let call = Box::new(frame_system::Call::remark { remark: vec![] }.into());
	let heavy = pallet_sudo::Call::sudo_unchecked_weight {
		call,
		weight: Weight::from_parts(260_000_000_000, 0),
	};
	let first = node.height("best").await;
	let mut nonce = 0;
	for _ in 0..8 {
		nonce = node.queue(Alice, heavy.clone(), 10_000 * UNIT).await;
	}
	node.included(Alice, nonce).await;
	let last = node.height("best").await;
	assert!(last >= first + 8, "a block had room for two");
	node.reach("tallied", last, 10).await;
	for number in first..=last {
		assert_eq!(approvals(&node.round(number).await), 5, "round {number}");
	}
}

async fn rounds_obey_the_equations(node: &Rpc) {
	let finalized = node.call("chain_getFinalizedHead", json!([])).await;
	let round =
		async |number: u32| node.call("weightedVoting_round", json!([number, finalized])).await;
	let latest: u32 =
		number(&node.call("weightedVoting_round", json!([null, finalized])).await["round"]);
	assert!(latest > 8);
	assert!(list(&round(1).await["votes"])
		.iter()
		.all(|it| it["profile"] == "0.900000000000000000"));
	for number in 1..latest {
		assert_eq!(round(number).await["blockHash"], node.hash(number).await);
		equations::assert_obeyed(&round(number).await, &round(number + 1).await);
	}
}

async fn replies_have_their_shapes_and_errors_name_their_causes(node: &Rpc) {
	let at = node.hash(0).await;
	let bob = Bob.to_account_id();
	let expected = json!({
		"account": bob, "profile": "0.900000000000000000", "weight": "2.197224577336219383",
		"status": "grace", "lastFault": null,
	});
	for spelling in [
		json!(bob),
		json!(bob.to_ss58check_with_version(Ss58AddressFormat::custom(0))),
		json!(Bob.to_h256_public()),
	] {
		let profile = node.call("weightedVoting_profile", json!([spelling, at])).await;
		expected
			.as_object()
			.unwrap()
			.iter()
			.for_each(|(key, value)| assert_eq!(&profile[key], value, "{key}"));
	}
	assert!(node.call("weightedVoting_profile", json!([Ferdie.to_account_id()])).await.is_null());
	let all = node.call("weightedVoting_profiles", json!([null, null, at])).await;
	let page = node.call("weightedVoting_profiles", json!([all[1]["account"], 2, at])).await;
	assert_eq!((list(&all).len(), list(&page)), (5, &list(&all)[2..4]));
	assert!(node.round(1_000_000).await.is_null());
	let parameters = node.call("weightedVoting_parameters", json!([])).await;
	assert_eq!(
		(&parameters["epsilon"], &parameters["quota"]),
		(&json!("0.000010000000000000"), &json!("optimal"))
	);

	for (method, params, cause) in [
		("weightedVoting_profile", json!(["5NotAnAccount"]), "malformed account"),
		("weightedVoting_profile", json!(["0x1234"]), "malformed account"),
		("weightedVoting_profile", json!(["5".repeat(1 << 20)]), "malformed account"),
		("weightedVoting_profiles", json!([null, 1_001]), "maximum of 1000"),
		("weightedVoting_round", json!([1, Bob.to_h256_public()]), "unknown block hash"),
		("weightedVoting_parameters", json!(["latest"]), "malformed block hash"),
	] {
		let error = node.try_call(method, params).await.unwrap_err();
		assert!(error.contains(cause), "{method}: {error}");
	}

	let mut rounds = node.subscribe("weightedVoting_subscribeRounds").await;
	node.pass(3).await;
	let first: u32 = number(&rounds.next().await.unwrap().unwrap()["round"]);
	let second = rounds.next().await.unwrap().unwrap();
	// A short fork sends a round again.
	assert!(second["round"] == first + 1 || second["round"] == first, "{first}, then {second}");
	let methods = node.call("rpc_methods", json!([])).await;
	assert!(["grandpa_roundState", "payment_queryInfo"]
		.iter()
		.all(|it| list(&methods["methods"]).contains(&json!(it))));
}

async fn an_outage_rejects_rounds_until_the_predicted_one(network: &mut Network) {
	network[Alice].set_parameters(json!({"quota": "2/3"})).await;
	network[Alice].pass(2).await;
	let killed = network[Alice].height("best").await;
	network.kill(&[Dave, Eve]);
	let alice = &network[Alice];
	let first = killed + 2;
	alice.reach("tallied", first, 10).await;
	let stalled = alice.height("finalized").await;
	let predicted = first + equations::predict_rejections(&alice.round(first).await);
	assert!(predicted > first + 10);

	alice.reach("tallied", predicted + 2, 100).await;
	for number in first..=predicted + 2 {
		let round = alice.round(number).await;
		assert_eq!(
			(approvals(&round), &round["committed"]),
			(3, &json!(number >= predicted)),
			"{round}"
		);
	}

	let range = [format!("--from={first}"), format!("--to={}", predicted + 2)];
	let file = network.folder.path().join("votes.csv");
	std::fs::write(
		&file,
		output(binary("node").args(["export-votes", "--url", &alice.url]).args(range)),
	)
	.unwrap();
	let replay = output(binary("sim").arg("replay").arg(file).args([
		"--quota=2/3",
		"--profiles-from-file",
		"--json",
	]));
	let replay: serde_json::Value = replay.parse().unwrap();
	assert_eq!(
		(&replay["rounds"], &replay["committed"]),
		(&json!(predicted + 3 - first), &json!(3))
	);

	// The control for finality recovery.
	alice.reach("best", killed + 60, 60).await;
	assert_eq!(alice.height("finalized").await, stalled);
	assert_eq!(alice.recovery().await["waiting"], "switchedOff");
}

async fn an_upgrade_loses_nothing(node: &Rpc) {
	let snapshot =
		async || (node.round(5).await, node.call("weightedVoting_parameters", json!([])).await);
	let (before, first) = (snapshot().await, node.height("tallied").await);
	node.set_code(next_runtime()).await;
	let last = node.height("best").await + 4;
	node.reach("committed", last, 30).await;
	assert_eq!(
		node.call("state_getRuntimeVersion", json!([])).await["specVersion"],
		VERSION.spec_version + 1
	);
	assert_eq!(snapshot().await, before);
	for number in first..last {
		equations::assert_carried_over(&node.round(number).await, &node.round(number + 1).await);
	}
}

async fn a_silent_validator_is_suspended_with_its_bond_whole(network: &mut Network) {
	network.kill(&[Eve]);
	let alice = &network[Alice];
	// A dozen misses suspend. An approval makes up for one, so those that a busy machine causes do not add up.
	alice
		.set_parameters(
			json!({"delta": "0.05", "lossAccept": "3", "lossReject": "1", "gracePeriod": 0}),
		)
		.await;
	alice
		.within(50, "Eve is suspended and out of the set", async || is_out(alice, Eve).await)
		.await;
	no_stake_is_lost(alice).await;
	alice.reach("committed", alice.height("tallied").await, 10).await;
	let latest = alice.round(alice.height("committed").await).await;
	assert_eq!(list(&latest["votes"]).len(), 4);
}

async fn a_new_node_gives_the_same_replies(network: &Network) {
	let (alice, newcomer) = (&network[Alice], network.add_full_node(&[]).await);
	finalize_and_agree([alice, &newcomer], 90).await;
	let at = newcomer.call("chain_getFinalizedHead", json!([])).await;
	for (method, params) in [
		("chain_getHeader", json!([at])),
		("weightedVoting_profiles", json!([null, null, at])),
		("weightedVoting_parameters", json!([at])),
		("weightedVoting_round", json!([null, at])),
		("weightedVoting_round", json!([1, at])),
	] {
		assert_eq!(
			newcomer.call(method, params.clone()).await,
			alice.call(method, params).await,
			"{method}"
		);
	}
}
