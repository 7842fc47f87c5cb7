//! Sends a call, waits for its block, and finds out what came of it.

use super::{
	connection::{storage, Node},
	signer::Signer,
};
use anyhow::{anyhow, bail, ensure, Context};
use codec::Encode;
use frame_system::{EventRecord, Phase};
use jsonrpsee::{
	core::{
		client::{ClientT, SubscriptionClientT},
		ClientError,
	},
	rpc_params,
	ws_client::WsClient,
};
use sc_transaction_pool_api::TransactionStatus;
use scale_info::{MetaType, TypeDef, Variant};
use serde_json::Value;
use sp_core::Bytes;
use sp_crypto_hashing::{blake2_256, twox_128};
use sp_runtime::{generic::SignedBlock, DispatchError, ModuleError};
use std::time::Duration;
// It has every call and event of the Aura runtime, at the same indices.
use weighted_voting_runtime_babe::{
	tx_extension, Hash, OpaqueBlock, RuntimeCall, RuntimeError, RuntimeEvent, UncheckedExtrinsic,
};

const PATIENCE: Duration = Duration::from_secs(300);

/// A connection to a chain of this project's runtime.
pub struct Sender {
	pub client: WsClient,
	/// The hash of the best block when it was made.
	pub best: String,
	/// Those of the specification and of the transaction format.
	versions: (u32, u32),
}

impl Sender {
	pub async fn connect(node: &Node) -> anyhow::Result<Self> {
		let (client, best) = node.connect().await?;
		let version: Value = client.request("state_getRuntimeVersion", rpc_params![]).await?;
		let name = &version["specName"];
		// Another runtime may have other calls at the same indices.
		ensure!(
			matches!(name.as_str(), Some("weighted-voting" | "weighted-voting-babe")),
			"the node at --url {} runs {name}, whose calls this program does not know",
			node.url,
		);
		let field = |name: &str| serde_json::from_value(version[name].clone());
		let versions = (field("specVersion")?, field("transactionVersion")?);
		Ok(Self { client, best, versions })
	}

	/// The number of the block in which `call` succeeded.
	pub async fn send(&self, signer: &Signer, call: RuntimeCall) -> anyhow::Result<u32> {
		let bytes = self.sign(signer, call).await?;
		let block = tokio::time::timeout(PATIENCE, self.submit(signer, &bytes)).await;
		let block =
			block.context("no block has taken it in five minutes, though one still may")??;
		let at = format!("{block:?}");
		let SignedBlock::<OpaqueBlock> { block, .. } =
			self.client.request("chain_getBlock", rpc_params![&at]).await?;
		let number = block.header.number;
		let index = block.extrinsics.iter().position(|it| it.encode() == bytes.0);
		let phase = Phase::ApplyExtrinsic(index.context("the block does not have it")? as u32);

		let key = [twox_128(b"System"), twox_128(b"Events")].concat();
		let events = storage::<Vec<EventRecord<RuntimeEvent, Hash>>>(&self.client, &at, key).await;
		let events = events
			.with_context(|| format!("it is in block #{number}, whose events cannot be read"))?;
		for record in events.into_iter().flatten().filter(|record| record.phase == phase) {
			if let RuntimeEvent::Sudo(pallet_sudo::Event::Sudid { sudo_result: Err(error) })
			| RuntimeEvent::System(frame_system::Event::ExtrinsicFailed {
				dispatch_error: error,
				..
			}) = record.event
			{
				bail!("refused in block #{number}: {}", explain(error));
			}
		}
		Ok(number)
	}

	async fn sign(&self, signer: &Signer, call: RuntimeCall) -> anyhow::Result<Bytes> {
		let account = signer.account.clone();
		let nonce = self.client.request("system_accountNextIndex", rpc_params![&account]).await?;
		let genesis: Hash = self.client.request("chain_getBlockHash", rpc_params![0]).await?;
		let extension = tx_extension(nonce, 0);
		// The SDK's `SignedPayload` would take the versions from this binary, not from the chain.
		let payload = (&call, &extension, self.versions, genesis, genesis).encode();
		let signature = match payload.len() {
			..=256 => signer.sign(&payload),
			_ => signer.sign(&blake2_256(&payload)),
		};
		Ok(UncheckedExtrinsic::new_signed(call, account.into(), signature, extension)
			.encode()
			.into())
	}

	/// The first block that has the transaction.
	async fn submit(&self, signer: &Signer, bytes: &Bytes) -> anyhow::Result<Hash> {
		let (watch, unwatch) = ("author_submitAndWatchExtrinsic", "author_unwatchExtrinsic");
		let updates = self.client.subscribe(watch, rpc_params![bytes], unwatch).await;
		let mut updates = updates.map_err(|error| match error {
			ClientError::Call(error) => {
				let cause =
					error.data().map_or(error.message(), |data| data.get().trim_matches('"'));
				anyhow!("the node refused the transaction of {}: {cause}", signer.account)
			}
			error => error.into(),
		})?;
		loop {
			let update =
				updates.next().await.context("the node has gone, and may have passed it on")?;
			match update? {
				TransactionStatus::<Hash, Hash>::InBlock((block, _))
				| TransactionStatus::Finalized((block, _)) => return Ok(block),
				status if status.is_final() => bail!("the node's pool let it go: {status:?}"),
				_ => {}
			}
		}
	}
}

/// A pallet's error by its name and its documentation.
fn explain(error: DispatchError) -> String {
	let variant = |kind: MetaType, index: u8| -> Option<Variant> {
		let TypeDef::Variant(kind) = kind.type_info().type_def else { return None };
		kind.variants.into_iter().find(|variant| variant.index == index)
	};
	let known = || {
		let DispatchError::Module(ModuleError { index, error, .. }) = error else { return None };
		let pallet = variant(MetaType::new::<RuntimeError>(), index)?;
		let Variant { name, docs, .. } = variant(pallet.fields.first()?.ty, error[0])?;
		Some(format!("{} ({name})", docs.join(" ")))
	};
	known().unwrap_or_else(|| format!("{error:?}"))
}
