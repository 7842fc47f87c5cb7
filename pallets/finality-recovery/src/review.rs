//! Gathers what the decision needs, when it is due, and acts on it.

use crate::{
	certificate::Log,
	decision::{
		chain::{review, Reason, Step, View, LEAST_ABSENCE},
		Height, Successor,
	},
	memory::Remembered,
	state::State,
	Config, CurrentSettings, Event, Pallet, Successors, Validators, Voters, WeightInfo, LOG_TARGET,
};
use alloc::{collections::BTreeSet, vec::Vec};
use frame_support::pallet_prelude::*;
use sp_consensus_grandpa::AuthorityId;

type Weights<T> = <T as Config>::WeightInfo;

impl<T: Config> Pallet<T> {
	/// Reviews every `change_interval` blocks, and in every block while something is under way.
	pub(crate) fn review_if_due(now: Height) -> Weight {
		let mut state = State::load::<T>();
		let slot = Self::slot();
		let elapsed = state.slot.replace(slot).map_or(0, |last| slot.saturating_sub(last));
		if now < state.next_review && elapsed < LEAST_ABSENCE {
			state.save::<T>();
			return Weights::<T>::quiet_block();
		}
		let noting = Self::note_parent(state.last_change);
		let mut view = Self::view(&state);
		(view.slot, view.elapsed) = (slot, elapsed);
		let successors = view.successor.as_ref().map_or(0, |next| next.voters.len());
		let size = view.voters.len().max(successors).max(view.validators.len()) as u32;
		let enrolled = Self::call_roll(&mut view);

		let (is_calm, acting) = Self::review(&mut state, &view, size);
		state.next_review =
			now.saturating_add(if is_calm { view.settings.change_interval } else { 1 });
		state.save::<T>();
		let enrolling = if enrolled > 0 { Weights::<T>::enrol(enrolled) } else { Weight::zero() };
		acting.saturating_add(enrolling).saturating_add(noting)
	}

	/// At worst three sets leave the roll, and one joins it.
	pub(crate) fn max_review_weight(voters: u32) -> Weight {
		Weights::<T>::review_ballot(voters)
			.max(Weights::<T>::review_handover(voters))
			.max(Weights::<T>::review_seating(voters))
			.saturating_add(Weights::<T>::enrol(voters.saturating_mul(4)))
			.saturating_add(Weights::<T>::note_parent())
	}

	/// Whether another change is under way, or the pallet was just added and has seen no session.
	fn is_busy(voters: &[AuthorityId]) -> bool {
		pallet_grandpa::PendingChange::<T>::exists() || voters.is_empty()
	}

	/// All but what has been heard.
	pub(crate) fn view(state: &State) -> View<AuthorityId, T::Hash> {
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

	/// Says whether all is calm, and what the review weighed. No set has more than `size` keys.
	fn review(state: &mut State, view: &View<AuthorityId, T::Hash>, size: u32) -> (bool, Weight) {
		if Self::is_busy(&view.voters) {
			return (false, Weights::<T>::review_seating(size));
		}
		let mut memory = Remembered::<T>::get();
		let (anchor, sets) = (memory.anchor(), (state.set_id, state.successor_at));
		let (before, step) = (memory.obstacle(), review(view, &mut memory));
		let reason = Reason::from(memory.obstacle());
		if reason != before.into() {
			Self::deposit_event(Event::Waiting { reason });
		}
		let is_calm = matches!(step, Step::Wait(obstacle) if obstacle.is_calm());
		match Self::take_step(state, view, step, (anchor, memory.heirs())) {
			Ok(()) => Remembered::<T>::put(memory),
			Err(error) => log::warn!(target: LOG_TARGET, "Will try the change again: {error:?}"),
		}
		let weight = match sets == (state.set_id, state.successor_at) {
			true => Weights::<T>::review_ballot(size),
			false => Weights::<T>::review_handover(size),
		};
		(is_calm, weight.max(Weights::<T>::review_seating(size)))
	}

	/// `anchor` is of the ballot that was open before the step, and `heirs` are of the one after it.
	/// It changes nothing if it fails.
	fn take_step(
		state: &mut State,
		view: &View<AuthorityId, T::Hash>,
		step: Step<AuthorityId>,
		(anchor, heirs): (Option<T::Hash>, Option<&Vec<AuthorityId>>),
	) -> DispatchResult {
		match step {
			Step::Wait(_) => {}
			Step::Confirm => Self::confirm(state),
			Step::Standard(voters) => {
				Self::signal_standard(state, voters)?;
				Self::announce(Log::SetId(state.latest_set_id()));
			}
			Step::Open { finalized, voters } => {
				Self::announce(Log::opening(heirs.ok_or("a ballot has no heirs")?));
				Self::deposit_event(Event::RecoveryProposed { finalized, voters })
			}
			Step::Call(ballot) => Self::deposit_event(Event::PledgesCalled { ballot }),
			Step::Withdraw => Self::deposit_event(Event::ProposalWithdrawn),
			Step::Force { voters, hint, by_governance } => {
				Self::force(state, voters.clone(), hint, by_governance)?;
				Self::await_justification(view, &voters);
				let chosen = BTreeSet::from_iter(voters);
				Self::bench(|key| !chosen.contains(key));
				Self::announce(Log::SetId(state.set_id));
				if let Some(anchor) = anchor {
					Self::certify(view, anchor);
				}
			}
		}
		Ok(())
	}
}
