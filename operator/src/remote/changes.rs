//! The flags that name new parameters, policy fields and settings of recovery.

use pallet_finality_recovery::decision::Settings;
use pallet_weighted_voting::rules::{
	Decimal, Parameters, Policy, PolicyError, Quota, Ratio, Scheme,
};
use std::{num::ParseIntError, str::FromStr};

/// A value, or `none`.
#[derive(Clone, Copy, Debug)]
struct OrNone<T>(Option<T>);

fn or_none<T: FromStr>(text: &str) -> Result<OrNone<T>, T::Err> {
	(text != "none").then(|| text.parse()).transpose().map(OrNone)
}

fn size(text: &str) -> Result<OrNone<u32>, ParseIntError> {
	or_none(text)
}

fn turnout(text: &str) -> Result<OrNone<Ratio>, PolicyError> {
	or_none(text).map_err(|_| PolicyError::MinTurnout)
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Parameters", allow_negative_numbers = true)]
pub struct ParameterChanges {
	/// α: the prior probability that a proposal is invalid.
	#[arg(long)]
	alpha: Option<Decimal>,
	/// ℓa: the loss from accepting an invalid block.
	#[arg(long)]
	loss_accept: Option<Decimal>,
	/// ℓr: the loss from rejecting a valid block.
	#[arg(long)]
	loss_reject: Option<Decimal>,
	/// δ: the step of the multiplicative update.
	#[arg(long)]
	delta: Option<Decimal>,
	/// ε: profiles are capped at 1 − ε.
	#[arg(long)]
	epsilon: Option<Decimal>,
	/// `optimal`, a ratio such as `2/3`, or `optimal>=2/3`.
	#[arg(long)]
	quota: Option<Quota>,
	/// The rounds a validator sits before it can be suspended.
	#[arg(long)]
	grace_period: Option<u32>,
	/// No member weighs less than this.
	#[arg(long)]
	min_weight: Option<Decimal>,
	/// Suspension never leaves fewer validators than this.
	#[arg(long)]
	min_validators: Option<u32>,
	/// The seats drawn each round, or `none` for everyone to sit.
	#[arg(long, value_parser = size)]
	committee_size: Option<OrNone<u32>>,
}

impl ParameterChanges {
	pub fn over(&self, base: Parameters) -> Parameters {
		Parameters {
			alpha: self.alpha.unwrap_or(base.alpha),
			loss_accept: self.loss_accept.unwrap_or(base.loss_accept),
			loss_reject: self.loss_reject.unwrap_or(base.loss_reject),
			delta: self.delta.unwrap_or(base.delta),
			epsilon: self.epsilon.unwrap_or(base.epsilon),
			quota: self.quota.unwrap_or(base.quota),
			grace_period: self.grace_period.unwrap_or(base.grace_period),
			min_weight: self.min_weight.unwrap_or(base.min_weight),
			min_validators: self.min_validators.unwrap_or(base.min_validators),
			committee_size: self.committee_size.map_or(base.committee_size, |size| size.0),
		}
	}
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Policy")]
pub struct PolicyChanges {
	/// How votes move a profile: `multiplicative` or `calibrated`.
	#[arg(long)]
	scheme: Option<Scheme>,
	/// A round commits only if more than this share of the elected validators approves, such as `1/2`; or `none`.
	#[arg(long, value_parser = turnout)]
	min_turnout: Option<OrNone<Ratio>>,
	/// A round opens in every block whose number this divides.
	#[arg(long)]
	round_interval: Option<u32>,
	/// Whether a running node ends its validator's suspension after the cooldown.
	#[arg(long)]
	auto_rejoin: Option<bool>,
}

impl PolicyChanges {
	pub fn over(&self, mut policy: Policy) -> Policy {
		policy.scheme = self.scheme.unwrap_or(policy.scheme);
		policy.min_turnout = self.min_turnout.map_or(policy.min_turnout, |ratio| ratio.0);
		policy.round_interval = self.round_interval.unwrap_or(policy.round_interval);
		policy.auto_rejoin = self.auto_rejoin.unwrap_or(policy.auto_rejoin);
		policy
	}
}

/// Each part is `None` if no flag names any of it.
#[derive(Debug, clap::Args)]
pub struct Changes {
	#[command(flatten)]
	pub parameters: Option<ParameterChanges>,
	#[command(flatten)]
	pub policy: Option<PolicyChanges>,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Settings")]
pub struct RecoveryChanges {
	/// When false, GRANDPA's voters are simply the session's validators.
	#[arg(long)]
	enabled: Option<bool>,
	/// The blocks without finality that make a stall.
	#[arg(long)]
	stall_window: Option<u32>,
	/// A handover needs more than this share of the voters. Below 50, both sides of a split may finalize.
	#[arg(long)]
	majority_percent: Option<u8>,
	/// The blocks without a heartbeat after which a voter may lose its seat.
	#[arg(long)]
	leave_after: Option<u32>,
	/// The blocks of heartbeats after which it gets a seat that the set does not need.
	#[arg(long)]
	return_after: Option<u32>,
	/// The fewest blocks from any change of voters to one in which they leave or return.
	#[arg(long)]
	change_interval: Option<u32>,
	/// The fewest voters that a handover goes to, or that silence leaves.
	#[arg(long)]
	min_voters: Option<u32>,
}

impl RecoveryChanges {
	pub fn over(&self, base: Settings) -> Settings {
		Settings {
			enabled: self.enabled.unwrap_or(base.enabled),
			stall_window: self.stall_window.unwrap_or(base.stall_window),
			majority_percent: self.majority_percent.unwrap_or(base.majority_percent),
			leave_after: self.leave_after.unwrap_or(base.leave_after),
			return_after: self.return_after.unwrap_or(base.return_after),
			change_interval: self.change_interval.unwrap_or(base.change_interval),
			min_voters: self.min_voters.unwrap_or(base.min_voters),
		}
	}
}
