//! The least runtime in which `pallet-im-online` takes heartbeats.

use alloc::vec::Vec;
use codec::Encode;
use frame_support::{
	derive_impl,
	pallet_prelude::*,
	traits::{OneSessionHandler, ValidatorSet, ValidatorSetWithIdentification},
};
use frame_system::offchain::{
	CreateAuthorizedTransaction, CreateTransaction, CreateTransactionBase,
};
use pallet_im_online::{sr25519::AuthorityId, Call, Heartbeat};
use sp_runtime::{generic, traits::ConvertInto, AccountId32, MultiSignature, RuntimeAppPublic};

type Extrinsic = generic::UncheckedExtrinsic<AccountId32, RuntimeCall, MultiSignature, ()>;

frame_support::construct_runtime!(
	pub enum Peer {
		System: frame_system,
		ImOnline: pallet_im_online,
	}
);

#[derive_impl(frame_system::config_preludes::SolochainDefaultConfig)]
impl frame_system::Config for Peer {
	type Block = generic::Block<weighted_voting_runtime::Header, Extrinsic>;
}

/// Stored as `pallet-session` stores them.
#[frame_support::storage_alias]
type Validators = StorageValue<Session, Vec<AccountId32>, ValueQuery>;

pub struct Sessions;

impl ValidatorSet<AccountId32> for Sessions {
	type ValidatorId = AccountId32;
	type ValidatorIdOf = ConvertInto;

	fn session_index() -> u32 {
		0
	}

	fn validators() -> Vec<AccountId32> {
		Validators::get()
	}
}

impl ValidatorSetWithIdentification<AccountId32> for Sessions {
	type Identification = AccountId32;
	type IdentificationOf = ConvertInto;
}

impl pallet_im_online::Config for Peer {
	type AuthorityId = AuthorityId;
	type MaxKeys = ConstU32<1_000>;
	type MaxPeerInHeartbeats = ConstU32<0>;
	type NextSessionRotation = ();
	type ReportUnresponsiveness = ();
	type RuntimeEvent = RuntimeEvent;
	type UnsignedPriority = ();
	type ValidatorSet = Sessions;
	type WeightInfo = ();
}

impl CreateTransactionBase<Call<Self>> for Peer {
	type Extrinsic = Extrinsic;
	type RuntimeCall = RuntimeCall;
}

impl CreateTransaction<Call<Self>> for Peer {
	type Extension = ();

	fn create_transaction(call: RuntimeCall, (): ()) -> Extrinsic {
		Extrinsic::new_transaction(call, ())
	}
}

impl CreateAuthorizedTransaction<Call<Self>> for Peer {
	fn create_extension() {}
}

/// Leaves block 1 begun, and returns every validator's heartbeat.
pub fn prepare(count: u32) -> Vec<RuntimeCall> {
	System::set_block_number(1);
	let validators = crate::validators::<AuthorityId>(AuthorityId::ID, count);
	Validators::put(validators.iter().map(|(who, _)| who).collect::<Vec<_>>());
	ImOnline::on_genesis_session(validators.iter().map(|(who, key)| (who, key.clone())));
	let beat = |(authority_index, (_, key)): (u32, &(_, AuthorityId))| {
		let heartbeat =
			Heartbeat { block_number: 1, session_index: 0, authority_index, validators_len: count };
		Call::heartbeat { signature: key.sign(&heartbeat.encode()).unwrap(), heartbeat }.into()
	};
	(0..).zip(&validators).map(beat).collect()
}
