//! Tells a validator's operator, in the log, when it starts to miss votes, nears suspension, is suspended
//! and is back.

use super::client::{profiles, standings, Client, Runtime};
use crate::{
	account::Account,
	display::{Clock, LOG_TARGET},
	types::AccountId,
};
use log::Level;
use pallet_weighted_voting::Status;
use std::collections::HashMap;

/// The approvals in a row after which trouble is over. So one that comes and goes is told once.
const RECOVERED: i32 = 8;

/// The worst that has been told of a validator since it was last well.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
enum Stage {
	#[default]
	Well,
	Missing,
	NearSuspension,
	Suspended,
}

impl Stage {
	/// Moves on to where `account` is now, and returns the news, if there is any.
	fn advance(&mut self, account: &Account) -> Option<(Level, String)> {
		let profile = &account.profile;
		let now = match profile.status {
			Status::Suspended => Self::Suspended,
			_ if *self == Self::Suspended || profile.streak >= RECOVERED => Self::Well,
			_ if !account.is_missing_votes() => *self,
			_ if account.is_near_suspension() || *self == Self::NearSuspension => {
				Self::NearSuspension
			}
			_ => Self::Missing,
		};
		let (level, news) = match (std::mem::replace(self, now), now) {
			(before, now) if before == now => return None,
			(Self::Suspended, _) => (Level::Warn, "is back: its suspension has ended."),
			(_, Self::Well) => return Some((Level::Info, "is voting again.".into())),
			(_, Self::Missing) => (Level::Warn, "has started to miss votes."),
			(_, Self::NearSuspension) => (Level::Warn, "is missing votes, and near suspension."),
			(_, Self::Suspended) => (Level::Warn, "is suspended."),
		};
		let words = [vec![news.into()], account.prospects(), Vec::from_iter(account.advice())];
		Some((level, words.concat().join(" ")))
	}
}

#[derive(Default)]
pub struct Warnings(HashMap<String, Stage>);

impl Warnings {
	/// `own` are the validators that this node runs, by their addresses.
	pub fn review(
		&mut self,
		runtime: &Runtime<impl Client>,
		clock: Clock,
		own: &HashMap<String, AccountId>,
	) -> anyhow::Result<()> {
		let mut profiles = if own.is_empty() { Vec::new() } else { profiles(runtime)? };
		profiles.retain(|it| {
			let is_calm = it.streak >= 0 && it.status != Status::Suspended;
			let stage = self.0.get(&it.account).copied().unwrap_or_default();
			own.contains_key(&it.account) && !(is_calm && stage == Stage::Well)
		});
		let standings = if profiles.is_empty() { Vec::new() } else { standings(runtime)? };
		for profile in profiles {
			let who = profile.account.clone();
			let outlook: Option<_> = runtime.call("VotingDetailsApi", "outlook", &own[&who])?;
			let account = Account::new(profile, &standings, outlook, clock)?;
			if let Some((level, news)) = self.0.entry(who.clone()).or_default().advance(&account) {
				log::log!(target: LOG_TARGET, level, "Validator {who} {news}");
			}
		}
		Ok(())
	}
}

#[cfg(test)]
mod tests {
	use super::*;
	use crate::account::tests::account;
	use serde_json::json;

	#[test]
	fn each_turn_of_a_validators_fortunes_is_told_once() {
		let mut stage = Stage::default();
		for (status, streak, misses_left, expected) in [
			("active", 50, 5_000, None),
			(
				"active",
				-1,
				4_999,
				Some("has started to miss votes. It can afford 4999 more misses"),
			),
			("active", 1, 5_000, None),
			("active", -1, 4_999, None),
			("active", 8, 5_000, Some("is voting again")),
			("active", -9, 101, Some("has started to miss votes")),
			("active", -10, 100, Some("is missing votes, and near suspension")),
			("active", -1, 101, None),
			("suspended", -111, 0, Some("is suspended")),
			("suspended", -111, 0, None),
			("grace", 0, 99, Some("is back")),
			("grace", 1, 98, None),
		] {
			let changes = json!({"status": status, "streak": streak, "missesLeft": misses_left});
			let news = stage.advance(&account(changes)).map(|(_, news)| news);
			let start = |news: &String| news.chars().take(expected.map_or(9, str::len)).collect();
			assert_eq!(news.as_ref().map(start), expected.map(String::from), "{news:?}");
		}
	}
}
