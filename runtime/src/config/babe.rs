//! What is particular to BABE. `aura.rs` has the same names.

use super::consensus::{SessionBlocks, SlotMillis};
use crate::*;
use frame_support::{parameter_types, traits::ConstU32, weights::Weight};
use frame_system::offchain::CreateBare;
use pallet_session::historical::IdentificationTuple;
use sp_consensus_babe::{AllowedSlots, BabeConfiguration, BabeEpochConfiguration};
use sp_core::{ed25519, sr25519};
use sp_runtime::Perbill;
use sp_staking::{
	offence::{OffenceDetails, OffenceSeverity, OnOffenceHandler},
	SessionIndex,
};

/// A slot has a primary author one time in four, and always a secondary one.
pub const EPOCH_CONFIG: BabeEpochConfiguration =
	BabeEpochConfiguration { c: (1, 4), allowed_slots: AllowedSlots::PrimaryAndSecondaryVRFSlots };

parameter_types! {
	/// A session is an epoch, and so is counted in slots.
	pub EpochSlots: u64 = SessionBlocks::get().into();
	/// A report is worth sending for about an era.
	pub ReportLongevity: u64 =
		EpochSlots::get().saturating_mul(timing::EraSessions::<Runtime>::get().into());
}

pub type Engine = Babe;
pub type AuthorIndex = Babe;
pub type Sessions = Babe;

/// The VRF outputs of the epoch before, which are the same on all of an epoch's forks.
pub type CommitteeRandomness = pallet_babe::RandomnessFromOneEpochAgo<Runtime>;

pub type KeyOwners = Historical;
pub type KeyOwnerProof = sp_session::MembershipProof;
pub type GrandpaReports =
	pallet_finality_recovery::EquivocationReports<Runtime, Offences, Historical, ReportLongevity>;
pub type Disabling = pallet_session::disabling::UpToLimitDisablingStrategy;

sp_runtime::impl_opaque_keys! {
	/// A validator's keys, of the types `babe`, `gran` and `wvot`.
	pub struct SessionKeys {
		pub babe: Babe,
		pub grandpa: FinalityRecovery,
		pub weighted_voting: WeightedVoting,
	}
}

/// The session keys of someone who authors and votes with one key.
pub fn session_keys(key: sr25519::Public, grandpa: ed25519::Public) -> SessionKeys {
	SessionKeys { babe: key.into(), grandpa: grandpa.into(), weighted_voting: key.into() }
}

#[cfg(feature = "std")]
pub fn aura_authorities() -> Vec<sp_consensus_aura::sr25519::AuthorityId> {
	Vec::new()
}

pub fn configuration() -> BabeConfiguration {
	let epoch = Babe::current_epoch();
	BabeConfiguration {
		slot_duration: Babe::slot_duration(),
		epoch_length: epoch.duration,
		c: epoch.config.c,
		allowed_slots: epoch.config.allowed_slots,
		authorities: epoch.authorities,
		randomness: epoch.randomness,
	}
}

impl pallet_babe::Config for Runtime {
	type DisabledValidators = Session;
	type EpochChangeTrigger = pallet_babe::ExternalTrigger;
	type EpochDuration = EpochSlots;
	type EquivocationReportSystem =
		pallet_babe::EquivocationReportSystem<Self, Offences, Historical, ReportLongevity>;
	type ExpectedBlockTime = SlotMillis;
	type KeyOwnerProof = KeyOwnerProof;
	type MaxAuthorities = ConstU32<MAX_VALIDATORS>;
	type MaxNominators = ConstU32<0>;
	type WeightInfo = ();
}

impl pallet_offences::Config for Runtime {
	type IdentificationTuple = IdentificationTuple<Self>;
	type OnOffenceHandler = DisableOffenders;
	type RuntimeEvent = RuntimeEvent;
}

/// Disables whoever has equivocated in this era until the validators change, and slashes nobody.
pub struct DisableOffenders;

impl OnOffenceHandler<AccountId, IdentificationTuple<Runtime>, Weight> for DisableOffenders {
	fn on_offence(
		offences: &[OffenceDetails<AccountId, IdentificationTuple<Runtime>>],
		severities: &[Perbill],
		session: SessionIndex,
	) -> Weight {
		let era = pallet_staking::ActiveEra::<Runtime>::get().map_or(0, |era| era.index);
		if pallet_staking::ErasStartSessionIndex::<Runtime>::get(era) <= Some(session) {
			for (offence, severity) in offences.iter().zip(severities) {
				Session::report_offence(offence.offender.0.clone(), OffenceSeverity(*severity));
			}
		}
		let database: frame_support::weights::RuntimeDbWeight =
			<Runtime as frame_system::Config>::DbWeight::get();
		database.reads_writes(4, 1)
	}
}

impl<C> CreateBare<C> for Runtime
where
	RuntimeCall: From<C>,
{
	fn create_bare(call: RuntimeCall) -> UncheckedExtrinsic {
		UncheckedExtrinsic::new_bare(call)
	}
}
