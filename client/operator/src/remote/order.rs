//! `hand-over`, and what it makes sure of first.

use super::{
	built_in::BuiltIn,
	calls::{Call, RECOVERY},
	connection::next_best,
	sending::{print, Sending},
	transaction::SEND_TIMEOUT,
};
use crate::{condition::Finality, display::folded};
use anyhow::{ensure, Context};
use pallet_finality_recovery::decision::{chain::absence, quorum};
use pallet_finality_recovery_rpc::FinalityRecoveryRpcClient;

#[derive(Debug, clap::Args)]
pub struct HandOverCmd {
	/// Go on although the absent are a quorum. If they ever run together again, cut off from this chain,
	/// they finalize another.
	#[arg(long)]
	absent_never_return: bool,
	#[command(flatten)]
	sending: Sending,
}

impl HandOverCmd {
	pub async fn run(self, built_in: &BuiltIn) -> anyhow::Result<()> {
		let order = Call::new(RECOVERY, "hand_over", ());
		if self.sending.print_call {
			return self.sending.print(&order, built_in).await;
		}
		let stall = tokio::time::timeout(SEND_TIMEOUT, self.stall()).await;
		let stall =
			stall.context("too few blocks have come in five minutes to tell who is up")??;
		let (voters, absent) = stall.map_or((1, 0), |it| (it.voters, it.voters - it.heard));
		ensure!(
			absent < quorum(voters) || self.absent_never_return,
			"the {absent} absent voters of {voters} are a quorum, which no order can stop. Destroy their \
			keys or their nodes for good, and then add --absent-never-return",
		);
		self.sending.as_governance(order, "A handover is ordered", built_in).await?;
		if 2 * absent >= voters {
			let slots = absence(voters);
			print(folded(&format!(
				"It waits {slots} slots. Keep the absent down until finality has resumed."
			)))?;
		}
		Ok(())
	}

	/// `None` if finality runs. An order that came before the chain had missed the dead would wait for them.
	async fn stall(&self) -> anyhow::Result<Option<Finality>> {
		let (client, mut at) = self.sending.connect().await?;
		let first = client.status().await?.best;
		loop {
			let status = client.status().await?;
			let finality = Finality::of(status.finalized, Some(&status), None);
			if finality.finalized > first || finality.has_heard_all(status.best) {
				return Ok(Some(finality).filter(|it| it.finalized <= first));
			}
			at = next_best(&client, &at).await?;
		}
	}
}
