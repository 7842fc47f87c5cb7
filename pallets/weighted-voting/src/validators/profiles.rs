//! Every seat's profile, under the scheme in force.

use super::records::{at, Exclusion, Record, RecordList};
use crate::{
	rules::{Calibration, Profile, Prospect, Rules, Scheme},
	Calibrations, Config, Seat,
};
use alloc::vec::Vec;
use frame_support::pallet_prelude::*;

/// `Records` and `Calibrations` in memory, at the same length.
pub(crate) struct Profiles {
	scheme: Scheme,
	pub records: RecordList,
	calibrations: Vec<Option<Calibration>>,
}

impl Profiles {
	pub fn load<T: Config>(scheme: Scheme) -> Self {
		let records = RecordList::load::<T>();
		let mut calibrations = match scheme {
			Scheme::Multiplicative => Vec::new(),
			_ => Calibrations::<T>::get().into_inner(),
		};
		calibrations.resize(records.len(), None);
		Self { scheme, records, calibrations }
	}

	pub fn save<T: Config>(self) {
		self.records.save::<T>();
		if self.scheme != Scheme::Multiplicative {
			Calibrations::<T>::put(WeakBoundedVec::force_from(self.calibrations, None));
		}
	}

	#[inline]
	pub fn of(&mut self, seat: Seat) -> Option<(&mut Record, &mut Option<Calibration>)> {
		let index = usize::from(seat);
		self.records.get_mut(index)?.as_mut().zip(self.calibrations.get_mut(index))
	}

	/// What the seat's suspension goes by.
	pub fn standing(&self, seat: Seat) -> Option<Profile> {
		let Record { reputation, exclusion, .. } = self.records.at(seat)?;
		let standing = self.scheme.standing(reputation, at(&self.calibrations, seat));
		// Then it was suspended under the other scheme, and this one has not seen it fail.
		let is_outdated =
			matches!(exclusion, Some(Exclusion::Unreliable(_))) && standing >= Profile::HALF;
		Some(if is_outdated { reputation.profile.min(Profile::HALF) } else { standing })
	}

	/// Where each seat's weight starts from, before the open rounds.
	pub fn prospects(self) -> Vec<Option<Prospect>> {
		let prospect = |(record, calibration): (&Option<Record>, _)| {
			record.map(|it| Prospect::new(self.scheme, it.reputation, calibration, it.is_barred()))
		};
		self.records.iter().zip(self.calibrations).map(prospect).collect()
	}

	/// Ends this scheme. Any scheme starts from the profiles alone.
	pub fn retire<T: Config>(mut self, rules: &Rules) {
		for (record, calibration) in self.records.iter_mut().zip(self.calibrations) {
			if let Some((record, calibration)) = record.as_mut().zip(calibration) {
				calibration.hand_back(rules, &mut record.reputation);
			}
		}
		self.records.save::<T>();
		Calibrations::<T>::kill();
	}
}
