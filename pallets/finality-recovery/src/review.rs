//! Gathers what the decision needs, when it is due, and acts on it.

use crate::{
	certificate::Log,
	decision::{
		chain::{review, Memory, Obstacle, Step, View},
		Height, Reason, Successor,
	},
	state::State,
	Ballots, Config, CurrentSettings, CurrentState, Error, Event, Pallet, Successors, Validators,
	Voters, WeightInfo, LOG_TARGET,
};
use alloc::{collections::BTreeSet, vec::Vec};
use frame_support::pallet_prelude::*;
use sp_consensus_grandpa::AuthorityId;

type Weights<T> = <T as Config>::WeightInfo;

impl<T: Config> Pallet<T> {
	/// Reviews every `change_interval` blocks, and in every block while something is under way.
	pub(crate) fn review_if_due(now: Height) -> Weight {
		let mut state = CurrentState::<T>::get();
		if now < state.next_review {
			return Weights::<T>::quiet_block();
		}
		let mut view = Self::view(&state);
		let successors = view.successor.as_ref().map_or(0, |next| next.voters.len());
		let size = view.voters.len().max(successors).max(view.validators.len()) as u32;
		let enrolled = Self::call_roll(&mut view);

		let sets = (state.set_id, state.successor_at);
		let (is_calm, acting) = match Self::memory().or_else(|| Self::adopt(&state, &view)) {
			Some(memory) => {
				let is_calm = Self::review_heartbeats(&mut state, &view, memory);
				let has_changed = sets != (state.set_id, state.successor_at);
				(is_calm, has_changed.then(|| Weights::<T>::review_handover(size)))
			}
			None => {
				let weight =
					Self::weight_of_reports(size).saturating_add(Weights::<T>::review_ballot(size));
				(Self::review_reports(&mut state), Some(weight))
			}
		};
		state.next_review =
			now.saturating_add(if is_calm { view.settings.change_interval } else { 1 });
		CurrentState::<T>::put(state);
		let enrolling = if enrolled > 0 { Weights::<T>::enrol(enrolled) } else { Weight::zero() };
		acting.unwrap_or_else(|| Weights::<T>::review_ballot(size)).saturating_add(enrolling)
	}

	/// At worst three sets leave the roll, and one joins it.
	pub(crate) fn max_review_weight(voters: u32) -> Weight {
		Self::weight_of_reports(voters)
			.saturating_add(Weights::<T>::review_ballot(voters))
			.max(Weights::<T>::review_handover(voters))
			.saturating_add(Weights::<T>::enrol(voters.saturating_mul(4)))
	}

	/// Whether another change is under way, or the pallet was just added and has seen no session.
	pub(crate) fn is_busy(voters: &[AuthorityId]) -> bool {
		pallet_grandpa::PendingChange::<T>::exists() || voters.is_empty()
	}

	/// All but what has been heard.
	pub(crate) fn view(state: &State<T::Hash>) -> View<AuthorityId, T::Hash> {
		let parent = frame_system::Pallet::<T>::parent_hash();
		let mut view = View::new(Self::now(), parent, CurrentSettings::<T>::get());
		view.set_id = state.set_id;
		view.voters = Voters::<T>::get().into();
		view.successor =
			state.successor_at.map(|at| Successor { at, voters: Successors::<T>::get().into() });
		view.validators =
			Validators::<T>::get().into_iter().map(|it| (it.key, it.benched)).collect();
		view.last_change = state.last_change;
		view.last_forced = state.last_forced.map_or(0, |forced| forced.enacted_at);
		view
	}

	pub(crate) fn memory() -> Option<Memory<Vec<AuthorityId>, T::Hash>> {
		Some(Ballots::<T>::get()?.map(BoundedVec::into_inner))
	}

	/// Leaves version 1, unless that has a change of its own to finish.
	fn adopt(
		state: &State<T::Hash>,
		view: &View<AuthorityId, T::Hash>,
	) -> Option<Memory<Vec<AuthorityId>, T::Hash>> {
		let is_idle = state.anchor.is_none() && !Self::is_busy(&view.voters);
		(is_idle && view.hears_a_majority()).then(|| {
			Self::deposit_event(Event::HeartbeatsAdopted);
			Memory::default()
		})
	}

	/// Has the next reviews hand over to the live, whatever stands in the way.
	pub(crate) fn decree() -> DispatchResult {
		let mut memory = Ballots::<T>::get().ok_or(Error::<T>::NoHeartbeats)?;
		memory.decree();
		Ballots::<T>::put(memory);
		Self::deposit_event(Event::HandoverOrdered);
		Ok(())
	}

	/// Says whether all is calm.
	fn review_heartbeats(
		state: &mut State<T::Hash>,
		view: &View<AuthorityId, T::Hash>,
		mut memory: Memory<Vec<AuthorityId>, T::Hash>,
	) -> bool {
		let anchor = memory.anchor();
		let step = if Self::is_busy(&view.voters) {
			Step::Wait(Obstacle::ChangeInFlight)
		} else {
			review(view, &mut memory)
		};
		let is_calm = matches!(step, Step::Wait(obstacle) if obstacle.is_calm());
		match Self::take_step(state, view, step, (anchor, memory.proposed())) {
			Ok(()) => Ballots::<T>::put(memory.map(BoundedVec::truncate_from)),
			Err(error) => log::warn!(target: LOG_TARGET, "Will try the change again: {error:?}"),
		}
		is_calm
	}

	/// `anchor` is of the ballot that was open before the step, and `proposed` of the one after it. It
	/// changes nothing if it fails.
	fn take_step(
		state: &mut State<T::Hash>,
		view: &View<AuthorityId, T::Hash>,
		step: Step<AuthorityId>,
		(anchor, proposed): (Option<T::Hash>, Option<&Vec<AuthorityId>>),
	) -> DispatchResult {
		let is_fresh = |at| view.settings.is_fresh(at, view.now);
		match step {
			// Reports of version 1 are still taken, but are never enough.
			Step::Wait(Obstacle::NothingToDo) if state.last_report.is_some_and(is_fresh) => {
				Self::wait(state, Reason::TooFewReports)
			}
			Step::Wait(obstacle) => Self::wait(state, obstacle.into()),
			Step::Confirm => Self::confirm(state),
			Step::Standard(voters) => {
				Self::signal_standard(state, voters)?;
				Self::announce(Log::SetId(state.latest_set_id()));
			}
			Step::Open { finalized, voters } => {
				Self::announce(Log::opening(proposed.ok_or("a ballot has no voters")?));
				Self::deposit_event(Event::RecoveryProposed { finalized, voters })
			}
			Step::Call(ballot) => Self::deposit_event(Event::PledgesCalled { ballot }),
			Step::Withdraw => Self::deposit_event(Event::ProposalWithdrawn),
			Step::Force { voters, hint, by_governance } => {
				let chosen: BTreeSet<_> = voters.iter().cloned().collect();
				Self::force(state, voters, 0, hint, by_governance)?;
				Self::bench(|key| !chosen.contains(key));
				Self::announce(Log::SetId(state.set_id));
				if let Some(anchor) = anchor {
					Self::certify(view, anchor);
				}
			}
			_ => return Err("this step is unknown".into()),
		}
		Ok(())
	}

	pub(crate) fn wait(state: &mut State<T::Hash>, reason: Reason) {
		if core::mem::replace(&mut state.waiting, reason) != reason {
			Self::deposit_event(Event::Waiting { reason });
		}
	}
}
