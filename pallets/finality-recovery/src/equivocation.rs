//! Reports of GRANDPA equivocation, for voter sets that change in mid-session.

use crate::{decision::SetId, Config};
use alloc::vec::Vec;
use frame_support::{pallet_prelude::*, traits::KeyOwnerProofSystem};
use frame_system::{offchain::CreateBare, pallet_prelude::BlockNumberFor};
use pallet_grandpa::{
	EquivocationOffence, EquivocationReportSystem, Error, SetIdSession, TimeSlot,
};
use sp_consensus_grandpa::{check_equivocation_proof, AuthorityId, EquivocationProof, KEY_TYPE};
use sp_runtime::KeyTypeId;
use sp_session::{GetSessionNumber, GetValidatorCount};
use sp_staking::{
	offence::{OffenceReportSystem, ReportOffence},
	SessionIndex,
};

type Evidence<T> = (
	EquivocationProof<<T as frame_system::Config>::Hash, BlockNumberFor<T>>,
	<T as pallet_grandpa::Config>::KeyOwnerProof,
);

/// Takes the place of `pallet_grandpa::EquivocationReportSystem`, with the same parameters.
///
/// That gives each session to one voter set. So in a session in which the set changes, it refuses
/// reports against the old set, and in session 0 against the new ones. This takes them all.
///
/// A set can be reported for `MaxSetIdSessionEntries` sessions, however many changes come between. A voter
/// that is suspended is in no session, and so cannot be reported.
pub struct EquivocationReports<T, Offences, Owners, Longevity>(
	PhantomData<(T, Offences, Owners, Longevity)>,
);

/// Whether `session` is one of the set's, or borders on them.
fn is_near<T: Config>(set_id: SetId, session: SessionIndex) -> bool {
	let first = set_id.checked_sub(1).map_or(Some(0), SetIdSession::<T>::get);
	let bounds = first.zip(SetIdSession::<T>::get(set_id));
	bounds.is_some_and(|(first, last)| (first..=last.saturating_add(1)).contains(&session))
}

impl<T, Offences, Owners, Longevity> OffenceReportSystem<Option<T::AccountId>, Evidence<T>>
	for EquivocationReports<T, Offences, Owners, Longevity>
where
	T: Config + pallet_authorship::Config + CreateBare<pallet_grandpa::Call<T>>,
	Offences: ReportOffence<
		T::AccountId,
		Owners::IdentificationTuple,
		EquivocationOffence<Owners::IdentificationTuple>,
	>,
	Owners: KeyOwnerProofSystem<
		(KeyTypeId, AuthorityId),
		Proof = T::KeyOwnerProof,
		IdentificationTuple: Clone,
	>,
	Longevity: Get<u64>,
{
	type Longevity = Longevity;

	fn publish_evidence(evidence: Evidence<T>) -> Result<(), ()> {
		EquivocationReportSystem::<T, Offences, Owners, Longevity>::publish_evidence(evidence)
	}

	fn check_evidence(evidence: Evidence<T>) -> Result<(), TransactionValidityError> {
		EquivocationReportSystem::<T, Offences, Owners, Longevity>::check_evidence(evidence)
	}

	fn process_evidence(
		sender: Option<T::AccountId>,
		(votes, owner): Evidence<T>,
	) -> DispatchResult {
		let time_slot = TimeSlot { set_id: votes.set_id(), round: votes.round() };
		let (key, session_index) = (votes.offender().clone(), owner.session());
		let is_proven =
			is_near::<T>(time_slot.set_id, session_index) && check_equivocation_proof(votes);
		ensure!(is_proven, Error::<T>::InvalidEquivocationProof);
		let offence = EquivocationOffence {
			time_slot,
			session_index,
			validator_set_count: owner.validator_count(),
			offender: Owners::check_proof((KEY_TYPE, key), owner)
				.ok_or(Error::<T>::InvalidKeyOwnershipProof)?,
		};
		let reporters = Vec::from_iter(sender.or_else(pallet_authorship::Pallet::<T>::author));
		Offences::report_offence(reporters, offence)
			.map_err(|_| Error::<T>::DuplicateOffenceReport.into())
	}
}
