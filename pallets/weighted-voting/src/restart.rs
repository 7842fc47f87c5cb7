//! A chain that is forked off another's state, as for a test, counts its blocks from 0 again.

use crate::{
	chosen::Chosen,
	clock::{Height, Progress, Schedule},
	rounds::{Confirmations, KeptRounds, Rounds},
	session::ElectedHeads,
	validators::Roster,
	Config, WeightInfo, MAX_OPEN_ROUNDS,
};
use frame_support::pallet_prelude::*;

/// In block 1 of such a chain, drops the other's rounds and takes all else that it did to have happened
/// at genesis. Profiles, keys, exclusions and governance's choices stay.
pub(crate) fn restart_if_forked<T: Config>(now: Height) -> Weight {
	if now != 1 || Progress::load::<T>().opened <= now {
		return Weight::zero();
	}
	Rounds::<T>::drop_open();
	Progress::restart::<T>();
	Confirmations::<T>::restart();
	Schedule::restart::<T>(Chosen::<T>::policy().round_interval);
	ElectedHeads::<T>::restart();
	let seats = Roster::<T>::restart();
	// That benchmark loads and stores a full roster. Each seat has three more entries, and ten items
	// stand alone.
	let entries = seats.saturating_mul(3).saturating_add(MAX_OPEN_ROUNDS).saturating_add(10).into();
	T::WeightInfo::auto_rejoin()
		.saturating_add(T::DbWeight::get().reads_writes(entries, entries))
		.saturating_add(KeptRounds::<T>::clear())
}
