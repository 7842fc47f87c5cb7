//! `devnet`: five validators as child processes, and a console to play faults on them.

mod console;
mod display;
mod ethereum;
mod news;
mod page;
mod terminal;
mod validator;

use anyhow::{bail, Context};
use ethereum::Sources;
use std::{
	ops::ControlFlow,
	path::PathBuf,
	sync::atomic::{AtomicUsize, Ordering},
	time::Duration,
};
use terminal::Screen;
use tokio::{
	signal::unix::{signal, SignalKind},
	sync::mpsc,
};
use validator::{Validator, CHAIN_SPEC};

const POLL: Duration = Duration::from_millis(250);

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

		let mut sources = Sources::start().await?;
		let (mut validators, page) =
			Validator::plan(self.rpc_port, self.dashboard_port, &sources.url, folder)?;
		page.set_nonblocking(true)?;
		let page = tokio::net::TcpListener::from_std(page)?;
		let (screen, lines) = Screen::with_keyboard()?;
		screen
			.say(&format!("Starting five validators. Their logs are in {}.", folder.display()))?;
		validators.iter().try_for_each(|validator| screen.say(&validator.addresses()))?;
		screen.say(&format!("  live page http://{}", page.local_addr()?))?;
		screen.say(console::HINT)?;
		screen.say(display::LEGEND)?;
		// Genesis is built once, instead of by every validator at every start.
		let raw = spec.as_json(true).map_err(anyhow::Error::msg).context("bad --chain")?;
		std::fs::write(folder.join(CHAIN_SPEC), raw)?;

		// The index of the validator whose rounds are on the screen.
		let shown = AtomicUsize::new(0);
		let outcome = tokio::select! {
			biased;
			_ = interrupt.recv() => Ok(()),
			_ = terminate.recv() => Ok(()),
			_ = hangup.recv() => Ok(()),
			outcome = news::follow(validators.iter().map(Validator::rpc_url).collect(), &shown, &screen) => outcome,
			outcome = page::forward(page, validators.iter().map(|it| it.dashboard_port).collect(), &shown) => outcome,
			outcome = supervise(&mut validators, &mut sources, &shown, lines, &screen) => outcome,
		};
		for validator in &mut validators {
			validator.stop().await;
		}
		outcome
	}
}

/// Starts everyone, obeys the console, and fails if a validator exits by itself. It moves `shown` on
/// to the next running validator when that one stops.
async fn supervise(
	validators: &mut [Validator],
	sources: &mut Sources,
	shown: &AtomicUsize,
	mut lines: mpsc::UnboundedReceiver<String>,
	screen: &Screen,
) -> anyhow::Result<()> {
	validators.iter_mut().try_for_each(Validator::start)?;
	loop {
		tokio::select! {
			Some(line) = lines.recv() => match console::obey(validators, sources, shown.load(Ordering::Relaxed), &line, screen).await {
				Ok(ControlFlow::Break(())) => return Ok(()),
				Ok(ControlFlow::Continue(())) => {}
				Err(error) => screen.say(&format!("{error:#}"))?,
			},
			() = tokio::time::sleep(POLL) => {},
		}
		for validator in validators.iter_mut() {
			match validator.exit_status()? {
				// Killing one from outside is another way to play an outage.
				Some(status) if status.success() || status.code().is_none() => {
					screen.say(&format!("{} has stopped.", validator.name))?
				}
				Some(_) => bail!("{} failed:\n{}", validator.name, validator.log_tail()),
				// The next turn tries again.
				None => drop(validator.relink().await),
			}
		}
		let turn = (0..validators.len()).cycle().skip(shown.load(Ordering::Relaxed));
		if let Some(index) = turn.take(validators.len()).find(|it| validators[*it].is_running()) {
			shown.store(index, Ordering::Relaxed);
		}
	}
}
