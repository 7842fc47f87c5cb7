//! A thousand validators and a few users, and what they send.

use codec::Encode;
use pallet_finality_recovery::{decision::Heartbeat, heartbeat_payload};
use pallet_weighted_voting::attest_payload;
use serde_json::{json, Value};
use sp_core::{ed25519, sr25519, Pair};
use sp_runtime::generic::SignedPayload;
use weighted_voting_runtime::*;

pub const USERS: usize = 10;

pub struct Senders {
	/// In order of seats.
	validators: Vec<(AccountId, sr25519::Pair, ed25519::Pair)>,
}

fn feeless(call: impl Into<RuntimeCall>) -> UncheckedExtrinsic {
	UncheckedExtrinsic::new_transaction(call.into(), tx_extension(0, 0))
}

impl Senders {
	pub fn new() -> Self {
		let keys = |index: u32| {
			let seed = sp_io::hashing::blake2_256(&index.encode());
			let key = sr25519::Pair::from_seed(&seed);
			(key.public().into(), key, ed25519::Pair::from_seed(&seed))
		};
		Self { validators: (0..MAX_VALIDATORS).map(keys).collect() }
	}

	/// Finality recovery has its defaults, and no session ends.
	pub fn genesis(&self) -> Value {
		let each = |entry: &dyn Fn(&AccountId, Value) -> Value| -> Vec<Value> {
			let one = |(who, sr, ed): &(_, sr25519::Pair, ed25519::Pair)| {
				let (key, grandpa) = (sr.public(), ed.public());
				entry(who, json!({"aura": key, "grandpa": grandpa, "weighted_voting": key}))
			};
			self.validators.iter().map(one).collect()
		};
		json!({
			"timing": {"sessionBlocks": 2_400},
			"balances": {"balances": each(&|who, _| json!([who, 1_000_000 * UNIT]))},
			"session": {"keys": each(&|who, keys| json!([who, who, keys]))},
			"staking": {
				"stakers": each(&|who, _| json!([who, who, 100_000 * UNIT, "Validator"])),
				"validatorCount": MAX_VALIDATORS,
			},
			"weightedVoting": {"priors": each(&|who, _| json!([who, "0.9"]))},
		})
	}

	/// Puts the validators in the order of `seat_of`.
	pub fn sort(&mut self, seat_of: impl Fn(&AccountId) -> u16) {
		self.validators.sort_by_key(|(who, ..)| seat_of(who));
	}

	pub fn votes(&self, genesis: Hash, best: &Header) -> Vec<UncheckedExtrinsic> {
		let (round, block_hash, age) = (best.number, best.hash(), 0);
		let payload = attest_payload(&genesis, round, &block_hash, age);
		let vote = |(seat, (_, key, _)): (u16, &(_, sr25519::Pair, _))| {
			let signature = key.sign(&payload).into();
			feeless(pallet_weighted_voting::Call::attest {
				round,
				seat,
				block_hash,
				age,
				signature,
			})
		};
		(0..).zip(&self.validators).map(vote).collect()
	}

	/// Those that are due if each validator sends one every `period` blocks.
	pub fn heartbeats(
		&self,
		genesis: Hash,
		best: &Header,
		finalized: u32,
		period: usize,
	) -> Vec<UncheckedExtrinsic> {
		let heartbeat = Heartbeat {
			at: best.number,
			parent: best.parent_hash,
			set_id: 0,
			finalized,
			is_stalled: false,
			is_ready: true,
			anchor: None,
			promise: None,
		};
		let payload = heartbeat_payload(&genesis, &heartbeat);
		let send = |(.., key): &(_, _, ed25519::Pair)| {
			let (signature, key) = (key.sign(&payload).into(), key.public().into());
			feeless(pallet_finality_recovery::Call::heartbeat { key, heartbeat, signature })
		};
		self.validators
			.iter()
			.skip(best.number as usize % period)
			.step_by(period)
			.map(send)
			.collect()
	}

	/// A transfer from each user, whose next nonce `nonce_of` gives.
	pub fn transfers(
		&self,
		genesis: Hash,
		nonce_of: impl Fn(&AccountId) -> anyhow::Result<Nonce>,
	) -> anyhow::Result<Vec<UncheckedExtrinsic>> {
		let transfer = |(who, key, _): &(AccountId, sr25519::Pair, _)| {
			let dest = self.validators[USERS].0.clone().into();
			let call = pallet_balances::Call::transfer_keep_alive { dest, value: UNIT };
			let (spec, format) = (VERSION.spec_version, VERSION.transaction_version);
			let implicit = ((), (), spec, format, genesis, genesis, (), (), ());
			let payload = SignedPayload::from_raw(
				RuntimeCall::from(call),
				tx_extension(nonce_of(who)?, 0),
				implicit,
			);
			let signature = payload.using_encoded(|bytes| key.sign(bytes));
			let (call, extension, _) = payload.deconstruct();
			Ok(UncheckedExtrinsic::new_signed(
				call,
				who.clone().into(),
				signature.into(),
				extension,
			))
		};
		self.validators.iter().take(USERS).map(transfer).collect()
	}
}
