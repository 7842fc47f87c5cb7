//! Makes a signed transaction with the extensions that a chain's metadata lists.

use super::{calls::Encoded, metadata::Metadata, signer::Signer};
use crate::types::Hash;
use anyhow::{ensure, Context};
use codec::{Compact, Encode};
use sp_core::Bytes;
use sp_crypto_hashing::blake2_256;
use sp_runtime::{
	generic::{Era, UncheckedExtrinsic},
	MultiAddress,
};

pub type Nonce = u32;

/// The blocks in which a transaction can land.
#[derive(Clone, Copy)]
pub struct Life {
	/// The block that it is signed at, which its chain must have.
	pub birth: (u32, Hash),
	/// A power of two, from 4 to 4,096.
	pub blocks: u32,
}

/// What a signature ties a transaction to.
pub struct Target {
	pub genesis: Hash,
	pub spec_version: u32,
	pub transaction_version: u32,
}

impl Target {
	/// What the extension `name` has in a transaction that gives no tip, and what it adds to
	/// the signed message. Most have nothing.
	fn extension(&self, name: &str, nonce: Nonce, life: Life) -> [Vec<u8>; 2] {
		let (nothing, no_tip) = (Vec::new(), Compact(0u128));
		match name {
			"CheckSpecVersion" => [nothing, self.spec_version.encode()],
			"CheckTxVersion" => [nothing, self.transaction_version.encode()],
			"CheckGenesis" => [nothing, self.genesis.encode()],
			"CheckMortality" => [
				Era::mortal(life.blocks.into(), life.birth.0.into()).encode(),
				life.birth.1.encode(),
			],
			"CheckNonce" => [Compact(nonce).encode(), nothing],
			"ChargeTransactionPayment" => [no_tip.encode(), nothing],
			// The fee is paid in the chain's own token.
			"ChargeAssetTxPayment" => [(no_tip, None::<()>).encode(), nothing],
			// The mode `Disabled`, and so no hash.
			"CheckMetadataHash" => [false.encode(), None::<Hash>.encode()],
			_ => Default::default(),
		}
	}

	pub fn sign(
		&self,
		metadata: &Metadata,
		signer: &Signer,
		call: Encoded,
		nonce: Nonce,
		life: Life,
	) -> anyhow::Result<Bytes> {
		let Metadata { calls, extrinsic, .. } = metadata;
		let (mut extension, mut implicit) = (Encoded(Vec::new()), Encoded(Vec::new()));
		for it in &extrinsic.signed_extensions {
			let [sent, signed] = self.extension(&it.identifier, nonce, life);
			ensure!(
				calls.is_value(it.ty.id, &sent) && calls.is_value(it.additional_signed.id, &signed),
				"this chain's transactions have a `{}`, which this program cannot fill in: give a \
				wallet what --print-call prints",
				it.identifier,
			);
			extension.0.extend(sent);
			implicit.0.extend(signed);
		}
		let message = (&call, &extension, &implicit).encode();
		let signature = match message.len() {
			..=256 => signer.sign(&message),
			_ => signer.sign(&blake2_256(&message)),
		};
		let addresses =
			[MultiAddress::<_, ()>::Id(&signer.account).encode(), signer.account.encode()];
		let address = addresses.into_iter().find(|it| calls.is_value(extrinsic.address_ty.id, it));
		let is_multi = calls.path(extrinsic.signature_ty.id) == ["sp_runtime", "MultiSignature"];
		let address = address.filter(|_| is_multi).context(
			"this chain has another kind of account: give a wallet what --print-call prints",
		)?;
		let signed = UncheckedExtrinsic::<_, _, _, _>::new_signed(
			call,
			Encoded(address),
			signature,
			extension,
		);
		Ok(signed.encode().into())
	}
}
