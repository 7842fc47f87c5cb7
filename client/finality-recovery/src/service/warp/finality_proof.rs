//! `grandpa_proveFinality`, for the blocks of sets that were handed over too.

use super::{
	change::{crossings, Crossing},
	WarpSync,
};
use codec::Encode;
use jsonrpsee::{
	core::{RegisterMethodError, RpcResult},
	proc_macros::rpc,
	types::ErrorObjectOwned,
	RpcModule,
};
use pallet_finality_recovery::decision::Height;
use sc_client_api::Backend;
use sc_consensus_grandpa::{FinalityProof, FinalityProofError, FinalityProofProvider};
use sp_core::Bytes;
use sp_runtime::{
	generic::BlockId,
	traits::{Block as BlockT, Header, NumberFor},
	SaturatedConversion,
};

/// The SDK's limit on the headers in a proof.
const MAX_HEADERS: usize = 100_000;

/// The SDK's code for a failure of this method.
const NOT_PROVEN: i32 = 4;

#[rpc(server, namespace = "grandpa")]
trait FinalityProofRpc {
	#[method(name = "proveFinality", blocking)]
	fn prove_finality(&self, block: Height) -> RpcResult<Option<Bytes>>;
}

struct Server<Block: BlockT, B>(WarpSync<Block, B>);

impl<Block: BlockT, B: Backend<Block> + 'static> FinalityProofRpcServer for Server<Block, B> {
	fn prove_finality(&self, block: Height) -> RpcResult<Option<Bytes>> {
		self.proof(block).map(|proof| proof.map(Bytes)).map_err(|error| {
			let message = format!("GRANDPA prove finality rpc failed: {error}");
			ErrorObjectOwned::owned(NOT_PROVEN, message, None::<()>)
		})
	}
}

impl<Block: BlockT, B: Backend<Block>> Server<Block, B> {
	fn proof(&self, block: Height) -> Result<Option<Vec<u8>>, FinalityProofError> {
		let WarpSync { backend, authority_set, .. } = &self.0;
		let changes = self.0.changes()?.unwrap_or_default();
		match by_last_block_of_set(backend.blockchain(), &changes, block)? {
			Some(proof) => Ok(Some(proof.encode())),
			None => FinalityProofProvider::new(backend.clone(), Some(authority_set.clone()))
				.prove_finality(block.into()),
		}
	}
}

/// The proof of `block` by the justification with which its set ended, if there is one.
pub fn by_last_block_of_set<Block: BlockT>(
	chain: &impl sp_blockchain::Backend<Block>,
	changes: &[NumberFor<Block>],
	block: Height,
) -> sp_blockchain::Result<Option<FinalityProof<Block::Header>>> {
	let next = crossings(chain, changes, block.saturating_sub(1).into()).next();
	let Some((last, Ok(Crossing::Justified(fragment)))) = next else { return Ok(None) };
	let header = |number: Height| {
		chain.expect_header(chain.expect_block_hash_from_id(&BlockId::Number(number.into()))?)
	};
	let between = (block..=last.saturated_into()).skip(1).take(MAX_HEADERS);
	Ok(Some(FinalityProof {
		block: fragment.header.hash(),
		justification: fragment.justification.encode(),
		unknown_headers: between.map(header).collect::<Result<_, _>>()?,
	}))
}

impl<Block: BlockT, B: Backend<Block> + 'static> WarpSync<Block, B> {
	/// Puts a `grandpa_proveFinality` that knows of late justifications in the place of the SDK's in
	/// `methods`. The SDK's takes a set to end at the forced change's hint, which nobody justifies.
	pub fn replace_finality_proofs<Context>(
		&self,
		methods: &mut RpcModule<Context>,
	) -> Result<(), RegisterMethodError>
	where
		Context: Send + Sync + 'static,
	{
		methods.remove_method("grandpa_proveFinality");
		methods.merge(Server(self.clone()).into_rpc())
	}
}
