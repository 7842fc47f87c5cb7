//! Amounts of a chain's token.

use crate::display::plain;
use anyhow::Context;
use jsonrpsee::{core::client::ClientT, rpc_params, ws_client::WsClient};
use pallet_weighted_voting::rules::Decimal;
use serde_json::{json, Value};

/// For a chain spec that names none.
const USUAL_DECIMALS: u64 = 12;

pub struct Token {
	decimals: u32,
}

impl Token {
	pub async fn of(client: &WsClient) -> anyhow::Result<Self> {
		Self::named_in(&client.request("system_properties", rpc_params![]).await?)
	}

	/// A chain with several tokens lists its own first.
	fn named_in(properties: &Value) -> anyhow::Result<Self> {
		let named = &properties["tokenDecimals"];
		let decimals = named.as_u64().or(named[0].as_u64()).unwrap_or(USUAL_DECIMALS);
		let decimals = u32::try_from(decimals).ok().filter(|it| *it <= 18);
		Ok(Self { decimals: decimals.context("the chain's token has more than 18 decimals")? })
	}

	/// So many `tokens`, in the least unit.
	pub fn amount(&self, tokens: Decimal) -> anyhow::Result<u128> {
		let parts_per_unit = Decimal::ONE.parts() as u128 / 10u128.pow(self.decimals);
		let parts = u128::try_from(tokens.parts()).ok();
		let exact = parts.filter(|parts| parts.is_multiple_of(parts_per_unit));
		let wanted =
			|| format!("expected a number of tokens, with at most {} decimals", self.decimals);
		Ok(exact.with_context(wanted)? / parts_per_unit)
	}

	pub fn show(&self, amount: u128) -> String {
		let (unit, width) = (10u128.pow(self.decimals), self.decimals as usize);
		plain(&json!(format!("{}.{:0width$}", amount / unit, amount % unit)))
	}
}

#[cfg(test)]
mod tests {
	use super::*;

	#[test]
	fn amounts_go_by_the_chains_decimals() {
		let token = |decimals| Token::named_in(&json!({"tokenDecimals": decimals}));
		let amount = |decimals, text: &str| token(decimals)?.amount(text.parse().unwrap());
		assert_eq!(amount(json!(10), "1.5").unwrap(), 15_000_000_000);
		assert_eq!(amount(json!([2, 18]), "1.5").unwrap(), 150);
		assert_eq!(amount(json!(null), "2").unwrap(), 2_000_000_000_000);
		assert!([(2, "0.001"), (2, "-1"), (19, "1")]
			.iter()
			.all(|(n, it)| amount(json!(n), it).is_err()));
		assert_eq!([0, 3].map(|n| token(json!(n)).unwrap().show(1_050)), ["1050", "1.05"]);
	}
}
