//! `status`.

use super::{
	connection::{clock, finalized_header, runtime_call, storage, Node},
	profiles::all_profiles,
	sending::print,
	signer::parse_account,
};
use crate::{
	account::Account,
	condition::{age, Condition, Finality, Voting},
	display::{counted, folded, plain, program, to_float},
	types::{timestamp_key, AccountId, Hash},
};
use itertools::Itertools;
use jsonrpsee::{core::ClientError, types::error::METHOD_NOT_FOUND_CODE, ws_client::WsClient};
use pallet_finality_recovery::{decision::chain::Agenda, Status};
use pallet_weighted_voting::{rules::Vote, RoundInfo, RoundPruned};
use pallet_weighted_voting_rpc::{
	Outlook, PastVote, Round, VotingConfirmationRpcClient, VotingDetailsRpcClient,
	VotingPolicyRpcClient, WeightedVotingRpcClient,
};
use serde_json::{json, Value};

const RECENT_VOTES: u64 = 40;

/// The error of `weightedVoting_outlook` on an earlier runtime.
const OLD_RUNTIME: i32 = 9104;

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

/// `None` also from a node or a runtime of an earlier release.
pub async fn outlook(
	client: &WsClient,
	at: &str,
	who: &AccountId,
) -> anyhow::Result<Option<Outlook>> {
	Ok(if_known(client.outlook(who.to_string(), Some(at.into())).await)?.flatten())
}

/// `None` if the node or its runtime is too old to answer.
fn if_known<T>(reply: Result<T, ClientError>) -> Result<Option<T>, ClientError> {
	match reply {
		Err(ClientError::Call(it)) if [METHOD_NOT_FOUND_CODE, OLD_RUNTIME].contains(&it.code()) => {
			Ok(None)
		}
		reply => reply.map(Some),
	}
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
	let votes = client.history(who.to_string(), None, Some(RECENT_VOTES), Some(at.into())).await;
	let votes = if_known(votes)?;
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
		votes.as_deref().map_or("This node is too old to list its votes.".into(), describe),
		account.advice().unwrap_or("There is nothing to do.".into()),
	];
	let json = json!({
		"account": who,
		"state": account.state(),
		"profile": profile,
		"standing": standing,
		"outlook": outlook,
		"recentVotes": votes,
		"nextCommand": account.next_command(),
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

async fn finality_at(client: &WsClient, at: &str, best: u32) -> anyhow::Result<Finality> {
	let finalized = finalized_header(client).await?.number.min(best);
	let status: Status<Hash> = runtime_call(client, at, "FinalityRecoveryApi_status", ()).await?;
	// A runtime of version 1 has no such API.
	let agenda: Option<Agenda<_, _>> =
		runtime_call(client, at, "FinalityHeartbeatApi_agenda", ()).await.ok();
	let heartbeats: Vec<_> = match agenda {
		Some(_) => {
			runtime_call(client, at, "FinalityHeartbeatApi_heartbeats", &status.voters).await?
		}
		None => Vec::new(),
	};
	// Nor has one of release 7476d36 this.
	let waits = runtime_call(client, at, "FinalityJustificationApi_unjustified", ()).await;
	let waits: Vec<_> = waits.unwrap_or_default();
	Ok(Finality::new((best, finalized), &status, agenda.as_ref(), &heartbeats, &waits))
}

/// How the chain is in block `at`.
pub async fn condition(client: &WsClient, at: &str) -> anyhow::Result<Condition> {
	let clock = clock(client, at).await?;
	let finality = finality_at(client, at, clock.best).await?;
	let is_paused = client.parameters(Some(at.into())).await?.paused;
	// A node of an earlier release would not say why the round was rejected.
	let latest: Result<Option<RoundInfo<AccountId, Hash>>, RoundPruned> =
		runtime_call(client, at, "WeightedVotingApi_round", None::<u32>).await?;
	let latest = latest.ok().flatten().map(Round::from);
	let (policy, profiles) =
		(client.policy(Some(at.into())).await?, all_profiles(client, at).await?);
	// A runtime of an earlier release has no such API.
	let base = runtime_call(client, at, "VotingConfirmationApi_turnout_base", ()).await;
	let (turnout_base, latest) = (base.unwrap_or(0), latest.as_ref());
	let voting = Voting { is_paused, policy, turnout_base, latest, profiles: &profiles };
	let made = storage(client, at, timestamp_key()).await?;
	Ok(Condition::of(clock, age(made), &finality, &voting))
}

async fn of_chain(client: &WsClient, at: &str) -> anyhow::Result<Report> {
	let (condition, heights) = (condition(client, at).await?, client.status().await?);
	let recovery: Status<Hash> = runtime_call(client, at, "FinalityRecoveryApi_status", ()).await?;
	let profiles = all_profiles(client, at).await?;
	let confirmed = if_known(client.confirmed(Some(at.into())).await)?.flatten();
	let json = json!({
		"condition": condition,
		"best": heights.best,
		"confirmed": confirmed.map_or(0, |it| it.round),
		"committed": heights.committed,
		"finalized": heights.finalized,
		"validators": profiles.iter().filter(|it| it.in_session).count(),
		"voters": recovery.voters.len(),
		"parameters": client.parameters(Some(at.into())).await?,
		"policy": client.policy(Some(at.into())).await?,
		"recovery": recovery.settings,
	});
	let mut paragraphs = Vec::from_iter(condition.is_well.then(|| condition.headline.clone()));
	paragraphs.extend(condition.problems.iter().map(|it| format!("{} {}", it.what, it.next)));
	paragraphs.push(format!(
		"Best #{}, confirmed #{}, committed #{}, finalized #{}. Validators: {}. GRANDPA voters: {}.",
		json["best"], json["confirmed"], json["committed"], json["finalized"], json["validators"], json["voters"],
	));
	for (title, key) in
		[("Parameters", "parameters"), ("Policy", "policy"), ("Recovery", "recovery")]
	{
		let fields = json[key].as_object().into_iter().flatten();
		let lines = fields.map(|(name, value)| format!("\n  {name:<17}{}", plain(value)));
		paragraphs.push(format!("{title}{}", lines.collect::<String>()));
	}
	Ok(Report(paragraphs, json))
}

#[cfg(test)]
mod tests {
	use super::*;
	use jsonrpsee::types::ErrorObject;

	#[test]
	fn only_an_earlier_release_is_excused_from_answering() {
		let refusal = |code| if_known::<()>(Err(ErrorObject::owned(code, "", None::<()>).into()));
		assert!(matches!([-32601, 9104, 9101].map(refusal), [Ok(None), Ok(None), Err(_)]));
	}
}
