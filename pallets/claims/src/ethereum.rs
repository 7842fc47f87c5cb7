//! A judge of the claim that a block of an Ethereum chain has a certain hash.
//!
//! Each operator names a JSON-RPC *source* of its own. The judge answers only for blocks that its source calls
//! finalized, since a later one can still change.

use crate::Judge;
use alloc::{format, string::String, vec::Vec};
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use core::fmt;
use scale_info::TypeInfo;
use serde::{de::DeserializeOwned, Deserialize};
use sp_core::H256;
use sp_runtime::offchain::{
	http::{Error, PendingRequest, Request},
	StorageKind, Timestamp,
};

/// The key, in a node's persistent off-chain storage, of its source's URL in UTF-8.
pub const SOURCE: &[u8] = b"weighted-claims/ethereum";

/// A block lists its transactions' hashes. This is room for 30,000.
const MAX_REPLY_BYTES: usize = 2 << 20;

/// That block `number` of the chain with this id has this hash.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[allow(missing_docs)]
pub struct BlockHash {
	pub chain_id: u64,
	pub number: u64,
	pub hash: H256,
}

impl fmt::Display for BlockHash {
	fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
		// `Debug` may print nothing in a runtime.
		write!(
			f,
			"block {} of Ethereum chain {} has hash {:#x}",
			self.number, self.chain_id, self.hash
		)
	}
}

#[derive(Deserialize)]
struct Reply<Value> {
	result: Option<Value>,
}

#[derive(Deserialize)]
struct Block {
	number: Quantity,
	hash: H256,
}

/// A number in hex.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Quantity(u64);

impl TryFrom<String> for Quantity {
	type Error = &'static str;

	fn try_from(text: String) -> Result<Self, Self::Error> {
		let number = text.strip_prefix("0x").and_then(|it| u64::from_str_radix(it, 16).ok());
		number.map(Self).ok_or("not a quantity")
	}
}

/// The [`Judge`] of a [`BlockHash`]. Its errors repeat neither the source's address, which may hold a key, nor its words.
pub struct Ethereum;

impl Judge<BlockHash> for Ethereum {
	fn judge(claim: &BlockHash, deadline: Timestamp) -> Result<bool, String> {
		let url = sp_io::offchain::local_storage_get(StorageKind::PERSISTENT, SOURCE);
		let url = url
			.and_then(|it| String::from_utf8(it).ok())
			.ok_or("this node has no Ethereum source")?;
		let send = |method: &str, params: &str| {
			let body =
				format!(r#"{{"jsonrpc":"2.0","id":1,"method":"{method}","params":[{params}]}}"#);
			let request =
				Request::post(&url, [body]).add_header("Content-Type", "application/json");
			request.deadline(deadline).send().map_err(|_| UNREACHABLE)
		};
		let chain = send("eth_chainId", "")?;
		let finalized = send("eth_getBlockByNumber", r#""finalized",false"#)?;
		let block = send("eth_getBlockByNumber", &format!(r#""{:#x}",false"#, claim.number))?;

		let Quantity(chain_id) =
			receive(chain, deadline)?.ok_or("the source does not name its chain")?;
		if chain_id != claim.chain_id {
			return Err(format!("the source follows chain {chain_id}, not {}", claim.chain_id));
		}
		let finalized: Block =
			receive(finalized, deadline)?.ok_or("the source has no finalized block")?;
		if finalized.number.0 < claim.number {
			return Err(format!(
				"the source is behind: it has finalized block {}, not {}",
				finalized.number.0, claim.number
			));
		}
		let block = receive::<Block>(block, deadline)?.filter(|it| it.number.0 == claim.number);
		Ok(block.ok_or("the source does not give that block")?.hash == claim.hash)
	}
}

const UNREACHABLE: &str = "the source cannot be reached";
const SLOW: &str = "the source has not answered in time";

/// `None` if the source has nothing, or reports an error.
fn receive<Value: DeserializeOwned>(
	request: PendingRequest,
	deadline: Timestamp,
) -> Result<Option<Value>, String> {
	let response = match request.try_wait(deadline) {
		Ok(Ok(response)) if response.code == 200 => response,
		Ok(Ok(response)) => {
			return Err(format!("the source answers with HTTP status {}", response.code))
		}
		Err(_) | Ok(Err(Error::DeadlineReached)) => return Err(SLOW.into()),
		Ok(Err(_)) => return Err(UNREACHABLE.into()),
	};
	let mut body = response.body();
	body.deadline(deadline);
	let bytes: Vec<u8> = body.by_ref().take(MAX_REPLY_BYTES).collect();
	let reply = serde_json::from_slice::<Reply<Value>>(&bytes);
	let cause = if body.error().is_some() { SLOW } else { "the source answers nonsense" };
	reply.map(|it| it.result).map_err(|_| cause.into())
}
