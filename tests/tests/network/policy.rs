//! The policy on real nodes.

use pallet_weighted_voting::Call;
use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring::*;
use weighted_voting_runtime::{AccountId, Runtime};
use weighted_voting_tests::{checks::*, *};

async fn suspended(node: &Rpc) -> usize {
	let profiles = node.call("weightedVoting_profiles", json!([])).await;
	list(&profiles).iter().filter(|it| it["status"] == "suspended").count()
}

/// Eve has just died, on a calibrated chain.
pub async fn a_profile_collapses_but_is_not_suspended(node: &Rpc) {
	node.pass(12).await;
	let profile = node.call("weightedVoting_profile", json!([Eve.to_account_id()])).await;
	assert!(number::<f64>(&profile["profile"]) < 0.25 && profile["status"] == "grace", "{profile}");
}

/// The chain is calibrated, with a round in every second block.
pub async fn the_chain_equals_the_replay_of_its_export(network: &Network) {
	let alice = &network[Alice];
	let at = alice.call("chain_getFinalizedHead", json!([])).await;
	let last = alice.call("weightedVoting_round", json!([null, at])).await["round"].take();
	let votes =
		output(binary("node").args(["export-votes", "--url", &alice.url, &format!("--to={last}")]));
	let file = network.folder.path().join("votes.csv");
	std::fs::write(&file, votes).unwrap();
	let flags = ["--profiles-from-file", "--scheme=calibrated", "--show-profiles", "--json"];
	let replay: Value = output(binary("sim").arg("replay").arg(file).args(flags)).parse().unwrap();
	assert_eq!(replay["rounds"], number::<u32>(&last) / 2);
	let profiles = alice.call("weightedVoting_profiles", json!([null, null, at])).await;
	let pair = |it: &Value| (it["account"].as_str().unwrap().to_string(), it["profile"].clone());
	assert_eq!(replay["profiles"], list(&profiles).iter().map(pair).collect::<Value>());
}

pub async fn eve_steps_out_and_in_and_keeps_her_grandpa_seat(network: &Network) {
	let alice = &network[Alice];
	let set_id = alice.recovery().await["setId"].take();
	alice.send(Eve, Call::step_out {}).await;
	let key = pallet_session::Validators::<Runtime>::hashed_key();
	let has_left = async || alice.storage::<Vec<AccountId>>(key).await.len() == 4;
	alice.within(25, "she has left the session", has_left).await;
	alice.pass(2).await;
	let standings = alice.call("weightedVoting_standings", json!([])).await;
	assert_eq!(list(&standings).iter().filter(|it| it["steppedOut"] == true).count(), 1);
	alice.send(Eve, Call::step_in {}).await;
	all_five_take_part(network).await;
	assert_eq!(alice.recovery().await["setId"], set_id);
}

#[tokio::test]
async fn after_a_long_split_the_suspended_return_by_themselves() {
	let parameters = json!({"parameters": {"lossReject": "100", "gracePeriod": 10}});
	let timing = json!({"slotMillis": 700, "sessionBlocks": 8});
	let mut network =
		Network::with_links(5, json!({"timing": timing, "weightedVoting": parameters}));
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	network.split(&[Dave, Eve]);
	let alice = &network[Alice];
	alice.within(40, "two are suspended", async || suspended(alice).await == 2).await;
	network.mend().await;

	let alice = &network[Alice];
	alice.within(165, "they are back", async || suspended(alice).await == 0).await;
	all_five_take_part(&network).await;
	for who in [Dave, Eve] {
		assert_eq!(alice.call("system_accountNextIndex", json!([who.to_account_id()])).await, 0);
	}
}
