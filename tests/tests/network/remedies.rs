//! What an operator is told on a bad day, and the command for each remedy.

use codec::{Decode, Encode};
use pallet_finality_recovery::decision::SettingChanges;
use pallet_staking::ValidatorPrefs;
use pallet_weighted_voting::Call;
use serde_json::{json, Value};
use sp_core::{bytes::from_hex, Bytes};
use sp_keyring::Sr25519Keyring::*;
use sp_maybe_compressed_blob::{decompress, CODE_BLOB_BOMB_LIMIT};
use sp_runtime::Perbill;
use weighted_voting_runtime::{
	AccountId, Runtime, RuntimeCall, VotingKey, UNIT, VERSION, WASM_BINARY,
};
use weighted_voting_tests::{checks::*, *};

fn status(node: &Rpc, account: &str) -> Value {
	output(&mut node.remote(format!("status --json {account}").trim())).parse().unwrap()
}

/// `count` validators, with short slots, sessions and eras.
fn small_network(count: usize, parameters: Value) -> Network {
	let timing = json!({"slotMillis": 700, "sessionBlocks": 4, "eraSessions": 1});
	Network::with_links(
		count,
		json!({"timing": timing, "weightedVoting": {"parameters": parameters}}),
	)
}

#[tokio::test]
async fn a_validator_joins_rotates_its_keys_and_steps_out_and_in() {
	let mut network = small_network(1, json!({"minValidators": 1}));
	network.start_the_rest().await;
	let (alice, own) = (&network[Alice], network.add_full_node(&["--validator"]).await);
	let dest = Bob.to_account_id().into();
	alice
		.send(Alice, pallet_balances::Call::transfer_keep_alive { dest, value: 30_000 * UNIT })
		.await;
	own.included(Alice, 0).await;
	own.assert_prints("status bob", &["has no profile", "join"]);
	own.assert_refused("rotate-keys --suri //Bob", "run `join`");
	own.assert_refused("join --suri //Bob --bond 9999.5", "a --bond of at least 10000 tokens");
	own.assert_refused("join --suri //Bob --commission 101", "from 0 to 100");
	let plain = network.add_full_node(&[]).await;
	plain.included(Alice, 0).await;
	plain.assert_refused("join --suri //Bob --bond 20000", "runs without --validator");
	alice.assert_refused("join --suri //Bob --bond 20000", "has the keys of");
	own.assert_prints("join --suri //Bob --bond 20000 --commission 10", &["It is voting"]);

	let prefs = ValidatorPrefs { commission: Perbill::from_percent(10), blocked: true };
	own.send(Bob, pallet_staking::Call::validate { prefs: prefs.clone() }).await;
	let is_in_use = async |keys: &weighted_voting_runtime::SessionKeys| {
		let all: Vec<(AccountId, VotingKey)> =
			own.decode("state_call", json!(["WeightedVotingApi_voting_keys", "0x"])).await;
		let is_voter = list(&own.recovery().await["voters"]).contains(&json!(keys.grandpa));
		(all.iter().any(|(_, key)| *key == keys.weighted_voting), is_voter)
	};
	let registered = || pallet_session::NextKeys::<Runtime>::hashed_key_for(Bob.to_account_id());
	let old = own.storage(registered()).await;
	alice.assert_refused("rotate-keys --suri //Bob", "has the keys of");
	plain.assert_refused("rotate-keys --suri //Bob", "runs without --validator");
	plain.assert_prints("join --suri //Bob --commission 5", &["5%", "keys stay as they are"]);
	drop(plain);
	own.run("join --suri //Bob --commission 10 --no-wait");
	assert_eq!(own.storage::<weighted_voting_runtime::SessionKeys>(registered()).await, old);
	own.assert_prints("rotate-keys --suri //Bob", &["The new keys are in force"]);
	let new = own.storage(registered()).await;
	assert_eq!((is_in_use(&old).await, is_in_use(&new).await), ((false, false), (true, true)));
	// With all in place, it sends nothing.
	assert_eq!(
		own.run("join --suri //Bob --no-wait"),
		format!("{} is a candidate.", Bob.to_account_id())
	);
	let key = pallet_staking::Validators::<Runtime>::hashed_key_for(Bob.to_account_id());
	assert_eq!(own.storage::<ValidatorPrefs>(key).await, prefs);
	let accounts = own.recovery().await["voterAccounts"].take();
	assert!([Alice, Bob].iter().all(|who| list(&accounts).contains(&json!(who.to_account_id()))));

	// Alone, Alice would not be over half of the elected.
	own.assert_refused("step-out --suri //Bob", "(TooFewValidators)");
	alice.run("set-parameters --min-turnout none");
	own.assert_prints("step-out --suri //Bob", &["has stepped out, in block #"]);
	own.assert_prints("profiles", &["stepped out"]);
	assert_eq!(status(&own, "bob")["nextCommand"], "step-in --suri-file FILE");
	own.assert_prints("step-in --suri //Bob", &["has stepped in"]);
	own.assert_refused("step-in --suri //Bob", "(NotSteppedOut)");
}

#[tokio::test]
async fn a_silent_validator_is_told_what_befalls_it_and_governance_has_its_commands() {
	let parameters = json!({"minValidators": 1, "gracePeriod": 0, "lossReject": "0.1"});
	let mut network = small_network(2, parameters);
	network[Bob].flags.push("--offchain-worker=never".into());
	network[Alice].has_metrics = true;
	network.start_the_rest().await;
	let (alice, bob) = (&network[Alice], &network[Bob]);
	logs(bob, "has started to miss votes. It can afford", alice).await;

	two_changes_at_once_are_both_kept(alice).await;
	a_low_turnout_is_named_everywhere(alice).await;
	logs(bob, "and near suspension", alice).await;
	alice.run("set-parameters --min-turnout none");
	logs(bob, "is suspended. In block #", alice).await;
	let outlook = status(alice, "bob")["outlook"].take();
	assert_eq!(number::<u32>(&outlook["rejoinAt"]), number::<u32>(&outlook["suspendedAt"]) + 150);
	alice.assert_prints(
		"status bob",
		&["is suspended", "missed votes in a row", "It may rejoin from #"],
	);
	the_history_has_the_votes_of_the_rounds(alice).await;

	alice.assert_prints("pause", &["is paused, in block #"]);
	alice.assert_prints(
		"status",
		&["paused the weighted vote", "1 validator is suspended", "stallWindow 20"],
	);
	alice.run("reinstate bob");
	logs(bob, "is back", alice).await;
	alice.run(&format!("suspend {}", Bob.to_account_id()));
	alice.assert_prints("status bob", &["Governance suspended it", "reinstate"]);
	alice.run("resume");
	alice.assert_prints("set-recovery --stall-window 30", &["stallWindow went from 20 to 30"]);
	alice.assert_refused("set-recovery --stall-window 3", "stallWindow must be at least 10");
	assert_eq!(status(alice, "")["recovery"]["leaveAfter"], 12);
	assert!(!alice.log().contains("is suspended."));

	unsafe_settings_are_named_until_they_are_mended(alice);
	printed_calls_are_the_calls_and_nothing_is_sent(alice).await;
	a_printed_join_makes_its_keys_on_the_new_node(&network).await;
	the_runtime_is_upgraded(&network).await;
}

async fn two_changes_at_once_are_both_kept(node: &Rpc) {
	let start = |change| Process(node.remote(&format!("set-parameters {change}")).spawn().unwrap());
	for mut running in ["--alpha 0.4", "--loss-accept 1"].map(start) {
		assert!(running.0.wait().unwrap().success());
	}
	let parameters = node.call("weightedVoting_parameters", json!([])).await;
	assert_eq!((number(&parameters["alpha"]), number(&parameters["lossAccept"])), (0.4, 1.0));
}

async fn a_low_turnout_is_named_everywhere(node: &Node) {
	node.run("set-parameters --min-turnout 2/3");
	node.run("set-parameters --delta 0.1 --loss-reject 2");
	let metric = |name, label| node.metrics().ours(name, label).unwrap();
	let is_told = async || metric("round_rejected", "reason=\"turnout\"") == 1.0;
	node.within(20, "a round lacks the turnout alone", is_told).await;
	assert!((metric("quota_margin", "") - (0.5 - 2.0 / 3.0)).abs() < 1e-9);
	assert_eq!(node.call("weightedVoting_round", json!([])).await["rejection"], "turnout");
	node.assert_prints("status", &["only 1 of 2 members approved, too low a turnout", "over 2/3"]);
}

async fn the_history_has_the_votes_of_the_rounds(node: &Rpc) {
	let (bob, mut pages) = (json!(Bob.to_account_id()), Vec::<Value>::new());
	loop {
		let before = pages.last().map(|last| &last["round"]);
		match list(&node.call("weightedVoting_history", json!([bob, before, 7])).await) {
			[] => break,
			page => pages.extend_from_slice(page),
		}
	}
	assert!(pages.len() > 7);
	for (round, past) in (1..).zip(pages.iter().rev()) {
		let votes = node.round(round).await["votes"].take();
		let own = list(&votes).iter().find(|member| member["account"] == bob).unwrap();
		assert_eq!(past["round"], round);
		["vote", "profile", "weight"].iter().for_each(|field| assert_eq!(past[field], own[field]));
	}
	let refusal = node.try_call("weightedVoting_history", json!([bob, null, 1_001])).await;
	assert!(refusal.unwrap_err().contains("maximum of 1000"));
}

fn printed_calls(node: &Rpc, command: &str) -> Vec<RuntimeCall> {
	let decode = |hex| Decode::decode(&mut &from_hex(hex).unwrap()[..]).unwrap();
	node.run(&format!("{command} --print-call")).split(' ').map(decode).collect()
}

async fn printed_calls_are_the_calls_and_nothing_is_sent(node: &Rpc) {
	let nonce = async || node.call("system_accountNextIndex", json!([Alice.to_account_id()])).await;
	let (before, validator) = (nonce().await, Eve.to_account_id());
	let printed = |command: &str| printed_calls(node, command);
	let changes = SettingChanges { enabled: Some(false), ..Default::default() };
	let calls: [(&str, RuntimeCall); 9] = [
		("pause", Call::set_paused { paused: true }.into()),
		("resume", Call::set_paused { paused: false }.into()),
		("suspend eve", Call::suspend { validator: validator.clone() }.into()),
		("reinstate eve", Call::reinstate { validator }.into()),
		("rejoin", Call::rejoin {}.into()),
		("step-out", Call::step_out {}.into()),
		("step-in", Call::step_in {}.into()),
		("hand-over", pallet_finality_recovery::Call::hand_over {}.into()),
		(
			"set-recovery --enabled false",
			pallet_finality_recovery::Call::change_settings { changes }.into(),
		),
	];
	for (command, call) in calls {
		assert!(printed(command) == [call], "{command}");
	}
	let upgrade = printed("set-code --built-in");
	let [RuntimeCall::System(frame_system::Call::set_code { code })] = &upgrade[..] else {
		panic!("another call")
	};
	let unpacked = |code| decompress(code, CODE_BLOB_BOMB_LIMIT).unwrap();
	assert!(code.len() < 4 << 20 && unpacked(code) == unpacked(WASM_BINARY.unwrap()));
	assert_eq!(printed("set-parameters --delta 0.2 --auto-rejoin false").len(), 2);
	assert!(matches!(printed("rotate-keys --suri //Alice")[..], [RuntimeCall::Session(_)]));
	assert_eq!(nonce().await, before);
}

async fn a_printed_join_makes_its_keys_on_the_new_node(network: &Network) {
	let node = network.add_full_node(&["--validator"]).await;
	let joining = printed_calls(&node, "join --account eve --bond 10000");
	let [RuntimeCall::Staking(_), RuntimeCall::Session(pallet_session::Call::set_keys { keys, .. }), RuntimeCall::Staking(_)] =
		&joining[..]
	else {
		panic!("{joining:?}")
	};
	assert_eq!(node.call("author_hasSessionKeys", json!([Bytes(keys.encode())])).await, true);
}

/// The tests' chains are live ones, and have short eras.
fn unsafe_settings_are_named_until_they_are_mended(node: &Rpc) {
	node.run("set-recovery --stall-window 1800 --majority-percent 50");
	let advice = || -> Vec<String> {
		let problems = status(node, "")["condition"]["problems"].take();
		let all = list(&problems).iter().filter(|it| it["kind"] == "unsafeSetting");
		all.map(|it| it["next"].as_str().unwrap().split('`').nth(1).unwrap().into()).collect()
	};
	assert_eq!(advice().len(), 4, "the turnout, the majority, the window and the era");
	advice().iter().for_each(|command| drop(node.run(command)));
	assert_eq!(advice(), [""; 0]);
}

async fn the_runtime_is_upgraded(network: &Network) {
	let (alice, file) = (&network[Alice], network.folder.path().join("runtime.wasm"));
	let command = format!("set-code {}", file.display());
	std::fs::write(&file, "0x0061736d").unwrap();
	alice.assert_refused(&command, "it is not a runtime in Wasm");
	let mut compressed = vec![82, 188, 83, 118, 70, 219, 142, 5];
	compressed.resize(4_000_001, 0);
	std::fs::write(&file, compressed).unwrap();
	alice.assert_refused(&command, "runtime.wasm: even compressed, the runtime has over 4000000");
	alice.assert_refused("set-code --built-in", "(SpecVersionNeedsToIncrease)");
	std::fs::write(&file, next_runtime()).unwrap();
	alice.assert_prints(&command, &["The runtime is upgraded"]);
	let version = alice.call("state_getRuntimeVersion", json!([])).await;
	assert_eq!(version["specVersion"], VERSION.spec_version + 1);
}
