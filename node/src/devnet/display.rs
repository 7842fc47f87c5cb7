//! The console's lines.

use crate::display::to_float;
use itertools::Itertools;
use pallet_weighted_voting::rules::Vote;
use pallet_weighted_voting_rpc::Round;
use sp_keyring::Sr25519Keyring;
use std::io::{self, Write};
use textwrap::{Options, WordSplitter};

const COLUMNS: usize = 100;

/// Prints `text`, folded to the console's width.
pub fn say(text: &str) -> io::Result<()> {
	let options = Options::new(COLUMNS).word_splitter(WordSplitter::NoHyphenation);
	writeln!(io::stdout(), "{}", textwrap::fill(text, options))
}

pub fn line(round: &Round, finalized: u32) -> String {
	let outcome = if round.committed { "committed" } else { "rejected " };
	let who = |vote| {
		let members = round.votes.iter().filter(|member| member.vote == vote);
		members.map(|member| label(&member.account)).sorted().collect_vec()
	};
	let share = match round.quota {
		Some(quota) => format!(
			"{:5.1}%, quota {:.1}%",
			100.0 * to_float(round.approving_weight) / to_float(round.total_weight),
			100.0 * to_float(quota),
		),
		None => "no weight yet".into(),
	};
	let faults = [Vote::Absent, Vote::Conflict].map(|vote| match who(vote).join(" ") {
		names if names.is_empty() => names,
		names => format!("  {} {names}", vote.as_str()),
	});
	format!(
		"round {:<4} {outcome}  {}/{} approve {share}  finalized {finalized:<4}{}",
		round.round,
		who(Vote::Approve).len(),
		round.votes.len(),
		faults.concat(),
	)
}

/// A development account's name, or else the start of the address.
pub fn label(account: &str) -> String {
	let known = Sr25519Keyring::iter().find(|key| key.to_account_id().to_string() == account);
	known.map_or(account.chars().take(8).collect(), name_of)
}

pub fn name_of(key: Sr25519Keyring) -> String {
	<&str>::from(key).to_lowercase()
}
