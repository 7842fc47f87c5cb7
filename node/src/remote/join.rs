//! `join`, which does whatever an account still lacks to be a validator.

use super::{
	connection::{next_best, storage},
	keys::{KeyFlags, Operator},
	sending::print,
	status::account_at,
	transaction::Sender,
};
use crate::display::{folded, plain};
use anyhow::{ensure, Context};
use pallet_staking::{
	Bonded, Call, MinValidatorBond, RewardDestination, ValidatorPrefs, Validators,
};
use pallet_weighted_voting::rules::Decimal;
use serde_json::json;
use sp_runtime::Perbill;
use weighted_voting_runtime_babe::{AccountId, Balance, Runtime, UNIT};

/// The parts of a [`Decimal`] in the least unit of a token.
const PARTS_PER_UNIT: u128 = Decimal::ONE.parts() as u128 / UNIT;

#[derive(Debug, clap::Args)]
pub struct JoinCmd {
	/// The tokens to bond, if the account has bonded none yet.
	#[arg(long, value_name = "TOKENS", value_parser = tokens)]
	bond: Option<Balance>,
	/// The share of rewards that the validator keeps [default: what it has, or else 0]
	#[arg(long, value_name = "PERCENT", value_parser = percent)]
	commission: Option<Perbill>,
	#[command(flatten)]
	flags: KeyFlags,
}

fn tokens(text: &str) -> anyhow::Result<Balance> {
	let parts = u128::try_from(text.parse::<Decimal>()?.parts()).ok();
	let exact = parts.filter(|parts| parts.is_multiple_of(PARTS_PER_UNIT));
	Ok(exact.context("expected a number of tokens, with at most 12 decimals")? / PARTS_PER_UNIT)
}

fn percent(text: &str) -> anyhow::Result<Perbill> {
	let (value, all) = (text.trim_end_matches('%').parse::<Decimal>()?, Decimal::from_integer(100));
	ensure!((Decimal::ZERO..=all).contains(&value), "expected a percentage from 0 to 100");
	Ok(Perbill::from_rational(value.parts() as u128, all.parts() as u128))
}

fn in_tokens(amount: Balance) -> String {
	plain(&json!(format!("{}.{:012}", amount / UNIT, amount % UNIT)))
}

impl JoinCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		let operator = Operator::connect(&self.flags).await?;
		let has_keys = operator.has_keys().await?;
		self.bond(&operator).await?;
		if !has_keys {
			operator.register_new_keys().await?;
		}
		self.validate(&operator).await?;
		if !operator.is_sending() {
			return Ok(());
		}
		print(format!("{} is a candidate.", operator.account))?;
		if self.flags.no_wait {
			return Ok(());
		}
		print("Waiting for its election and its first vote. It is safe to stop waiting.")?;
		await_vote(&operator).await
	}

	async fn bond(&self, operator: &Operator) -> anyhow::Result<()> {
		let Sender { client, best, .. } = &operator.sender;
		let key = Bonded::<Runtime>::hashed_key_for(&operator.account);
		if storage::<AccountId>(client, best, key).await?.is_some() {
			let is_ignored = self.bond.is_some() && operator.is_sending();
			return is_ignored
				.then_some("The account has a bond already, which is kept as it is.")
				.map_or(Ok(()), print);
		}
		let key = MinValidatorBond::<Runtime>::hashed_key().into();
		let least: Balance = storage(client, best, key).await?.unwrap_or(0);
		let value = self.bond.filter(|value| *value >= least);
		let value = value
			.with_context(|| format!("give a --bond of at least {} tokens", in_tokens(least)))?;
		let call = Call::bond { value, payee: RewardDestination::Staked };
		operator.carry_out(call.into(), "The bond is made").await.map(drop)
	}

	/// A candidate keeps the commission that no flag changes, and stays blocked if it is.
	async fn validate(&self, operator: &Operator) -> anyhow::Result<()> {
		let Sender { client, best, .. } = &operator.sender;
		let key = Validators::<Runtime>::hashed_key_for(&operator.account);
		let before: Option<ValidatorPrefs> = storage(client, best, key).await?;
		let mut prefs = before.clone().unwrap_or_default();
		prefs.commission = self.commission.unwrap_or(prefs.commission);
		if before.as_ref() != Some(&prefs) {
			let news = format!("It offers to validate, at a commission of {:?}", prefs.commission);
			operator.carry_out(Call::validate { prefs }.into(), &news).await?;
		}
		Ok(())
	}
}

/// Waits for a vote of the validator to be counted, and fails if none can be.
async fn await_vote(operator: &Operator) -> anyhow::Result<()> {
	let (client, mut at) = (&operator.sender.client, String::new());
	let mut first_streak = None;
	loop {
		at = next_best(client, &at).await?;
		let account = account_at(client, &at, &operator.account).await?;
		// A former validator still has the streak that it left with.
		let streak = account.as_ref().map_or(0, |it| it.profile.streak);
		let has_approved = streak != *first_streak.get_or_insert(streak) && streak > 0;
		let Some(account) = account else { continue };
		if has_approved {
			return print(format!(
				"It is voting, with a profile of {}.",
				plain(&json!(account.profile.profile))
			));
		}
		if let Some(advice) = account.next_command().and(account.advice()) {
			anyhow::bail!("{}", folded(&format!("it {} {advice}", account.summary())));
		}
	}
}
