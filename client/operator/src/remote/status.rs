//! `status`.

use super::{
	connection::{clock, finalized_header, has_api, recovery, runtime_call, storage, Node},
	era,
	profiles::all_profiles,
	sending::print,
	signer::parse_account,
};
use crate::{
	account::Account,
	condition::{age, Condition, Finality, Problem, Voting},
	display::{counted, folded, plain, program, to_float},
	types::{timestamp_key, AccountId, VOTING_API},
};
use itertools::Itertools;
use jsonrpsee::ws_client::WsClient;
use pallet_finality_recovery_rpc::Status;
use pallet_weighted_voting::rules::Vote;
use pallet_weighted_voting::{Outlook, PastVote};
use pallet_weighted_voting_rpc::WeightedVotingRpcClient;
use serde_json::{json, Value};

const RECENT_VOTES: u64 = 40;

#[derive(Debug, clap::Args)]
pub struct StatusCmd {
	/// A validator's address [default: the chain as a whole]
	#[arg(value_parser = parse_account)]
	account: Option<AccountId>,
	#[command(flatten)]
	node: Node,
	/// Print one JSON object, for scripts.
	#[arg(long)]
	json: bool,
}

/// What to tell a person, by paragraph, and a script.
pub struct Report(Vec<String>, Value);

impl Report {
	pub fn text(&self) -> String {
		self.0.iter().filter(|it| !it.is_empty()).map(|it| folded(it)).join("\n\n")
	}
}

impl StatusCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		let report = status(&self.node, self.account.as_ref()).await?;
		print(if self.json { format!("{:#}", report.1) } else { report.text() })
	}
}

pub async fn status(node: &Node, account: Option<&AccountId>) -> anyhow::Result<Report> {
	let (client, at) = node.connect().await?;
	match account {
		Some(account) => of_account(&client, &at, account).await,
		None => of_chain(&client, &at).await,
	}
}

pub async fn outlook(
	client: &WsClient,
	at: &str,
	who: &AccountId,
) -> anyhow::Result<Option<Outlook>> {
	Ok(client.outlook(who.to_string(), Some(at.into())).await?)
}

pub async fn account_at(
	client: &WsClient,
	at: &str,
	who: &AccountId,
) -> anyhow::Result<Option<Account>> {
	let Some(profile) = client.profile(who.to_string(), Some(at.into())).await? else {
		return Ok(None);
	};
	let (standings, outlook) =
		(client.standings(Some(at.into())).await?, outlook(client, at, who).await?);
	Account::new(profile, &standings, outlook, clock(client, at).await?).map(Some)
}

async fn of_account(client: &WsClient, at: &str, who: &AccountId) -> anyhow::Result<Report> {
	let Some(account) = account_at(client, at, who).await? else {
		let words = format!(
			"{who} has no profile: it has not been elected, or left long ago. `{} join` makes it a \
			candidate.",
			program(),
		);
		return Ok(Report(vec![words], json!({"account": who, "state": "unknown"})));
	};
	let votes = client.history(who.to_string(), None, Some(RECENT_VOTES), Some(at.into())).await?;
	let doubt = doubt(recovery(client, at).await?.as_ref());
	let is_paused = client.parameters(Some(at.into())).await?.paused;
	let Account { profile, standing, outlook, .. } = &account;
	let figures = format!(
		"Its profile is {:.6}, its weight {:.4} and its standing {:.6}.",
		to_float(profile.profile),
		to_float(profile.weight),
		to_float(standing.standing),
	);
	let paragraphs = vec![
		format!("{who} {}", account.summary()),
		if is_paused { "Governance has paused the weighted vote." } else { "" }.into(),
		[vec![figures], account.prospects()].concat().join(" "),
		describe(&votes),
		doubt.iter().map(Problem::to_string).collect(),
		account
			.advice()
			.or(doubt.is_none().then(|| "There is nothing to do.".into()))
			.unwrap_or_default(),
	];
	let json = json!({
		"account": who,
		"state": account.state(),
		"profile": profile,
		"standing": standing,
		"outlook": outlook,
		"recentVotes": votes,
		"nextCommand": account.next_command(),
		"keyUsedElsewhere": doubt.is_some(),
	});
	Ok(Report(paragraphs, json))
}

/// `votes` are newest first.
fn describe(votes: &[PastVote]) -> String {
	let Some(latest) = votes.first() else { return "It sat in none of the kept rounds.".into() };
	let count = |vote| votes.iter().filter(|it| it.vote == vote).count();
	let mark = |it: &PastVote| match it.vote {
		Vote::Approve => '+',
		Vote::Absent => '-',
		Vote::Conflict => '!',
	};
	format!(
		"Of its last {}, up to round {}, it approved {} (+), missed {} (-) and was in conflict in {} (!). \
		Newest last:\n  {}",
		counted(votes.len() as u32, "round"),
		latest.round,
		count(Vote::Approve),
		count(Vote::Absent),
		count(Vote::Conflict),
		votes.iter().rev().map(mark).collect::<String>(),
	)
}

/// Only the node that has a key can tell this.
fn doubt(recovery: Option<&Status>) -> Option<Problem> {
	let what = "This node's GRANDPA key has been used elsewhere: on a spare, on an earlier node, or since \
		the backup that this disk is from.";
	let next =
		"Stop any other node that has it. This one takes no part in a recovery until it has been \
		alone while finality runs.";
	let problem = || Problem { kind: "keyUsedElsewhere", what: what.into(), next: next.into() };
	recovery?.key_used_elsewhere.then(problem)
}

/// How the chain is in block `at`, and its heights, counts and settings.
pub async fn condition(client: &WsClient, at: &str) -> anyhow::Result<(Condition, Value)> {
	let (clock, recovery) = (clock(client, at).await?, recovery(client, at).await?);
	let finalized = finalized_header(client).await?.number.min(clock.best);
	let mut json = json!({"best": clock.best, "finalized": finalized});
	let (block, latest, profiles);
	let mut voting = None;
	if has_api(client, at, VOTING_API).await? {
		block = || Some(at.to_string());
		(latest, profiles) = (client.round(None, block()).await?, all_profiles(client, at).await?);
		let (settings, policy) = (client.parameters(block()).await?, client.policy(block()).await?);
		let turnout_base =
			runtime_call(client, at, "VotingConfirmationApi_turnout_base", ()).await?;
		let (is_paused, latest) = (settings.paused, latest.as_ref());
		voting = Some(Voting { is_paused, policy, turnout_base, latest, profiles: &profiles });
		json["confirmed"] = json!(client.confirmed(block()).await?.map_or(0, |it| it.round));
		json["committed"] = json!(client.status().await?.committed);
		json["validators"] = json!(profiles.iter().filter(|it| it.in_session).count());
		(json["parameters"], json["policy"]) = (json!(settings), json!(policy));
	}
	let finality = Finality::of(finalized, recovery.as_ref(), voting.as_ref());
	if recovery.is_some() {
		(json["voters"], json["recovery"]) = (json!(finality.voters), json!(finality.settings));
	}
	let made = storage(client, at, timestamp_key()).await?;
	let mut condition = Condition::of(clock, age(made), &finality, voting.as_ref());
	condition.problems.extend(doubt(recovery.as_ref()));
	Ok((condition, json))
}

async fn of_chain(client: &WsClient, at: &str) -> anyhow::Result<Report> {
	let (mut condition, mut json) = condition(client, at).await?;
	condition.problems.extend(era::problem(client, at).await?);
	json["condition"] = json!(condition);
	let mut paragraphs = Vec::from_iter(condition.is_well.then(|| condition.headline.clone()));
	paragraphs.extend(condition.problems.iter().map(Problem::to_string));
	let figures = [
		("Best #", "best"),
		(", confirmed #", "confirmed"),
		(", committed #", "committed"),
		(", finalized #", "finalized"),
		(". Validators: ", "validators"),
		(". GRANDPA voters: ", "voters"),
	];
	let known =
		figures.iter().filter_map(|(words, key)| Some(format!("{words}{}", json.get(key)?)));
	paragraphs.push(known.collect::<String>() + ".");
	for (title, key) in
		[("Parameters", "parameters"), ("Policy", "policy"), ("Recovery", "recovery")]
	{
		let Some(fields) = json[key].as_object() else { continue };
		let lines = fields.iter().map(|(name, value)| format!("\n  {name:<17}{}", plain(value)));
		paragraphs.push(format!("{title}{}", lines.collect::<String>()));
	}
	Ok(Report(paragraphs, json))
}
