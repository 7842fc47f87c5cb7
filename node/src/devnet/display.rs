//! The console's lines.

use itertools::Itertools;
use pallet_weighted_voting::rules::{Rejection, Vote};
use pallet_weighted_voting_rpc::Round;
use sp_keyring::Sr25519Keyring;
use weighted_voting_operator::console::{approvals, approving_share, to_float};

/// What the columns of a round's line are.
pub const LEGEND: &str =
	"Each round shows its approvals, their share of the weight against the quota,\n\
	and the latest blocks that are confirmed (conf) and finalized (final).";

pub fn line(round: &Round, confirmed: u32, finalized: u32) -> String {
	let outcome = if round.committed { "committed" } else { "rejected " };
	let who = |vote| {
		let members = round.votes.iter().filter(|member| member.vote == vote);
		members.map(|member| label(&member.account)).sorted().collect_vec()
	};
	let why = match approving_share(round).zip(round.quota.map(to_float)) {
		_ if round.rejection == Some(Rejection::Turnout) => "low turnout".into(),
		Some((share, quota)) => {
			let sign = if round.committed { '≥' } else { '<' };
			format!("{} {sign} {}", percent(share), percent(quota))
		}
		None => "no weight yet".into(),
	};
	let faults = [Vote::Absent, Vote::Conflict].map(|vote| match who(vote).join(" ") {
		names if names.is_empty() => names,
		names => format!(" {} {names}", vote.as_str()),
	});
	format!(
		"round {:<3} {outcome} {}/{} {why:>13} conf {confirmed:<3} final {finalized:<3}{}",
		round.round,
		approvals(round),
		round.votes.len(),
		faults.concat(),
	)
}

/// In five columns.
fn percent(share: f64) -> String {
	format!("{:.1}%", 100.0 * share).replace("100.0", " 100")
}

/// A development account's name, or else the start of the address.
pub fn label(account: &str) -> String {
	let known = Sr25519Keyring::iter().find(|key| key.to_account_id().to_string() == account);
	known.map_or(account.chars().take(8).collect(), name_of)
}

pub fn name_of(key: Sr25519Keyring) -> String {
	<&str>::from(key).to_lowercase()
}

#[cfg(test)]
mod tests {
	use super::*;
	use serde_json::json;
	use sp_keyring::Sr25519Keyring::*;

	#[test]
	fn a_round_says_why_it_was_rejected_in_eighty_columns() {
		let line = |rejection: &str, weight: &str| {
			let votes = [Alice, Bob, Charlie, Dave, Eve].map(|who| {
				let vote = if [Alice, Bob].contains(&who) { "approve" } else { "absent" };
				json!({"account": who.to_account_id(), "vote": vote, "profile": "0.9", "weight": "1"})
			});
			let round = json!({
				"round": 999, "blockHash": "", "committed": false, "rejection": rejection,
				"quota": "0.627", "totalWeight": "5", "approvingWeight": weight, "votes": votes,
			});
			line(&serde_json::from_value(round).unwrap(), 998, 990)
		};
		let rest = "conf 998 final 990 absent charlie dave eve";
		assert_eq!(line("turnout", "5"), format!("round 999 rejected  2/5   low turnout {rest}"));
		assert_eq!(line("quota", "2"), format!("round 999 rejected  2/5 40.0% < 62.7% {rest}"));
		assert_eq!(line("quota", "2").len(), 80);
	}
}
