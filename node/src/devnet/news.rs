//! Prints each round, and announces stalls, recoveries and suspensions.

use super::{
	display::{label, line},
	terminal::Screen,
};
use jsonrpsee::{
	core::client::{ClientT, SubscriptionClientT},
	rpc_params,
	ws_client::{WsClient, WsClientBuilder},
};
use pallet_weighted_voting::Status;
use pallet_weighted_voting_rpc::WeightedVotingRpcClient;
use serde_json::Value;
use std::{
	collections::BTreeSet,
	sync::atomic::{AtomicUsize, Ordering},
	time::Duration,
};
use weighted_voting_operator::console::{all_profiles, condition, Finality};

const RETRY: Duration = Duration::from_millis(250);

/// What has been told so far.
#[derive(Default)]
struct News {
	round: Option<u32>,
	stalled_at: Option<u32>,
	/// How the latest forecast for this stall began.
	forecast: Option<String>,
	forced_changes: Option<u64>,
	voters: Option<usize>,
	suspended: BTreeSet<String>,
	is_paused: bool,
}

/// Follows the validator whose index is in `shown`. When it stops, the next goes on from there.
pub async fn follow(urls: Vec<String>, shown: &AtomicUsize, screen: &Screen) -> anyhow::Result<()> {
	let mut news = News::default();
	loop {
		tokio::time::sleep(RETRY).await;
		let url = &urls[shown.load(Ordering::Relaxed)];
		// The validator may be down or starting, which the console has said.
		let Ok(node) = WsClientBuilder::new().build(url).await else { continue };
		let heads =
			node.subscribe("chain_subscribeNewHeads", rpc_params![], "chain_unsubscribeNewHeads");
		let Ok(mut heads) = heads.await else { continue };
		while let Some(Ok::<Value, _>(_)) = heads.next().await {
			let mut lines = Vec::new();
			let outcome = news.gather(&node, &mut lines).await;
			lines.iter().try_for_each(|line| screen.say(line))?;
			if outcome.is_err() {
				break;
			}
		}
	}
}

impl News {
	async fn gather(&mut self, node: &WsClient, lines: &mut Vec<String>) -> anyhow::Result<()> {
		let status = node.status().await?;
		let confirmed = node.confirmed(None).await?.map_or(0, |it| it.round);
		let first = self.round.map_or(status.tallied.saturating_sub(4), |round| round + 1);
		for number in first..=status.tallied {
			// A round may be pruned by now, and a lost connection fails the next call.
			if let Ok(Some(round)) = node.round(Some(number), None).await {
				lines.push(line(&round, confirmed, status.finalized));
				self.round = Some(number);
			}
		}

		let recovery = node.request("finalityRecovery_status", rpc_params![]).await?;
		lines.extend(self.of_voters(&recovery));
		let best: String = node.request("chain_getBlockHash", rpc_params![]).await?;
		lines.extend(self.of_finality(status.best, status.finalized));
		if self.stalled_at.is_some() {
			let problems = condition(node, &best).await?.0.problems;
			let stall = problems.iter().find(|it| it.kind == Finality::STOPPED);
			lines.extend(stall.and_then(|it| self.of_forecast(&it.next)));
		}
		let is_paused = node.parameters(Some(best.clone())).await?.paused;
		if std::mem::replace(&mut self.is_paused, is_paused) != is_paused {
			let verb = if is_paused { "paused" } else { "resumed" };
			lines.push(format!("* Governance has {verb} the weighted vote."));
		}

		let mut profiles = all_profiles(node, &best).await?;
		profiles.retain(|profile| profile.status == Status::Suspended);
		let now: BTreeSet<_> = profiles.iter().map(|profile| label(&profile.account)).collect();
		let (out, back) = (now.difference(&self.suspended), self.suspended.difference(&now));
		lines.extend(out.map(|name| format!("* {name} is suspended, and keeps all stake.")));
		lines.extend(back.map(|name| format!("* {name} has rejoined.")));
		self.suspended = now;
		Ok(())
	}

	fn of_finality(&mut self, best: u32, finalized: u32) -> Option<String> {
		let lags = Finality::has_stopped(best, finalized);
		match self.stalled_at {
			None if lags => {
				self.stalled_at = Some(finalized);
				Some(format!("* Finality has stalled at #{finalized}."))
			}
			Some(height) if !lags && finalized > height => {
				(self.stalled_at, self.forecast) = (None, None);
				Some(format!("* Finality has resumed, and is at #{finalized}."))
			}
			_ => None,
		}
	}

	/// A forecast is news if its first clause is. The rest may only count down.
	fn of_forecast(&mut self, next: &str) -> Option<String> {
		let start = next.split([',', '.']).next()?;
		let before = self.forecast.replace(start.into());
		(before.as_deref() != Some(start)).then(|| format!("* {next}"))
	}

	fn of_voters(&mut self, recovery: &Value) -> Option<String> {
		let (forced, voters) =
			(recovery["forcedChanges"].as_u64()?, recovery["voters"].as_array()?);
		let before = (self.forced_changes.replace(forced)?, self.voters.replace(voters.len()));
		if forced > before.0 {
			let block = &recovery["lastForced"]["enactedAt"];
			return Some(format!("* Recovery: block #{block} hands finality to the live voters."));
		}
		(before.1? != voters.len()).then(|| format!("* Finality now has {} voters.", voters.len()))
	}
}

#[cfg(test)]
mod tests {
	use super::*;

	#[test]
	fn a_forecast_is_told_again_when_it_changes_and_not_as_it_counts_down() {
		let mut news = News::default();
		let forecasts = [
			"Unless it resumes, recovery starts in 12 blocks.",
			"Unless it resumes, recovery starts in 11 blocks.",
			"Only 2 of 4 voters are heard, and recovery needs 3.",
		];
		assert_eq!(forecasts.map(|it| news.of_forecast(it).is_some()), [true, false, true]);
	}
}
