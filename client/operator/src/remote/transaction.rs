//! Sends a call, and follows it until its block is finalized or, in a stall, buried.

use super::{
	calls::{Call, Encoded, SYSTEM},
	connection::{best_hash, finalized_header, header, next_best, storage, storage_bytes, Node},
	metadata::Metadata,
	signer::Signer,
};
use crate::types::{AccountId, Block, Hash};
use anyhow::{anyhow, Context};
use codec::{Decode, Encode};
use jsonrpsee::{
	core::{client::ClientT, ClientError},
	rpc_params,
	types::ErrorObjectOwned,
	ws_client::WsClient,
};
use serde_json::Value;
use sp_core::Bytes;
use sp_runtime::generic::SignedBlock;
use std::{cell::Cell, fmt, time::Duration};

type Nonce = u32;

/// How long a command that sends waits for each answer, and for a block to settle its transaction.
pub const SEND_TIMEOUT: Duration = Duration::from_secs(300);

/// The blocks in which a transaction can land, so that one which a command gave up on cannot do so much
/// later. A busy node can take minutes to check one of over `LARGE` bytes, which gets eight times as many.
const LIFE: u32 = 32;
const LARGE: usize = 1 << 16;

/// While finality lags, this many blocks on top of a transaction's have to do. An orphan seldom has one.
const DEPTH: u32 = 6;

/// The blocks for which a pool may refuse to take a transaction back, as it does just after a reorg.
const REFUSALS: u32 = 3;

/// The block in which a call succeeded.
pub struct Landing {
	pub hash: String,
	number: u32,
	is_final: bool,
}

impl fmt::Display for Landing {
	fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
		let caveat = if self.is_final { "" } else { ", which is not finalized yet" };
		write!(f, "block #{}{caveat}", self.number)
	}
}

/// Why a pool refused a transaction. One that is syncing checks it against a block of long ago.
fn cause_of(error: &ErrorObjectOwned, is_syncing: bool) -> &str {
	match is_syncing {
		true => "it is still syncing, so try again once it has caught up",
		false => error.data().map_or(error.message(), |it| it.get().trim_matches('"')),
	}
}

/// A connection to a chain, and what its runtime was when that was made.
pub struct Sender {
	pub client: WsClient,
	/// The hash of the best block.
	pub best: String,
	pub metadata: Metadata,
	/// The last block in which anything that it has sent can land.
	expiry: Cell<Option<u32>>,
}

impl Sender {
	pub async fn connect(node: &Node) -> anyhow::Result<Self> {
		// A busy node can take minutes to check a runtime, and what it is sent may land meanwhile.
		let (client, best) = node.connect_with(SEND_TIMEOUT).await?;
		let metadata = Metadata::fetch(&client, &best).await?;
		Ok(Self { client, best, metadata, expiry: None.into() })
	}

	/// What [`Metadata::key`] names, in block `at`.
	pub async fn read<T: Decode>(
		&self,
		at: &str,
		(pallet, item): (&str, &str),
		account: Option<&AccountId>,
	) -> anyhow::Result<Option<T>> {
		storage(&self.client, at, self.metadata.key(pallet, item, account)?).await
	}

	pub async fn send(&self, signer: &Signer, call: &Call) -> anyhow::Result<Landing> {
		let sent = self.send_derived(signer, async |_| Ok(Some((call.clone(), ())))).await?;
		Ok(sent.context("there was a call to send")?.0)
	}

	/// Sends the call, if any, that `derive` makes of a block's state, and returns what came with it.
	///
	/// The call is signed with the nonce of that very block. So if another transaction of the signer gets in
	/// first, this one is void, and is derived again from the state that the other has left.
	pub async fn send_derived<Note>(
		&self,
		signer: &Signer,
		derive: impl AsyncFn(&str) -> anyhow::Result<Option<(Call, Note)>>,
	) -> anyhow::Result<Option<(Landing, Note)>> {
		let tries = async {
			let mut at = best_hash(&self.client).await?;
			loop {
				let nonce = self.nonce(&signer.account, &at).await?;
				if !self.is_taken(&signer.account, nonce).await? {
					let Some((call, note)) = derive(&at).await? else { return Ok(None) };
					let call = self.metadata.calls.encode(&call)?;
					if let Some(landing) = self.follow(signer, nonce, &call, &at).await? {
						return Ok(Some((landing, note)));
					}
				}
				at = next_best(&self.client, &at).await?;
			}
		};
		let outcome = tokio::time::timeout(SEND_TIMEOUT, tries).await;
		outcome.with_context(|| match self.expiry.get() {
			Some(last) => {
				format!("no block has settled it in five minutes, though one up to #{last} may")
			}
			None => "another transaction of the signer has been waiting for five minutes".into(),
		})?
	}

	/// No two blocks give the same bytes, which a pool that has refused them once would ban.
	async fn sign(
		&self,
		signer: &Signer,
		nonce: Nonce,
		call: &Encoded,
		at: &str,
	) -> anyhow::Result<Bytes> {
		let birth = header(&self.client, at).await?;
		let blocks = if call.0.len() > LARGE { 8 * LIFE } else { LIFE };
		self.expiry.set(self.expiry.get().max(Some(birth.number + blocks - 1)));
		self.metadata.sign(signer, call, nonce, (&birth, blocks)).map(Bytes)
	}

	async fn nonce(&self, account: &AccountId, at: &str) -> anyhow::Result<Nonce> {
		// An account's entry starts with its nonce, and a new account has none.
		Ok(self.read(at, (SYSTEM, "Account"), Some(account)).await?.unwrap_or(0))
	}

	/// Whether the best chain or the pool has a transaction with this nonce.
	async fn is_taken(&self, account: &AccountId, nonce: Nonce) -> anyhow::Result<bool> {
		let next: Nonce =
			self.client.request("system_accountNextIndex", rpc_params![account]).await?;
		Ok(next > nonce)
	}

	/// A refusal is no error if it is for the sake of another transaction with this nonce.
	async fn submit(&self, signer: &Signer, nonce: Nonce, bytes: &Bytes) -> anyhow::Result<()> {
		let account = &signer.account;
		match self.client.request::<Hash, _>("author_submitExtrinsic", rpc_params![bytes]).await {
			Err(ClientError::Call(error)) if !self.is_taken(account, nonce).await? => {
				let health: Value = self.client.request("system_health", rpc_params![]).await?;
				let cause = cause_of(&error, health["isSyncing"] == true);
				let whose = if signer.is_public {
					", a development account that anyone can spend from"
				} else {
					""
				};
				Err(anyhow!("the node refused the transaction of {account}{whose}: {cause}"))
			}
			Ok(_) | Err(ClientError::Call(_)) => Ok(()),
			Err(error) => Err(error).context("the node has gone, and may have passed it on"),
		}
	}

	/// `None` if the nonce has gone to another transaction. The pool's own reports are no help here: it tells
	/// of blocks on any fork, and of finality, which a stall does not bring.
	async fn follow(
		&self,
		signer: &Signer,
		nonce: Nonce,
		call: &Encoded,
		at: &str,
	) -> anyhow::Result<Option<Landing>> {
		let (account, first) = (&signer.account, self.sign(signer, nonce, call, at).await?);
		self.submit(signer, nonce, &first).await?;
		let mut sent = vec![first];
		let (mut best, mut refusals) = (String::new(), 0);
		let landing = loop {
			best = next_best(&self.client, &best).await.context("it may have been passed on")?;
			if let Some(landing) = self.settled_use(account, nonce).await? {
				break landing;
			}
			if !self.is_taken(account, nonce).await? {
				// It has expired, or the block that it was signed at is an orphan.
				let again = self.sign(signer, nonce, call, &best).await?;
				match self.submit(signer, nonce, &again).await {
					Err(_) if refusals < REFUSALS => refusals += 1,
					outcome => outcome?,
				}
				sent.push(again);
			}
		};
		let SignedBlock::<Block> { block, .. } =
			self.client.request("chain_getBlock", rpc_params![&landing.hash]).await?;
		let is_sent = |it: &_| sent.contains(&Bytes(Encode::encode(it)));
		let Some(index) = block.extrinsics.iter().position(is_sent) else {
			return Ok(None);
		};
		let events = self.metadata.key(SYSTEM, "Events", None)?;
		let events = storage_bytes(&self.client, &landing.hash, events).await?;
		let outcome = events.map_or(Ok(()), |it| self.metadata.check_outcome(it.0, index as u32));
		outcome.with_context(|| format!("in {landing}")).map(|()| Some(landing))
	}

	/// The block of the best chain that has used up `nonce`, if it is finalized or buried.
	async fn settled_use(
		&self,
		account: &AccountId,
		nonce: Nonce,
	) -> anyhow::Result<Option<Landing>> {
		// In this order, the best block descends from the finalized one.
		let finalized = finalized_header(&self.client).await?.number;
		let mut at = best_hash(&self.client).await?;
		let (mut landing, mut blocks) = (None, 0);
		while self.nonce(account, &at).await? > nonce {
			let header = header(&self.client, &at).await?;
			let hash = std::mem::replace(&mut at, format!("{:?}", header.parent_hash));
			landing =
				Some(Landing { hash, number: header.number, is_final: header.number <= finalized });
			blocks += 1;
		}
		Ok(landing.filter(|it| it.is_final || blocks > DEPTH))
	}
}

#[cfg(test)]
mod tests {
	use super::*;

	#[test]
	fn a_refusal_by_a_node_that_is_syncing_is_put_down_to_that() {
		let error = ErrorObjectOwned::owned(1010, "Invalid", Some("State already discarded"));
		assert_eq!(cause_of(&error, false), "State already discarded");
		assert!(cause_of(&error, true).contains("still syncing"));
	}
}
