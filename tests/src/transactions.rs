//! Signing and sending.

use crate::{number, Rpc};
use codec::{Decode, Encode};
use serde_json::json;
use sp_core::{Bytes, Pair};
use sp_keyring::Sr25519Keyring;
use sp_runtime::{MultiAddress, MultiSignature};
use weighted_voting_runtime::{
	tx_extension, Balance, Hash, Nonce, RuntimeCall, SessionKeys, UncheckedExtrinsic, UNIT,
};

impl Rpc {
	/// The hash of block 0.
	pub async fn genesis(&self) -> Hash {
		self.decode("chain_getBlockHash", json!([0])).await
	}

	/// Offers a transaction to the pool.
	pub async fn submit(&self, extrinsic: UncheckedExtrinsic) -> Result<(), String> {
		self.try_call("author_submitExtrinsic", json!([Bytes(extrinsic.encode())])).await.map(drop)
	}

	/// Puts a signed call into the pool, and returns its nonce.
	pub async fn queue(
		&self,
		who: Sr25519Keyring,
		call: impl Into<RuntimeCall>,
		tip: Balance,
	) -> Nonce {
		self.queue_encoded(who, call.into(), tip).await
	}

	/// The same for a call of either runtime.
	pub async fn queue_encoded(
		&self,
		who: Sr25519Keyring,
		call: impl Encode,
		tip: Balance,
	) -> Nonce {
		let account = who.to_account_id();
		let nonce = number(&self.call("system_accountNextIndex", json!([account])).await);
		let bytes = self.signer(who).await(call.encode(), nonce, tip);
		self.call("author_submitExtrinsic", json!([bytes])).await;
		nonce
	}

	/// Makes transactions of `who`, each from an encoded call, a nonce and a tip.
	pub async fn signer(&self, who: Sr25519Keyring) -> impl Fn(Vec<u8>, Nonce, Balance) -> Bytes {
		// Asked of the code itself, which is what checks the signature.
		type Version = (String, String, u32, u32, u32, Vec<([u8; 8], u32)>, u32);
		let (_, _, _, spec, _, _, format): Version =
			self.decode("state_call", json!(["Core_version", "0x"])).await;
		let (genesis, pair) = (self.genesis().await, who.pair());
		move |call, nonce, tip| {
			let extension = tx_extension(nonce, tip);
			let payload =
				[&call[..], &(&extension, spec, format, genesis, genesis).encode()].concat();
			let signature = MultiSignature::from(match payload.len() {
				..=256 => pair.sign(&payload),
				_ => pair.sign(&sp_crypto_hashing::blake2_256(&payload)),
			});
			// The format of a signed transaction, version 4.
			let head =
				(0x84u8, MultiAddress::<_, ()>::Id(who.to_account_id()), signature, extension);
			Bytes([head.encode(), call].concat().encode())
		}
	}

	/// Has `who` make new session keys on this node, and registers them.
	pub async fn rotate_keys(&self, who: Sr25519Keyring) -> SessionKeys {
		let owner = Bytes(who.to_account_id().encode());
		let mut generated = self.call("author_rotateKeysWithOwner", json!([owner])).await;
		let [keys, proof] = ["keys", "proof"]
			.map(|it| serde_json::from_value::<Bytes>(generated[it].take()).expect("hex").0);
		let keys = SessionKeys::decode(&mut &keys[..]).expect("the runtime's own type");
		self.send(who, pallet_session::Call::set_keys { keys: keys.clone(), proof }).await;
		keys
	}

	/// Pays for a transfer, and waits for it to be in a block.
	pub async fn transfer(&self, from: Sr25519Keyring) {
		let dest = Sr25519Keyring::Two.to_account_id().into();
		self.send(from, pallet_balances::Call::transfer_keep_alive { dest, value: UNIT }).await;
	}

	/// Waits for the transaction of `who` with `nonce` to be in a block.
	pub async fn included(&self, who: Sr25519Keyring, nonce: Nonce) {
		let params = json!(["AccountNonceApi_account_nonce", Bytes(who.to_account_id().encode())]);
		let is_in = async || self.decode::<Nonce>("state_call", params.clone()).await > nonce;
		self.within(30, "the transaction is in a block", is_in).await;
	}

	/// Sends a signed call, and waits for it to be in a block.
	pub async fn send(&self, who: Sr25519Keyring, call: impl Into<RuntimeCall>) {
		self.included(who, self.queue(who, call, 0).await).await;
	}

	/// The same, as root.
	pub async fn sudo(&self, call: impl Into<RuntimeCall>) {
		self.send(Sr25519Keyring::Alice, pallet_sudo::Call::sudo { call: Box::new(call.into()) })
			.await;
	}

	/// Upgrades the runtime by sudo.
	pub async fn set_code(&self, code: Vec<u8>) {
		let call = Box::new(frame_system::Call::set_code { code }.into());
		let call = pallet_sudo::Call::sudo_unchecked_weight { call, weight: Default::default() };
		self.send(Sr25519Keyring::Alice, call).await;
	}

	/// Sets the voting parameters by sudo. Those not in `parameters` get their defaults.
	pub async fn set_parameters(&self, parameters: serde_json::Value) {
		let parameters = serde_json::from_value(parameters).expect("valid parameters");
		self.sudo(pallet_weighted_voting::Call::set_parameters { parameters }).await;
	}
}
