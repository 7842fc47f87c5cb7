//! `status`.

use super::{
	connection::{clock, finalized_header, runtime_call, storage, Node},
	era,
	profiles::all_profiles,
	sending::print,
	signer::parse_account,
};
use crate::{
	account::Account,
	condition::{age, Condition, Finality, Problem, Voting},
	display::{counted, folded, plain, program, to_float},
	types::{timestamp_key, AccountId, Hash},
};
use itertools::Itertools;
use jsonrpsee::{core::client::ClientT, rpc_params, ws_client::WsClient};
use pallet_finality_recovery::{decision::chain::Agenda, Status};
use pallet_weighted_voting::rules::Vote;
use pallet_weighted_voting_rpc::{
	Outlook, PastVote, VotingConfirmationRpcClient, VotingDetailsRpcClient, VotingPolicyRpcClient,
	WeightedVotingRpcClient,
};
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
	let doubt = doubt(client).await?;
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
async fn doubt(client: &WsClient) -> anyhow::Result<Option<Problem>> {
	let status: Value = client.request("finalityRecovery_status", rpc_params![]).await?;
	Ok((status["keyUsedElsewhere"] == true).then(|| {
		Problem {
		kind: "keyUsedElsewhere",
		what: "This node's GRANDPA key has been used elsewhere: on a spare, on an earlier node, or since \
			the backup that this disk is from."
			.into(),
		next: "Stop any other node that has it. This one takes no part in a recovery until it has been \
			alone while finality runs."
			.into(),
	}
	}))
}

pub async fn finality_at(client: &WsClient, at: &str, best: u32) -> anyhow::Result<Finality> {
	let finalized = finalized_header(client).await?.number.min(best);
	let status: Status<Hash> = runtime_call(client, at, "FinalityRecoveryApi_status", ()).await?;
	let agenda: Agenda<_, _> = runtime_call(client, at, "FinalityHeartbeatApi_agenda", ()).await?;
	let heartbeats =
		runtime_call(client, at, "FinalityHeartbeatApi_heartbeats", Finality::keys(&agenda))
			.await?;
	let waits: Vec<_> =
		runtime_call(client, at, "FinalityJustificationApi_unjustified", ()).await?;
	let forced_at = status.last_forced.map(|it| it.enacted_at);
	Ok(Finality::new((best, finalized), &agenda, forced_at, heartbeats, &waits))
}

/// How the chain is in block `at`.
pub async fn condition(client: &WsClient, at: &str) -> anyhow::Result<Condition> {
	let clock = clock(client, at).await?;
	let finality = finality_at(client, at, clock.best).await?;
	let is_paused = client.parameters(Some(at.into())).await?.paused;
	let latest = client.round(None, Some(at.into())).await?;
	let (policy, profiles) =
		(client.policy(Some(at.into())).await?, all_profiles(client, at).await?);
	let turnout_base = runtime_call(client, at, "VotingConfirmationApi_turnout_base", ()).await?;
	let latest = latest.as_ref();
	let voting = Voting { is_paused, policy, turnout_base, latest, profiles: &profiles };
	let made = storage(client, at, timestamp_key()).await?;
	Ok(Condition::of(clock, age(made), &finality, &voting))
}

async fn of_chain(client: &WsClient, at: &str) -> anyhow::Result<Report> {
	let (mut condition, heights) = (condition(client, at).await?, client.status().await?);
	condition
		.problems
		.extend(doubt(client).await?.into_iter().chain(era::problem(client, at).await?));
	let recovery: Status<Hash> = runtime_call(client, at, "FinalityRecoveryApi_status", ()).await?;
	let profiles = all_profiles(client, at).await?;
	let confirmed = client.confirmed(Some(at.into())).await?;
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
	paragraphs.extend(condition.problems.iter().map(Problem::to_string));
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
	use codec::Encode;
	use jsonrpsee::{
		server::{RpcModule, Server},
		types::ErrorObject,
	};
	use pallet_finality_recovery::decision::{chain::View, Settings};
	use sp_core::Bytes;
	use sp_runtime::traits::Header as _;

	#[tokio::test]
	async fn a_call_that_fails_is_an_error_and_not_an_empty_list_of_handovers() {
		let server = Server::builder().build("127.0.0.1:0").await.unwrap();
		let node = Node { url: format!("ws://{}", server.local_addr().unwrap()) };
		let (mut module, zero) = (RpcModule::new(()), Hash::zero());
		for method in ["chain_getBlockHash", "chain_getFinalizedHead"] {
			module.register_method(method, move |_, _, _| json!(zero)).unwrap();
		}
		let header = crate::types::Header::new(0, zero, zero, zero, Default::default());
		module.register_method("chain_getHeader", move |_, _, _| json!(header)).unwrap();
		let agenda =
			Agenda::<u8, _>::new(View::new(0, zero, Settings::default()), Default::default());
		let answer = move |method: String| match &method[..] {
			"FinalityHeartbeatApi_agenda" => Ok(Bytes(agenda.encode())),
			"FinalityJustificationApi_unjustified" => {
				Err(ErrorObject::owned(1, "busy", None::<()>))
			}
			_ => Ok(Bytes(vec![0; 64])),
		};
		module
			.register_method("state_call", move |it, _, _| answer(it.sequence().next()?))
			.unwrap();
		let _running = server.start(module);

		let (client, at) = node.connect().await.unwrap();
		let error = finality_at(&client, &at, 0).await.err().expect("an error");
		assert!(format!("{error:#}").contains("unjustified"), "{error:#}");
	}
}
