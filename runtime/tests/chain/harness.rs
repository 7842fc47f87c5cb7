//! Builds blocks and transactions.

pub use codec::Encode;
pub use pallet_weighted_voting::{
	rules::{Decimal, Vote},
	Status,
};
pub use serde_json::json;
pub use sp_keyring::Sr25519Keyring::{self as Who, *};
pub use weighted_voting_runtime::*;

use sc_chain_spec::json_merge;
use serde_json::Value;
use sp_consensus_aura::{Slot, AURA_ENGINE_ID};
use sp_runtime::{
	generic::SignedPayload, traits::Header as _, transaction_validity::TransactionValidityError,
	BuildStorage, Digest, DigestItem,
};

pub const FIVE: [Who; 5] = [Alice, Bob, Charlie, Dave, Eve];

/// The `local` preset with `patch` on top.
pub fn genesis(patch: Value) -> sp_io::TestExternalities {
	let mut config = serde_json::to_value(RuntimeGenesisConfig::default()).unwrap();
	json_merge(&mut config, genesis_preset(LOCAL_PRESET).unwrap());
	json_merge(&mut config, patch);
	let config: RuntimeGenesisConfig = serde_json::from_value(config).unwrap();
	let mut state = sp_io::TestExternalities::new(config.build_storage().unwrap());
	state.register_extension(sp_keystore::KeystoreExt::new(
		sp_keystore::testing::MemoryKeystore::new(),
	));
	state
}

/// Runs `test` with block 1 begun.
pub fn on_chain(patch: Value, test: impl FnOnce()) {
	genesis(patch).execute_with(|| {
		begin_block();
		test();
	});
}

pub fn now() -> u32 {
	System::block_number()
}

pub fn hash_of(block: u32) -> Hash {
	Hash::from_low_u64_be(u64::from(block) + 1)
}

pub fn begin_block() {
	begin_block_at(u64::from(now()) + 1);
}

pub fn begin_block_at(slot: u64) {
	let (number, slot) = (now() + 1, Slot::from(slot));
	let digest = Digest { logs: vec![DigestItem::PreRuntime(AURA_ENGINE_ID, slot.encode())] };
	Executive::initialize_block(&Header::new(
		number,
		Hash::zero(),
		Hash::zero(),
		hash_of(now()),
		digest,
	));
	let set_time = pallet_timestamp::Call::set { now: *slot * Aura::slot_duration() };
	apply(UncheckedExtrinsic::new_bare(set_time.into())).unwrap();
}

pub fn next_block() {
	Executive::finalize_block();
	begin_block();
}

/// Goes on for `blocks` blocks. In each, those of `voters` who sit approve the one before.
pub fn run(blocks: u32, voters: &[Who]) {
	for _ in 0..blocks {
		next_block();
		for who in voters {
			let _ = apply(attest(*who, now() - 1, hash_of(now() - 1)));
		}
	}
}

pub fn apply(extrinsic: UncheckedExtrinsic) -> Result<(), TransactionValidityError> {
	Executive::apply_extrinsic(extrinsic).map(|outcome| outcome.unwrap())
}

pub fn profile(who: Who) -> pallet_weighted_voting::ProfileInfo<AccountId> {
	WeightedVoting::profile(&who.to_account_id()).unwrap()
}

/// What a node sends.
pub fn attest(who: Who, round: u32, hash: Hash) -> UncheckedExtrinsic {
	forged(profile(who).seat, who, hash_of(0), round, hash)
}

pub fn forged(
	seat: u16,
	signer: Who,
	genesis: Hash,
	round: u32,
	block_hash: Hash,
) -> UncheckedExtrinsic {
	let signature = signer.sign(&(b"attest", genesis, round, block_hash, 0u8).encode()).into();
	let call = pallet_weighted_voting::Call::attest { round, seat, block_hash, age: 0, signature };
	UncheckedExtrinsic::new_transaction(call.into(), tx_extension(0, 0))
}

pub fn signed(who: Who, call: impl Into<RuntimeCall>) -> UncheckedExtrinsic {
	let extension = tx_extension(System::account_nonce(who.to_account_id()), 0);
	let payload = SignedPayload::new(call.into(), extension).unwrap();
	let signature = payload.using_encoded(|bytes| who.sign(bytes));
	let (call, extension, _) = payload.deconstruct();
	UncheckedExtrinsic::new_signed(call, who.to_account_id().into(), signature.into(), extension)
}
