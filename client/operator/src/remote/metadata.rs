//! What a chain says of its own runtime, and what subxt does by that: storage keys, signing and events.

use super::{
	calls::{Calls, Encoded, SUDO, SYSTEM},
	connection::runtime_call,
	signer::Signer,
};
use crate::types::{AccountId, Hash, Header};
use anyhow::{bail, Context};
use codec::{Decode, Encode};
use jsonrpsee::{core::client::ClientT, rpc_params, ws_client::WsClient};
use sp_runtime::{DispatchError, DispatchResult, ModuleError};
use sp_version::RuntimeVersion;
use subxt::{
	client::{ClientAtBlock, OfflineClient, OfflineClientAtBlockImpl},
	config::{substrate::SpecVersionForRange, DefaultExtrinsicParamsBuilder},
	dynamic,
	events::Phase,
	SubstrateConfig,
};

pub struct Metadata {
	pub calls: Calls,
	pub spec_name: String,
	/// After an upgrade the chain refuses what this signs, and so no call at an old index runs.
	subxt: ClientAtBlock<SubstrateConfig, OfflineClientAtBlockImpl<SubstrateConfig>>,
}

impl Metadata {
	pub async fn fetch(client: &WsClient, at: &str) -> anyhow::Result<Self> {
		let RuntimeVersion { spec_name, spec_version, transaction_version, .. } =
			client.request("state_getRuntimeVersion", rpc_params![at]).await?;
		let genesis: Hash = client.request("chain_getBlockHash", rpc_params![0]).await?;
		let bytes: Option<Vec<u8>> =
			runtime_call(client, at, "Metadata_metadata_at_version", 15u32).await?;
		let bytes = bytes.context("this chain's runtime has no metadata of version 15")?;
		let all =
			subxt::Metadata::decode_from(&bytes).context("cannot read the chain's metadata")?;
		let calls = Calls { types: all.types().clone(), root: all.outer_enums().call_enum_ty() };
		let version = SpecVersionForRange { block_range: 0..1, spec_version, transaction_version };
		let config = SubstrateConfig::builder()
			.set_genesis_hash(genesis.0.into())
			.set_spec_version_for_block_ranges([version])
			.set_metadata_for_spec_versions([(spec_version, all.arc())]);
		let subxt = OfflineClient::new_with_config(config.build()).at_block(0u32)?;
		Ok(Self { calls, spec_name: spec_name.into(), subxt })
	}

	/// The runtime's name for the pallet from this crate.
	fn name(&self, pallet: &str) -> anyhow::Result<&str> {
		Ok(&self.calls.pallet(pallet)?.0.name)
	}

	/// Where a pallet keeps the entry for `account` of its map `item`. With none, where it keeps the value
	/// `item`, or what the places of all entries start with.
	pub fn key(
		&self,
		pallet: &str,
		item: &str,
		account: Option<&AccountId>,
	) -> anyhow::Result<Vec<u8>> {
		let address = dynamic::storage::<([u8; 32],), ()>(self.name(pallet)?, item);
		let entry = self.subxt.storage().entry(address)?;
		Ok(match account {
			Some(account) => entry.fetch_key((account.clone().into(),))?,
			None => entry.key_prefix().into(),
		})
	}

	/// A transaction with no tip, which can land in this many `blocks` from `birth` on.
	pub fn sign(
		&self,
		signer: &Signer,
		call: &Encoded,
		nonce: u32,
		(birth, blocks): (&Header, u32),
	) -> anyhow::Result<Vec<u8>> {
		let (pallet, name, arguments) =
			self.calls.split(call).context("it is no call of this chain")?;
		let (call, hash) = (dynamic::transaction(pallet, name, arguments), birth.hash().0.into());
		let terms = DefaultExtrinsicParamsBuilder::<SubstrateConfig>::new().nonce(nonce.into());
		let terms = terms.mortal_from_unchecked(blocks.into(), birth.number.into(), hash);
		let sign = || {
			let mut signable = self.subxt.tx().create_v4_signable_offline(&call, terms.build())?;
			let signature = signer.sign(&signable.signer_payload()?).encode();
			let (account, signature) =
				(<[u8; 32]>::from(signer.account.clone()), Decode::decode(&mut &signature[..])?);
			anyhow::Ok(
				signable
					.sign_with_account_and_signature(&account.into(), &signature)?
					.into_encoded(),
			)
		};
		sign().context(
			"this program cannot sign for this chain: give a wallet what --print-call prints",
		)
	}

	/// Fails, with the chain's reason, if `events` say that transaction `index` did or the call that it made by sudo.
	pub fn check_outcome(&self, events: Vec<u8>, index: u32) -> anyhow::Result<()> {
		let (system, sudo) = (self.name(SYSTEM).ok(), self.name(SUDO).ok());
		for event in self.subxt.events().from_bytes(events).iter() {
			let event = event.context("its events cannot be read")?;
			let fields = &mut event.field_bytes();
			let outcome = match (Some(event.pallet_name()), event.event_name()) {
				_ if event.phase() != Phase::ApplyExtrinsic(index) => continue,
				(pallet, "ExtrinsicFailed") if pallet == system => {
					Err(DispatchError::decode(fields)?)
				}
				(pallet, "Sudid") if pallet == sudo => DispatchResult::decode(fields)?,
				_ => continue,
			};
			if let Err(error) = outcome {
				bail!("refused: {}", self.explain(error).unwrap_or_else(|| format!("{error:?}")));
			}
		}
		Ok(())
	}

	/// A pallet's error by its documentation and its name.
	fn explain(&self, error: DispatchError) -> Option<String> {
		let DispatchError::Module(ModuleError { index, error, .. }) = error else { return None };
		let found = self
			.subxt
			.metadata_ref()
			.pallet_by_error_index(index)?
			.error_variant_by_index(error[0])?;
		Some(format!("{} ({})", found.docs.join(" "), found.name))
	}
}
