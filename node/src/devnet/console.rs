//! The commands that can be typed.

use super::{
	display::{label, name_of},
	validator::{link, Validator},
};
use crate::remote::{self, Changes, Node, Signer};
use anyhow::{anyhow, bail, ensure, Context};
use clap::{error::ErrorKind, Args, FromArgMatches};

pub const HINT: &str = "Type `stop eve`, or `help` for more. Ctrl-C stops them all.";

const HELP: &str =
	"  stop eve, start eve        kill a validator, as a crash would, or start it again
  split dave eve             cut these off from the rest
  join                       mend all links
  set delta 0.05 quota 2/3   change parameters or the policy; `set` alone lists them
  rejoin eve                 end a suspension, once the cooldown is over
  profiles                   show each validator's profile, weight and status
  Ctrl-C                     stop them all";

/// Returns what is left to print. `shown` is the index of the validator whose rounds are printed.
pub async fn obey(
	validators: &mut [Validator],
	shown: usize,
	line: &str,
) -> anyhow::Result<Option<String>> {
	let words: Vec<_> = line.split_whitespace().collect();
	let Some((verb, rest)) = words.split_first() else { return Ok(None) };
	Ok(Some(match (verb.to_lowercase().as_str(), rest) {
		("stop", [name]) => stop(&mut validators[find(validators, name)?]).await,
		("start", [name]) => start(&mut validators[find(validators, name)?])?,
		("split", [_, ..]) => split(validators, shown, rest)?,
		("join", []) => {
			link(validators, &[]);
			"All links are mended.".into()
		}
		("set", []) => format!("Type names and values, such as `set delta 0.05`: {}.", settings()),
		("set", _) => {
			remote::set_parameters(&node(validators, shown)?, &changes(rest)?, None).await?;
			return Ok(None);
		}
		("rejoin", [name]) => {
			let key = validators[find(validators, name)?].key;
			let block = remote::rejoin(&node(validators, shown)?, &Signer::new(key.pair())).await?;
			format!("The suspension of {} ended in block #{block}.", name_of(key))
		}
		("profiles", []) => {
			let (client, best) = node(validators, shown)?.connect().await?;
			let mut profiles = remote::all_profiles(&client, &best).await?;
			profiles.sort_by_key(|profile| label(&profile.account));
			remote::profile_table(&profiles, label)
		}
		_ => HELP.into(),
	}))
}

fn find(validators: &[Validator], name: &str) -> anyhow::Result<usize> {
	let index = validators.iter().position(|validator| validator.name.eq_ignore_ascii_case(name));
	index.with_context(|| format!("There is no {name:?}: try alice, bob, charlie, dave or eve."))
}

/// The shown validator, since another may be behind the screen or across a split.
fn node(validators: &[Validator], shown: usize) -> anyhow::Result<Node> {
	let running = validators.get(shown).filter(|it| it.is_running());
	Ok(Node { url: running.context("No validator is running.")?.rpc_url() })
}

async fn stop(validator: &mut Validator) -> String {
	let news = if validator.is_running() { "stopped" } else { "is already stopped" };
	validator.stop().await;
	format!("{} {news}.", validator.name)
}

fn start(validator: &mut Validator) -> anyhow::Result<String> {
	ensure!(!validator.is_running(), "{} is already running.", validator.name);
	validator.start()?;
	Ok(format!("{} started.", validator.name))
}

fn split(validators: &mut [Validator], shown: usize, names: &[&str]) -> anyhow::Result<String> {
	let side = names.iter().map(|name| find(validators, name)).collect::<Result<Vec<_>, _>>()?;
	let [inside, outside] = [true, false].map(|wanted| {
		let members = (0..validators.len()).filter(|index| side.contains(index) == wanted);
		members.map(|index| validators[index].name.as_str()).collect::<Vec<_>>().join(" ")
	});
	ensure!(!outside.is_empty(), "Leave someone on the other side.");
	link(validators, &side);
	Ok(format!("Split: {inside} | {outside}. The rounds shown are {}'s.", validators[shown].name))
}

fn flags() -> clap::Command {
	Changes::augment_args(clap::Command::new("set").no_binary_name(true))
}

fn settings() -> String {
	flags().get_arguments().filter_map(clap::Arg::get_long).collect::<Vec<_>>().join(", ")
}

/// Reads pairs of a name and a value. A name may be written as a flag, or as in a chain spec.
fn changes(words: &[&str]) -> anyhow::Result<Changes> {
	let (flags, bare) = (flags(), |name: &str| name.to_lowercase().replace(['-', '_'], ""));
	let mut arguments = Vec::new();
	for pair in words.chunks(2) {
		let mut known = flags.get_arguments().filter_map(clap::Arg::get_long);
		let Some(name) = known.find(|known| bare(known) == bare(pair[0])) else {
			bail!("There is no {:?}: try {}.", pair[0], settings())
		};
		let value = pair.get(1).with_context(|| format!("{name} needs a value."))?;
		arguments.push(format!("--{name}={value}"));
	}
	let matches = flags.try_get_matches_from(arguments).map_err(|error| match error.kind() {
		ErrorKind::ArgumentConflict => anyhow!("Name each setting once."),
		_ => anyhow!("{}", error.to_string().lines().next().unwrap_or_default()),
	})?;
	Ok(Changes::from_arg_matches(&matches)?)
}
