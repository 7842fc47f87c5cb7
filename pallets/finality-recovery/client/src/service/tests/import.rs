//! Which blocks GRANDPA's import gets to see, and which become the best.

use super::node::*;
use futures::executor::block_on;
use sc_client_api::NewBlockState;
use sc_consensus::{
	BlockCheckParams, BlockImport, BlockImportParams, ForkChoiceStrategy, ImportResult,
};
use sp_consensus::{BlockOrigin, Error};
use std::sync::{
	atomic::{AtomicBool, Ordering},
	Arc,
};

/// Stands in for GRANDPA's import.
struct Grandpa {
	client: Arc<Client>,
	was_shown: Arc<AtomicBool>,
	is_valid: bool,
}

#[async_trait::async_trait]
impl BlockImport<Block> for Grandpa {
	type Error = Error;

	async fn check_block(&self, block: BlockCheckParams<Block>) -> Result<ImportResult, Error> {
		(&*self.client).check_block(block).await
	}

	async fn import_block(&self, block: BlockImportParams<Block>) -> Result<ImportResult, Error> {
		self.was_shown.store(true, Ordering::Relaxed);
		match self.is_valid {
			true => (&*self.client).import_block(block).await,
			false => Err(Error::ClientImport("the block does not execute".into())),
		}
	}
}

/// Says whether GRANDPA saw the block.
fn try_import(node: &Node, header: &Header, is_valid: bool) -> Result<bool, Error> {
	let was_shown = Arc::new(AtomicBool::new(false));
	let grandpa = Grandpa { client: node.client.clone(), was_shown: was_shown.clone(), is_valid };
	let mut block = BlockImportParams::new(BlockOrigin::NetworkBroadcast, header.clone());
	block.fork_choice = Some(ForkChoiceStrategy::LongestChain);
	block_on(node.recovery.block_import(grandpa).import_block(block))?;
	Ok(was_shown.load(Ordering::Relaxed))
}

fn is_shown(node: &Node, header: &Header) -> bool {
	let was_shown = try_import(node, header, true).unwrap();
	assert!(node.client.has(header));
	was_shown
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
	assert!(node.recovery.0.forks.get().is_indifferent());
}
