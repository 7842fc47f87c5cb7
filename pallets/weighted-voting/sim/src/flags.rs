//! The flags that every subcommand takes, and parsers for values that several do.

use anyhow::{anyhow, ensure};
use weighted_voting_rules::{
	Decimal, ParameterChanges, ParameterError, Parameters, Policy, PolicyError, Profile, Quota,
	Rules, Scheme,
};

#[derive(clap::Args)]
#[command(next_help_heading = "Chain parameters")]
pub struct ParameterFlags {
	/// α: the prior probability that a proposal is invalid [default: 0.5]
	#[arg(long, global = true, allow_hyphen_values = true)]
	alpha: Option<Decimal>,
	/// ℓa: the loss from accepting an invalid block [default: 12]
	#[arg(long, global = true, allow_hyphen_values = true)]
	loss_accept: Option<Decimal>,
	/// ℓr: the loss from rejecting a valid block [default: 0.01]
	#[arg(long, global = true, allow_hyphen_values = true)]
	loss_reject: Option<Decimal>,
	/// δ: the step of the multiplicative update [default: 0.001]
	#[arg(long, global = true, allow_hyphen_values = true)]
	delta: Option<Decimal>,
	/// ε: profiles are capped at 1 − ε [default: 1e-5]
	#[arg(long, global = true, allow_hyphen_values = true)]
	epsilon: Option<Decimal>,
	/// `optimal`, a ratio such as `2/3`, or `optimal>=2/3` [default: optimal]
	#[arg(long, global = true, allow_hyphen_values = true)]
	pub quota: Option<Quota>,
	/// The rounds a validator sits before it can be suspended [default: 100]
	#[arg(long, global = true, allow_hyphen_values = true)]
	grace_period: Option<u32>,
	/// No member weighs less than this [default: 0]
	#[arg(long, global = true, allow_hyphen_values = true)]
	min_weight: Option<Decimal>,
	/// Suspension never leaves fewer validators than this [default: 1]
	#[arg(long, global = true, allow_hyphen_values = true)]
	pub min_validators: Option<u32>,
}

impl ParameterFlags {
	/// The chain's defaults, with these flags on top.
	pub fn rules(&self) -> anyhow::Result<Rules> {
		self.over(Parameters::default())
	}

	pub fn over(&self, base: Parameters) -> anyhow::Result<Rules> {
		let Self { alpha, loss_accept, loss_reject, delta, epsilon, quota, .. } = *self;
		let Self { grace_period, min_weight, min_validators, .. } = *self;
		let changes = ParameterChanges {
			alpha,
			loss_accept,
			loss_reject,
			delta,
			epsilon,
			quota,
			grace_period,
			min_weight,
			min_validators,
			committee_size: None,
		};
		Rules::new(changes.over(base))
			.map_err(|error| anyhow!("invalid {}: {error}", flag_of(error)))
	}
}

fn flag_of(error: ParameterError) -> &'static str {
	match error {
		ParameterError::Alpha => "--alpha",
		ParameterError::LossAccept => "--loss-accept",
		ParameterError::LossReject => "--loss-reject",
		ParameterError::Delta => "--delta",
		ParameterError::Epsilon => "--epsilon",
		ParameterError::Quota => "--quota",
		ParameterError::MinWeight => "--min-weight",
		ParameterError::MinValidators => "--min-validators",
		ParameterError::CommitteeSize => "parameter",
	}
}

#[derive(clap::Args)]
pub struct SchemeFlag {
	/// How votes move a profile: `multiplicative` or `calibrated`.
	#[arg(long, default_value_t)]
	pub scheme: Scheme,
}

#[derive(clap::Args)]
pub struct TurnoutFlag {
	/// A round commits only if more than this share of its committee approves. `none` is the paper's
	/// rule alone [default: 1/2]
	#[arg(long, value_parser = turnout, allow_hyphen_values = true)]
	min_turnout: Option<Policy>,
}

impl TurnoutFlag {
	pub fn policy(&self) -> Policy {
		self.min_turnout.unwrap_or_default()
	}
}

#[derive(clap::Args)]
pub struct PolicyFlags {
	#[command(flatten)]
	scheme: SchemeFlag,
	#[command(flatten)]
	turnout: TurnoutFlag,
}

impl PolicyFlags {
	pub fn policy(&self) -> Policy {
		Policy { scheme: self.scheme.scheme, ..self.turnout.policy() }
	}
}

fn turnout(text: &str) -> Result<Policy, PolicyError> {
	let ratio = (text != "none").then(|| text.parse()).transpose();
	let policy =
		Policy { min_turnout: ratio.map_err(|_| PolicyError::MinTurnout)?, ..Policy::default() };
	policy.check().map(|()| policy)
}

/// A share of the validators, from 0 to 1.
pub fn share(text: &str) -> anyhow::Result<f64> {
	let value: Decimal = text.parse()?;
	ensure!((Decimal::ZERO..=Decimal::ONE).contains(&value), "a share must be from 0 to 1");
	Ok(crate::report::float(value))
}

/// Where validators start.
#[derive(Clone, Copy)]
pub enum Start {
	Cap,
	At(Profile),
}

impl std::str::FromStr for Start {
	type Err = weighted_voting_rules::ParseError;

	fn from_str(text: &str) -> Result<Self, Self::Err> {
		if text == "cap" {
			return Ok(Self::Cap);
		}
		text.parse().map(Self::At)
	}
}

impl Start {
	/// No profile on a chain is above the cap.
	pub fn profile(self, rules: &Rules) -> anyhow::Result<Profile> {
		let Self::At(profile) = self else { return Ok(rules.cap()) };
		ensure!(
			profile <= rules.cap(),
			"--profile is above the cap, 1 - --epsilon = {}",
			rules.cap()
		);
		Ok(profile)
	}
}
