//! Random kills, restarts, splits and one-way cuts, each on top of the last. A run may also have an
//! order by governance, and one key that loses its disk, is restored from a backup or has a spare.

use crate::{checks::*, rpc::PATIENCE, Network, Rpc};
use rand::{seq::SliceRandom, Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring::{self as Who, Alice};
use std::{
	collections::BTreeMap,
	time::{Duration, UNIX_EPOCH},
};
use weighted_voting_runtime::Header;

/// The faults of one full run.
pub const FAULTS: usize = 6;

/// Nodes on different forks have no one stream of blocks to wait on.
const POLL: Duration = Duration::from_millis(500);

/// How a key comes to run without its ledger.
#[derive(Clone, Copy, Debug)]
enum Mishap {
	Wipe,
	Restore,
	Spare,
}

impl Mishap {
	fn name(self) -> &'static str {
		["wipe", "restore", "spare"][self as usize]
	}

	/// Returns the spare, if it starts one.
	async fn strike(self, network: &mut Network, who: Who) -> Option<Who> {
		match self {
			Self::Wipe => network[who].wipe(),
			Self::Restore => network[who].restore(),
			Self::Spare => {
				// It is set up on a calm day, and a split then leaves it with those whom it does not name.
				calm_down(network).await;
				let spare = network.start_spare(who).await;
				is_in_doubt(&network[spare], &network[who]).await;
				return Some(spare);
			}
		}
		network.start(&[who]).await;
		None
	}
}

/// Ends every fault, and waits until all have their seats and have been heard.
async fn calm_down(network: &mut Network) {
	network.mend().await;
	heal(network).await;
	voters_become(&network[Alice], network.validators().len(), 4 * RECOVERY_BLOCKS).await;
	pass(network, SILENT_BLOCKS as usize).await;
}

/// Half or more die, the key that is `copied` among them, and governance hands over to the rest. The dead
/// then return, cut off from those.
async fn order_out(network: &mut Network, copied: Who, spare: Option<Who>) -> &'static str {
	let mut rest = network.validators();
	rest.retain(|who| *who != copied);
	rest.truncate(network.validators().len() / 2);
	let mut dead = network.validators();
	dead.retain(|who| !rest.contains(who));
	dead.extend(spare);
	network.kill(&dead);
	network[rest[0]].run("hand-over");
	finalize_and_agree(rest.iter().map(|who| &network[*who]), ORDER_BLOCKS).await;
	network.split(&rest);
	network.start(&dead).await;
	network[copied].pass(RECOVERY_BLOCKS).await;
	"order-out"
}

/// Puts a network through `faults` faults, then ends them all, and panics unless every node goes on
/// to finalize one chain. `seed` fixes the size and the faults, but not the nodes' timing. Returns a
/// line on how it ended.
pub async fn run(seed: u64, faults: usize) -> String {
	let mut rng = ChaCha8Rng::seed_from_u64(seed);
	let mut network = Network::with_a_spare([4, 5, 7][(seed % 3) as usize], json!({}));
	let everyone = network.validators();
	network.start(&everyone).await;
	finalize_and_agree(network.running(), 60).await;

	let (mut finalized, mut story) = (BTreeMap::new(), Vec::new());
	let (ordered_before, copied_before) = (rng.gen_range(0..2 * faults), rng.gen_range(0..faults));
	let (copied, mut spare) = (*everyone.choose(&mut rng).expect("there are validators"), None);
	let mishap =
		[None, Some(Mishap::Wipe), Some(Mishap::Restore), Some(Mishap::Spare)][(seed % 4) as usize];
	if let Some(Mishap::Restore) = mishap {
		network[copied].back_up();
		pass(&network, SILENT_BLOCKS as usize).await;
	}
	for step in 0..faults {
		if step == ordered_before {
			calm_down(&mut network).await;
			story.push(match rng.gen() {
				true => order_out(&mut network, copied, spare).await,
				false => {
					network[Alice].sudo(pallet_finality_recovery::Call::hand_over {}).await;
					"order"
				}
			});
			check(&network, &mut finalized, true).await;
		}
		if let Some(mishap) = mishap.filter(|_| step == copied_before) {
			eprintln!("{mishap:?} {copied:?}");
			spare = mishap.strike(&mut network, copied).await;
			story.push(mishap.name());
		}
		let most = everyone.len() / 2;
		let count = if rng.gen() { most } else { rng.gen_range(1..=most) };
		let some: Vec<_> = everyone.choose_multiple(&mut rng, count).copied().collect();
		let fault = match rng.gen_range(0..8) {
			0..=2 => {
				network.split(&some);
				"split"
			}
			3 => {
				network.deafen(&some);
				"cut"
			}
			4 | 5 => {
				network.kill(&some[..count.min(network.running().count() - 2)]);
				"kill"
			}
			_ => {
				network.kill(&some);
				network.start_the_rest().await;
				"restart"
			}
		};
		// Many end about when a recovery that they cause does.
		let blocks = if rng.gen() { rng.gen_range(17..25) } else { rng.gen_range(2..12) };
		eprintln!("{fault} {some:?} for {blocks} blocks");
		story.push(fault);
		if network.has_a_pair() {
			pass(&network, blocks).await;
		}
		check(&network, &mut finalized, step >= ordered_before).await;
	}

	network.kill(spare.as_slice());
	network.mend().await;
	let took = heal(&network).await;
	check(&network, &mut finalized, ordered_before < faults).await;
	set_ids_agree(&network).await;
	let forced = &network[Alice].recovery().await["forcedChanges"];
	format!(
		"{} nodes, {}: healed in {took} blocks, {forced} forced",
		everyone.len(),
		story.join(" ")
	)
}

/// The blocks that are made until every node has finalized one of them. Heights would not do: nodes
/// that catch up or change forks jump.
async fn heal(network: &Network) -> u32 {
	let slot = UNIX_EPOCH.elapsed().expect("the clock is set").as_secs();
	let healing = async {
		loop {
			let (mut made, mut is_healed) = (0, true);
			for node in network.running() {
				made = made.max(made_since(node, "chain_getBlockHash", slot).await);
				is_healed &= made_since(node, "chain_getFinalizedHead", slot).await > 0;
			}
			if is_healed {
				return made;
			}
			assert!(made < RECOVERY_BLOCKS, "stalled: {:#}", network[Alice].recovery().await);
			tokio::time::sleep(POLL).await;
		}
	};
	tokio::time::timeout(PATIENCE, healing).await.expect("blocks go on")
}

/// How many blocks up to the one that `method` names were made after `slot`, a slot of 1 s.
async fn made_since(node: &Rpc, method: &str, slot: u64) -> u32 {
	let (mut hash, mut made) = (node.call(method, json!([])).await, 0);
	loop {
		let header = node.call("chain_getHeader", json!([hash])).await;
		let header: Header = serde_json::from_value(header).expect("a header");
		if header.digest.convert_first(|log| log.pre_runtime_try_to(b"aura")) <= Some(slot) {
			return made;
		}
		(hash, made) = (json!(header.parent_hash), made + 1);
	}
}

/// Waits until any running node has had `blocks` more best blocks.
async fn pass(network: &Network, blocks: usize) {
	let mut heads: Vec<_> = network.running().map(|node| (node, Value::Null, 0)).collect();
	let count = async {
		while heads.iter().all(|(_, _, seen)| *seen <= blocks) {
			for (node, last, seen) in &mut heads {
				let head = node.call("chain_getBlockHash", json!([])).await;
				*seen += usize::from(std::mem::replace(last, head.clone()) != head);
			}
			tokio::time::sleep(POLL).await;
		}
	};
	tokio::time::timeout(PATIENCE, count).await.expect("blocks go on");
}

/// No running node has finalized against what any node ever has, or has a set below the minimum
/// that governance has not asked for.
async fn check(network: &Network, finalized: &mut BTreeMap<u32, Value>, is_ordered: bool) {
	for node in network.running() {
		for height in 1..=node.height("finalized").await {
			let hash = node.hash(height).await;
			assert_eq!(
				*finalized.entry(height).or_insert(hash.clone()),
				hash,
				"conflict at #{height}"
			);
		}
		let voters = list(&node.recovery().await["voters"]).len();
		assert!(voters >= 3 || is_ordered, "fewer voters than minVoters");
	}
}
