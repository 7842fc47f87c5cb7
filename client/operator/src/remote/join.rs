//! `join`, which does whatever an account still lacks to be a validator.

use super::{
	calls::{Call, STAKING, VOTING},
	connection::next_best,
	keys::{KeyFlags, Operator},
	sending::print,
	status::account_at,
	token::Token,
};
use crate::{
	display::{folded, plain},
	types::AccountId,
};
use anyhow::{ensure, Context};
use codec::{Compact, Decode, Encode};
use pallet_weighted_voting::rules::Decimal;
use serde_json::json;
use sp_runtime::Perbill;

/// The index of `RewardDestination::Staked`.
const STAKED: u8 = 0;

const KEYS_STAY: &str =
	"Its session keys stay as they are, and this node does not have them. If they \
	are lost, run `rotate-keys` on the validator's own node.";

/// Staking's `ValidatorPrefs`.
#[derive(Clone, Default, PartialEq, Encode, Decode)]
struct Preferences {
	#[codec(compact)]
	commission: Perbill,
	is_blocked: bool,
}

#[derive(Debug, clap::Args)]
pub struct JoinCmd {
	/// The tokens to bond, if the account has bonded none yet.
	#[arg(long, value_name = "TOKENS")]
	bond: Option<Decimal>,
	/// The share of rewards that the validator keeps [default: what it has, or else 0]
	#[arg(long, value_name = "PERCENT", value_parser = percent)]
	commission: Option<Perbill>,
	#[command(flatten)]
	flags: KeyFlags,
}

fn percent(text: &str) -> anyhow::Result<Perbill> {
	let (value, all) = (text.trim_end_matches('%').parse::<Decimal>()?, Decimal::from_integer(100));
	ensure!((Decimal::ZERO..=all).contains(&value), "expected a percentage from 0 to 100");
	Ok(Perbill::from_rational(value.parts() as u128, all.parts() as u128))
}

impl JoinCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		let operator = Operator::connect(&self.flags).await?;
		let keys = operator.registered_keys().await?;
		if keys.is_none() {
			operator.check_own_node().await?;
		}
		let has_staking = operator.sender.metadata.calls.has(STAKING);
		ensure!(
			has_staking || (self.bond.is_none() && self.commission.is_none()),
			"this chain has no {STAKING}, so it takes no --bond and no --commission",
		);
		if has_staking {
			self.bond(&operator).await?;
		}
		if keys.is_none() {
			operator.register_new_keys().await?;
		}
		if has_staking {
			self.validate(&operator).await?;
		}
		if !operator.is_sending() {
			return Ok(());
		}
		let news = match has_staking {
			true => "is a candidate",
			false => "has session keys, and validates once the chain chooses it",
		};
		print(format!("{} {news}.", operator.account))?;
		if let Some(keys) = &keys {
			if !operator.holds(keys).await {
				return print(folded(KEYS_STAY));
			}
		}
		if self.flags.no_wait || !operator.sender.metadata.calls.has(VOTING) {
			return Ok(());
		}
		print("Waiting for its election and its first vote. It is safe to stop waiting.")?;
		await_vote(&operator).await
	}

	async fn bond(&self, operator: &Operator) -> anyhow::Result<()> {
		let Operator { sender, account, .. } = operator;
		let token = Token::of(&sender.client).await?;
		let value =
			self.bond.map(|tokens| token.amount(tokens)).transpose().context("bad --bond")?;
		if sender
			.read::<AccountId>(&sender.best, (STAKING, "Bonded"), Some(account))
			.await?
			.is_some()
		{
			let is_ignored = self.bond.is_some() && operator.is_sending();
			return is_ignored
				.then_some("The account has a bond already, which is kept as it is.")
				.map_or(Ok(()), print);
		}
		let least =
			sender.read(&sender.best, (STAKING, "MinValidatorBond"), None).await?.unwrap_or(0);
		let value = value.filter(|value| *value >= least);
		let value = value
			.with_context(|| format!("give a --bond of at least {} tokens", token.show(least)))?;
		let call = Call::new(STAKING, "bond", (Compact(value), STAKED));
		operator.carry_out(call, "The bond is made").await.map(drop)
	}

	/// A candidate keeps the commission that no flag changes, and stays blocked if it is.
	async fn validate(&self, operator: &Operator) -> anyhow::Result<()> {
		let Operator { sender, account, .. } = operator;
		let before: Option<Preferences> =
			sender.read(&sender.best, (STAKING, "Validators"), Some(account)).await?;
		let mut prefs = before.clone().unwrap_or_default();
		prefs.commission = self.commission.unwrap_or(prefs.commission);
		if before.as_ref() != Some(&prefs) {
			let news = format!("It offers to validate, at a commission of {:?}", prefs.commission);
			operator.carry_out(Call::new(STAKING, "validate", prefs), &news).await?;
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
