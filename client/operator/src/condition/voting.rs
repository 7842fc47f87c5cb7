//! What is wrong with the weighted vote.

use super::problem::Problem;
use crate::display::{approvals, approving_share, counted, heads, to_float};
use pallet_weighted_voting::rules::{Policy, Rejection};
use pallet_weighted_voting::Status;
use pallet_weighted_voting_rpc::{Profile, Round};

pub struct Voting<'a> {
	pub is_paused: bool,
	pub policy: Policy,
	pub turnout_base: u32,
	pub latest: Option<&'a Round>,
	pub profiles: &'a [Profile],
}

impl Voting<'_> {
	pub(super) fn problem(&self) -> Option<Problem> {
		if self.is_paused {
			let next = "No round opens and no profile moves until governance runs `resume`.";
			let what = "Governance has paused the weighted vote.".into();
			return Some(Problem { kind: "paused", what, next: next.into() });
		}
		let round = self.latest.filter(|it| !it.committed)?;
		let rejection = round.rejection.unwrap_or(Rejection::Quota);
		let (approvals, members) = (approvals(round), heads(round, self.turnout_base));
		let lacking = self
			.policy
			.min_turnout
			.filter(|_| !self.policy.has_turnout(approvals as u32, members as u32));
		let shares = approving_share(round).zip(round.quota.map(to_float));
		let why = match shares.filter(|_| rejection != Rejection::Turnout) {
			Some((share, quota)) => format!(
				"{:.1}% of the weight approved, and the quota was {:.1}%",
				100.0 * share,
				100.0 * quota,
			),
			None if rejection == Rejection::NoWeight => "no member has any weight yet".into(),
			None => format!("only {approvals} of {members} members approved, too low a turnout"),
		};
		let next = match lacking {
			Some(least) => format!(
				"Rounds commit again once over {least} of the elected approve, with the suspended \
				counted. No weight can make up for that: bring validators back or, if they are gone for \
				good, lower it with `set-parameters --min-turnout`."
			),
			None if approvals == 0 => "Nobody is voting. See the validators' logs.".into(),
			None => {
				"Those who vote gain weight with each round, and those who do not lose it.".into()
			}
		};
		let what = format!("Round {} was rejected: {why}.", round.round);
		Some(Problem { kind: rejection.as_str(), what, next })
	}

	/// How many of the session's validators have missed three votes in a row, or more.
	pub(super) fn missing(&self) -> usize {
		let is_missing =
			|it: &&Profile| it.in_session && it.status != Status::Suspended && it.streak <= -3;
		self.profiles.iter().filter(is_missing).count()
	}

	pub(super) fn suspensions(&self) -> Option<Problem> {
		let count = self.profiles.iter().filter(|it| it.status == Status::Suspended).count();
		let verb = if count == 1 { "is" } else { "are" };
		(count > 0).then(|| Problem {
			kind: "suspended",
			what: format!("{} {verb} suspended.", counted(count as u32, "validator")),
			next: "No stake is lost. `status ACCOUNT` says why, and when each may return.".into(),
		})
	}
}
