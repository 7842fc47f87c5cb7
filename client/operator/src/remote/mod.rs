//! Subcommands that reach a running chain over RPC.

mod authors;
mod built_in;
mod calls;
mod checkpoint;
mod claims;
mod code;
mod connection;
mod era;
mod export_votes;
mod governance;
mod join;
mod keys;
mod metadata;
mod order;
mod profiles;
mod rejoin;
mod sending;
mod settings;
mod signer;
mod status;
mod token;
mod transaction;

pub use built_in::BuiltIn;
pub use claims::{judge_table, resolve_claim, submit_claim};
pub use connection::Node;
pub use profiles::{all_profiles, profile_table};
pub use rejoin::rejoin;
pub use settings::{set_parameters, Changes};
pub use signer::{check_secret, Signer};
pub use status::{condition, status};

use calls::{Call, VOTING};
use sending::Sending;

/// The operator's subcommands, to be flattened into a node's.
#[derive(Debug, clap::Subcommand)]
#[command(about = None, long_about = None)]
pub enum Command {
	/// Say how a running chain is or, given an account, how that validator is and what to do next.
	Status(status::StatusCmd),
	/// Print a running chain's profiles.
	Profiles(profiles::ProfilesCmd),
	/// Print a running chain's votes as the CSV that `weighted-voting-sim replay` reads.
	ExportVotes(export_votes::ExportVotesCmd),
	/// Print a checkpoint for `--warp-checkpoint`, from a running node that you trust.
	Checkpoint(checkpoint::CheckpointCmd),
	/// Make the signer a validator on its own node: bond, register keys and stand, as far as it has not.
	///
	/// It never replaces keys that are registered.
	Join(join::JoinCmd),
	/// Have the signer's own node make new session keys, register them, and wait until they are in force.
	RotateKeys(keys::KeyFlags),
	/// Take the signer off committees and out of the session for maintenance, with its profile kept.
	StepOut(Sending),
	/// End the signer's planned absence.
	StepIn(Sending),
	/// End the signer's suspension.
	Rejoin(Sending),
	/// Print the latest claims and their judges' weights, or one claim's answers.
	Claims(claims::ClaimsCmd),
	/// Have the validators judge that an Ethereum block has a hash, and wait for the verdict.
	///
	/// The signer leaves a deposit for as long as the claim is kept.
	Claim(claims::ClaimCmd),
	/// Say whether a claim was true, by sudo. That moves its judges' weights.
	Resolve(claims::ResolveCmd),
	/// Change the named rules for claims, by sudo, and keep the rest.
	SetClaims(Box<claims::SetClaimsCmd>),
	/// Change the named parameters and policy fields, by sudo, and keep the rest.
	///
	/// If the sudo key is a development account, no secret is needed.
	SetParameters(Box<settings::SetParametersCmd>),
	/// Change the named settings of finality recovery, by sudo, and keep the rest.
	SetRecovery(settings::SetRecoveryCmd),
	/// Choose whether the Aura slots of silent validators go to the live, by sudo. BABE has no such choice.
	SetLiveAuthors(authors::SetLiveAuthorsCmd),
	/// Stop the weighted vote, by sudo. Open rounds are dropped, and profiles stand still.
	Pause(Sending),
	/// Start the weighted vote again, by sudo.
	Resume(Sending),
	/// Suspend a validator until it is reinstated, by sudo.
	Suspend(governance::ValidatorCmd),
	/// End any suspension at once, by sudo. The validator starts again at 1/2.
	Reinstate(governance::ValidatorCmd),
	/// Order finality to be handed to the validators that are live, by sudo.
	///
	/// Do this only when you have seen that the absent are down. If they are running behind a split of
	/// the network, which looks the same from here, two forks may be finalized.
	HandOver(order::HandOverCmd),
	/// Change the length of a staking era, by sudo.
	SetEra(era::SetEraCmd),
	/// Upgrade the runtime, by sudo.
	SetCode(governance::SetCodeCmd),
}

impl Command {
	/// Runs it to its end, on this thread.
	pub fn run(self, built_in: &BuiltIn) -> sc_cli::Result<()> {
		let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
		let outcome = runtime.block_on(self.carry_out(built_in));
		outcome.map_err(|error| sc_cli::Error::Application(connection::explain(&error).into()))
	}

	async fn carry_out(self, built_in: &BuiltIn) -> anyhow::Result<()> {
		let step = async |it: Sending, name, has_done| {
			it.as_validator(Call::new(VOTING, name, ()), has_done, built_in).await
		};
		let pause = async |it: Sending, is_paused: bool, news| {
			it.as_governance(Call::new(VOTING, "set_paused", is_paused), news, built_in).await
		};
		match self {
			Self::Status(command) => command.run().await,
			Self::Profiles(command) => command.run().await,
			Self::ExportVotes(command) => command.run().await,
			Self::Checkpoint(command) => command.run().await,
			Self::Join(command) => command.run().await,
			Self::RotateKeys(flags) => keys::rotate(&flags).await,
			Self::StepOut(it) => step(it, "step_out", "has stepped out").await,
			Self::StepIn(it) => step(it, "step_in", "has stepped in").await,
			Self::Rejoin(it) => rejoin::run(&it, built_in).await,
			Self::Claims(command) => command.run().await,
			Self::Claim(command) => command.run(built_in).await,
			Self::Resolve(command) => command.run(built_in).await,
			Self::SetClaims(command) => command.run(built_in).await,
			Self::SetParameters(command) => command.run().await,
			Self::SetRecovery(command) => command.run().await,
			Self::SetLiveAuthors(command) => command.run(built_in).await,
			Self::Pause(it) => pause(it, true, "The weighted vote is paused").await,
			Self::Resume(it) => pause(it, false, "The weighted vote is resumed").await,
			Self::Suspend(command) => command.suspend(built_in).await,
			Self::Reinstate(command) => command.reinstate(built_in).await,
			Self::HandOver(command) => command.run(built_in).await,
			Self::SetEra(command) => command.run(built_in).await,
			Self::SetCode(command) => command.run(built_in).await,
		}
	}
}
