//! `set-parameters` and `set-recovery`, which change what they name and keep the rest.

use super::{
	calls::{Call, RECOVERY, VOTING},
	connection::{runtime_call, Node},
	sending::{by_sudo, print, print_call, sudoer, Sending},
	signer::Signer,
	transaction::Sender,
};
use crate::{display::plain, types::Hash};
use anyhow::{ensure, Context};
use finality_recovery_decision::SettingChanges;
use jsonrpsee::ws_client::WsClient;
use pallet_finality_recovery::Status;
use pallet_weighted_voting::Settings;
use serde_json::json;
use weighted_voting_rules::{ParameterChanges, Policy, PolicyChanges, Rules};

const NO_CHANGE: &str = "The chain has these values already.";

/// Each part is `None` if no flag names any of it.
#[derive(Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Changes {
	#[command(flatten)]
	parameters: Option<ParameterChanges>,
	#[command(flatten)]
	policy: Option<PolicyChanges>,
}

/// What one call changes.
enum Part<'a> {
	Parameters(&'a ParameterChanges),
	Policy(&'a PolicyChanges),
	Recovery(&'a SettingChanges),
}

impl Part<'_> {
	/// The call that makes the change to the state of block `at`, with a line for each value that it
	/// changes. `None` if there is none.
	async fn derive(
		&self,
		client: &WsClient,
		at: &str,
	) -> anyhow::Result<Option<(Call, Vec<String>)>> {
		let (call, before, after) = match self {
			Self::Parameters(changes) => {
				let before: Settings =
					runtime_call(client, at, "WeightedVotingApi_settings", ()).await?;
				let parameters = changes.over(before.parameters);
				Rules::new(parameters)?;
				(
					Call::new(VOTING, "change_parameters", changes),
					json!(before.parameters),
					json!(parameters),
				)
			}
			Self::Policy(changes) => {
				let before =
					runtime_call::<Policy>(client, at, "VotingPolicyApi_policy", ()).await?;
				let policy = changes.over(before);
				policy.check()?;
				(Call::new(VOTING, "change_policy", changes), json!(before), json!(policy))
			}
			Self::Recovery(changes) => {
				let before: Status<Hash> =
					runtime_call(client, at, "FinalityRecoveryApi_status", ()).await?;
				let settings = changes.over(before.settings);
				settings.check()?;
				let call = Call::new(RECOVERY, "change_settings", changes);
				(call, json!(before.settings), json!(settings))
			}
		};
		let fields = after.as_object().into_iter().flatten();
		let lines: Vec<_> = fields
			.filter(|(name, value)| before[name] != **value)
			.map(|(name, to)| format!("{name} went from {} to {}", plain(&before[name]), plain(to)))
			.collect();
		Ok((!lines.is_empty()).then_some((call, lines)))
	}
}

fn parts_of(changes: &Changes) -> anyhow::Result<Vec<Part<'_>>> {
	let parameters = changes.parameters.iter().map(Part::Parameters);
	let parts: Vec<_> = parameters.chain(changes.policy.iter().map(Part::Policy)).collect();
	ensure!(!parts.is_empty(), "name something to change, such as --delta 0.01");
	Ok(parts)
}

/// The calls for `parts`, as the chain is now.
async fn calls(sender: &Sender, parts: &[Part<'_>]) -> anyhow::Result<Vec<Call>> {
	let mut calls = Vec::new();
	for part in parts {
		calls.extend(part.derive(&sender.client, &sender.best).await?.map(|(call, _)| call));
	}
	Ok(calls)
}

/// Has each change told once its block is settled. Each part takes a transaction, so all are checked before
/// any is sent.
async fn apply(
	node: &Node,
	parts: &[Part<'_>],
	signer: Option<Signer>,
	tell: impl Fn(&str) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
	let sender = Sender::connect(node).await?;
	let mut has_changed = false;
	if !calls(&sender, parts).await?.is_empty() {
		let signer = sudoer(&sender, signer).await?;
		for part in parts {
			let derive = async |at: &str| {
				let Some((call, lines)) = part.derive(&sender.client, at).await? else {
					return Ok(None);
				};
				Ok(Some((by_sudo(&sender.metadata.calls, &call)?, lines)))
			};
			if let Some((landing, lines)) = sender.send_derived(&signer, derive).await? {
				lines.iter().try_for_each(|line| tell(&format!("{line}, in {landing}.")))?;
				has_changed = true;
			}
		}
	}
	(!has_changed).then_some(NO_CHANGE).map_or(Ok(()), tell)
}

async fn run(sending: &Sending, parts: &[Part<'_>]) -> anyhow::Result<()> {
	if !sending.print_call {
		return apply(&sending.node, parts, sending.signer.signer()?, |line| print(line)).await;
	}
	let sender = Sender::connect(&sending.node).await?;
	let calls = calls(&sender, parts).await?;
	ensure!(!calls.is_empty(), "there is no call to print. {NO_CHANGE}");
	calls.iter().try_for_each(|call| print_call(&sender.metadata.calls, call))
}

/// `set-parameters`, on a chain whose sudo key is a development account.
pub async fn set_parameters(
	node: &Node,
	changes: &Changes,
	tell: impl Fn(&str) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
	apply(node, &parts_of(changes)?, None, tell).await
}

#[derive(Debug, clap::Args)]
pub struct SetParametersCmd {
	#[command(flatten)]
	sending: Sending,
	#[command(flatten)]
	changes: Changes,
}

impl SetParametersCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		run(&self.sending, &parts_of(&self.changes)?).await
	}
}

#[derive(Debug, clap::Args)]
pub struct SetRecoveryCmd {
	#[command(flatten)]
	sending: Sending,
	#[command(flatten)]
	changes: Option<SettingChanges>,
}

impl SetRecoveryCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		let changes =
			self.changes.context("name something to change, such as --leave-after 600")?;
		run(&self.sending, &[Part::Recovery(&changes)]).await
	}
}
