//! Who has which seat: finding, admitting and forgetting validators.

use super::{
	dissents::DissentLog,
	dues::Dues,
	keys::VotingKeys,
	priors::Priors,
	records::{Exclusion, Presence, Record, RecordList},
	rejoin::Rejoins,
};
use crate::{
	clock::{Progress, Schedule},
	Accounts, Config, Error, Seat,
};
use alloc::vec::Vec;
use frame_support::{defensive, pallet_prelude::*};

/// `Accounts` and `Records` in memory. They have the same length and the same vacancies.
pub(crate) struct Roster<T: Config> {
	accounts: Vec<Option<T::AccountId>>,
	pub records: RecordList,
	latest: Progress,
}

impl<T: Config> Roster<T> {
	pub fn load() -> Self {
		let (accounts, records) = (Self::accounts(), RecordList::load::<T>());
		Self { accounts, records, latest: Progress::load::<T>() }
	}

	/// Each seat's validator, at less cost than loading the roster.
	pub fn accounts() -> Vec<Option<T::AccountId>> {
		Accounts::<T>::get().into_inner()
	}

	pub fn save(mut self) {
		while self.records.pop_if(|record| record.is_none()).is_some() {
			self.accounts.pop();
		}
		Accounts::<T>::put(WeakBoundedVec::force_from(self.accounts, None));
		self.records.save::<T>();
	}

	pub fn iter(&self) -> impl Iterator<Item = (Seat, &T::AccountId, &Record)> {
		(0..=Seat::MAX).zip(self.accounts.iter().zip(self.records.iter())).filter_map(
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
		self.records.at_mut(seat)
	}

	pub fn record_of(&mut self, validator: &T::AccountId) -> Result<&mut Record, Error<T>> {
		self.find(validator).and_then(|seat| self.record_mut(seat)).ok_or(Error::UnknownValidator)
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
			all.filter(|seat| self.records.at(*seat).is_none()).take(wanted).collect();
		if seats.len() < wanted {
			let may_go =
				|it: &Exclusion| *it == Exclusion::SteppedOut || it.allows_rejoin::<T>().is_ok();
			let mut former = self.away_for(T::HistoryDepth::get(), may_go);
			former.truncate(wanted.saturating_sub(seats.len()));
			self.forget(&former);
			seats.extend(former);
		}
		seats
	}

	/// Rids every seat of the heights of another chain. Returns how many there are.
	pub fn restart() -> u32 {
		let mut records = RecordList::load::<T>();
		for (seat, record) in (0..=Seat::MAX).zip(records.iter_mut()) {
			record.iter_mut().for_each(Record::restart);
			VotingKeys::<T>::restart(seat);
			DissentLog::<T>::forget(seat);
			Rejoins::<T>::forget(seat);
		}
		Priors::<T>::restart();
		let seats = records.len() as u32;
		records.save::<T>();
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
			VotingKeys::<T>::forget(seat);
			DissentLog::<T>::forget(seat);
			Rejoins::<T>::forget(seat);
		}
		Priors::<T>::forget(seats);
		Dues::<T>::forget(seats);
	}

	fn set(&mut self, seat: Seat, account: Option<T::AccountId>, record: Option<Record>) {
		let index = usize::from(seat);
		match self.accounts.get_mut(index).zip(self.records.get_mut(index)) {
			Some(entry) => (*entry.0, *entry.1) = (account, record),
			None => {
				defensive!("a seat is beyond the roster");
			}
		}
	}
}
