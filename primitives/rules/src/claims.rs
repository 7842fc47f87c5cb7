//! Judging claims that a chain cannot check for itself. This is the committee of the paper's theorem: its
//! members are unequally reliable, and a proposal may be invalid.
//!
//! ```
//! use weighted_voting_rules::claims::{Answer::*, Court, Verdict};
//!
//! let court = Court::default();
//! let (mut sound, mut misled) = (court.newcomer(), court.newcomer());
//! for _ in 0..2 {
//!     court.learn(&mut sound, Approve, true);
//!     court.learn(&mut misled, Reject, true);
//! }
//! let answers = [[(Approve, sound.profile); 2], [(Reject, misled.profile); 2]].concat();
//! assert_eq!(court.decide(answers, 4).0, Verdict::Accepted);
//! ```

use crate::{decimal::UNIT, Profile, Rules, Tally, Vote, VoteWeight};
use alloc::vec::Vec;
use codec::{Decode, DecodeWithMemTracking, Encode, MaxEncodedLen};
use scale_info::TypeInfo;
use serde::{Deserialize, Serialize};

/// A judge starts with three right answers of four, so that three new judges can accept a claim.
const START: Record = Record { profile: Profile::from_parts(UNIT / 4 * 3), answers: 4 };

/// The mean is over about this many of the latest answers.
const MEMORY: u8 = 128;

/// What a wrong answer counts for in the mean. The logit is the best weight if judges err independently, but
/// they share sources, and all find the same claims hard. This takes ln 2 off every weight.
const WRONG: u8 = 2;

/// No mean is higher, so that a long record gives no judge the say of many.
const CEILING: Profile = Profile::from_parts(UNIT / 100 * 99);

/// What a judge said of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[serde(rename_all = "camelCase")]
pub enum Answer {
	/// That it is true.
	#[codec(index = 0)]
	Approve,
	/// That it is false.
	#[codec(index = 1)]
	Reject,
	/// Nothing, which costs nothing.
	#[codec(index = 2)]
	Abstain,
	/// It sealed an answer, and did not reveal it. That is wrong whatever the truth, or a judge could
	/// drop each answer that the others contradict.
	#[codec(index = 3)]
	Withhold,
}

impl From<bool> for Answer {
	fn from(approves: bool) -> Self {
		if approves {
			Self::Approve
		} else {
			Self::Reject
		}
	}
}

/// What became of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[serde(rename_all = "camelCase")]
pub enum Verdict {
	/// The judges have yet to answer.
	#[codec(index = 0)]
	Open,
	/// The approving weight met the quota.
	#[codec(index = 1)]
	Accepted,
	/// It did not.
	#[codec(index = 2)]
	Rejected,
	/// Half of the elected or more did not answer. Or most weight approved, but all of it would not have done.
	#[codec(index = 3)]
	Undecided,
}

impl Verdict {
	/// `open`, `accepted`, `rejected` or `undecided`.
	pub const fn as_str(self) -> &'static str {
		match self {
			Self::Open => "open",
			Self::Accepted => "accepted",
			Self::Rejected => "rejected",
			Self::Undecided => "undecided",
		}
	}
}

/// How a claim's truth moves its judges' profiles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[derive(Encode, Decode, DecodeWithMemTracking, MaxEncodedLen, TypeInfo)]
#[cfg_attr(feature = "clap", derive(clap::ValueEnum))]
#[serde(rename_all = "camelCase")]
pub enum Scheme {
	/// The share of right answers among the latest 128, where a wrong one counts twice.
	#[default]
	#[codec(index = 0)]
	Mean,
	/// The paper's four updates, floored at 1/2.
	#[codec(index = 1)]
	Multiplicative,
}

/// What is known of a judge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Record {
	/// It gives the judge's weight.
	pub profile: Profile,
	/// How many answers that is a mean of.
	answers: u8,
}

/// The rules for claims. Of the [`Parameters`](crate::Parameters), those about suspension and committees play no part.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Encode, Decode, MaxEncodedLen, TypeInfo)]
pub struct Court {
	/// The weights and the quota.
	pub rules: Rules,
	/// The updates.
	pub scheme: Scheme,
}

impl Court {
	/// A judge of whom nothing is known.
	pub fn newcomer(&self) -> Record {
		Record { profile: START.profile.min(self.rules.cap()), ..START }
	}

	/// Theorem 1's rule, among those of the `elected` who have answered. Silence is no evidence either way.
	pub fn decide(
		&self,
		answers: impl IntoIterator<Item = (Answer, Profile)>,
		elected: u32,
	) -> (Verdict, Tally) {
		let (mut tally, mut heads) = (Tally::default(), 0u32);
		for (answer, profile) in answers {
			match answer {
				Answer::Approve => tally.add(self.rules.weight(profile), Vote::Approve),
				Answer::Reject => tally.add(self.rules.weight(profile), Vote::Absent),
				Answer::Abstain | Answer::Withhold => continue,
			}
			heads = heads.saturating_add(1);
		}
		let verdict = match heads > elected / 2 {
			true if self.rules.commits(&tally) => Verdict::Accepted,
			true if tally.margin() < 0 || self.accepts(tally.total(), tally.total()) => {
				Verdict::Rejected
			}
			_ => Verdict::Undecided,
		};
		(verdict, tally)
	}

	fn accepts(&self, approving: VoteWeight, total: VoteWeight) -> bool {
		let mut tally = Tally::default();
		tally.add(approving, Vote::Approve);
		tally.add(VoteWeight(total.0.saturating_sub(approving.0)), Vote::Absent);
		self.rules.commits(&tally)
	}

	/// Moves a judge's `record` by its `answer` to a claim of this `truth`. The verdict plays no part.
	pub fn learn(&self, record: &mut Record, answer: Answer, truth: bool) {
		// The paper's update for each case is that of this vote on a block.
		let like = match (answer, truth) {
			(Answer::Abstain, _) => return,
			(Answer::Approve, true) | (Answer::Reject, false) => Vote::Approve,
			(Answer::Reject, true) => Vote::Absent,
			(Answer::Approve, false) | (Answer::Withhold, _) => Vote::Conflict,
		};
		let (p, is_right) = (record.profile.parts(), like == Vote::Approve);
		record.answers =
			record.answers.saturating_add(if is_right { 1 } else { WRONG }).min(MEMORY);
		let step = |parts: u64| parts.checked_div(record.answers.into()).unwrap_or(0);
		let mean = match is_right {
			true => p.saturating_add(step(UNIT.saturating_sub(p))),
			false => p.saturating_sub(step(p.saturating_mul(WRONG.into()))),
		};
		record.profile = match self.scheme {
			Scheme::Mean => Profile::from_parts(mean).min(CEILING).min(self.rules.cap()),
			Scheme::Multiplicative => self.rules.update(record.profile, like).max(Profile::HALF),
		};
	}

	/// How few of the judges with these `profiles` can have a claim accepted that all others reject. `None` if
	/// not even all of them can.
	pub fn fewest(&self, profiles: impl IntoIterator<Item = Profile>) -> Option<u32> {
		let mut weights: Vec<_> = profiles.into_iter().map(|it| self.rules.weight(it).0).collect();
		weights.sort_unstable();
		let (total, mut approving) = (weights.iter().copied().fold(0, u128::saturating_add), 0u128);
		let mut heaviest = (1..=u32::MAX).zip(weights.into_iter().rev());
		heaviest.find_map(|(count, weight)| {
			approving = approving.saturating_add(weight);
			self.accepts(VoteWeight(approving), VoteWeight(total)).then_some(count)
		})
	}
}
