//! An open claim, from the choice of its judges to its verdict.

use crate::{
	answers::Given,
	docket::{now, Ruling},
	judges,
	rules::claims::Answer,
	ClaimId, Config, CurrentCourt, Error, Event, Hearings, OnVerdict, Pallet, Rulings, Seals,
	Voting, WeightInfo, MAX_OPEN,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;
use pallet_weighted_voting::Seat;
use sp_runtime::traits::Hash;

#[derive(Encode, Decode, MaxEncodedLen, TypeInfo)]
#[scale_info(skip_type_params(T))]
#[codec(mel_bound())]
pub(crate) struct Hearing<T: Config> {
	pub id: ClaimId,
	/// The hash of the id and the claim, by which answers name it. On another fork, the id may be another claim's.
	pub subject: T::Hash,
	pub is_by_account: bool,
	pub opened: u32,
	pub period: u32,
	pub elected: u32,
	/// The seats that could vote when it opened, in order.
	pub panel: WeakBoundedVec<Seat, T::MaxValidators>,
	/// How many of them have sealed an answer.
	pub sealed: u32,
	/// How many have revealed it.
	pub revealed: u32,
}

impl<T: Config> Hearing<T> {
	/// Whether block `now` takes seals. It takes no revealed answer then, so none can be copied.
	pub fn is_sealing(&self, now: u32) -> bool {
		now.abs_diff(self.opened) <= self.period / 2 && (self.sealed as usize) < self.panel.len()
	}

	fn is_due(&self, now: u32) -> bool {
		now.abs_diff(self.opened) >= self.period
			|| (!self.is_sealing(now) && self.revealed == self.sealed)
	}
}

pub(crate) fn begin<T: Config>(
	id: ClaimId,
	claim: &T::Claim,
	period: u32,
	is_by_account: bool,
) -> Result<(), Error<T>> {
	let mut all = Hearings::<T>::get();
	let by_accounts = all.iter().filter(|it| it.is_by_account).count() as u32;
	ensure!(!is_by_account || by_accounts < MAX_OPEN / 2, Error::<T>::TooManyOpen);
	let (elected, members) = Voting::<T>::electorate();
	let hearing = Hearing {
		id,
		subject: T::Hashing::hash_of(&(id, claim)),
		is_by_account,
		opened: now::<T>(),
		period,
		elected,
		panel: WeakBoundedVec::force_from(
			members.into_iter().map(|(seat, _)| seat).collect(),
			None,
		),
		sealed: 0,
		revealed: 0,
	};
	all.try_push(hearing).map_err(|_| Error::<T>::TooManyOpen)?;
	Hearings::<T>::put(all);
	Ok(())
}

/// Gives the oldest claim that is due its verdict, and returns the weight of that.
pub(crate) fn close_one<T: Config>(now: u32) -> Weight {
	let mut all = Hearings::<T>::get();
	let Some(due) = all.iter().position(|it| it.is_due(now)) else {
		return <T as Config>::WeightInfo::wait();
	};
	let Hearing { id, subject, elected, panel, .. } = all.remove(due);
	Hearings::<T>::put(all);

	let court = CurrentCourt::<T>::get();
	let profile_of = judges::profiles::<T>(&court);
	let answer_of = |seat: &Seat| {
		let (who, _) = Voting::<T>::holder(*seat)?;
		let answer = match Seals::<T>::get(seat).iter().find(|(it, _)| *it == subject) {
			None => Answer::Abstain,
			Some((_, Given::Sealed(_))) => Answer::Withhold,
			Some((_, Given::Revealed(approves))) => Answer::from(*approves),
		};
		let profile = profile_of(&who);
		Some((who, answer, profile))
	};
	let answers: Vec<_> = panel.iter().filter_map(answer_of).collect();
	let (verdict, tally) =
		court.decide(answers.iter().map(|(_, answer, profile)| (*answer, *profile)), elected);
	let answers = WeakBoundedVec::force_from(answers, None);
	Rulings::<T>::insert(id, Ruling { verdict, tally, rules: court.rules, elected, answers });
	Pallet::<T>::deposit_event(Event::Judged { id, verdict });
	T::OnVerdict::on_verdict(id, verdict);
	<T as Config>::WeightInfo::close(panel.len() as u32).saturating_add(T::OnVerdict::weight())
}
