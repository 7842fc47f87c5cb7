//! A plain model of the pallet, by account and with no bounds. It shares only the arithmetic.

use super::mock::{COOLDOWN, FORGET_AFTER, WINDOW};
use crate::rules::{Profile, Rules, Tally, Vote};
use std::collections::{BTreeMap, BTreeSet, VecDeque};

#[derive(Clone, Debug)]
pub struct Validator {
	pub profile: Profile,
	pub rounds_sat: u32,
	/// The first block in which it may rejoin.
	pub suspended_until: Option<u32>,
	pub left: Option<u32>,
}

pub struct Round {
	pub number: u32,
	rules: Rules,
	/// Each member's key, and the blocks it has voted for. `true` is this chain's.
	pub members: BTreeMap<u64, (u64, BTreeSet<(bool, u8)>)>,
}

#[derive(Default)]
pub struct Reference {
	pub rules: Rules,
	pub unweighted: bool,
	pub validators: BTreeMap<u64, Validator>,
	pub keys: BTreeMap<u64, u64>,
	pub open: VecDeque<Round>,
	priors: Vec<(u32, u64, Profile)>,
	opened: u32,
	tallied: u32,
}

impl Reference {
	pub fn eligible(&self) -> BTreeSet<u64> {
		let is_eligible = |it: &Validator| it.left.is_none() && it.suspended_until.is_none();
		self.validators.iter().filter(|(_, it)| is_eligible(it)).map(|(who, _)| *who).collect()
	}

	fn entry(&mut self, who: u64) -> &mut Validator {
		let left = Some(self.opened);
		let new = Validator { profile: Profile::HALF, rounds_sat: 0, suspended_until: None, left };
		self.validators.entry(who).or_insert(new)
	}

	pub fn start_session(&mut self, validators: &[(u64, u64)]) {
		for validator in self.validators.values_mut() {
			validator.left.get_or_insert(self.opened);
		}
		validators.iter().for_each(|(who, _)| self.entry(*who).left = None);
		self.keys = validators.iter().copied().collect();
		self.validators.retain(|_, it| {
			it.suspended_until.is_some()
				|| it.left.is_none_or(|left| left + FORGET_AFTER > self.tallied)
		});
		self.priors.retain(|(_, who, _)| self.validators.contains_key(who));
	}

	pub fn open(&mut self, number: u32, members: &BTreeSet<u64>) {
		let rules = if self.unweighted { self.rules.unweighted() } else { self.rules };
		let members = members.iter().map(|who| (*who, (self.keys[who], BTreeSet::new()))).collect();
		self.open.push_back(Round { number, rules, members });
		self.opened = number;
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

	pub fn suspend(&mut self, who: u64) -> bool {
		let eligible = self.eligible();
		let is_needed = eligible.len() as u32 <= self.rules.parameters().min_validators;
		let target =
			self.validators.get_mut(&who).filter(|_| !(is_needed && eligible.contains(&who)));
		target.is_some_and(|it| it.suspended_until.replace(u32::MAX) != Some(u32::MAX))
	}

	/// Governance passes `u32::MAX` for `now`.
	pub fn rejoin(&mut self, who: u64, now: u32) -> bool {
		let Some(it) = self.validators.get_mut(&who) else { return false };
		let is_due = it.suspended_until.is_some_and(|until| until <= now);
		if is_due {
			let left = it.left.map(|_| self.opened);
			*it = Validator { profile: Profile::HALF, rounds_sat: 0, suspended_until: None, left };
		}
		is_due
	}

	/// Ends block `now`. Ties at the floor are broken by `seat_of`.
	pub fn tally(&mut self, now: u32, seat_of: impl Fn(u64) -> u16) -> Option<(u32, Tally, bool)> {
		let Round { number, rules, members } =
			self.open.pop_front_if(|it| it.number + WINDOW <= now)?;
		for (_, who, profile) in self.priors.extract_if(.., |(from, ..)| *from <= number) {
			self.validators.get_mut(&who).unwrap().profile = profile;
		}
		let mut tally = Tally::default();
		let mut unreliable = Vec::new();
		for (who, (_, blocks)) in members {
			let member = self.validators.get_mut(&who).unwrap();
			if member.suspended_until.is_some() {
				continue;
			}
			let vote = match Vec::from_iter(blocks)[..] {
				[] => Vote::Absent,
				[(true, _)] => Vote::Approve,
				_ => Vote::Conflict,
			};
			tally.add(rules.weight(member.profile), vote);
			if rules.is_weighted() {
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
		let room = self.eligible().len().saturating_sub(rules.parameters().min_validators as usize);
		for (rank, (.., who)) in unreliable.into_iter().enumerate() {
			if rank < room {
				self.entry(who).suspended_until = Some(now + COOLDOWN);
			} else {
				self.entry(who).profile = Profile::HALF;
			}
		}
		self.tallied = number;
		Some((number, tally, rules.commits(&tally)))
	}
}
