//! A client with one chain of empty blocks, which is all that sync and its server need.

use sc_client_api::{BlockBackend, ChildInfo, CompactProof, ProofProvider, StorageProof};
use sp_blockchain::{
	BlockStatus, CachedHeaderMetadata, HeaderBackend, HeaderMetadata, Info, Result,
};
use sp_core::H256;
use sp_runtime::{
	generic::{self, SignedBlock},
	traits::{BlakeTwo256, Header as _},
	Justifications, OpaqueExtrinsic,
};
use sp_state_machine::{KeyValueStates, KeyValueStorageLevel};

type Header = generic::Header<u32, BlakeTwo256>;
pub type Block = generic::Block<Header, OpaqueExtrinsic>;

pub struct Chain(Vec<Header>);

impl Chain {
	/// A lower chain is the start of a higher one.
	pub fn up_to(best: u32) -> Self {
		let mut parent = H256::zero();
		let header = |number| {
			let header =
				Header::new(number, H256::zero(), H256::zero(), parent, Default::default());
			parent = header.hash();
			header
		};
		Self((0..=best).map(header).collect())
	}
}

macro_rules! never_called {
	($(fn $name:ident($($type:ty),*) -> $result:ty;)*) => {$(
		fn $name(&self, $(_: $type),*) -> $result {
			unreachable!()
		}
	)*};
}

impl HeaderBackend<Block> for Chain {
	fn header(&self, hash: H256) -> Result<Option<Header>> {
		Ok(self.0.iter().find(|header| header.hash() == hash).cloned())
	}

	fn info(&self) -> Info<Block> {
		let (genesis, best) = (self.0[0].hash(), self.0.last().unwrap());
		Info {
			best_hash: best.hash(),
			best_number: best.number,
			genesis_hash: genesis,
			finalized_hash: genesis,
			finalized_number: 0,
			finalized_state: Some((genesis, 0)),
			number_leaves: 1,
			block_gap: None,
		}
	}

	fn hash(&self, number: u32) -> Result<Option<H256>> {
		Ok(self.0.get(number as usize).map(Header::hash))
	}

	never_called! {
		fn status(H256) -> Result<BlockStatus>;
		fn number(H256) -> Result<Option<u32>>;
	}
}

impl BlockBackend<Block> for Chain {
	fn block_body(&self, _: H256) -> Result<Option<Vec<OpaqueExtrinsic>>> {
		Ok(Some(Vec::new()))
	}

	fn block_status(&self, hash: H256) -> Result<sp_consensus::BlockStatus> {
		use sp_consensus::BlockStatus::*;
		Ok(self.header(hash)?.map_or(Unknown, |_| InChainWithState))
	}

	fn justifications(&self, _: H256) -> Result<Option<Justifications>> {
		Ok(None)
	}

	fn block_hash(&self, number: u32) -> Result<Option<H256>> {
		self.hash(number)
	}

	never_called! {
		fn block_indexed_body(H256) -> Result<Option<Vec<Vec<u8>>>>;
		fn block_indexed_hashes(H256) -> Result<Option<Vec<H256>>>;
		fn block(H256) -> Result<Option<SignedBlock<Block>>>;
		fn indexed_transaction(H256) -> Result<Option<Vec<u8>>>;
		fn requires_full_sync() -> bool;
	}
}

impl HeaderMetadata<Block> for Chain {
	type Error = sp_blockchain::Error;

	never_called! {
		fn header_metadata(H256) -> Result<CachedHeaderMetadata<Block>>;
		fn insert_header_metadata(H256, CachedHeaderMetadata<Block>) -> ();
		fn remove_header_metadata(H256) -> ();
	}
}

impl ProofProvider<Block> for Chain {
	never_called! {
		fn read_proof(H256, &mut dyn Iterator<Item = &[u8]>) -> Result<StorageProof>;
		fn read_child_proof(H256, &ChildInfo, &mut dyn Iterator<Item = &[u8]>) -> Result<StorageProof>;
		fn execution_proof(H256, &str, &[u8]) -> Result<(Vec<u8>, StorageProof)>;
		fn read_proof_collection(H256, &[Vec<u8>], usize) -> Result<(CompactProof, u32)>;
		fn storage_collection(H256, &[Vec<u8>], usize) -> Result<Vec<(KeyValueStorageLevel, bool)>>;
		fn verify_range_proof(H256, CompactProof, &[Vec<u8>]) -> Result<(KeyValueStates, usize)>;
	}
}
