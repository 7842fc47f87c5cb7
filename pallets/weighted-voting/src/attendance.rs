//! Who of the session is voting, for pallets that act on it.

use crate::{
	chosen::Chosen,
	session::{ElectedHeads, Election, Seating},
	validators::{Presence, RecordList, Roster, VotingKeys},
	Config, Pallet, Seat,
};
use alloc::{collections::BTreeSet, vec::Vec};

/// How the session's validators have voted of late.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attendance {
	/// How many were elected, with those who are left out of the session.
	pub elected: u32,
	/// Each validator's [`streak`](crate::ProfileInfo::streak), in the session's order. It is the lowest for one
	/// that is suspended, disabled or stepped out, and 0 for one that has no voting key or has not sat yet.
	pub streaks: Vec<i32>,
}

impl<T: Config> Pallet<T> {
	/// The elected whom the next session leaves out for their votes or by their own wish, and who may
	/// come back with no word from governance. A caller on chain must weigh this.
	pub fn left_out() -> Vec<T::AccountId> {
		let roster = Roster::<T>::load();
		let barred = roster.iter().filter(|(.., record)| record.is_suspended_by_governance());
		let barred: BTreeSet<_> = barred.map(|(_, account, _)| account).collect();
		let is_left_out = |(account, passes): &(_, bool)| !passes && !barred.contains(account);
		Election::<T>::latest()
			.into_iter()
			.filter(is_left_out)
			.map(|(account, _)| account)
			.collect()
	}

	/// How many were elected, and the seat and account of each who may vote now, in order of seats. A caller on
	/// chain must weigh this.
	pub fn electorate() -> (u32, Vec<(Seat, T::AccountId)>) {
		let roster = Roster::<T>::load();
		let eligible = roster.iter().filter(|(.., record)| record.is_eligible());
		let members: Vec<_> = eligible.map(|(seat, account, _)| (seat, account.clone())).collect();
		(ElectedHeads::<T>::now().max(members.len() as u32), members)
	}

	/// The holder of `seat`, and its latest voting key. This is one read.
	pub fn holder(seat: Seat) -> Option<(T::AccountId, T::AuthorityId)> {
		let mut found = VotingKeys::<T>::of(seat)?;
		Some((found.validator, found.keys.pop()?.1))
	}

	/// `None` while voting is paused. A caller on chain must weigh this.
	pub fn attendance() -> Option<Attendance> {
		if Chosen::<T>::is_paused() {
			return None;
		}
		let records = RecordList::load::<T>();
		let streak = |seat: Option<_>| match seat.and_then(|seat| records.at(seat)) {
			Some(it) if it.is_eligible() => it.streak,
			Some(it) if it.presence != Presence::AwaitingKey => i32::MIN,
			_ => 0,
		};
		let streaks: Vec<_> = Seating::<T>::in_order().into_iter().map(streak).collect();
		let elected = ElectedHeads::<T>::now().max(streaks.len() as u32);
		Some(Attendance { elected, streaks })
	}
}
