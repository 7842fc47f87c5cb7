//! A small runtime with Aura, GRANDPA, sessions and sudo, and no staking or fees.
//!
//! `docs/adopting.md` quotes each line that is here for weighted voting or finality recovery.

#![cfg_attr(not(feature = "std"), no_std)]

extern crate alloc;

#[cfg(feature = "std")]
include!(concat!(env!("OUT_DIR"), "/wasm_binary.rs"));

mod adopted;
mod apis;
mod base;

pub use apis::RuntimeApi;

use alloc::{borrow::Cow, vec::Vec};
use sp_runtime::{generic, traits::BlakeTwo256, MultiAddress, MultiSignature};

pub type AccountId = sp_runtime::AccountId32;
pub type Hash = sp_core::H256;
type Header = generic::Header<u32, BlakeTwo256>;
type Extrinsic =
	generic::UncheckedExtrinsic<MultiAddress<AccountId, ()>, RuntimeCall, MultiSignature, Checks>;
pub type Block = generic::Block<Header, Extrinsic>;
pub type OpaqueBlock = generic::Block<Header, sp_runtime::OpaqueExtrinsic>;

type Checks = (
	frame_system::AuthorizeCall<Runtime>,
	frame_system::CheckSpecVersion<Runtime>,
	frame_system::CheckGenesis<Runtime>,
	frame_system::CheckNonce<Runtime>,
	frame_metadata_hash_extension::CheckMetadataHash<Runtime>,
	frame_system::CheckWeight<Runtime>,
);

sp_runtime::impl_opaque_keys! {
	pub struct SessionKeys {
		pub aura: Authors,
		pub grandpa: Recovery,
		pub voting: Voting,
	}
}

#[sp_version::runtime_version]
pub const VERSION: sp_version::RuntimeVersion = sp_version::RuntimeVersion {
	spec_name: Cow::Borrowed("example"),
	impl_name: Cow::Borrowed("example"),
	authoring_version: 1,
	spec_version: 1,
	impl_version: 1,
	apis: apis::RUNTIME_API_VERSIONS,
	transaction_version: 1,
	system_version: 1,
};

frame_support::construct_runtime! {
	pub enum Runtime {
		System: frame_system,
		Timestamp: pallet_timestamp,
		Balances: pallet_balances,
		Sudo: pallet_sudo,
		Aura: pallet_aura,
		Grandpa: pallet_grandpa,
		Session: pallet_session,
		Randomness: pallet_insecure_randomness_collective_flip,
		Voting: pallet_weighted_voting,
		Authors: pallet_weighted_voting_authors,
		Recovery: pallet_finality_recovery,
	}
}
