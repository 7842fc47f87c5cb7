//! What is particular to Aura. `babe.rs` has the same names.

use super::consensus::{SessionBlocks, SlotMillis};
use crate::*;
use frame_support::traits::{ConstBool, ConstU32};
use sp_consensus_aura::sr25519::AuthorityId;
use sp_core::{ed25519, sr25519};

pub type Engine = Aura;
pub type AuthorIndex = LiveAuthors;
pub type Sessions = pallet_session::PeriodicSessions<SessionBlocks, ConstU32<0>>;

/// It mixes the last 81 block hashes, so authors can bias it: see docs/threats.md.
pub type CommitteeRandomness = Randomness;

// Aura has no reports of equivocation, and this chain takes none for GRANDPA either.
pub type KeyOwners = ();
pub type KeyOwnerProof = sp_core::Void;
pub type GrandpaReports = ();
pub type Disabling = ();

sp_runtime::impl_opaque_keys! {
	/// A validator's keys, of the types `aura`, `gran` and `wvot`.
	pub struct SessionKeys {
		pub aura: LiveAuthors,
		pub grandpa: FinalityRecovery,
		pub weighted_voting: WeightedVoting,
	}
}

/// The session keys of someone who authors and votes with one key.
pub fn session_keys(key: sr25519::Public, grandpa: ed25519::Public) -> SessionKeys {
	SessionKeys { aura: key.into(), grandpa: grandpa.into(), weighted_voting: key.into() }
}

pub fn aura_authorities() -> Vec<AuthorityId> {
	pallet_aura::Authorities::<Runtime>::get().into()
}

impl pallet_aura::Config for Runtime {
	type AllowMultipleBlocksPerSlot = ConstBool<false>;
	type AuthorityId = AuthorityId;
	type DisabledValidators = LiveAuthors;
	type MaxAuthorities = ConstU32<MAX_VALIDATORS>;
	type SlotDuration = SlotMillis;
}

impl pallet_weighted_voting_authors::Config for Runtime {
	type DisabledInSession = Session;
	type EnabledAtGenesis = ConstBool<true>;
	type WeightInfo = pallet_weighted_voting_authors::weights::SubstrateWeight<Self>;
}

impl pallet_insecure_randomness_collective_flip::Config for Runtime {}
