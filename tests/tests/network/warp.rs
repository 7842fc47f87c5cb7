//! New nodes that sync without running the old blocks, across forced changes.

use pallet_finality_recovery::certificate;
use serde_json::{from_value, json, Value};
use sp_core::Bytes;
use sp_keyring::{Ed25519Keyring, Sr25519Keyring::*};
use weighted_voting_runtime::Header;
use weighted_voting_tests::{checks::*, *};

const WARP: [&str; 1] = ["--sync=warp"];

async fn certificates(node: &Rpc) -> Vec<Value> {
	list(&node.call("finalityRecovery_certificates", json!([])).await).into()
}

/// The chain has had two recoveries with a rotation between, the first to Alice, Bob and Charlie.
pub async fn certificates_cross_two_recoveries_also_from_warp_synced_peers(network: &Network) {
	let alice = &network[Alice];
	let handovers = certificates(alice).await;
	let encoded: Bytes = from_value(handovers[0]["certificate"].clone()).unwrap();
	let five = ["Alice", "Bob", "Charlie", "Dave", "Eve"]
		.map(|name| name.parse::<Ed25519Keyring>().unwrap().public().into());
	let set_id = number::<u64>(&handovers[0]["setId"]) - 1;
	let mut heirs =
		certificate::verify::<Header>(&encoded, &alice.genesis().await, set_id, &five).unwrap();
	assert_eq!(json!(heirs), handovers[0]["voters"]);
	heirs.retain(|heir| five[..3].contains(heir));
	assert_eq!((heirs.len(), handovers.len()), (3, 2));
	assert!(number::<u64>(&handovers[1]["setId"]) > set_id + 2, "no rotation came between");
	let later = alice.call("finalityRecovery_certificates", json!([handovers[0]["number"]])).await;
	assert_eq!(list(&later), &handovers[1..]);

	let strict = network.add_full_node(&WARP).await;
	logs(&strict, "only a certificate crosses", alice).await;
	drop(strict);

	let (mut warped, trusting) = (Vec::new(), [WARP[0], "--warp-accept-certificates"]);
	for _ in 0..3 {
		warped.push(network.add_full_node(&trusting).await);
		warp_syncs(warped.last().unwrap(), alice).await;
	}
	let last = network.add_peer_of(warped.iter().collect(), &trusting).await;
	warp_syncs(&last, &warped[0]).await;
	assert_eq!(certificates(&last).await, handovers);
}

#[tokio::test]
async fn a_handover_by_governance_is_named_in_the_log_and_crossed_from_a_checkpoint() {
	let mut network = Network::launch(json!({})).await;
	network.kill(&[Charlie, Dave, Eve]);
	network[Alice].pass(SILENT_BLOCKS + 2).await;
	network[Alice]
		.assert_prints("status", &["Finality has stopped at #", "Only 2 of 5 voters are heard"]);
	network[Alice].assert_prints("hand-over", &["A handover is ordered, in block #"]);
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	let checkpoint = output(binary("node").args(["checkpoint", "--url", &network[Alice].url]));
	network.start(&[Charlie]).await;
	voters_become(&network[Alice], 3, RECOVERY_BLOCKS).await;
	let alice = &network[Alice];
	let handover = certificates(alice).await.remove(0);
	assert!(handover["certificate"].is_null());

	let mut newcomer = network.add_full_node(&WARP).await;
	let words =
		format!("#{} forces a change of voters that has no certificate", handover["number"]);
	logs(&newcomer, &words, alice).await;
	let log = newcomer.log();
	assert!(log.lines().any(|line| line.contains(&words) && line.contains("--warp-checkpoint")));

	// As PowerShell saves it.
	let file = network.folder.path().join("checkpoint.json");
	let units = "\u{feff}".encode_utf16().chain(checkpoint.encode_utf16());
	std::fs::write(&file, units.flat_map(u16::to_le_bytes).collect::<Vec<_>>()).unwrap();
	newcomer.kill();
	newcomer.flags.push(format!("--warp-checkpoint={}", file.display()));
	newcomer.start().await;
	warp_syncs(&newcomer, alice).await;

	let refusal = |text: &str, flags: &[&str]| {
		std::fs::write(&file, text).unwrap();
		let mut command = binary("node");
		command.args(["--dev", "--no-prometheus", "--exit-with-stdin"]).args(flags);
		let child = command.arg("--warp-checkpoint").arg(&file).stdin(std::process::Stdio::piped());
		let mut child = child.stderr(std::process::Stdio::piped()).spawn().unwrap();
		let _open = child.stdin.take();
		String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap()
	};
	assert!(refusal(&checkpoint, &[]).contains("--warp-checkpoint needs --sync warp"));
	assert!(refusal(&checkpoint[..200], &WARP).contains("EOF while parsing"));
	assert!(refusal(&checkpoint, &WARP).contains("the checkpoint's genesis is"));
}

#[tokio::test]
async fn a_fast_sync_that_was_cut_short_starts_again() {
	let parameters = json!({"parameters": {"minValidators": 1}});
	let timing = json!({"slotMillis": 500, "sessionBlocks": 3});
	let mut network =
		Network::with_links(1, json!({"timing": timing, "weightedVoting": parameters}));
	network.start_the_rest().await;
	let alice = &network[Alice];
	alice.rotate_keys(Alice).await;
	let has_rotated = async || alice.recovery().await["setId"] == 1;
	alice.within(40, "a change of voters is justified", has_rotated).await;
	alice.pass(12).await;

	// That justification is all that it learns of finality, and too old for it to fetch the state.
	let mut newcomer = network.add_full_node(&["--sync=fast", "--no-grandpa"]).await;
	let lacks_state =
		async || newcomer.try_call("state_getRuntimeVersion", json!([])).await.is_err();
	alice.within(40, "the newcomer's best block has no state", lacks_state).await;

	newcomer.kill();
	newcomer.start().await;
	let next = alice.hash(alice.height("best").await).await;
	let goes_on = async || !newcomer.call("chain_getHeader", json!([next])).await.is_null();
	alice.within(40, "it fetches headers again", goes_on).await;
}
