//! `replay`: recorded votes under the given parameters.

use crate::{
	flags::{PolicyFlags, Start},
	heads::has_majority,
	input::{Input, Names, Sink},
	plot::{self, Chart, Line},
	report::{approving_share, float, row, short, table, Report},
};
use anyhow::ensure;
use serde_json::json;
use std::{collections::BTreeMap, path::PathBuf};
use weighted_voting_rules::{Decimal, Profile, Rejection, Rules, Tally, Vote, VoteWeight};
use weighted_voting_sim::{Simulation, ValidatorId};

/// The most names in the table. JSON has them all.
const NAMES_SHOWN: usize = 20;

#[derive(clap::Args)]
pub struct Args {
	#[command(flatten)]
	input: Input,
	/// The profile with which each validator starts, or `cap` for 1 − ε.
	#[arg(long, default_value = "0.5", allow_hyphen_values = true)]
	profile: Start,
	/// Start each validator at its earliest value in the `profile` column, as `export-votes` writes.
	#[arg(long, conflicts_with = "profile")]
	profiles_from_file: bool,
	#[command(flatten)]
	flags: PolicyFlags,
	/// Hold profiles at 1/2 instead of suspending, as the paper's figures do.
	#[arg(long)]
	floor: bool,
	/// Also print each validator's last profile.
	#[arg(long)]
	show_profiles: bool,
	/// Draw the approving share over time.
	#[arg(long, value_name = "FILE.svg", value_parser = plot::path)]
	plot: Option<PathBuf>,
}

struct Replay<'a> {
	rules: &'a Rules,
	start: Profile,
	chain: Simulation,
	/// By index of name. A validator joins in its first round, wherever in the file that is.
	ids: Vec<Option<ValidatorId>>,
	committee: Vec<(ValidatorId, Vote)>,
	rounds: u64,
	committed: u64,
	committed_unweighted: u64,
	committed_by_heads: u64,
	rejected_for_turnout: u64,
	/// The numbers of the first round and the last.
	span: Option<(u64, u64)>,
	surprise: Surprise,
	/// The share by count, the share by weight, and the quota.
	lines: Option<[Line; 3]>,
}

/// How unlikely the profiles made the votes that were tallied.
struct Surprise {
	votes: u64,
	bits: f64,
	/// The product of the latest chances, which saves a logarithm for every vote.
	chance: f64,
}

impl Surprise {
	fn add(&mut self, profile: Profile, vote: Vote) {
		let approval = Decimal::from(profile).parts() as i64;
		let parts = if vote == Vote::Approve { approval } else { 10i64.pow(18) - approval };
		// A profile of 0 counts as the least above it, or one vote would make the mean infinite.
		self.chance *= parts.max(1) as f64 * 1e-18;
		self.votes += 1;
		if self.chance < 1e-200 {
			self.bits -= std::mem::replace(&mut self.chance, 1.0).log2();
		}
	}

	fn bits_per_vote(&self) -> Option<f64> {
		let mean = (self.bits - self.chance.log2()) / self.votes as f64;
		// The digits beyond these depend on the order of the rows.
		(self.votes > 0).then(|| (mean * 1e10).round() / 1e10)
	}
}

impl Sink for Replay<'_> {
	fn round(&mut self, number: u64, votes: &[(usize, Vote)], names: &Names) {
		self.ids.resize(names.len(), None);
		self.committee.clear();
		let mut unweighted = Tally::default();
		for &(index, vote) in votes {
			let join = || self.chain.join(names.first_profile(index).unwrap_or(self.start));
			let id = *self.ids[index].get_or_insert_with(join);
			if !self.chain.is_suspended(id) {
				self.surprise.add(self.chain.profile(id), vote);
			}
			self.committee.push((id, vote));
			unweighted.add(VoteWeight::ONE, vote);
		}
		let outcome = self.chain.round(&self.committee);
		self.rounds += 1;
		self.committed += u64::from(outcome.committed);
		self.committed_unweighted += u64::from(self.rules.unweighted().commits(&unweighted));
		let approvals = votes.iter().filter(|(_, vote)| *vote == Vote::Approve).count();
		self.committed_by_heads += u64::from(has_majority(approvals, votes.len()));
		let (tally, quota) = (outcome.tally, self.rules.quota(outcome.tally.total()));
		self.rejected_for_turnout += u64::from(outcome.rejection == Some(Rejection::Turnout));
		self.span.get_or_insert((number, number)).1 = number;

		if let Some(lines) = &mut self.lines {
			let values = [approving_share(&unweighted), approving_share(&tally), quota.map(float)];
			for (line, value) in lines.iter_mut().zip(values) {
				value.into_iter().for_each(|value| line.push(number as f64, value));
			}
		}
	}
}

impl Args {
	pub fn run(self, rules: &Rules, is_json: bool) -> anyhow::Result<Report> {
		let start = self.profile.profile(rules)?;
		let empty = Simulation::with_policy(*rules, self.flags.policy());
		let (replay, names) = self.input.read(self.profiles_from_file, || Replay {
			rules,
			start,
			chain: if self.floor { empty.clone().floored() } else { empty.clone() },
			ids: Vec::new(),
			committee: Vec::new(),
			rounds: 0,
			committed: 0,
			committed_unweighted: 0,
			committed_by_heads: 0,
			rejected_for_turnout: 0,
			span: None,
			surprise: Surprise { votes: 0, bits: 0.0, chance: 1.0 },
			lines: self.plot.as_ref().map(|_| {
				[Line::new("by count"), Line::new("by weight"), Line::reference("quota, by weight")]
			}),
		})?;
		for (name, first) in
			(0..names.len()).map(|index| (names.name(index), names.first_profile(index)))
		{
			ensure!(
				first <= Some(rules.cap()),
				"the file starts {name:?} above the cap, 1 - --epsilon = {}; pass the chain's --epsilon",
				short(rules.cap()),
			);
		}
		let bits = replay.surprise.bits_per_vote();
		let Replay { rounds, committed, committed_unweighted, chain, ids, lines, .. } = replay;
		let Replay { committed_by_heads, rejected_for_turnout, span, .. } = replay;
		let rejected_for_quota = rounds - committed - rejected_for_turnout;
		if let Some((path, lines)) = self.plot.as_ref().zip(lines) {
			let mut lines = Vec::from(lines);
			lines[2].label += &format!(": rejects {rejected_for_quota}");
			if let Some((least, (first, last))) = self.flags.policy().min_turnout.zip(span) {
				let share = f64::from(least.numerator) / f64::from(least.denominator);
				let label = format!("least turnout, by count: rejects {rejected_for_turnout} more");
				lines.push(
					Line::reference(label).with([first, last].map(|round| (round as f64, share))),
				);
			}
			Chart {
				title: &format!("{committed} of {rounds} rounds committed; {committed_by_heads} by a majority of heads"),
				x_label: "round",
				y_label: "approving share",
				y_range: 0.0..1.0,
				lines,
			}
			.save(path)?;
		}

		let is_suspended = |index: &usize| ids[*index].is_some_and(|id| chain.is_suspended(id));
		let mut suspended: Vec<_> =
			(0..ids.len()).filter(is_suspended).map(|index| names.name(index)).collect();
		suspended.sort_unstable();
		let first_profile = (!self.profiles_from_file).then_some(start);
		let mut rows = vec![
			row!["rounds", rounds],
			row!["validators", names.len()],
			row![
				"their first profile (`compare` has the cap)",
				first_profile.map_or("from the file".into(), short)
			],
			row!["committed", committed],
			row!["rejected below the quota", rejected_for_quota],
			row!["rejected for too low a turnout", rejected_for_turnout],
			row!["committed by a majority of heads", committed_by_heads],
			row!["committed by an unweighted 2/3", committed_unweighted],
			row![
				"bits a vote (a coin takes 1)",
				bits.map_or("none".into(), |it| format!("{it:.3}"))
			],
			row!["suspended", suspended.len()],
		];
		rows.extend(suspended.iter().take(NAMES_SHOWN).map(|name| row!["", name.escape_debug()]));
		rows.extend((suspended.len() > NAMES_SHOWN).then(|| row!["", "and more: see --json"]));
		let mut json = json!({
			"rounds": rounds,
			"validators": names.len(),
			"committed": committed,
			"committedUnweighted": committed_unweighted,
			"committedMajority": committed_by_heads,
			"rejectedForTurnout": rejected_for_turnout,
			"bitsPerVote": bits,
			"suspended": suspended,
		});
		let mut text = table(rows);
		if self.show_profiles {
			let last = |index: usize| Some((names.name(index), chain.profile(ids[index]?)));
			let profiles: BTreeMap<_, _> = (0..ids.len()).filter_map(last).collect();
			// A `table` of millions of rows would take gigabytes.
			match is_json {
				true => json["profiles"] = json!(profiles),
				false => text.extend(
					profiles
						.iter()
						.map(|(name, it)| format!("\n {it}  profile of {}", name.escape_debug())),
				),
			}
		}
		Ok(Report { text, json })
	}
}
