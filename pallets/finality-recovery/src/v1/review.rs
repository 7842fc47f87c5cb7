//! Gathers what the decision needs, and acts on it.

use crate::{
	decision::{decide, Candidate, Decision, Height, Proposal, Reason, Settings, Successor, View},
	state::{State, Validator},
	Config, CurrentSettings, Event, Pallet, Proposed, Reports, Successors, Validators, Voters,
	VotingRecord, WeightInfo,
};
use alloc::{
	collections::{BTreeMap, BTreeSet},
	vec::Vec,
};
use frame_support::pallet_prelude::*;
use sp_consensus_grandpa::AuthorityId;

/// A node enacts a forced change on importing it, on any fork and for good. The delay lets a
/// short fork lose first.
const FORCED_DELAY: Height = 2;

impl<T: Config> Pallet<T> {
	/// Reviews by version 1, and says whether all is calm.
	pub(crate) fn review_reports(state: &mut State<T::Hash>) -> bool {
		if let Some((_, hash @ None)) = &mut state.anchor {
			*hash = Some(frame_system::Pallet::<T>::parent_hash());
		}
		let view = Self::view_of_reports(Self::now(), CurrentSettings::<T>::get(), state);
		let decision = if Self::is_busy(&view.voters) {
			Decision::Wait(Reason::ChangeInFlight)
		} else {
			decide(&view)
		};
		let is_calm = matches!(decision, Decision::Wait(Reason::NothingToDo | Reason::SwitchedOff));
		Self::act(state, &view, decision);
		is_calm
	}

	pub(crate) fn weight_of_reports(voters: u32) -> Weight {
		<T as Config>::WeightInfo::review_standard(voters)
			.max(<T as Config>::WeightInfo::review_forced(voters))
	}

	fn view_of_reports(
		now: Height,
		settings: Settings,
		state: &State<T::Hash>,
	) -> View<AuthorityId, T::Hash> {
		let voters = Voters::<T>::get().into_inner();
		let successor =
			state.successor_at.map(|at| Successor { at, voters: Successors::<T>::get().into() });
		let proposal = state.anchor.map(|(at, hash)| Proposal {
			anchor: (at, hash.unwrap_or_default()),
			voters: Proposed::<T>::get().into(),
		});

		let any_fresh = state.last_report.is_some_and(|at| settings.is_fresh(at, now));
		let reporters = voters.iter().chain(successor.iter().flat_map(|next| &next.voters));
		let reports = reporters
			.take_while(|_| any_fresh)
			.filter_map(|key| Some((key.clone(), Reports::<T>::get(key)??)))
			.collect();

		let streaks: BTreeMap<_, _> = T::VotingRecord::streaks().into_iter().collect();
		let candidates = Validators::<T>::get().into_iter().map(|validator| Candidate {
			streak: streaks.get(&validator.account).copied().unwrap_or(0),
			key: validator.key,
			benched: validator.benched,
		});
		View {
			now,
			settings,
			set_id: state.set_id,
			candidates: candidates.collect::<Vec<_>>(),
			last_change: state.last_change,
			last_forced: state.last_forced.map_or(0, |forced| forced.enacted_at),
			committing: T::VotingRecord::is_committing(),
			voters,
			successor,
			proposal,
			reports,
		}
	}

	fn act(
		state: &mut State<T::Hash>,
		view: &View<AuthorityId, T::Hash>,
		decision: Decision<AuthorityId>,
	) {
		let outcome = match decision {
			Decision::Wait(reason) => {
				Self::wait(state, reason);
				Ok(())
			}
			Decision::Standard(voters) => Self::signal_standard(state, voters),
			Decision::Confirm => {
				Self::confirm(state);
				Ok(())
			}
			Decision::Propose { voters, finalized } => {
				Self::deposit_event(Event::RecoveryProposed {
					finalized,
					voters: voters.len() as u32,
				});
				Proposed::<T>::put(BoundedVec::truncate_from(voters));
				state.anchor = Some((view.now, None));
				Ok(())
			}
			Decision::Withdraw => {
				Self::deposit_event(Event::ProposalWithdrawn);
				Self::close_proposal(state);
				Ok(())
			}
			Decision::Force { finalized } => Self::force_proposal(state, view, finalized),
		};
		if let Err(error) = outcome {
			log::warn!(target: crate::LOG_TARGET, "Will try the change again: {error:?}");
		}
	}

	fn force_proposal(
		state: &mut State<T::Hash>,
		view: &View<AuthorityId, T::Hash>,
		finalized: Height,
	) -> DispatchResult {
		let voters = Proposed::<T>::get().into_inner();
		Self::force(state, voters.clone(), FORCED_DELAY, finalized, false)?;
		// A live validator that was still waiting for its rotation has nothing to earn back.
		let silent = view.candidates.iter().filter(|candidate| candidate.streak < 0);
		let suspects: BTreeSet<_> =
			silent.map(|candidate| &candidate.key).chain(&view.voters).collect();
		let chosen: BTreeSet<_> = voters.iter().collect();
		Self::bench(|key| suspects.contains(key) && !chosen.contains(key));
		Ok(())
	}

	/// Carries out `note_stalled`, with governance's delay and hint.
	pub(crate) fn force_as_noted(
		state: &mut State<T::Hash>,
		validators: &[Validator<T::AccountId>],
		delay: Height,
		finalized: Height,
	) -> DispatchResult {
		let with_benched = !CurrentSettings::<T>::get().enabled
			|| validators.iter().all(|validator| validator.benched);
		let voters = validators.iter().filter(|validator| with_benched || !validator.benched);
		let voters = voters.map(|validator| validator.key.clone()).collect();
		Self::force(state, voters, delay, finalized, true)
	}
}
