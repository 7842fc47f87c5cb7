//! A client with headers in memory, and a `Recovery` on it.

use super::runtime::Runtime;
use crate::service::{heartbeats::Follower, ForkChoice, LedgerFiles, Recovery};
use codec::{Decode, Encode};
use pallet_finality_recovery::certificate::Log;
use sc_client_api::{
	in_mem, AuxStore, Backend as _, BlockchainEvents, FinalityNotifications, ImportNotifications,
	NewBlockState, StorageEventStream, StorageKey,
};
use sc_consensus::{
	BlockCheckParams, BlockImport, BlockImportParams, ForkChoiceStrategy, ImportResult,
	LongestChain,
};
use sc_consensus_grandpa::AuthoritySet;
use sc_transaction_pool_api::{OffchainTransactionPoolFactory, RejectAllTxPool};
use sc_utils::mpsc::tracing_unbounded;
use sp_api::{ApiRef, ProvideRuntimeApi};
use sp_blockchain::{
	BlockStatus, CachedHeaderMetadata, HeaderBackend, HeaderMetadata, Info, Result,
};
use sp_consensus_grandpa::{
	AuthorityId, AuthorityPair, ConsensusLog, ScheduledChange, GRANDPA_ENGINE_ID, KEY_TYPE,
};
use sp_core::{Pair, H256};
use sp_keystore::{testing::MemoryKeystore, Keystore, KeystorePtr};
use sp_runtime::{
	generic,
	traits::{BlakeTwo256, Header as _},
	Digest, DigestItem, OpaqueExtrinsic,
};
use std::sync::{Arc, Mutex};
use tempfile::TempDir;

pub type Header = generic::Header<u32, BlakeTwo256>;
pub type Block = generic::Block<Header, OpaqueExtrinsic>;
type Backend = in_mem::Backend<Block>;

pub fn key(who: u8) -> AuthorityId {
	AuthorityPair::from_string(&format!("//{who}"), None).unwrap().public()
}

pub fn keystore_of(who: u8) -> KeystorePtr {
	let keystore = MemoryKeystore::new();
	keystore.ed25519_generate_new(KEY_TYPE, Some(&format!("//{who}"))).unwrap();
	keystore.into()
}

pub fn genesis() -> Header {
	Header::new(0, H256::zero(), H256::zero(), H256::zero(), Digest::default())
}

fn child(parent: &Header, fork: u8, logs: Vec<DigestItem>) -> Header {
	let root = H256::repeat_byte(fork);
	Header::new(parent.number + 1, root, root, parent.hash(), Digest { logs })
}

/// `length` plain blocks after `parent`, which differ from those of any other `fork`.
pub fn blocks_after(parent: &Header, fork: u8, length: usize) -> Vec<Header> {
	let next = |parent: &Header| Some(child(parent, fork, Vec::new()));
	std::iter::successors(next(parent), next).take(length).collect()
}

/// A child of `parent`, in which block `round` is the latest that is confirmed.
pub fn confirming(parent: &Header, fork: u8, round: u32) -> Header {
	let log = DigestItem::Consensus(pallet_weighted_voting::ENGINE_ID, round.encode());
	child(parent, fork, vec![log])
}

/// A child of `parent` that signals the handover to set `set_id`.
pub fn handover(parent: &Header, set_id: u64) -> Header {
	let change = ScheduledChange { next_authorities: vec![(key(1), 1)], delay: 0 };
	let forced = ConsensusLog::<u32>::ForcedChange(parent.number, change).encode();
	let logs =
		[Log::<H256>::SetId(set_id).into(), DigestItem::Consensus(GRANDPA_ENGINE_ID, forced)];
	child(parent, 0, logs.into())
}

pub struct Client {
	backend: Arc<Backend>,
	pub runtime: Mutex<Runtime>,
}

impl Client {
	fn blocks(&self) -> &in_mem::Blockchain<Block> {
		self.backend.blockchain()
	}

	pub fn insert(&self, header: &Header, state: NewBlockState) {
		self.blocks().insert(header.hash(), header.clone(), None, None, state, true).unwrap();
	}

	/// Imports by the longest-chain rule.
	pub fn extend(&self, headers: &[Header]) {
		for header in headers {
			let is_best = header.number > self.info().best_number;
			self.insert(header, if is_best { NewBlockState::Best } else { NewBlockState::Normal });
		}
	}

	pub fn best(&self) -> Header {
		self.expect_header(self.info().best_hash).unwrap()
	}

	pub fn has(&self, header: &Header) -> bool {
		self.header(header.hash()).unwrap().is_some()
	}
}

pub struct Node {
	pub client: Arc<Client>,
	pub chain: ForkChoice<Block, Client, LongestChain<Backend, Block>>,
	pub recovery: Recovery<Block, Client>,
	pub genesis: Header,
	pub folder: TempDir,
	set_id: u64,
}

impl Node {
	/// A node at genesis, whose GRANDPA runs voters 1 to 3 as set `set_id`.
	pub fn in_set(set_id: u64) -> Self {
		let client = Client { backend: Arc::new(Backend::new()), runtime: Runtime::new().into() };
		let genesis = genesis();
		client.insert(&genesis, NewBlockState::Final);
		Self::start(Arc::new(client), genesis, TempDir::new().unwrap(), set_id)
	}

	/// The same node, with only what it has stored.
	pub fn restart(self) -> Self {
		Self::start(self.client, self.genesis, self.folder, self.set_id)
	}

	/// The same chain, on a node with no ledger.
	pub fn without_ledger(&self) -> Self {
		Self::start(self.client.clone(), self.genesis.clone(), TempDir::new().unwrap(), self.set_id)
	}

	/// The same node after `purge-chain`, which leaves the ledger's copy alone.
	pub fn purged(self) -> Self {
		std::fs::remove_file(self.folder.path().join("finality-recovery.ledger")).unwrap();
		let Self { client, genesis, .. } = Self::in_set(self.set_id);
		Self::start(client, genesis, self.folder, self.set_id)
	}

	fn start(client: Arc<Client>, genesis: Header, folder: TempDir, set_id: u64) -> Self {
		// The SDK has no public constructor. Its four last fields are empty lists or `None`.
		let stored = ([1, 2, 3].map(|who| (key(who), 1u64)).to_vec(), set_id, [0u8; 4]).encode();
		let set = AuthoritySet::<H256, u32>::decode(&mut &stored[..]).unwrap();
		let longest = LongestChain::new(client.backend.clone());
		let chain = ForkChoice::new(client.clone(), &*client.backend, longest).unwrap();
		let files = LedgerFiles::new(folder.path(), folder.path());
		let recovery = Recovery::open(&chain, set.into(), files).unwrap();
		Self { client, chain, recovery, genesis, folder, set_id }
	}

	/// The task that sends the heartbeats of validator `who`.
	pub fn follower(&self, who: u8) -> Follower<Block, Client> {
		let pool = OffchainTransactionPoolFactory::new(RejectAllTxPool::default());
		Follower::new(self.recovery.clone(), Some(keystore_of(who)), pool)
	}
}

impl ProvideRuntimeApi<Block> for Client {
	type Api = Runtime;

	fn runtime_api(&self) -> ApiRef<'_, Runtime> {
		self.runtime.lock().unwrap().clone().into()
	}
}

#[async_trait::async_trait]
impl BlockImport<Block> for &Client {
	type Error = sp_consensus::Error;

	async fn check_block(
		&self,
		_: BlockCheckParams<Block>,
	) -> std::result::Result<ImportResult, Self::Error> {
		Ok(ImportResult::imported(false))
	}

	async fn import_block(
		&self,
		block: BlockImportParams<Block>,
	) -> std::result::Result<ImportResult, Self::Error> {
		match block.fork_choice.unwrap() {
			ForkChoiceStrategy::LongestChain => self.extend(std::slice::from_ref(&block.header)),
			ForkChoiceStrategy::Custom(true) => self.insert(&block.header, NewBlockState::Best),
			ForkChoiceStrategy::Custom(false) => self.insert(&block.header, NewBlockState::Normal),
		}
		Ok(ImportResult::imported(self.best() == block.header))
	}
}

macro_rules! forward {
	($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
		fn $name(&self, $($argument: $type),*) -> $result {
			self.blocks().$name($($argument),*)
		}
	)*};
}

impl HeaderBackend<Block> for Client {
	forward! {
		fn header(hash: H256) -> Result<Option<Header>>;
		fn info() -> Info<Block>;
		fn status(hash: H256) -> Result<BlockStatus>;
		fn number(hash: H256) -> Result<Option<u32>>;
		fn hash(number: u32) -> Result<Option<H256>>;
	}
}

impl HeaderMetadata<Block> for Client {
	type Error = sp_blockchain::Error;

	forward! {
		fn header_metadata(hash: H256) -> Result<CachedHeaderMetadata<Block>>;
		fn insert_header_metadata(hash: H256, metadata: CachedHeaderMetadata<Block>) -> ();
		fn remove_header_metadata(hash: H256) -> ();
	}
}

impl AuxStore for Client {
	fn insert_aux<'a, 'b: 'a, 'c: 'a, I, D>(&self, insert: I, delete: D) -> Result<()>
	where
		I: IntoIterator<Item = &'a (&'c [u8], &'c [u8])>,
		D: IntoIterator<Item = &'a &'b [u8]>,
	{
		self.blocks().insert_aux(insert, delete)
	}

	forward! {
		fn get_aux(key: &[u8]) -> Result<Option<Vec<u8>>>;
	}
}

/// Every stream has ended: a test drives each step itself.
impl BlockchainEvents<Block> for Client {
	fn import_notification_stream(&self) -> ImportNotifications<Block> {
		tracing_unbounded("imports", 1).1
	}

	fn every_import_notification_stream(&self) -> ImportNotifications<Block> {
		self.import_notification_stream()
	}

	fn finality_notification_stream(&self) -> FinalityNotifications<Block> {
		tracing_unbounded("finality", 1).1
	}

	fn storage_changes_notification_stream(
		&self,
		_: Option<&[StorageKey]>,
		_: Option<&[(StorageKey, Option<Vec<StorageKey>>)]>,
	) -> Result<StorageEventStream<H256>> {
		Err(sp_blockchain::Error::Backend("this client has no state".into()))
	}
}
