//! One round, whole: the tally, the updates and the suspensions.

use crate::{Calibration, Policy, Rejection, Reputation, Rules, Tally, Vote, VoteWeight};
use alloc::vec::Vec;

/// The validators that [`Rules::hold_round`] counts and changes, however they are kept.
pub trait Electorate {
	/// Names a validator. Among equal profiles, the least is suspended first.
	type Id: Copy + Ord;

	/// Takes note of a member's vote, and gives the weight of its profile by `rules`. `None` leaves
	/// the member out of the round, as if it had not sat.
	fn weigh(&mut self, rules: &Rules, id: Self::Id, vote: Vote) -> Option<VoteWeight>;

	/// What the rules remember of a member.
	fn reputation(&mut self, id: Self::Id) -> Option<(&mut Reputation, &mut Option<Calibration>)>;

	/// How many validators could sit on the next committee. Suspensions leave `min_validators` of them,
	/// and enough of the [`elected`](Self::elected) to make the turnout.
	fn active(&self) -> u32;

	/// How many heads the round's turnout is measured against, if that is more than its members.
	/// Suspensions and absences must not lower it, or two sides of a split could each have the turnout.
	fn heads(&self) -> u32 {
		0
	}

	/// How many were elected, which with drawn committees is more than the `heads`.
	fn elected(&self) -> u32 {
		self.heads()
	}

	/// Whether a member is away by its own wish. It is not among the active, and so is never spared
	/// for the sake of their number.
	fn has_stepped_out(&self, _id: Self::Id) -> bool {
		false
	}

	/// Takes a member off every committee.
	fn suspend(&mut self, id: Self::Id);
}

impl Rules {
	/// Tallies `votes`, in which nobody may be twice, by the profiles from before the round. Then it
	/// updates those, and suspends the unreliable or spares them. Returns the tally, and why the
	/// round is rejected, unless it commits.
	///
	/// A round without the `policy`'s least turnout commits nothing and suspends nobody.
	pub fn hold_round<E: Electorate>(
		&self,
		policy: &Policy,
		electorate: &mut E,
		votes: impl IntoIterator<Item = (E::Id, Vote)>,
	) -> (Tally, Option<Rejection>) {
		let (mut tally, mut members, mut approvals) = (Tally::default(), 0u32, 0u32);
		let mut unreliable = Vec::new();
		for (id, vote) in votes {
			let Some(weight) = electorate.weigh(self, id, vote) else { continue };
			tally.add(weight, vote);
			members = members.saturating_add(1);
			approvals = approvals.saturating_add((vote == Vote::Approve).into());
			let Some((reputation, calibration)) = electorate.reputation(id) else { continue };
			if policy.scheme.sit(self, reputation, calibration, vote) {
				unreliable.push((reputation.profile, id));
			}
		}

		let has_turnout = policy.has_turnout(approvals, members.max(electorate.heads()));
		if !unreliable.is_empty() {
			let (away, mut present): (Vec<_>, Vec<_>) = unreliable
				.into_iter()
				.partition(|(_, id)| has_turnout && electorate.has_stepped_out(*id));
			let least = policy.least_heads(electorate.elected());
			let reserved = least.saturating_sub(self.parameters().min_validators);
			let active = if has_turnout { electorate.active().saturating_sub(reserved) } else { 0 };
			let verdict = self.judge(&mut present, active);
			verdict.suspended.iter().chain(&away).for_each(|(_, id)| electorate.suspend(*id));
			for (_, id) in verdict.spared {
				if let Some((reputation, calibration)) = electorate.reputation(*id) {
					policy.scheme.spare(reputation, calibration);
				}
			}
		}
		(tally, self.rejection(&tally, has_turnout))
	}
}
