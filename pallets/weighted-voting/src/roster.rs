//! Who has which seat: finding, admitting and forgetting validators.

use crate::{
	records::{self, at, at_mut, Exclusion, Presence, Record},
	schedule::Schedule,
	Accounts, Config, Latest, Pallet, Progress, Records, Seat,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;

/// `Accounts` and `Records` in memory. They have the same length and the same vacancies.
pub(crate) struct Roster<T: Config> {
	accounts: Vec<Option<T::AccountId>>,
	pub records: Vec<Option<Record>>,
	latest: Progress,
}

impl<T: Config> Roster<T> {
	pub fn load() -> Self {
		let (accounts, records) =
			(Accounts::<T>::get().into_inner(), Records::<T>::get().into_inner());
		Self { accounts, records, latest: Latest::<T>::get() }
	}

	pub fn save(mut self) {
		while self.records.pop_if(|record| record.is_none()).is_some() {
			self.accounts.pop();
		}
		Accounts::<T>::put(WeakBoundedVec::force_from(self.accounts, None));
		records::save::<T>(self.records);
	}

	pub fn iter(&self) -> impl Iterator<Item = (Seat, &T::AccountId, &Record)> {
		(0..=Seat::MAX).zip(self.accounts.iter().zip(&self.records)).filter_map(
			|(seat, (account, record))| Some((seat, account.as_ref()?, record.as_ref()?)),
		)
	}

	/// Those who are suspended, or have stepped out.
	pub fn excluded(&self) -> impl Iterator<Item = &T::AccountId> {
		self.iter().filter_map(|(_, account, record)| record.exclusion.map(|_| account))
	}

	pub fn find(&self, validator: &T::AccountId) -> Option<Seat> {
		self.iter().find(|(_, account, _)| *account == validator).map(|(seat, ..)| seat)
	}

	pub fn record_mut(&mut self, seat: Seat) -> Option<&mut Record> {
		at_mut(&mut self.records, seat)
	}

	/// Seats a newcomer at 1/2, as one that is not in the session yet.
	pub fn admit(&mut self, validator: &T::AccountId) -> Option<Seat> {
		let seat = self.vacancies(1).pop()?;
		self.occupy(seat, validator);
		Some(seat)
	}

	pub fn occupy(&mut self, seat: Seat, validator: &T::AccountId) {
		let length = self.records.len().max(usize::from(seat).saturating_add(1));
		self.accounts.resize(length, None);
		self.records.resize(length, None);
		let record = Record::new(Presence::Away(self.latest.opened));
		self.set(seat, Some(validator.clone()), Some(record));
	}

	/// Up to `wanted` free seats, lowest first.
	///
	/// When they run short, those who left longest ago are forgotten early, provided that no kept
	/// round names them and that they could end any exclusion by themselves anyway.
	pub fn vacancies(&mut self, wanted: usize) -> Vec<Seat> {
		let all = (0..=Seat::MAX).take(T::MaxProfiles::get() as usize);
		let mut seats: Vec<_> =
			all.filter(|seat| at(&self.records, *seat).is_none()).take(wanted).collect();
		if seats.len() < wanted {
			let may_go = |it: &Exclusion| {
				*it == Exclusion::SteppedOut || Pallet::<T>::may_rejoin(it).is_ok()
			};
			let mut former = self.away_for(T::HistoryDepth::get(), may_go);
			former.truncate(wanted.saturating_sub(seats.len()));
			self.forget(&former);
			seats.extend(former);
		}
		seats
	}

	/// Forgets those who left `ForgetAfter` rounds ago. An exclusion outlasts that.
	pub fn forget_departed(&mut self) {
		self.forget(&self.away_for(T::ForgetAfter::get(), |_| false));
	}

	/// Those who left at least `rounds` tallied rounds ago, earliest first.
	fn away_for(&self, rounds: u32, may_go: impl Fn(&Exclusion) -> bool) -> Vec<Seat> {
		let (schedule, mut former) = (Schedule::load::<T>(), Vec::new());
		for (seat, _, record) in self.iter() {
			let Presence::Away(since) = record.presence else { continue };
			if schedule.rounds_between(since, self.latest.tallied) >= rounds
				&& record.exclusion.as_ref().is_none_or(&may_go)
			{
				former.push((since, seat));
			}
		}
		former.sort_unstable();
		former.into_iter().map(|(_, seat)| seat).collect()
	}

	fn forget(&mut self, seats: &[Seat]) {
		if seats.is_empty() {
			return;
		}
		for &seat in seats {
			self.set(seat, None, None);
			Pallet::<T>::forget_keys(seat);
			Pallet::<T>::forget_dissents(seat);
			Pallet::<T>::forget_relapse(seat);
		}
		Pallet::<T>::forget_priors(seats);
	}

	fn set(&mut self, seat: Seat, account: Option<T::AccountId>, record: Option<Record>) {
		let index = usize::from(seat);
		if let Some(entry) = self.accounts.get_mut(index).zip(self.records.get_mut(index)) {
			(*entry.0, *entry.1) = (account, record);
		}
	}
}
