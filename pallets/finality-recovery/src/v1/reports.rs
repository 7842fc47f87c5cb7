//! Admitting and recording reports. After version 1 they are still taken and shown, and decide
//! nothing.

use super::Version1;
use crate::{
	decision::{Height, Report},
	Attendance, Config, CurrentSettings, CurrentState, Event, Pallet, Reports, WeightInfo,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;
use frame_system::{pallet_prelude::BlockNumberFor, BlockHash};
use sp_consensus_grandpa::{AuthorityId, AuthoritySignature};
use sp_runtime::RuntimeAppPublic;

/// The blocks in which a report can be included.
const LIFETIME: Height = 8;

/// The bytes that a report signs. No GRANDPA vote starts like them.
#[deprecated(since = "0.1.1", note = "sign `heartbeat_payload`")]
pub fn report_payload<Hash: Encode>(genesis: &Hash, report: &Report<Hash>) -> Vec<u8> {
	(b"finality-recovery/report", genesis, report).encode()
}

impl<T: Config> Version1<T> {
	/// The benchmark is of a chain in version 1. After it, the roll is asked too.
	pub fn weight_of_authorize() -> Weight {
		<T as Config>::WeightInfo::authorize_report().saturating_add(T::DbWeight::get().reads(2))
	}

	/// Gives each of `voters` that lacks one an entry, by which it may report.
	pub fn list_reporters(voters: &[AuthorityId]) {
		for key in voters.iter().filter(|key| !Reports::<T>::contains_key(key)) {
			Reports::<T>::set(key, Some(None));
		}
	}

	/// Everything cheap is checked before the signature.
	pub fn authorize_report(
		_source: TransactionSource,
		voter: &AuthorityId,
		report: &Report<T::Hash>,
		signature: &AuthoritySignature,
	) -> TransactionValidityWithRefund {
		use InvalidTransaction::*;

		let (now, state) = (Pallet::<T>::now(), CurrentState::<T>::get());
		ensure!(CurrentSettings::<T>::get().enabled, Call);
		let previous = match Self::is_running() {
			true => Reports::<T>::get(voter),
			false => {
				Attendance::<T>::contains_key(voter).then(|| Reports::<T>::get(voter).flatten())
			}
		};
		let previous = previous.ok_or(BadSigner)?;
		let (finalized, finalized_hash) = report.finalized;
		ensure!(report.at <= now && finalized <= report.at && finalized < now, Future);
		ensure!(report.at.saturating_add(LIFETIME) >= now, Stale);
		ensure!(previous.is_none_or(|previous| previous.at < report.at), Stale);

		let has_enacted = state.successor_at.is_some_and(|at| at <= finalized);
		ensure!(report.set_id == state.set_id.saturating_add(has_enacted.into()), Stale);
		let anchor = state.anchor.and_then(|(_, hash)| hash);
		ensure!(report.pledge.is_none() || report.pledge == anchor, Stale);
		// A long stall outlives the hash. The pledge still ties the voter to this chain.
		let ours = BlockHash::<T>::try_get(BlockNumberFor::<T>::from(finalized));
		ensure!(ours.is_err() || ours == Ok(finalized_hash), AncientBirthBlock);

		let genesis = BlockHash::<T>::get(BlockNumberFor::<T>::zero());
		ensure!(voter.verify(&report_payload(&genesis, report), signature), BadProof);

		// One place in the pool for each voter, which a newer report takes over.
		let age = Height::MAX.saturating_sub(report.at);
		let validity = ValidTransaction::with_tag_prefix("FinalityRecovery")
			.and_provides(voter)
			.priority(T::ReportPriority::get().saturating_sub(age.into()))
			.longevity(LIFETIME.into())
			.build()?;
		Ok((validity, Weight::zero()))
	}

	pub fn record_report(voter: AuthorityId, report: Report<T::Hash>) {
		let (finalized, pledged) = (report.finalized.0, report.pledge.is_some());
		Reports::<T>::insert(&voter, Some(report));
		CurrentState::<T>::mutate(|state| {
			state.last_report = Some(Pallet::<T>::now());
			state.request_review();
		});
		Pallet::<T>::deposit_event(Event::Reported { voter, finalized, pledged });
	}
}
