//! The judges' profiles, which have nothing to do with those of the vote on blocks.

use crate::{
	rules::{
		claims::{Answer, Court, Record},
		Profile,
	},
	ClaimId, Config, CurrentCourt, Judges,
};
use alloc::{collections::BTreeMap, vec::Vec};
use core::cmp::Reverse;
use frame_support::pallet_prelude::*;

/// A judge, its record, and the latest claim that has moved that.
pub(crate) type Known<AccountId> = (AccountId, (Record, ClaimId));

/// Reads them all, and gives any account's.
pub(crate) fn profiles<T: Config>(court: &Court) -> impl Fn(&T::AccountId) -> Profile {
	let (known, start) = (Judges::<T>::get(), court.newcomer());
	move |who| {
		let found = known.binary_search_by(|it| it.0.cmp(who)).ok().and_then(|at| known.get(at));
		found.map_or(start, |(_, (record, _))| *record).profile
	}
}

/// If there are then too many, those who answered longest ago are forgotten.
pub(crate) fn learn<T: Config>(
	id: ClaimId,
	answers: impl Iterator<Item = (T::AccountId, Answer)>,
	truth: bool,
) {
	let (court, mut known) = (CurrentCourt::<T>::get(), BTreeMap::from_iter(Judges::<T>::get()));
	for (who, answer) in answers.filter(|(_, answer)| *answer != Answer::Abstain) {
		let (record, latest) = known.entry(who).or_insert((court.newcomer(), id));
		court.learn(record, answer, truth);
		*latest = id.max(*latest);
	}
	let (mut known, most) = (Vec::from_iter(known), T::MaxProfiles::get() as usize);
	if known.len() > most {
		known.sort_by_key(|(_, (_, latest))| Reverse(*latest));
		known.truncate(most);
		known.sort_unstable_by(|one, other| one.0.cmp(&other.0));
	}
	Judges::<T>::put(WeakBoundedVec::force_from(known, None));
}
