//! Gathers what the decision needs, and acts on it.

use super::Version1;
use crate::{
	decision::{
		chain, decide, Candidate, Decision, Height, Proposal, Reason, Settings, Successor, View,
	},
	state::{State, Validator},
	Config, CurrentSettings, Event, Pallet, Proposed, Reports, Successors, Validators, Voters,
	VotingRecord, WeightInfo,
};
use alloc::{
	collections::{BTreeMap, BTreeSet},
	vec::Vec,
};
use frame_support::{pallet_prelude::*, traits::Defensive};
use sp_consensus_grandpa::AuthorityId;

/// A node enacts a forced change on importing it, on any fork and for good. The delay lets a
/// short fork lose first.
const FORCED_DELAY: Height = 2;

impl<T: Config> Version1<T> {
	/// Stands in for [`Pallet::review`]. It ends version 1 once a majority sends heartbeats, unless
	/// there is a change to finish first.
	pub fn review(
		state: &mut State<T::Hash>,
		heard: &chain::View<AuthorityId, T::Hash>,
		size: u32,
	) -> (bool, Weight) {
		let is_idle = state.anchor.is_none() && !Pallet::<T>::is_busy(&heard.voters);
		if is_idle && heard.hears_a_majority() {
			Pallet::<T>::deposit_event(Event::HeartbeatsAdopted);
			return Pallet::<T>::review(state, heard, Default::default(), size);
		}
		(Self::review_reports(state), Self::weight_of_review(size))
	}

	/// Says whether all is calm.
	fn review_reports(state: &mut State<T::Hash>) -> bool {
		if let Some((_, hash @ None)) = &mut state.anchor {
			*hash = Some(frame_system::Pallet::<T>::parent_hash());
		}
		let view = Self::view_of_reports(Pallet::<T>::now(), CurrentSettings::<T>::get(), state);
		let decision = if Pallet::<T>::is_busy(&view.voters) {
			Decision::Wait(Reason::ChangeInFlight)
		} else {
			decide(&view)
		};
		let is_calm = matches!(decision, Decision::Wait(Reason::NothingToDo | Reason::SwitchedOff));
		Self::act(state, &view, decision);
		is_calm
	}

	/// The heartbeats are read too.
	pub fn weight_of_review(voters: u32) -> Weight {
		<T as Config>::WeightInfo::review_standard(voters)
			.max(<T as Config>::WeightInfo::review_forced(voters))
			.saturating_add(<T as Config>::WeightInfo::review_ballot(voters))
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
			anchor: (at, hash.defensive_unwrap_or_default()),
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
				Pallet::<T>::wait(state, reason);
				Ok(())
			}
			Decision::Standard(voters) => Pallet::<T>::signal_standard(state, voters.clone())
				.map(|()| Self::list_reporters(&voters)),
			Decision::Confirm => Self::replace_set(state, |state| {
				Pallet::<T>::confirm(state);
				Ok(())
			}),
			Decision::Propose { voters, finalized } => {
				Pallet::<T>::deposit_event(Event::RecoveryProposed {
					finalized,
					voters: voters.len() as u32,
				});
				Proposed::<T>::put(BoundedVec::truncate_from(voters));
				state.anchor = Some((view.now, None));
				Ok(())
			}
			Decision::Withdraw => {
				Pallet::<T>::deposit_event(Event::ProposalWithdrawn);
				Self::close_proposal(state);
				Ok(())
			}
			Decision::Force { finalized } => Self::force_proposal(state, view, finalized),
		};
		if let Err(error) = outcome {
			log::warn!(target: crate::LOG_TARGET, "Will try the change again: {error:?}");
		}
	}

	/// Makes a `change` that brings a new set into force, which starts with no reports.
	fn replace_set(
		state: &mut State<T::Hash>,
		change: impl FnOnce(&mut State<T::Hash>) -> DispatchResult,
	) -> DispatchResult {
		let outgoing = Voters::<T>::get().into_iter().chain(Successors::<T>::get());
		change(state)?;
		outgoing.for_each(Reports::<T>::remove);
		Voters::<T>::get().iter().for_each(|key| Reports::<T>::set(key, Some(None)));
		state.last_report = None;
		Ok(())
	}

	fn close_proposal(state: &mut State<T::Hash>) {
		Proposed::<T>::kill();
		state.anchor = None;
	}

	fn force(
		state: &mut State<T::Hash>,
		voters: Vec<AuthorityId>,
		delay: Height,
		finalized: Height,
		by_governance: bool,
	) -> DispatchResult {
		Self::replace_set(state, |state| {
			Pallet::<T>::force(state, voters, delay, finalized, by_governance)
		})?;
		Self::close_proposal(state);
		Ok(())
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
		Pallet::<T>::bench(|key| suspects.contains(key) && !chosen.contains(key));
		Ok(())
	}

	/// Carries out `note_stalled`, with governance's delay and hint.
	pub(super) fn force_as_noted(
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
