//! The SDK's own pool, on a chain of two rival blocks.

use super::*;
use sc_transaction_pool::{ChainApi, ForkAwareTxPool, ValidateTransactionPriority};
use sc_transaction_pool_api::{ChainEvent, MaintainedTransactionPool};
use sp_blockchain::{HashAndNumber, TreeRoute};
use sp_core::{testing::TaskExecutor, H256};
use sp_runtime::{
	generic::{self, BlockId},
	traits::{BlakeTwo256, Hash, Header as _},
	transaction_validity::{InvalidTransaction, TransactionValidity, ValidTransaction},
	OpaqueExtrinsic,
};

type Header = generic::Header<u32, BlakeTwo256>;
type Error = sc_transaction_pool_api::error::Error;

const GENESIS: H256 = H256::zero();
const RIVALS: [H256; 2] = [H256::repeat_byte(1), H256::repeat_byte(2)];

fn place(hash: H256) -> HashAndNumber<generic::Block<Header, OpaqueExtrinsic>> {
	HashAndNumber { hash, number: (hash != GENESIS).into() }
}

fn transaction(bytes: &[u8]) -> OpaqueExtrinsic {
	OpaqueExtrinsic::from_blob(bytes.into())
}

/// It finds a transaction valid unless that is `bad`.
struct Chain;

#[async_trait::async_trait]
impl ChainApi for Chain {
	type Block = generic::Block<Header, OpaqueExtrinsic>;
	type Error = Error;

	async fn validate_transaction(
		&self,
		at: H256,
		source: TransactionSource,
		it: Arc<OpaqueExtrinsic>,
		_: ValidateTransactionPriority,
	) -> Result<TransactionValidity, Error> {
		self.validate_transaction_blocking(at, source, it)
	}

	fn validate_transaction_blocking(
		&self,
		_: H256,
		_: TransactionSource,
		it: Arc<OpaqueExtrinsic>,
	) -> Result<TransactionValidity, Error> {
		let valid = ValidTransaction::with_tag_prefix("test").and_provides(&it).build();
		Ok(if *it == transaction(b"bad") { InvalidTransaction::Call.into() } else { valid })
	}

	fn block_id_to_number(&self, at: &BlockId<Self::Block>) -> Result<Option<u32>, Error> {
		Ok(self.block_id_to_hash(at)?.map(|hash| place(hash).number))
	}

	fn block_id_to_hash(&self, at: &BlockId<Self::Block>) -> Result<Option<H256>, Error> {
		Ok(if let BlockId::Hash(hash) = at { Some(*hash) } else { None })
	}

	fn hash_and_length(&self, it: &OpaqueExtrinsic) -> (H256, usize) {
		(BlakeTwo256::hash_of(it), 1)
	}

	async fn block_body(&self, _: H256) -> Result<Option<Vec<OpaqueExtrinsic>>, Error> {
		Ok(Some(Vec::new()))
	}

	fn block_header(&self, at: H256) -> Result<Option<Header>, Error> {
		Ok(Some(Header::new(place(at).number, at, at, GENESIS, Default::default())))
	}

	fn tree_route(&self, from: H256, to: H256) -> Result<TreeRoute<Self::Block>, Error> {
		let mut route = vec![from, GENESIS, to];
		route.dedup();
		let route = if from == to { vec![to] } else { route };
		let pivot = route.iter().position(|it| *it == GENESIS).unwrap_or(0);
		Ok(TreeRoute::new(route.into_iter().map(place).collect(), pivot).unwrap())
	}
}

#[test]
fn a_local_transaction_enters_every_view_and_a_refusal_is_reported() {
	let (options, spawner) = (Default::default(), TaskExecutor::new());
	let pool = Arc::new(ForkAwareTxPool::new_with_background_worker(
		options,
		true.into(),
		Arc::new(Chain),
		None,
		spawner,
		GENESIS,
		GENESIS,
	));
	for hash in RIVALS {
		block_on(pool.maintain(ChainEvent::NewBestBlock { hash, tree_route: None }));
	}
	let views_with = |hash| {
		let has_it = |at: &&H256| block_on(pool.ready_at(**at)).any(|it| it.hash == hash);
		RIVALS.iter().filter(has_it).count()
	};
	let (ours, at) = (EveryView(pool.clone()), RIVALS[1]);
	assert_eq!(views_with(ours.submit_local(at, transaction(b"ours")).unwrap()), 2);
	assert!(ours.submit_local(at, transaction(b"bad")).is_err());

	assert_eq!(
		views_with(pool.submit_local(at, transaction(b"stock")).unwrap()),
		1,
		"the SDK is mended"
	);
	assert!(pool.submit_local(at, transaction(b"bad")).is_ok(), "the SDK is mended");
}

#[test]
fn a_listener_that_the_pool_has_dropped_hears_of_later_transactions() {
	let ending_after = |hashes: std::ops::Range<u32>| {
		let (mut sender, receiver) = mpsc::channel(hashes.len());
		hashes.for_each(|hash| sender.try_send(hash).unwrap());
		receiver
	};
	let mut streams = [0..1_024, 1_024..3_000].map(ending_after).into_iter();
	let (heard, _, feed) = lasting(|| streams.next());
	block_on(feed);
	assert_eq!(block_on(heard.collect::<Vec<_>>()), Vec::from_iter(0..3_000));
}
