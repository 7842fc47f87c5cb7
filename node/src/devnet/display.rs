//! One line for each round.

use crate::display::to_float;
use pallet_weighted_voting::rules::Vote;
use pallet_weighted_voting_rpc::{Round, RoundVote};
use sp_keyring::Sr25519Keyring;

pub fn line(round: &Round, finalized: u32) -> String {
	let outcome = if round.committed { "committed" } else { "rejected " };
	let approvals = round.votes.iter().filter(|member| member.vote == Vote::Approve).count();
	let share = match round.quota {
		Some(quota) => format!(
			"{:5.1}% for a quota of {:.1}%",
			100.0 * to_float(round.approving_weight) / to_float(round.total_weight),
			100.0 * to_float(quota),
		),
		None => "no weight yet".into(),
	};
	let mut members: Vec<_> = round.votes.iter().map(member).collect();
	members.sort();
	format!(
		"round {:<4} {outcome}  {approvals}/{} approve, {share}  finalized {finalized:<4} | {}",
		round.round,
		round.votes.len(),
		members.join("  "),
	)
}

fn member(member: &RoundVote) -> String {
	let known =
		Sr25519Keyring::iter().find(|key| key.to_account_id().to_string() == member.account);
	let name = known.map_or(member.account.chars().take(8).collect(), name_of);
	let weight = to_float(member.weight);
	match member.vote {
		Vote::Approve => format!("{name} {weight:.4}"),
		vote => format!("{name} {weight:.4} ({})", vote.as_str()),
	}
}

pub fn name_of(key: Sr25519Keyring) -> String {
	<&str>::from(key).to_lowercase()
}
