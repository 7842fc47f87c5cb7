//! Which blocks GRANDPA's import gets to see, and which become the best.

use super::node::*;
use crate::service::tip::Target;
use futures::executor::block_on;
use sc_client_api::NewBlockState;
use sc_consensus::{
	BlockCheckParams, BlockImport, BlockImportParams, ForkChoiceStrategy, ImportResult,
	JustificationImport,
};
use sp_consensus::{BlockOrigin, Error, SelectChain};
use sp_core::H256;
use sp_runtime::Justification;
use std::sync::{
	atomic::{AtomicU32, Ordering},
	Arc, OnceLock,
};

/// Stands in for GRANDPA's import.
struct Grandpa {
	client: Arc<Client>,
	shown_as: Arc<OnceLock<BlockOrigin>>,
	is_valid: bool,
}

#[async_trait::async_trait]
impl BlockImport<Block> for Grandpa {
	type Error = Error;

	async fn check_block(&self, block: BlockCheckParams<Block>) -> Result<ImportResult, Error> {
		(&*self.client).check_block(block).await
	}

	async fn import_block(&self, block: BlockImportParams<Block>) -> Result<ImportResult, Error> {
		self.shown_as.set(block.origin).unwrap();
		match self.is_valid {
			true => (&*self.client).import_block(block).await,
			false => Err(Error::ClientImport("the block does not execute".into())),
		}
	}
}

/// It takes every justification to be of another set.
#[async_trait::async_trait]
impl JustificationImport<Block> for Grandpa {
	type Error = Error;

	async fn on_start(&mut self) -> Vec<(H256, u32)> {
		Vec::new()
	}

	async fn import_justification(
		&mut self,
		_: H256,
		_: u32,
		_: Justification,
	) -> Result<(), Error> {
		Err(Error::InvalidJustification)
	}
}

/// The origin with which GRANDPA saw the block, if it did.
fn import_from(
	node: &Node,
	origin: BlockOrigin,
	header: &Header,
	is_valid: bool,
) -> Result<Option<BlockOrigin>, Error> {
	let shown_as = Arc::new(OnceLock::new());
	let grandpa = Grandpa { client: node.client.clone(), shown_as: shown_as.clone(), is_valid };
	let mut block = BlockImportParams::new(origin, header.clone());
	block.fork_choice = Some(ForkChoiceStrategy::LongestChain);
	block_on(node.recovery.block_import(grandpa).import_block(block))?;
	Ok(shown_as.get().copied())
}

/// Says whether GRANDPA saw the block.
fn try_import(node: &Node, header: &Header, is_valid: bool) -> Result<bool, Error> {
	Ok(import_from(node, BlockOrigin::NetworkBroadcast, header, is_valid)?.is_some())
}

fn is_shown(node: &Node, header: &Header) -> bool {
	let was_shown = try_import(node, header, true).unwrap();
	assert!(node.client.has(header));
	was_shown
}

#[test]
fn the_latest_confirmed_block_beats_length_until_a_later_one_or_a_handover_comes() {
	let node = Node::in_set(0);
	let (long, short) = (blocks_after(&node.genesis, 1, 7), blocks_after(&node.genesis, 2, 2));
	let best_after = |headers: &[Header]| {
		assert!(headers.iter().all(|header| is_shown(&node, header)));
		assert_eq!(block_on(node.chain.best_chain()).unwrap(), node.client.best());
		node.client.best()
	};
	assert_eq!(best_after(&[&long[..6], &short].concat()), long[5]);
	let carrier = confirming(&short[1], 2, 2);
	assert!(try_import(&node, &carrier, false).is_err(), "a false digest does not execute");
	assert_eq!(best_after(&[]), long[5]);
	assert_eq!(best_after(&[carrier.clone(), long[6].clone()]), carrier);

	let later = confirming(&long[6], 1, 3);
	assert_eq!(best_after(std::slice::from_ref(&later)), later);
	let handover = handover(&carrier, 1);
	assert_eq!(best_after(std::slice::from_ref(&handover)), handover);
}

#[test]
fn a_child_that_confirms_less_than_its_parent_or_nothing_still_follows_it() {
	let node = Node::in_set(0);
	let start = blocks_after(&node.genesis, 0, 2);
	let first = confirming(&start[1], 0, 2);
	let second = confirming(&first, 0, 1);
	for header in [start, vec![first, second.clone()], blocks_after(&second, 0, 1)].concat() {
		assert!(is_shown(&node, &header));
		assert_eq!(node.client.best(), header);
	}
}

#[test]
fn to_confirm_what_is_final_wins_no_race() {
	let node = Node::in_set(0);
	let finalized = blocks_after(&node.genesis, 0, 1).remove(0);
	node.client.insert(&finalized, NewBlockState::Final);
	let first = blocks_after(&finalized, 1, 1).remove(0);
	assert!(is_shown(&node, &first) && is_shown(&node, &confirming(&finalized, 2, 1)));
	assert_eq!(node.client.best(), first);
}

#[test]
fn a_handover_becomes_the_best_block_and_a_longer_fork_does_not_win_it_back() {
	let node = Node::in_set(0);
	let (long, handover) = (blocks_after(&node.genesis, 1, 6), handover(&node.genesis, 1));
	assert!(long[..5].iter().all(|header| is_shown(&node, header)));
	assert_eq!(node.client.best(), long[4]);

	assert!(is_shown(&node, &handover) && is_shown(&node, &long[5]));
	assert_eq!(node.client.best(), handover);
	let next = blocks_after(&handover, 2, 1).remove(0);
	assert!(is_shown(&node, &next));
	assert_eq!(node.client.best(), next);
}

#[test]
fn a_set_that_is_in_force_is_not_enacted_again() {
	let node = Node::in_set(1);
	assert!(!is_shown(&node, &handover(&node.genesis, 1)));
}

#[test]
fn a_handover_from_a_set_that_the_node_has_not_reached_is_refused() {
	let node = Node::in_set(0);
	let early = handover(&node.genesis, 2);
	let error = try_import(&node, &early, true).unwrap_err().to_string();
	assert!(error.contains("not justified yet") && !node.client.has(&early), "{error}");
}

#[test]
fn a_handover_beside_the_finalized_block_is_neither_enacted_nor_followed() {
	let node = Node::in_set(0);
	let (dead, finalized) = (blocks_after(&node.genesis, 1, 1), blocks_after(&node.genesis, 2, 1));
	node.client.extend(&dead);
	node.client.insert(&finalized[0], NewBlockState::Final);
	node.client.extend(&blocks_after(&finalized[0], 2, 1));
	let best = node.client.best();
	assert!(!is_shown(&node, &handover(&dead[0], 1)));
	assert_eq!(node.client.best(), best);
}

#[test]
fn a_handover_in_an_invalid_block_is_forgotten() {
	let node = Node::in_set(0);
	assert!(try_import(&node, &handover(&node.genesis, 1), false).is_err());
	assert_eq!(node.recovery.0.forks.get().handover(1, |_| true), None);
}

/// Syncs 100 blocks while the peers' best is `tip` of the node's own. Returns the blocks that were
/// notified, and how often sync was asked.
fn sync(tip: fn(u32) -> u32) -> (Vec<u32>, u32) {
	let (node, questions) = (Node::in_set(0), Arc::new(AtomicU32::new(0)));
	let (asked, client) = (questions.clone(), node.client.clone());
	node.recovery.0.tip.learn_from(Box::new(move || {
		asked.fetch_add(1, Ordering::Relaxed);
		Box::pin(std::future::ready(Some(Target::At(tip(client.best().number)))))
	}));
	let is_notified = |header: &Header| {
		let origin = import_from(&node, BlockOrigin::NetworkInitialSync, header, true).unwrap();
		origin == Some(BlockOrigin::NetworkBroadcast)
	};
	let notified = blocks_after(&node.genesis, 0, 100).into_iter().filter(is_notified);
	(notified.map(|header| header.number).collect(), questions.load(Ordering::Relaxed))
}

#[test]
fn the_last_ten_blocks_of_a_sync_are_notified() {
	// Sync is asked at the first block, and at the first that may be near.
	assert_eq!(sync(|_| 100), (Vec::from_iter(91..=100), 2));
}

#[test]
fn a_node_that_stays_behind_is_spared_the_work_of_notified_blocks() {
	assert_eq!(sync(|best| best + 7).0, Vec::from_iter(1..=7));
}

#[test]
fn every_block_is_notified_while_sync_is_after_a_height_that_does_not_come() {
	let node = Node::in_set(0);
	let blocks = blocks_after(&node.genesis, 0, 2);
	let origin = |header| import_from(&node, BlockOrigin::NetworkInitialSync, header, true);
	assert_eq!(origin(&blocks[0]).unwrap(), Some(BlockOrigin::NetworkInitialSync));
	node.recovery.0.is_sync_in_vain.store(true, Ordering::Relaxed);
	assert_eq!(origin(&blocks[1]).unwrap(), Some(BlockOrigin::NetworkBroadcast));
}

#[test]
fn no_peer_is_blamed_for_the_justification_of_a_block_that_is_final_already() {
	let node = Node::in_set(2);
	let blocks = blocks_after(&node.genesis, 0, 3);
	blocks[..2].iter().for_each(|block| node.client.insert(block, NewBlockState::Final));
	node.client.extend(&blocks[2..]);
	let grandpa = Grandpa { client: node.client.clone(), shown_as: Arc::default(), is_valid: true };
	let mut import = node.recovery.block_import(grandpa);
	let is_taken = |block: &Header| {
		block_on(import.import_justification(block.hash(), block.number, (*b"FRNK", Vec::new())))
			.is_ok()
	};
	assert_eq!(Vec::from_iter(blocks.iter().map(is_taken)), [true, true, false]);
}
