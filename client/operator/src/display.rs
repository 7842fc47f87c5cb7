//! How values are shown to people.

use pallet_weighted_voting::rules::{claims::Answer, Decimal, Vote};
use pallet_weighted_voting::Status;
use pallet_weighted_voting_rpc::{Claim, Profile, Round};
use serde_json::Value;
use std::{
	path::{Path, PathBuf},
	time::Duration,
};
use textwrap::{Options, WordSplitter};

pub const LOG_TARGET: &str = "weighted-voting";

/// The width of a terminal.
const COLUMNS: usize = 80;

/// The name under which this program was started, for advice on what to run.
pub fn program() -> String {
	let path = std::env::args_os().next().map(PathBuf::from);
	let name = path.as_deref().and_then(Path::file_name);
	name.map_or("node".into(), |name| name.to_string_lossy().into())
}

/// For showing only.
pub fn to_float(value: impl Into<Decimal>) -> f64 {
	value.into().parts() as f64 / 1e18
}

/// `text`, folded to a terminal's width. Addresses and paths stay whole.
pub fn folded(text: &str) -> String {
	let options = Options::new(COLUMNS).word_splitter(WordSplitter::NoHyphenation);
	textwrap::fill(text, options.break_words(false))
}

/// `count` of `noun`, such as "1 round" or "2 rounds".
pub fn counted(count: u32, noun: &str) -> String {
	let ending = match count {
		1 => "",
		_ if noun.ends_with('s') => "es",
		_ => "s",
	};
	format!("{count} {noun}{ending}")
}

/// A length of time in one unit, rounded down.
pub fn span(time: Duration) -> String {
	match time.as_secs().try_into().unwrap_or(u32::MAX) {
		seconds @ ..120 => counted(seconds, "second"),
		seconds @ ..7_200 => counted(seconds / 60, "minute"),
		seconds => counted(seconds / 3_600, "hour"),
	}
}

/// The present of a chain, from which to tell how far off a block is.
#[derive(Clone, Copy)]
pub struct Clock {
	pub best: u32,
	pub slot: Duration,
}

impl Clock {
	/// Such as "#160, in 120 blocks (4 minutes or more)". Slots that have no block make it later.
	pub fn ahead(self, block: u32) -> String {
		let blocks = block.saturating_sub(self.best);
		let time = span(self.slot.saturating_mul(blocks));
		format!("#{block}, in {} ({time} or more)", counted(blocks, "block"))
	}
}

/// How many members of `round` approved it.
pub fn approvals(round: &Round) -> usize {
	round.votes.iter().filter(|member| member.vote == Vote::Approve).count()
}

/// What the round's turnout is measured against. `base` counts the elected who do not sit too.
pub fn heads(round: &Round, base: u32) -> usize {
	round.votes.len().max(base as usize)
}

/// The share of those [`heads`] that approved `round`.
pub fn turnout(round: &Round, base: u32) -> f64 {
	approvals(round) as f64 / heads(round, base) as f64
}

/// The share of its weight that approved `round`, if it had any.
pub fn approving_share(round: &Round) -> Option<f64> {
	round.quota.map(|_| to_float(round.approving_weight) / to_float(round.total_weight))
}

/// How the judges of `claim` answered, without their weights.
pub fn heads_on(claim: &Claim) -> String {
	let [approve, reject] = [Answer::Approve, Answer::Reject].map(|it| claim.count(it));
	format!(
		"{approve} approved, {reject} rejected and {} did not answer",
		claim.votes.len() - approve - reject
	)
}

/// A validator's state, in a word or two.
pub fn state(profile: &Profile, has_stepped_out: bool) -> &'static str {
	match profile.status {
		Status::Suspended => "suspended",
		_ if has_stepped_out => "stepped out",
		_ if !profile.in_session => "away",
		Status::Grace => "grace",
		Status::Active => "active",
	}
}

/// A setting as a person would write it.
pub fn plain(value: &Value) -> String {
	match value {
		Value::Null => "none".into(),
		Value::String(text) if text.contains('.') && text.parse::<Decimal>().is_ok() => {
			text.trim_end_matches('0').trim_end_matches('.').into()
		}
		Value::String(text) => text.clone(),
		other => other.to_string(),
	}
}
