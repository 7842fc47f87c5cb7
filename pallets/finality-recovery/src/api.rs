//! What a node asks of the runtime.

use crate::{
	decision::{Height, Reason, Report, SetId, Settings},
	Call, Config, CurrentSettings, CurrentState, ForcedChange, Pallet, Proposed, Reports,
	Successors, Voters,
};
use alloc::vec::Vec;
use codec::{Decode, Encode};
use frame_system::offchain::SubmitTransaction;
use scale_info::TypeInfo;
use sp_consensus_grandpa::{AuthorityId, AuthoritySignature};

/// What the pallet sees, what it has done, and why it is waiting.
#[derive(Clone, Debug, PartialEq, Eq, Encode, Decode, TypeInfo)]
#[non_exhaustive]
pub struct Status<Hash> {
	/// Governance's choices.
	pub settings: Settings,
	/// The id of `voters`.
	pub set_id: SetId,
	/// The latest set known to be in force.
	pub voters: Vec<AuthorityId>,
	/// The unconfirmed standard change: its block and its voters.
	pub successor: Option<(Height, Vec<AuthorityId>)>,
	/// The open proposal, from the block after its anchor: the anchor and the proposed voters.
	pub proposal: Option<((Height, Hash), Vec<AuthorityId>)>,
	/// The voters' and successors' reports from the last window.
	pub reports: Vec<(AuthorityId, Report<Hash>)>,
	/// The latest forced change.
	pub last_forced: Option<ForcedChange>,
	/// How many forced changes there have been.
	pub forced_changes: u32,
	/// Why the latest review that did nothing did so.
	pub waiting: Reason,
}

sp_api::decl_runtime_apis! {
	/// The state of finality recovery, and the way in for reports. A runtime implements each method
	/// with the pallet's function of the same name.
	pub trait FinalityRecoveryApi {
		/// What the pallet sees, what it has done, and why it is waiting.
		fn status() -> Status<Block::Hash>;

		/// Puts a report into the pool, and says whether the pool took it. It needs the off-chain
		/// transaction pool extension.
		fn submit_report(
			voter: AuthorityId,
			report: Report<Block::Hash>,
			signature: AuthoritySignature,
		) -> bool;
	}
}

impl<T: Config> Pallet<T> {
	/// See [`FinalityRecoveryApi::status`]. It reads every report, so it is not for use on chain.
	pub fn status() -> Status<T::Hash> {
		let (settings, state) = (CurrentSettings::<T>::get(), CurrentState::<T>::get());
		let is_fresh = |at: Height| settings.is_fresh(at, Self::now());
		let mut reports = Vec::new();
		if state.last_report.is_some_and(is_fresh) {
			reports.extend(Reports::<T>::iter().filter_map(|(voter, report)| {
				Some((voter, report.filter(|report| is_fresh(report.at))?))
			}));
		}
		Status {
			settings,
			set_id: state.set_id,
			voters: Voters::<T>::get().into(),
			successor: state.successor_at.map(|at| (at, Successors::<T>::get().into())),
			proposal: state
				.anchor
				.and_then(|(at, hash)| Some(((at, hash?), Proposed::<T>::get().into()))),
			reports,
			last_forced: state.last_forced,
			forced_changes: state.forced_changes,
			waiting: state.waiting,
		}
	}

	/// See [`FinalityRecoveryApi::submit_report`].
	pub fn submit_report(
		voter: AuthorityId,
		report: Report<T::Hash>,
		signature: AuthoritySignature,
	) -> bool {
		let call = Call::report { voter, report, signature };
		let transaction = T::create_authorized_transaction(call.into());
		SubmitTransaction::<T, Call<T>>::submit_transaction(transaction).is_ok()
	}
}
