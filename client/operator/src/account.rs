//! One validator in plain words: where it stands, why, and what its operator should do. The log and
//! `status` both say this.

use crate::display::{counted, program, state, to_float, Clock};
use anyhow::Context;
use pallet_weighted_voting::rules::Vote;
use pallet_weighted_voting::{Outlook, Status};
use pallet_weighted_voting_rpc::{Profile, Standing};

/// Suspension is near with this many misses left, or below this standing, at which the alert fires too.
const NEAR: (u32, f64) = (100, 0.6);

pub struct Account {
	pub profile: Profile,
	pub standing: Standing,
	pub outlook: Outlook,
	pub clock: Clock,
}

impl Account {
	/// `standings` are everyone's.
	pub fn new(
		profile: Profile,
		standings: &[Standing],
		outlook: Option<Outlook>,
		clock: Clock,
	) -> anyhow::Result<Self> {
		let standing = standings.iter().find(|it| it.account == profile.account);
		let standing = standing.context("the chain has a profile without a standing")?.clone();
		let outlook = outlook.context("the chain has a profile without an outlook")?;
		Ok(Self { profile, standing, outlook, clock })
	}

	pub fn state(&self) -> &'static str {
		state(&self.profile, self.standing.stepped_out)
	}

	fn is_suspended(&self) -> bool {
		self.profile.status == Status::Suspended
	}

	/// One that sits on no committee keeps its last streak, but is missing nothing.
	pub fn is_missing_votes(&self) -> bool {
		self.profile.streak < 0 && self.profile.in_session && !self.standing.stepped_out
	}

	pub fn is_near_suspension(&self) -> bool {
		let misses_left = self.outlook.misses_left;
		misses_left.is_some_and(|left| left <= NEAR.0) || to_float(self.standing.standing) < NEAR.1
	}

	/// Finishes the sentence that the account begins.
	pub fn summary(&self) -> &'static str {
		match self.profile.status {
			Status::Suspended => "is suspended. Its stake is untouched.",
			_ if self.standing.stepped_out => "has stepped out, and sits on no committee.",
			_ if !self.profile.in_session => "is not among this session's validators.",
			_ if self.is_missing_votes() => "is missing votes.",
			Status::Grace => "is active, and in its grace period.",
			Status::Active => "is active.",
		}
	}

	/// How far it is from suspension; or else when and why it was suspended, and when it may return.
	pub fn prospects(&self) -> Vec<String> {
		let outlook = self.outlook;
		if outlook.by_governance {
			return vec!["Governance suspended it, and only governance can end that.".into()];
		}
		let Some((since, rejoin_at)) = outlook.suspended_at.zip(outlook.rejoin_at) else {
			return vec![match outlook.misses_left {
				Some(0) => "Its next miss can suspend it.".into(),
				Some(left) => format!("It can afford {} in a row.", counted(left, "more miss")),
				None => "As rounds are held now, misses do not suspend it.".into(),
			}];
		};
		let cause = match &self.profile.last_fault {
			Some(fault) if fault.vote == Vote::Conflict => {
				format!("a conflicting vote in round {}", fault.round)
			}
			_ => format!("{} in a row", counted(self.profile.streak.unsigned_abs(), "missed vote")),
		};
		let from = |block| match block > self.clock.best {
			true => format!("from {}", self.clock.ahead(block)),
			false => "now".into(),
		};
		let mut words = vec![
			format!("In block #{since} its standing fell below 1/2, after {cause}."),
			format!("It may rejoin {}.", from(rejoin_at)),
		];
		words.extend(self.standing.returns_at.map(|block| match block == rejoin_at {
			true => "A running node with its voting key does that by itself.".into(),
			false => {
				format!("A running node with its voting key does that by itself {}.", from(block))
			}
		}));
		words
	}

	/// The subcommand that takes the validator on from here, now or once it may.
	pub fn next_command(&self) -> Option<String> {
		match self.outlook {
			Outlook { by_governance: true, .. } => {
				Some(format!("reinstate {}", self.profile.account))
			}
			_ if self.is_suspended() => Some("rejoin --suri-file FILE".into()),
			_ => self.standing.stepped_out.then(|| "step-in --suri-file FILE".into()),
		}
	}

	pub fn advice(&self) -> Option<String> {
		let has_conflict =
			self.profile.last_fault.as_ref().is_some_and(|it| it.vote == Vote::Conflict);
		let check = match has_conflict {
			true => "Make sure that its keys run on one node alone",
			false => "Check its node's log, peers and clock",
		};
		let command = self.next_command().map(|it| format!("`{} {it}`", program()));
		match command {
			Some(command) if self.outlook.by_governance => {
				Some(format!("Ask governance to run {command}."))
			}
			Some(command) if !self.is_suspended() => Some(format!("To return, run {command}.")),
			Some(command) if self.standing.returns_at.is_some() => {
				Some(format!("{check}. Then wait, or run {command}."))
			}
			Some(command) => Some(format!("{check}. Then run {command}.")),
			None if !self.profile.in_session => Some(
				"If it is a candidate, it sits again once it is elected and a session starts."
					.into(),
			),
			None => self.is_missing_votes().then(|| format!("{check}.")),
		}
	}
}

#[cfg(test)]
pub mod tests {
	use super::*;
	use serde_json::{from_value, json, Value};
	use std::time::Duration;

	/// A healthy validator in block 100, with `changes` to any of its replies' fields.
	pub fn account(changes: Value) -> Account {
		let mut all = json!({
			"account": "5Eve", "profile": "0.9", "weight": "2", "status": "active", "seat": 0,
			"streak": 9, "inSession": true, "standing": "0.9", "steppedOut": false, "byGovernance": false,
		});
		all.as_object_mut().unwrap().extend(changes.as_object().unwrap().clone());
		Account {
			profile: from_value(all.clone()).unwrap(),
			standing: from_value(all.clone()).unwrap(),
			outlook: from_value(all).unwrap(),
			clock: Clock { best: 100, slot: Duration::from_secs(2) },
		}
	}

	#[test]
	fn every_state_is_told_with_its_cause_its_end_and_its_command() {
		let suspended = |vote, since: u32, returns_at: Option<u32>| {
			json!({
				"status": "suspended", "streak": -12, "lastFault": {"round": 6, "vote": vote},
				"suspendedAt": since, "rejoinAt": since + 60, "returnsAt": returns_at,
			})
		};
		for (changes, expected) in [
			(json!({"missesLeft": 1}), &["is active.", "afford 1 more miss in"][..]),
			(json!({"streak": -2, "missesLeft": 0}), &["is missing votes", "next miss", "clock"]),
			(json!({"steppedOut": true, "status": "grace"}), &["stepped out", "step-in"]),
			(
				json!({"status": "suspended", "byGovernance": true}),
				&["Governance", "reinstate 5Eve"],
			),
			(
				suspended("absent", 100, None),
				&["#100", "12 missed votes", "#160, in 60 blocks (2 minutes", "Then run", "rejoin"],
			),
			(
				suspended("conflict", 10, Some(130)),
				&["conflicting vote in round 6", "rejoin now", "by itself from #130", "one node"],
			),
		] {
			let it = account(changes);
			let words = format!("{} {:?} {:?}", it.summary(), it.prospects(), it.advice());
			expected
				.iter()
				.for_each(|part| assert!(words.contains(part), "no {part:?} in {words}"));
		}
	}
}
