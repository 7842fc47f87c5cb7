//! `set-parameters`.

use super::{
	changes::Changes,
	connection::{runtime_call, storage, Node},
	signer::{Signer, SignerFlags},
	transaction::Sender,
};
use anyhow::{ensure, Context};
use pallet_weighted_voting::{
	rules::{Decimal, Policy, Rules},
	Call, Settings,
};
use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring;
use std::io::Write;
use weighted_voting_runtime_babe::{AccountId, Runtime};

#[derive(Debug, clap::Args)]
pub struct SetParametersCmd {
	#[command(flatten)]
	node: Node,
	#[command(flatten)]
	changes: Changes,
	#[command(flatten)]
	signer: SignerFlags,
}

impl SetParametersCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		set_parameters(&self.node, &self.changes, self.signer.signer()?).await
	}
}

/// Prints each change once it is in a block. The parameters and the policy take a transaction each, so
/// both are checked before either is sent.
pub async fn set_parameters(
	node: &Node,
	changes: &Changes,
	signer: Option<Signer>,
) -> anyhow::Result<()> {
	ensure!(
		changes.parameters.is_some() || changes.policy.is_some(),
		"name something to change, such as --delta 0.01",
	);
	let sender = Sender::connect(node).await?;
	let (client, best) = (&sender.client, &sender.best);
	let mut steps = Vec::new();
	if let Some(changes) = &changes.parameters {
		let before: Settings = runtime_call(client, best, "WeightedVotingApi_settings", ()).await?;
		let parameters = changes.over(before.parameters);
		Rules::new(parameters)?;
		let lines = differences(&json!(before.parameters), &json!(parameters));
		steps.push((Call::<Runtime>::set_parameters { parameters }, lines));
	}
	if let Some(changes) = &changes.policy {
		let before = runtime_call::<Policy>(client, best, "VotingPolicyApi_policy", ()).await;
		let before = before.context("cannot read the policy; an older runtime has none")?;
		let policy = changes.over(before);
		policy.check()?;
		steps.push((Call::set_policy { policy }, differences(&json!(before), &json!(policy))));
	}
	steps.retain(|(_, lines)| !lines.is_empty());
	if steps.is_empty() {
		return Ok(writeln!(std::io::stdout(), "The chain has these values already.")?);
	}

	let signer = sudoer(&sender, signer).await?;
	for (call, lines) in steps {
		let call = pallet_sudo::Call::sudo { call: Box::new(call.into()) };
		let block = sender.send(&signer, call.into()).await?;
		for line in lines {
			writeln!(std::io::stdout(), "{line}, in block #{block}.")?;
		}
	}
	Ok(())
}

/// `given`, or else the development account that has the sudo key.
async fn sudoer(sender: &Sender, given: Option<Signer>) -> anyhow::Result<Signer> {
	let key = pallet_sudo::Key::<Runtime>::hashed_key().into();
	let owner = storage::<AccountId>(&sender.client, &sender.best, key).await?;
	let owner = owner.context("this chain has no sudo key")?;
	let well_known = || Sr25519Keyring::from_account_id(&owner).map(|it| Signer::new(it.pair()));
	let signer = given.or_else(well_known).with_context(|| {
		format!("give the secret of the sudo key, {owner}, with --suri-file or --suri")
	})?;
	ensure!(signer.account == owner, "the sudo key is {owner}, not the signer {}", signer.account);
	Ok(signer)
}

fn differences(before: &Value, after: &Value) -> Vec<String> {
	let show = |value: &Value| match value {
		Value::Null => "none".into(),
		Value::String(text) if text.contains('.') && text.parse::<Decimal>().is_ok() => {
			text.trim_end_matches('0').trim_end_matches('.').into()
		}
		Value::String(text) => text.clone(),
		other => other.to_string(),
	};
	let fields = after.as_object().into_iter().flatten();
	let changed = fields.filter(|(name, value)| before[name] != **value);
	changed
		.map(|(name, to)| format!("{name} went from {} to {}", show(&before[name]), show(to)))
		.collect()
}
