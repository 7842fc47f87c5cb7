//! `set-parameters` and `rejoin`.

use codec::Encode;
use serde_json::json;
use sp_core::{ecdsa, ed25519, Pair};
use sp_keyring::Sr25519Keyring::*;
use sp_runtime::{traits::IdentifyAccount, MultiSigner};
use std::process::Stdio;
use tempfile::TempDir;
use weighted_voting_runtime::{RuntimeCall, UNIT};
use weighted_voting_tests::{checks::*, *};

#[tokio::test]
async fn set_parameters_changes_what_it_names_and_gives_the_cause_of_a_refusal() {
	let folder = TempDir::new().unwrap();
	let mut node = Node::new(folder.path(), &["--dev"]);
	node.start().await;
	let mut expected = node.call("weightedVoting_parameters", json!([])).await;

	let printed = node.run("set-parameters --delta 0.01 --min-turnout 2/3");
	assert!(printed.contains("delta went from 0.001 to 0.01, in block #"), "{printed}");
	assert!(printed.contains("minTurnout went from 1/2 to 2/3"), "{printed}");
	for (arguments, cause) in [
		("", "name something to change"),
		(" --delta -1", "delta must be above 0"),
		(" --delta 0.5 --round-interval 0", "roundInterval must be"),
		(" --min-validators 1001", "must be from 1 to `MaxValidators`. (InvalidMinValidators)"),
		(" --delta 0.5 --suri //Bob", "not the signer"),
		(" --delta 0.5 --suri swordfish", "--suri is not a secret"),
		(" --delta 0.5 --suri /home/swordfish", "that is a path and no secret"),
		(" --delta 0.5 --suri-file /dev/null", "is empty"),
		(" --delta 0.5 --suri-file /dev/zero", "more than 4096 bytes"),
	] {
		node.assert_refused(&format!("set-parameters{arguments}"), cause);
	}
	assert!(node.run("set-parameters --delta 1e-2").contains("already"));

	node.assert_prints("set-live-authors --enabled false", &["All take equal turns, in block #"]);

	// Sudo passes to accounts of the other two schemes, whose secret is in a file.
	let file = folder.path().join("secret.txt");
	std::fs::write(&file, "\u{feff}//swordfish\r\n").unwrap();
	let ed = MultiSigner::from(ed25519::Pair::from_string("//swordfish", None).unwrap().public());
	let ec = MultiSigner::from(ecdsa::Pair::from_string("//swordfish", None).unwrap().public());
	let [ed, ec] = [ed, ec].map(|signer| signer.into_account());
	let pay = pallet_balances::Call::transfer_keep_alive { dest: ed.clone().into(), value: UNIT };
	node.send(Alice, pay).await;
	node.send(Alice, pallet_sudo::Call::set_key { new: ed.into() }).await;
	node.assert_refused("set-parameters --delta 0.5", "give the secret of the sudo key");
	let signed = |scheme| format!("--suri-file {} --key-scheme {scheme}", file.display());
	let change =
		format!("set-parameters --scheme calibrated --min-turnout none {}", signed("ed25519"));
	node.run(&change);
	let cause = format!("{ec}, a development account that anyone can spend from: Inability to pay");
	let rejoin = format!("rejoin {}", signed("ecdsa"));
	node.assert_refused(&rejoin, &cause);
	// Its signatures never vary, and the pool has banned the transaction that it refused.
	node.send(Alice, pallet_balances::Call::transfer_keep_alive { dest: ec.into(), value: UNIT })
		.await;
	node.assert_refused(&rejoin, "(UnknownValidator)");

	expected["delta"] = json!("0.010000000000000000");
	assert_eq!(node.call("weightedVoting_parameters", json!([])).await, expected);
	assert_eq!(
		node.call("weightedVoting_policy", json!([])).await,
		json!({"scheme": "calibrated", "minTurnout": null, "roundInterval": 1, "autoRejoin": true}),
	);
}

#[test]
fn a_mistyped_path_or_an_empty_secret_makes_no_key() {
	let folder = TempDir::new().unwrap();
	let [file, missing, empty] = ["phrase", "prase", "empty"].map(|it| folder.path().join(it));
	std::fs::write(&file, "//swordfish").unwrap();
	std::fs::write(&empty, "\n").unwrap();
	let nothing = Default::default();
	let base = format!("--base-path={}", folder.path().display());
	for words in
		[&["inspect"][..], &["insert", &base, "--key-type=gran", "--scheme=ed25519", "--suri"]]
	{
		let run = |path| binary("node").arg("key").args(words).arg(path).output().unwrap();
		for (given, cause) in
			[(&missing, "no such file"), (&empty, "is empty"), (&nothing, "is empty")]
		{
			let refusal = run(given);
			assert!(String::from_utf8_lossy(&refusal.stderr).contains(cause), "{refusal:?}");
			assert!(!refusal.status.success() && !folder.path().join("chains").exists());
		}
		assert!(run(&file).status.success());
	}
}

#[test]
fn with_no_node_a_call_is_printed_for_the_built_in_runtime() {
	let url = format!("--url=ws://127.0.0.1:{}", free_port());
	let printed = binary("node").args(["pause", "--print-call", &url]).output().unwrap();
	let call = RuntimeCall::from(pallet_weighted_voting::Call::set_paused { paused: true });
	let [stdout, stderr] = [&printed.stdout, &printed.stderr].map(|it| String::from_utf8_lossy(it));
	assert_eq!(stdout.trim(), sp_core::bytes::to_hex(&call.encode(), false));
	assert!(printed.status.success() && stderr.contains("no node answers"), "{stderr}");
}

#[tokio::test]
async fn rejoin_ends_a_suspension_once_the_cooldown_is_over() {
	// Three nodes, with slots so short that the cooldown of 150 blocks passes soon.
	let mut network = Network::new(json!({
		"timing": {"slotMillis": 400},
		"weightedVoting": {"parameters": {"minValidators": 1, "gracePeriod": 0, "delta": "0.1", "lossReject": "1"}},
		"votingPolicy": {"autoRejoin": false},
	}));
	network.start(&[Alice, Bob, Charlie]).await;
	let alice = &network[Alice];
	alice.within(40, "Eve is out", async || is_out(alice, Eve).await).await;
	alice.assert_refused("rejoin", "--suri-file or --suri");
	alice.assert_refused("rejoin --suri //Ferdie", "(UnknownValidator)");
	alice.assert_refused("rejoin --suri //Eve", "have not passed since the suspension");
	let first =
		alice.call("weightedVoting_outlook", json!([Eve.to_account_id()])).await["rejoinAt"].take();
	alice.assert_refused("rejoin --suri //Eve", &format!("It may rejoin from #{first}, in "));

	alice.run("set-parameters --grace-period 100");
	alice.pass(150).await;
	let printed = alice.run("rejoin --suri //Eve");
	assert!(printed.starts_with(&format!("{} has rejoined", Eve.to_account_id())), "{printed}");
	let eve = alice.call("weightedVoting_profile", json!([Eve.to_account_id()])).await;
	assert_eq!(eve["status"], "grace");
}

#[tokio::test]
async fn a_command_whose_block_is_orphaned_reports_the_one_that_lasts() {
	let mut network = Network::launch_with_links(json!({})).await;
	network.split(&[Dave, Eve]);
	// On the fork that wins, the same nonce goes to another change.
	network[Alice].set_parameters(json!({"gracePeriod": 77})).await;
	network[Alice].pass(3).await;
	let mut command = network[Dave].remote("set-parameters --delta 0.002");
	let mut running = Process(command.stdout(Stdio::piped()).spawn().unwrap());
	network[Dave].included(Alice, 0).await;
	network.mend().await;

	let alice = &network[Alice];
	alice.within(60, "the command ends", async || running.0.try_wait().unwrap().is_some()).await;
	let printed = std::io::read_to_string(running.0.stdout.take().unwrap()).unwrap();
	assert!(printed.contains("delta went from 0.001 to 0.002"), "{printed}");
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	let parameters = alice.call("weightedVoting_parameters", json!([])).await;
	assert_eq!((number(&parameters["delta"]), number(&parameters["gracePeriod"])), (0.002, 77));
}
