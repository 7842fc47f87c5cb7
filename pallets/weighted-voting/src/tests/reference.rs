//! A plain model of the pallet, by account and with no bounds. It shares only the arithmetic.

use super::mock::{COOLDOWN, FORGET_AFTER, WINDOW};
use crate::rules::{Calibration, Policy, Profile, Reputation, Rules, Scheme, Tally, Vote};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

#[derive(Clone, Debug)]
pub struct Validator {
	pub profile: Profile,
	pub rounds_sat: u32,
	/// The first block in which it may rejoin.
	pub suspended_until: Option<u32>,
	pub left: Option<u32>,
	pub is_out: bool,
	/// Rounds, for its absences.
	owes: u32,
	calibration: Option<Calibration>,
}

impl Validator {
	fn new(left: Option<u32>) -> Self {
		let profile = Profile::HALF;
		Self {
			profile,
			rounds_sat: 0,
			suspended_until: None,
			left,
			is_out: false,
			owes: 0,
			calibration: None,
		}
	}

	fn with<R>(&mut self, edit: impl FnOnce(&mut Reputation, &mut Option<Calibration>) -> R) -> R {
		let mut reputation = Reputation { profile: self.profile, rounds_sat: self.rounds_sat };
		let result = edit(&mut reputation, &mut self.calibration);
		(self.profile, self.rounds_sat) = (reputation.profile, reputation.rounds_sat);
		result
	}
}

pub struct Round {
	pub number: u32,
	rules: Rules,
	/// What its turnout is measured against.
	base: u32,
	elected: u32,
	/// Each member's key, and what it has sent.
	pub members: BTreeMap<u64, (u64, Sent)>,
}

/// What one member has sent in one round. A block is 0 if it is this chain's.
#[derive(Default)]
pub struct Sent {
	pub blocks: BTreeSet<u8>,
}

impl Sent {
	/// Whether the chain takes it, which it does if it says something new.
	pub fn add(&mut self, block: u8) -> bool {
		self.blocks.len() < 2 && self.blocks.insert(block)
	}

	fn vote(&self) -> Vote {
		match Vec::from_iter(&self.blocks)[..] {
			[0] => Vote::Approve,
			[] | [_] => Vote::Absent,
			_ => Vote::Conflict,
		}
	}
}

#[derive(Default)]
pub struct Reference {
	pub rules: Rules,
	pub policy: Policy,
	pub unweighted: bool,
	pub validators: BTreeMap<u64, Validator>,
	pub keys: BTreeMap<u64, u64>,
	/// How many were elected for this session.
	pub heads: usize,
	pub open: VecDeque<Round>,
	priors: Vec<(u32, u64, Profile)>,
	opened: u32,
	tallied: u32,
	/// The blocks that had a round, or would have had but for a pause.
	pub scheduled: Vec<u32>,
}

impl Reference {
	pub fn eligible(&self) -> BTreeSet<u64> {
		let is_eligible =
			|it: &Validator| it.left.is_none() && it.suspended_until.is_none() && !it.is_out;
		self.validators.iter().filter(|(_, it)| is_eligible(it)).map(|(who, _)| *who).collect()
	}

	fn entry(&mut self, who: u64) -> &mut Validator {
		self.validators.entry(who).or_insert(Validator::new(Some(self.opened)))
	}

	pub fn start_session(&mut self, validators: &[(u64, u64)]) {
		for validator in self.validators.values_mut() {
			validator.left.get_or_insert(self.opened);
		}
		validators.iter().for_each(|(who, _)| self.entry(*who).left = None);
		self.keys = validators.iter().copied().collect();
		let count = |block| self.scheduled.partition_point(|it| *it <= block) as u32;
		self.validators.retain(|_, it| {
			it.suspended_until.is_some()
				|| it.is_out || it
				.left
				.is_none_or(|left| count(left) + FORGET_AFTER > count(self.tallied))
		});
		self.priors.retain(|(_, who, _)| self.validators.contains_key(who));
	}

	pub fn open(&mut self, number: u32, members: &BTreeSet<u64>) {
		let rules = if self.unweighted { self.rules.unweighted() } else { self.rules };
		let members = members.iter().map(|who| (*who, (self.keys[who], Sent::default()))).collect();
		let base = rules.parameters().committee_size.unwrap_or(u32::MAX).min(self.heads as u32);
		self.open.push_back(Round { number, rules, base, elected: self.heads as u32, members });
		self.opened = number;
		for it in self.validators.values_mut().filter(|it| it.left.is_none()) {
			match (it.is_out, it.suspended_until) {
				(true, _) => it.owes += 4,
				(false, None) => it.owes = it.owes.saturating_sub(1),
				(false, Some(_)) => {}
			}
		}
	}

	pub fn set_prior(&mut self, who: u64, profile: Profile) -> bool {
		if profile > self.rules.cap() || self.entry(who).suspended_until.is_some() {
			return false;
		}
		let opened = self.opened;
		self.entry(who).left.iter_mut().for_each(|left| *left = opened);
		self.priors.push((opened + 1, who, profile));
		true
	}

	pub fn set_policy(&mut self, policy: Policy) {
		if std::mem::replace(&mut self.policy, policy).scheme != policy.scheme {
			for validator in self.validators.values_mut() {
				validator.with(|reputation, it| {
					it.take().map(|it| it.hand_back(&self.rules, reputation))
				});
			}
		}
	}

	/// `minValidators`, or the least count of heads that has the turnout.
	fn minimum(&self, rules: &Rules, elected: u32) -> u32 {
		let is_enough = |heads: &u32| {
			self.policy.min_turnout.is_none_or(|it| heads * it.denominator > elected * it.numerator)
		};
		(rules.parameters().min_validators..).find(is_enough).unwrap()
	}

	/// The validator, unless the minimum needs it.
	fn spare_one(&mut self, who: u64) -> Option<&mut Validator> {
		let eligible = self.eligible();
		let is_needed = eligible.len() as u32 <= self.minimum(&self.rules, self.heads as u32);
		self.validators.get_mut(&who).filter(|_| !(is_needed && eligible.contains(&who)))
	}

	pub fn suspend(&mut self, who: u64) -> bool {
		self.spare_one(who).is_some_and(|it| {
			it.is_out = false;
			it.suspended_until.replace(u32::MAX) != Some(u32::MAX)
		})
	}

	pub fn step_out(&mut self, who: u64) -> bool {
		let target = self.spare_one(who).filter(|it| it.suspended_until.is_none() && it.owes == 0);
		target.is_some_and(|it| !std::mem::replace(&mut it.is_out, true))
	}

	pub fn step_in(&mut self, who: u64) -> bool {
		let Some(it) = self.validators.get_mut(&who).filter(|it| it.is_out) else { return false };
		(it.is_out, it.left) = (false, it.left.map(|_| self.opened));
		true
	}

	/// Governance passes `u32::MAX` for `now`.
	pub fn rejoin(&mut self, who: u64, now: u32) -> bool {
		let Some(it) = self.validators.get_mut(&who) else { return false };
		let is_due = it.suspended_until.is_some_and(|until| until <= now);
		if is_due {
			*it = Validator { owes: it.owes, ..Validator::new(it.left.map(|_| self.opened)) };
		}
		is_due
	}

	/// Ends block `now`. Ties at the minimum are broken by `seat_of`.
	pub fn tally(&mut self, now: u32, seat_of: impl Fn(u64) -> u16) -> Option<(u32, Tally, bool)> {
		let Round { number, rules, base, elected, members } =
			self.open.pop_front_if(|it| it.number + WINDOW <= now)?;
		for (_, who, profile) in self.priors.extract_if(.., |(from, ..)| *from <= number) {
			let validator = self.validators.get_mut(&who).unwrap();
			(validator.profile, validator.calibration) = (profile, None);
		}
		let mut tally = Tally::default();
		let (mut unreliable, mut approvals, mut heads) = (Vec::new(), 0, 0);
		let scheme = self.policy.scheme;
		for (who, (_, sent)) in members {
			let member = self.validators.get_mut(&who).unwrap();
			if member.suspended_until.is_some() {
				continue;
			}
			let vote = sent.vote();
			tally.add(rules.weight(member.profile), vote);
			(approvals, heads) = (approvals + u32::from(vote == Vote::Approve), heads + 1);
			if scheme == Scheme::Calibrated {
				if member.with(|reputation, it| scheme.sit(&rules, reputation, it, vote)) {
					unreliable.push((member.profile, seat_of(who), who));
				}
			} else if rules.is_weighted() {
				member.profile = rules.update(member.profile, vote);
				member.rounds_sat += 1;
				if member.profile < Profile::HALF
					&& member.rounds_sat >= rules.parameters().grace_period
				{
					unreliable.push((member.profile, seat_of(who), who));
				}
			}
		}
		unreliable.sort();
		let (least, heads) = (self.policy.min_turnout, base.max(heads));
		let is_enough = least.is_none_or(|it| approvals * it.denominator > heads * it.numerator);
		let mut room = self.eligible().len().saturating_sub(self.minimum(&rules, elected) as usize);
		for (.., who) in unreliable {
			let member = self.entry(who);
			if is_enough && (member.is_out || room > 0) {
				room -= usize::from(!std::mem::take(&mut member.is_out));
				member.suspended_until = Some(now + COOLDOWN);
			} else {
				member.with(|reputation, calibration| scheme.spare(reputation, calibration));
			}
		}
		self.tallied = number;
		Some((number, tally, is_enough && rules.commits(&tally)))
	}
}
