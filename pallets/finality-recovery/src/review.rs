//! Gathers what the decision needs, when it is due, and acts on it.

use crate::{
	decision::{decide, Candidate, Decision, Height, Proposal, Reason, Settings, Successor, View},
	state::State,
	Config, CurrentSettings, CurrentState, Event, Pallet, Proposed, Reports, Successors,
	Validators, Voters, VotingRecord, WeightInfo,
};
use alloc::{collections::BTreeMap, vec::Vec};
use frame_support::pallet_prelude::*;
use sp_consensus_grandpa::AuthorityId;

impl<T: Config> Pallet<T> {
	/// Reviews every `change_interval` blocks, and in every block while something is under way.
	pub(crate) fn review_if_due(now: Height) -> Weight {
		let mut state = CurrentState::<T>::get();
		if now < state.next_review {
			return <T as Config>::WeightInfo::quiet_block();
		}
		if let Some((_, hash @ None)) = &mut state.anchor {
			*hash = Some(frame_system::Pallet::<T>::parent_hash());
		}
		let view = Self::view(now, CurrentSettings::<T>::get(), &state);
		let successors = view.successor.as_ref().map_or(0, |next| next.voters.len());
		let size = view.voters.len().max(successors).max(view.candidates.len());

		// A forced change is under way, or the pallet was just added and has seen no session.
		let is_busy = pallet_grandpa::PendingChange::<T>::exists() || view.voters.is_empty();
		let decision = if is_busy { Decision::Wait(Reason::ChangeInFlight) } else { decide(&view) };
		let is_calm = matches!(decision, Decision::Wait(Reason::NothingToDo | Reason::SwitchedOff));
		state.next_review =
			now.saturating_add(if is_calm { view.settings.change_interval } else { 1 });
		Self::act(&mut state, &view, decision);
		CurrentState::<T>::put(state);
		Self::review_weight(size as u32)
	}

	pub(crate) fn review_weight(voters: u32) -> Weight {
		<T as Config>::WeightInfo::review_standard(voters)
			.max(<T as Config>::WeightInfo::review_forced(voters))
	}

	fn view(now: Height, settings: Settings, state: &State<T::Hash>) -> View<AuthorityId, T::Hash> {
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
				if core::mem::replace(&mut state.waiting, reason) != reason {
					Self::deposit_event(Event::Waiting { reason });
				}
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
			log::warn!(target: "runtime::finality-recovery", "Will try the change again: {error:?}");
		}
	}
}
