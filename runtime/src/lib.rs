//! A proof-of-stake runtime with weighted voting, claims and finality recovery: Aura authors, GRANDPA
//! finalizes, `pallet-staking` elects, and sudo governs.
//!
//! `weighted-voting-runtime-babe` is this source built again, with `config::babe` for `config::aura`.

#![cfg_attr(not(feature = "std"), no_std)]
#![recursion_limit = "256"]

extern crate alloc;

#[cfg(feature = "std")]
include!(concat!(env!("OUT_DIR"), "/wasm_binary.rs"));

mod apis;
mod config;
mod presets;
pub mod timing;

pub use apis::RuntimeApi;
pub use config::engine::SessionKeys;
pub use presets::{genesis_preset, LOCAL_PRESET};

use alloc::{borrow::Cow, vec::Vec};
use sp_runtime::{generic, traits::BlakeTwo256, MultiAddress, MultiSignature};

/// An account: a public key, or the hash of one.
pub type AccountId = sp_runtime::AccountId32;
/// An amount of the token, which has 12 decimals.
pub type Balance = u128;
/// A block's height.
pub type BlockNumber = u32;
/// A block's hash.
pub type Hash = sp_core::H256;
/// An account's count of transactions.
pub type Nonce = u32;
/// The session key that signs votes.
pub type VotingKey = pallet_weighted_voting::sr25519::AuthorityId;

/// One token.
pub const UNIT: Balance = 1_000_000_000_000;

/// The most validators in a session.
pub const MAX_VALIDATORS: u32 = 1_000;

/// The tallied rounds that a block's state keeps.
pub const HISTORY_DEPTH: u32 = 1_024;

/// The checks around every transaction. `CheckWeight` is last so that it reclaims what the others
/// refund; a `WeightReclaim` for that would add over a quarter to the weight of a vote.
pub type TxExtension = (
	frame_system::AuthorizeCall<Runtime>,
	frame_system::CheckNonZeroSender<Runtime>,
	frame_system::CheckSpecVersion<Runtime>,
	frame_system::CheckTxVersion<Runtime>,
	frame_system::CheckGenesis<Runtime>,
	frame_system::CheckMortality<Runtime>,
	frame_system::CheckNonce<Runtime>,
	pallet_transaction_payment::ChargeTransactionPayment<Runtime>,
	frame_system::CheckWeight<Runtime>,
);

/// The extension of a transaction that never expires.
pub fn tx_extension(nonce: Nonce, tip: Balance) -> TxExtension {
	(
		frame_system::AuthorizeCall::new(),
		frame_system::CheckNonZeroSender::new(),
		frame_system::CheckSpecVersion::new(),
		frame_system::CheckTxVersion::new(),
		frame_system::CheckGenesis::new(),
		frame_system::CheckMortality::from(generic::Era::Immortal),
		frame_system::CheckNonce::from(nonce),
		pallet_transaction_payment::ChargeTransactionPayment::from(tip),
		frame_system::CheckWeight::new(),
	)
}

/// A transaction or an inherent.
pub type UncheckedExtrinsic = generic::UncheckedExtrinsic<
	MultiAddress<AccountId, ()>,
	RuntimeCall,
	MultiSignature,
	TxExtension,
>;
/// A block's header.
pub type Header = generic::Header<BlockNumber, BlakeTwo256>;
/// A block.
pub type Block = generic::Block<Header, UncheckedExtrinsic>;
/// A block as the node sees it, which stays the same across runtime upgrades.
pub type OpaqueBlock = generic::Block<Header, sp_runtime::OpaqueExtrinsic>;

/// The round of a transaction that calls `attest`, for a node's pool.
#[cfg(feature = "std")]
pub fn round_of_vote(
	transaction: &sp_runtime::OpaqueExtrinsic,
) -> Option<pallet_weighted_voting::RoundIndex> {
	use codec::{DecodeLimit, Encode};
	// A vote nests no calls, and without a limit a stranger's nested ones would overflow the stack.
	let decode = |mut bytes: &[u8]| UncheckedExtrinsic::decode_with_depth_limit(4, &mut bytes);
	match transaction.using_encoded(decode).ok()?.function {
		RuntimeCall::WeightedVoting(pallet_weighted_voting::Call::attest { round, .. }) => {
			Some(round)
		}
		_ => None,
	}
}

/// Runs blocks.
pub type Executive = frame_executive::Executive<
	Runtime,
	Block,
	frame_system::ChainContext<Runtime>,
	Runtime,
	AllPalletsWithSystem,
>;

/// The runtime's name and versions.
#[cfg(not(babe))]
#[sp_version::runtime_version]
pub const VERSION: sp_version::RuntimeVersion = sp_version::RuntimeVersion {
	spec_name: Cow::Borrowed("weighted-voting"),
	impl_name: Cow::Borrowed("weighted-voting"),
	authoring_version: 1,
	spec_version: 8,
	impl_version: 1,
	apis: apis::RUNTIME_API_VERSIONS,
	transaction_version: 1,
	system_version: 1,
};

/// The runtime's name and versions. A name of its own keeps `set_code` from changing engines.
#[cfg(babe)]
#[sp_version::runtime_version]
pub const VERSION: sp_version::RuntimeVersion = sp_version::RuntimeVersion {
	spec_name: Cow::Borrowed("weighted-voting-babe"),
	impl_name: Cow::Borrowed("weighted-voting"),
	authoring_version: 1,
	spec_version: 8,
	impl_version: 1,
	apis: apis::RUNTIME_API_VERSIONS,
	transaction_version: 1,
	system_version: 1,
};

// Hooks and genesis run in order of indices: a block's author is noted before the session can change,
// staking elects before the first session, and voting and recovery see a new session in its first block.
// FRAME's macro needs a pallet's crate even under a false `cfg`, so the engine's are passed in.
macro_rules! runtime_with {
	($($engine:tt)*) => {
		#[frame_support::runtime]
		mod runtime {
			#[runtime::runtime]
			#[runtime::derive(
				RuntimeCall,
				RuntimeEvent,
				RuntimeError,
				RuntimeOrigin,
				RuntimeFreezeReason,
				RuntimeHoldReason,
				RuntimeTask,
				RuntimeViewFunction
			)]
			pub struct Runtime;

			#[runtime::pallet_index(0)]
			pub type System = frame_system;
			#[runtime::pallet_index(1)]
			pub type Timing = timing;
			#[runtime::pallet_index(3)]
			pub type Timestamp = pallet_timestamp;

			#[runtime::pallet_index(10)]
			pub type Balances = pallet_balances;
			#[runtime::pallet_index(11)]
			pub type TransactionPayment = pallet_transaction_payment;
			#[runtime::pallet_index(12)]
			pub type Sudo = pallet_sudo;

			#[runtime::pallet_index(20)]
			pub type Authorship = pallet_authorship;
			#[runtime::pallet_index(21)]
			pub type Staking = pallet_staking;
			#[runtime::pallet_index(22)]
			pub type Grandpa = pallet_grandpa;
			#[runtime::pallet_index(23)]
			pub type Session = pallet_session;
			#[runtime::pallet_index(24)]
			pub type Historical = pallet_session::historical;

			#[runtime::pallet_index(30)]
			pub type WeightedVoting = pallet_weighted_voting;
			#[runtime::pallet_index(31)]
			pub type FinalityRecovery = pallet_finality_recovery;
			#[runtime::pallet_index(32)]
			pub type VotingPolicy = pallet_weighted_voting::policy;
			#[runtime::pallet_index(34)]
			pub type WeightedClaims = pallet_weighted_claims;

			$($engine)*
		}
	};
}

#[cfg(not(babe))]
runtime_with! {
	#[runtime::pallet_index(2)]
	pub type Aura = pallet_aura;
	#[runtime::pallet_index(4)]
	pub type Randomness = pallet_insecure_randomness_collective_flip;
	#[runtime::pallet_index(33)]
	pub type LiveAuthors = pallet_weighted_voting_authors;
}

#[cfg(babe)]
runtime_with! {
	#[runtime::pallet_index(5)]
	pub type Babe = pallet_babe;
	#[runtime::pallet_index(25)]
	pub type Offences = pallet_offences;
}
