//! Subcommands that reach a running chain over RPC.

mod authors;
mod changes;
mod checkpoint;
mod connection;
mod export_votes;
mod governance;
mod join;
mod keys;
mod outcome;
mod profiles;
mod rejoin;
mod sending;
mod settings;
mod signer;
mod status;
mod transaction;

pub use changes::Changes;
pub use connection::Node;
pub use profiles::{all_profiles, profile_table};
pub use rejoin::rejoin;
pub use settings::set_parameters;
pub use signer::Signer;
pub use status::{condition, status};

use pallet_weighted_voting::Call;
use sending::Sending;

#[derive(Debug, clap::Subcommand)]
pub enum RemoteCmd {
	/// Say how a running chain is or, given an account, how that validator is and what to do next.
	Status(status::StatusCmd),
	/// Print a running chain's profiles.
	Profiles(profiles::ProfilesCmd),
	/// Print a running chain's votes as the CSV that `weighted-voting-sim replay` reads.
	ExportVotes(export_votes::ExportVotesCmd),
	/// Print a checkpoint for `--warp-checkpoint`, from a running node that you trust.
	Checkpoint(checkpoint::CheckpointCmd),
	/// Make the signer a validator on its own node: bond, register keys and stand, as far as it has not.
	Join(join::JoinCmd),
	/// Have the signer's own node make new session keys, register them, and wait until they are in force.
	RotateKeys(keys::KeyFlags),
	/// Take the signer off committees and out of the session for maintenance, with its profile kept.
	StepOut(Sending),
	/// End the signer's planned absence.
	StepIn(Sending),
	/// End the signer's suspension.
	Rejoin(Sending),
	/// Change the named parameters and policy fields, by sudo, and keep the rest.
	///
	/// If the sudo key is a development account, no secret is needed.
	SetParameters(Box<settings::SetParametersCmd>),
	/// Change the named settings of finality recovery, by sudo, and keep the rest.
	SetRecovery(settings::SetRecoveryCmd),
	/// Choose whether the Aura slots of silent validators go to the live, by sudo.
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
	/// Do this only when the absent have been silent for 12 blocks, and are known not to be finalizing
	/// elsewhere. If they are, two forks may be finalized.
	HandOver(Sending),
	/// Upgrade the runtime, by sudo.
	SetCode(governance::SetCodeCmd),
}

impl RemoteCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		let pause = |paused| Call::set_paused { paused }.into();
		match self {
			Self::Status(command) => command.run().await,
			Self::Profiles(command) => command.run().await,
			Self::ExportVotes(command) => command.run().await,
			Self::Checkpoint(command) => command.run().await,
			Self::Join(command) => command.run().await,
			Self::RotateKeys(flags) => keys::rotate(&flags).await,
			Self::StepOut(it) => it.as_validator(Call::step_out {}.into(), "has stepped out").await,
			Self::StepIn(it) => it.as_validator(Call::step_in {}.into(), "has stepped in").await,
			Self::Rejoin(it) => rejoin::run(&it).await,
			Self::SetParameters(command) => command.run().await,
			Self::SetRecovery(command) => command.run().await,
			Self::SetLiveAuthors(command) => command.run().await,
			Self::Pause(it) => it.as_governance(pause(true), "The weighted vote is paused").await,
			Self::Resume(it) => {
				it.as_governance(pause(false), "The weighted vote is resumed").await
			}
			Self::Suspend(command) => command.suspend().await,
			Self::Reinstate(command) => command.reinstate().await,
			Self::HandOver(it) => {
				let order = pallet_finality_recovery::Call::hand_over {};
				it.as_governance(order.into(), "A handover is ordered").await
			}
			Self::SetCode(command) => command.run().await,
		}
	}
}
