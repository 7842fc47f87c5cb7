//! What `scripts/check-upgrade` runs for each release.

mod loaded;

use clap::Parser;
use serde_json::json;
use sp_keyring::Sr25519Keyring::*;
use std::path::{Path, PathBuf};
use weighted_voting_runtime::VERSION;
use weighted_voting_tests::{checks::*, number, Network, Rpc};

#[derive(Parser)]
struct Arguments {
	/// A released node's binary.
	released: PathBuf,
	/// Run nothing but the upgrade on a loaded machine, this many times.
	#[arg(long, value_name = "RUNS")]
	loaded: Option<u32>,
}

/// What a release's recoveries leave for a warp sync.
#[derive(Clone, Copy, PartialEq)]
enum Evidence {
	/// Its protocol had no ballots either, and no new node takes part in it.
	Nothing,
	Certificates,
	Justifications,
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
	let Arguments { released, loaded } = Arguments::parse();
	if loaded.is_none() {
		upgrade(&released).await;
	}
	for _ in 0..loaded.unwrap_or(1) {
		loaded::an_upgrade_suspends_nobody(&released).await;
	}
}

async fn upgrade(released: &Path) {
	let mut network = Network::of_release(released, json!({}));
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	println!("released nodes: finality resumed in {} blocks", recovers(&mut network).await);
	let status = network[Alice].recovery().await;
	let evidence = match (status["obstacle"].is_null(), status["unjustified"].is_null()) {
		(true, _) => Evidence::Nothing,
		(false, true) => Evidence::Certificates,
		(false, false) => Evidence::Justifications,
	};

	network.kill(&[Eve]);
	network[Eve].program = None;
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	println!("one new node among released ones: all five take part");

	upgrade_nodes_in_a_stall(&mut network, evidence).await;
	upgrade_runtime(&network[Alice]).await;
	all_five_take_part(&network).await;
	set_ids_agree(&network).await;
	assert_eq!(network[Alice].recovery().await["settings"], status["settings"]);
	println!("the new runtime: finality resumed in {} blocks", recovers(&mut network).await);

	newcomers_sync(&network, evidence).await;
	println!("new nodes synced across those recoveries, in full and by warp");
}

/// Kills two of five and brings them back, and returns the blocks that finality took to resume.
async fn recovers(network: &mut Network) -> u32 {
	let before: u32 = number(&network[Alice].recovery().await["forcedChanges"]);
	network.kill(&[Dave, Eve]);
	let killed = network[Alice].height("best").await;
	finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
	let blocks = network[Alice].height("best").await - killed;
	network.start_the_rest().await;
	all_five_take_part(network).await;
	forced_changes_are(&network[Alice], before + 1).await;
	set_ids_agree(network).await;
	blocks
}

/// The stall leaves votes, and a pledge or a promise, in what the released nodes have stored.
async fn upgrade_nodes_in_a_stall(network: &mut Network, evidence: Evidence) {
	let has_ballots = evidence != Evidence::Nothing;
	let words = if has_ballots { "Promised to ballot" } else { "Pledged to the recovery" };
	let before = network[Alice].log().matches(words).count();
	network.kill(&[Dave, Eve]);
	let alice = &network[Alice];
	let is_bound = async || alice.log().matches(words).count() > before;
	alice.within(RECOVERY_BLOCKS, words, is_bound).await;
	network.kill(&[Alice, Bob, Charlie]);
	network.validators().into_iter().for_each(|who| network[who].program = None);
	network.start(&[Alice, Bob, Charlie]).await;
	if has_ballots {
		finalize_and_agree(network.running(), RECOVERY_BLOCKS).await;
		println!(
			"new nodes on the released runtime: they finished the recovery that was under way"
		);
	}
	network.start_the_rest().await;
}

/// Rounds, profiles and the policy stay as they were, and `status` says what is unsafe about them.
async fn upgrade_runtime(node: &Rpc) {
	let record_of_eve = async || {
		let eve = node.call("weightedVoting_profile", json!([Eve.to_account_id()])).await;
		(number::<f64>(&eve["profile"]), number::<u32>(&eve["lastFault"]["round"]))
	};
	let (first, (profile, fault)) = (node.round(5).await, record_of_eve().await);
	node.run("set-code --built-in");
	node.pass(2).await;
	let version = node.call("state_getRuntimeVersion", json!([])).await;
	assert_eq!(version["specVersion"], VERSION.spec_version);
	assert_eq!(node.round(5).await, first);
	// A round moves a profile by about 0.001, and a lost one would start again from 0.5.
	let after = record_of_eve().await;
	assert!((after.0 - profile).abs() < 0.05 && after.1 >= fault, "{profile} became {after:?}");
	node.assert_prints("status", &["--min-turnout 1/2", "--majority-percent 59"]);
}

async fn newcomers_sync(network: &Network, evidence: Evidence) {
	let alice = &network[Alice];
	let newcomer = network.add_full_node(&[]).await;
	finalize_and_agree([alice, &newcomer], RECOVERY_BLOCKS).await;
	no_import_has_failed(&newcomer).await;
	drop(newcomer);

	let flag = match evidence {
		Evidence::Nothing => alice.checkpoint_flag(),
		Evidence::Certificates => "--warp-accept-certificates".into(),
		Evidence::Justifications => "--warp-refuse-certificates".into(),
	};
	warp_syncs(&network.add_full_node(&["--sync=warp", &flag]).await, alice).await;
}
