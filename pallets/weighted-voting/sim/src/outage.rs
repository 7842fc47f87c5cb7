//! Some validators fall silent at once, and the rest go on voting.

use crate::{
	flags::{self, Start},
	plot::Line,
	report::{approving_share, float},
};
use weighted_voting_rules::{Profile, Reputation, Rules, Tally, Vote};

/// The flags of `recover` and `tune`.
#[derive(clap::Args)]
pub struct Threats {
	/// The share of validators that goes offline.
	#[arg(long, default_value = "0.4", value_parser = flags::share, allow_hyphen_values = true)]
	offline: f64,
	/// The share of validators that censors or eclipses all the others.
	#[arg(long, default_value = "0.33", value_parser = flags::share, allow_hyphen_values = true)]
	attacker: f64,
	/// Everyone's profile beforehand, or `cap` for 1 − ε, where a healthy chain settles.
	#[arg(long, default_value = "cap", allow_hyphen_values = true)]
	pub profile: Start,
	/// How many validators there are. Shares are rounded to whole validators.
	#[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
	validators: u32,
}

impl Threats {
	fn count(&self, share: f64) -> u32 {
		(share * f64::from(self.validators)).round() as u32
	}

	pub fn outage(&self, profile: Profile) -> Outage {
		let silent = self.count(self.offline);
		Outage { voting: self.validators - silent, silent, profile }
	}

	/// To the chain, a minority that silences the rest looks just like an outage of the rest.
	pub fn takeover(&self, profile: Profile) -> Outage {
		let voting = self.count(self.attacker);
		Outage { voting, silent: self.validators - voting, profile }
	}
}

#[derive(Clone, Copy)]
pub struct Outage {
	pub voting: u32,
	pub silent: u32,
	pub profile: Profile,
}

impl Outage {
	/// Each round's tally. The members of a side move alike, so one stands for them all.
	fn tallies(self, rules: &Rules) -> impl Iterator<Item = Tally> + '_ {
		let (mut voter, mut absentee) = (self.profile, Reputation::new(self.profile));
		let mut seated = self.silent;
		let spared = rules.parameters().min_validators.saturating_sub(self.voting).min(self.silent);
		std::iter::repeat_with(move || {
			let mut tally = Tally::default();
			tally.add(rules.weight(voter).times(self.voting), Vote::Approve);
			tally.add(rules.weight(absentee.profile).times(seated), Vote::Absent);
			voter = rules.update(voter, Vote::Approve);
			if rules.sit(&mut absentee, Vote::Absent) {
				seated = spared;
			}
			tally
		})
	}

	/// How many rounds are rejected before the first commit, if that is at most `limit`.
	pub fn rejected_rounds(self, rules: &Rules, limit: u32) -> Option<u32> {
		let mut best = Tally::default();
		best.add(rules.weight(rules.cap()).times(self.voting), Vote::Approve);
		if !rules.commits(&best) {
			return None;
		}
		(0..=limit)
			.zip(self.tallies(rules))
			.find(|(_, tally)| rules.commits(tally))
			.map(|(round, _)| round)
	}

	pub fn share_line(self, rules: &Rules, rounds: u32, label: impl Into<String>) -> Line {
		Line::new(label).with(self.series(rules, rounds, approving_share))
	}

	pub fn quota_line(self, rules: &Rules, rounds: u32) -> Line {
		Line::reference("quota")
			.with(self.series(rules, rounds, |tally| rules.quota(tally.total()).map(float)))
	}

	fn series<'a>(
		self,
		rules: &'a Rules,
		rounds: u32,
		value: impl Fn(&Tally) -> Option<f64> + 'a,
	) -> impl Iterator<Item = (f64, f64)> + 'a {
		(0..=rounds)
			.zip(self.tallies(rules))
			.filter_map(move |(round, tally)| Some((round.into(), value(&tally)?)))
	}

	/// Ethereum's inactivity leak, with equal stakes: the epochs until the voters hold 2/3 again, and
	/// the share of its stake that each absentee loses. Each missed epoch adds 4 to a score and costs
	/// balance × score / (4 × 2²⁴). Ejection at half the stake, which is rate limited, is left out.
	pub fn inactivity_leak(self) -> Option<(u32, f64)> {
		if self.voting == 0 {
			return None;
		}
		let (mut epochs, mut balance) = (0, 1.0);
		while 2.0 * f64::from(self.silent) * balance > f64::from(self.voting) {
			epochs += 1;
			balance -= balance * f64::from(4 * epochs) / f64::from(4 << 24);
		}
		Some((epochs, 1.0 - balance))
	}
}
