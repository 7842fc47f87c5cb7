//! `rejoin`.

use super::{
	built_in::BuiltIn,
	calls::{Call, VOTING},
	connection::{clock, Node},
	sending::{print, Sending},
	signer::Signer,
	status::outlook,
	transaction::{Landing, Sender},
};
use anyhow::bail;

fn call() -> Call {
	Call::new(VOTING, "rejoin", ())
}

pub async fn run(sending: &Sending, built_in: &BuiltIn) -> anyhow::Result<()> {
	if sending.print_call {
		return sending.print(&call(), built_in).await;
	}
	let signer = sending.validator()?;
	let landing = rejoin(&sending.node, &signer).await?;
	print(format!("{} has rejoined, in {landing}.", signer.account))
}

/// Ends the signer's suspension. A call that would come too soon is not sent, since it would cost a fee.
pub async fn rejoin(node: &Node, signer: &Signer) -> anyhow::Result<Landing> {
	let sender = Sender::connect(node).await?;
	let (client, at) = (&sender.client, &sender.best);
	let clock = clock(client, at).await?;
	let first = outlook(client, at, &signer.account).await?.and_then(|it| it.rejoin_at);
	if let Some(first) = first.filter(|first| *first > clock.best + 1) {
		bail!(
			"the cooldown's blocks have not passed since the suspension (CooldownNotOver). It may rejoin \
			from {}.",
			clock.ahead(first),
		);
	}
	sender.send(signer, &call()).await
}
