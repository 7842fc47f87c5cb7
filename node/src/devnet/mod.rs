//! `devnet`: five validators as child processes, and a console to stop and start them.

mod display;
mod validator;

use anyhow::{bail, Context};
use jsonrpsee::ws_client::WsClientBuilder;
use pallet_weighted_voting_rpc::WeightedVotingRpcClient;
use std::{io::Write, path::PathBuf, time::Duration};
use tokio::{
	signal::unix::{signal, SignalKind},
	sync::mpsc,
};
use validator::{Validator, CHAIN_SPEC};

const HELP: &str =
	"Type `stop eve` or `start eve`, with any of the five names. Ctrl-C stops them all.";
const RETRY: Duration = Duration::from_millis(250);

#[derive(Debug, clap::Args)]
pub struct DevnetCmd {
	/// Alice's RPC port. The others take the next four, where those are free.
	#[arg(long, default_value_t = 9944)]
	rpc_port: u16,
	/// The live page's port, if it is free.
	#[arg(long, default_value_t = 9955)]
	dashboard_port: u16,
	/// A chain spec made from `local`, to try other parameters.
	#[arg(long, default_value = "local")]
	chain: String,
	/// Keep the databases and logs here [default: a temporary folder].
	#[arg(long)]
	base_path: Option<PathBuf>,
}

impl DevnetCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		let [interrupt, terminate, hangup] =
			[SignalKind::interrupt(), SignalKind::terminate(), SignalKind::hangup()].map(signal);
		let (mut interrupt, mut terminate, mut hangup) = (interrupt?, terminate?, hangup?);
		let spec = crate::chain_spec::load(&self.chain)
			.map_err(anyhow::Error::msg)
			.context("bad --chain")?;
		let temporary = tempfile::Builder::new().prefix("weighted-voting-devnet-").tempdir()?;
		let folder = self.base_path.as_deref().unwrap_or(temporary.path());
		std::fs::create_dir_all(folder)
			.with_context(|| format!("cannot create {}", folder.display()))?;

		let mut validators = Validator::plan(self.rpc_port, self.dashboard_port, folder)?;
		println!("Starting five validators. Their logs are in {}.", folder.display());
		validators.iter().for_each(|validator| println!("{}", validator.addresses()));
		println!("{HELP}");
		// Genesis is built once, instead of by every validator at every start.
		let raw = spec.as_json(true).map_err(anyhow::Error::msg).context("bad --chain")?;
		std::fs::write(folder.join(CHAIN_SPEC), raw)?;

		let outcome = tokio::select! {
			biased;
			_ = interrupt.recv() => Ok(()),
			_ = terminate.recv() => Ok(()),
			_ = hangup.recv() => Ok(()),
			outcome = print_rounds(validators.iter().map(Validator::rpc_url).collect()) => outcome,
			outcome = supervise(&mut validators) => outcome,
		};
		for validator in &mut validators {
			validator.stop().await;
		}
		outcome
	}
}

/// Starts everyone, obeys the console, and fails if a validator exits by itself.
async fn supervise(validators: &mut [Validator]) -> anyhow::Result<()> {
	validators.iter_mut().try_for_each(Validator::start)?;
	// A plain thread, because the runtime would wait for its own reader of standard input at exit.
	let (sender, mut lines) = mpsc::unbounded_channel();
	std::thread::spawn(move || {
		std::io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
	});
	loop {
		tokio::select! {
			Some(line) = lines.recv() => println!("{}", obey(validators, &line).await?),
			() = tokio::time::sleep(RETRY) => {},
		}
		for validator in validators.iter_mut() {
			match validator.exit_status()? {
				// Killing one from outside is another way to play an outage.
				Some(status) if status.success() || status.code().is_none() => {
					println!("{} has stopped.", validator.name)
				}
				Some(_) => bail!("{} failed:\n{}", validator.name, validator.log_tail()),
				None => {}
			}
		}
	}
}

async fn obey(validators: &mut [Validator], line: &str) -> anyhow::Result<String> {
	let line = line.to_lowercase();
	let [verb @ ("stop" | "start"), name] = line.split_whitespace().collect::<Vec<_>>()[..] else {
		return Ok(HELP.into());
	};
	let Some(validator) = validators.iter_mut().find(|validator| validator.name == name) else {
		return Ok(format!("There is no {name:?}: try alice, bob, charlie, dave or eve."));
	};
	let news = match (verb, validator.is_running()) {
		("stop", true) => {
			validator.stop().await;
			"stopped"
		}
		("stop", false) => "is already stopped",
		(_, true) => "is already running",
		(_, false) => {
			validator.start()?;
			"started"
		}
	};
	Ok(format!("{name} {news}."))
}

/// Follows whichever validator answers, and goes on from the last round printed when it stops.
async fn print_rounds(urls: Vec<String>) -> anyhow::Result<()> {
	let mut printed = None;
	for url in urls.iter().cycle() {
		tokio::time::sleep(RETRY).await;
		let Ok(node) = WsClientBuilder::new().build(url).await else { continue };
		let Ok(mut rounds) = node.subscribe_rounds().await else { continue };
		while let Some(Ok(latest)) = rounds.next().await {
			let Ok(status) = node.status().await else { break };
			let first = printed.map_or(latest.round.saturating_sub(4), |round: u32| round + 1);
			for number in first..=latest.round {
				if let Ok(Some(round)) = node.round(Some(number), None).await {
					writeln!(std::io::stdout(), "{}", display::line(&round, status.finalized))?;
					printed = Some(number);
				}
			}
		}
	}
	Ok(())
}
