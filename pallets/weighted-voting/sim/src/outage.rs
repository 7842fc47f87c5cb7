//! Some validators fall silent at once, and the rest go on voting.

use crate::{
	flags::{self, PolicyFlags, Start},
	heads::has_majority,
	plot::Line,
	report::{approving_share, count, float},
};
use weighted_voting_rules::{Policy, Profile, Reputation, Rules, Tally, Vote};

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
	#[command(flatten)]
	pub flags: PolicyFlags,
}

impl Threats {
	fn count(&self, share: f64) -> u32 {
		(share * f64::from(self.validators)).round() as u32
	}

	pub fn outage(&self, profile: Profile) -> Outage {
		let silent = self.count(self.offline);
		Outage { voting: self.validators - silent, silent, profile, policy: self.flags.policy() }
	}

	/// To the chain, a minority that silences the rest looks just like an outage of the rest.
	pub fn takeover(&self, profile: Profile) -> Outage {
		let voting = self.count(self.attacker);
		Outage { voting, silent: self.validators - voting, profile, policy: self.flags.policy() }
	}
}

#[derive(Clone, Copy)]
pub struct Outage {
	pub voting: u32,
	pub silent: u32,
	pub profile: Profile,
	pub policy: Policy,
}

impl Outage {
	/// Once short, it stays short, since nobody is suspended without it.
	pub fn has_turnout(self) -> bool {
		self.policy.has_turnout(self.voting, self.voting + self.silent)
	}

	/// The rounds that a majority of heads rejects: none, or all.
	pub fn rejected_by_heads(self) -> Option<u32> {
		has_majority(self.voting as usize, (self.voting + self.silent) as usize).then_some(0)
	}

	/// The same, for a table.
	pub fn describe_heads(self) -> &'static str {
		self.rejected_by_heads().map_or("all", |_| "0")
	}

	/// Each round's tally. The members of a side move alike, so one stands for them all.
	fn tallies(self, rules: &Rules) -> impl Iterator<Item = Tally> + '_ {
		let [mut voter, mut absentee] = [(Reputation::new(self.profile), None); 2];
		let (scheme, has_turnout) = (self.policy.scheme, self.has_turnout());
		let mut seated = self.silent;
		let spared = rules.parameters().min_validators.saturating_sub(self.voting).min(self.silent);
		std::iter::repeat_with(move || {
			let mut tally = Tally::default();
			tally.add(rules.weight(voter.0.profile).times(self.voting), Vote::Approve);
			tally.add(rules.weight(absentee.0.profile).times(seated), Vote::Absent);
			scheme.sit(rules, &mut voter.0, &mut voter.1, Vote::Approve);
			if scheme.sit(rules, &mut absentee.0, &mut absentee.1, Vote::Absent) && has_turnout {
				seated = spared;
			}
			tally
		})
	}

	/// How many rounds are rejected before the first commit, if that is at most `limit`.
	pub fn rejected_rounds(self, rules: &Rules, limit: u32) -> Option<u32> {
		let mut best = Tally::default();
		best.add(rules.weight(rules.cap()).times(self.voting), Vote::Approve);
		if !rules.commits(&best) || !self.has_turnout() {
			return None;
		}
		(0..=limit)
			.zip(self.tallies(rules))
			.find(|(_, tally)| rules.commits(tally))
			.map(|(round, _)| round)
	}

	/// The result of [`Self::rejected_rounds`], for a table.
	pub fn describe(self, rejected: Option<u32>, limit: u32) -> String {
		if self.has_turnout() {
			count(rejected, limit)
		} else {
			"all: too low a turnout".into()
		}
	}

	pub fn share_line(self, rules: &Rules, rounds: u32, label: impl Into<String>) -> Line {
		Line::new(label).with(self.series(rules, rounds, approving_share))
	}

	pub fn quota_line(self, rules: &Rules, rounds: u32, label: &str) -> Line {
		Line::reference(label)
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
