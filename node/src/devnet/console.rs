//! The commands that can be typed.

use super::{
	display::{label, name_of},
	ethereum::Sources,
	terminal::Screen,
	validator::{link, Validator},
};
use anyhow::{anyhow, bail, ensure, Context};
use clap::{error::ErrorKind, Args, FromArgMatches};
use std::ops::ControlFlow;
use weighted_voting_operator::console::{self as remote, Changes, Node, Signer};

pub const HINT: &str = "Type `stop dave eve`, or `help` for more. `quit` stops them all.";

const HELP: &str = "  stop dave eve              kill these validators, as a crash would
  start dave eve             start them again
  split dave eve             cut these off from the rest
  join                       mend all links
  set delta 0.05 quota 2/3   change parameters or the policy; `set` lists them
  rejoin dave eve            end their suspensions, once the cooldown is over
  status, status eve         say how the chain is, or these validators
  profiles                   show each validator's profile, weight and standing
  mislead charlie dave eve   have these, and no others, read a forked Ethereum
  claim, claim false         have a true or a false claim judged, then resolved
  quit                       stop them all";

/// `shown` is the index of the validator whose rounds are printed.
pub async fn obey(
	validators: &mut [Validator],
	sources: &mut Sources,
	shown: usize,
	line: &str,
	screen: &Screen,
) -> anyhow::Result<ControlFlow<()>> {
	let words: Vec<_> = line.split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect();
	let Some((verb, rest)) = words.split_first() else { return Ok(ControlFlow::Continue(())) };
	match (verb.to_lowercase().as_str(), rest) {
		("quit" | "exit", []) => return Ok(ControlFlow::Break(())),
		(verb @ ("stop" | "start" | "rejoin" | "status"), [_, ..]) => {
			for index in find_all(validators, rest)? {
				let reply = apply(verb, validators, index, shown).await;
				screen.say(
					&reply.unwrap_or_else(|error| format!("{}: {error:#}", validators[index].name)),
				)?;
			}
		}
		("split", [_, ..]) => screen.say(&split(validators, shown, rest)?)?,
		("join", []) => {
			link(validators, &[]);
			screen.say("All links are mended.")?
		}
		("set", []) => screen
			.say(&format!("Type names and values, such as `set delta 0.05`: {}.", settings()))?,
		("set", _) => {
			let tell = |line: &str| screen.say(line);
			remote::set_parameters(&node(validators, shown)?, &changes(rest)?, tell).await?
		}
		("status", []) => {
			screen.say(&remote::status(&node(validators, shown)?, None).await?.text())?
		}
		("profiles", []) => {
			let (client, best) = node(validators, shown)?.connect().await?;
			screen.say(&remote::profile_table(&client, &best, label).await?)?
		}
		("mislead", _) => {
			sources.misled.send_replace(find_all(validators, rest)?);
			screen.say(
				"Those named read the fork, and all others the true chain. Type `claim`, twice.",
			)?
		}
		("claim", [] | ["true" | "false"]) => {
			sources.try_claim(&node(validators, shown)?, rest != ["false"], screen).await?
		}
		_ => screen.say(HELP)?,
	}
	Ok(ControlFlow::Continue(()))
}

/// Carries out a command that takes names, for one of them.
async fn apply(
	verb: &str,
	validators: &mut [Validator],
	index: usize,
	shown: usize,
) -> anyhow::Result<String> {
	let key = validators[index].key;
	match verb {
		"stop" => Ok(stop(&mut validators[index]).await),
		"start" => start(&mut validators[index]),
		"rejoin" => {
			let landing =
				remote::rejoin(&node(validators, shown)?, &Signer::new(key.pair())).await?;
			Ok(format!("The suspension of {} ended in {landing}.", name_of(key)))
		}
		_ => {
			Ok(remote::status(&node(validators, shown)?, Some(&key.to_account_id())).await?.text())
		}
	}
}

/// One wrong name fails them all, so that nothing is done by halves.
fn find_all(validators: &[Validator], names: &[&str]) -> anyhow::Result<Vec<usize>> {
	names.iter().map(|name| find(validators, name)).collect()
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
	ensure!(!validator.is_running(), "is already running.");
	validator.start()?;
	Ok(format!("{} started.", validator.name))
}

fn split(validators: &mut [Validator], shown: usize, names: &[&str]) -> anyhow::Result<String> {
	let side = find_all(validators, names)?;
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
