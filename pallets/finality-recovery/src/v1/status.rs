//! The parts of the status that are in the terms of version 1.

use super::Version1;
use crate::{
	decision::{Heartbeat, Height, Reason, Report, Settings},
	heartbeats::is_report,
	state::State,
	Config, Pallet, Proposed, Reports, Roll,
};
use alloc::{collections::BTreeMap, vec::Vec};
use frame_system::{pallet_prelude::BlockNumberFor, BlockHash};
use sp_consensus_grandpa::AuthorityId;

type Listed<Hash> = Vec<(AuthorityId, Report<Hash>)>;

/// A proposal's anchor and voters.
type Proposal<Hash> = ((Height, Hash), Vec<AuthorityId>);

impl<T: Config> Version1<T> {
	pub fn proposal(state: &State<T::Hash>) -> Option<Proposal<T::Hash>> {
		let (at, hash) = state.anchor?;
		Some(((at, hash?), Proposed::<T>::get().into()))
	}

	/// The fresh reports, with the heartbeats that say as much, and the reason for waiting.
	pub fn reports(state: &State<T::Hash>, settings: &Settings) -> (Listed<T::Hash>, Reason) {
		let is_fresh = |at: Height| settings.is_fresh(at, Pallet::<T>::now());
		let mut reports = Vec::new();
		if state.last_report.is_some_and(is_fresh) {
			let counts = |it: &Report<_>| is_fresh(it.at) && it.set_id >= state.set_id;
			let stored = Reports::<T>::iter();
			reports.extend(stored.filter_map(|(voter, it)| Some((voter, it.filter(counts)?))));
		}
		let waiting = match state.waiting {
			Reason::NothingToDo if reports.is_empty() || Self::is_running() => {
				return (reports, Reason::NothingToDo)
			}
			// After version 1, no number of reports is enough.
			Reason::NothingToDo => Reason::TooFewReports,
			other => other,
		};
		let heard = Pallet::<T>::heartbeats(Roll::<T>::get().into()).into_iter();
		let news = heard.filter(|(_, it)| is_fresh(it.at) && is_report(it, state.set_id));
		let mut latest: BTreeMap<_, _> = news.map(|(key, it)| (key, Self::as_report(it))).collect();
		latest.extend(reports);
		(latest.into_iter().collect(), waiting)
	}

	/// The finalized block's hash is zero once a stall has outlived it.
	fn as_report(heartbeat: Heartbeat<T::Hash>) -> Report<T::Hash> {
		let Heartbeat { at, set_id, finalized, promise, .. } = heartbeat;
		let hash = BlockHash::<T>::get(BlockNumberFor::<T>::from(finalized));
		let pledge = promise.and_then(|promise| Some(promise.pledge?.ballot.anchor));
		Report { at, set_id, finalized: (finalized, hash), pledge }
	}
}
