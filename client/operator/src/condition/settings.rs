//! Settings that a chain has stored, and that are less safe than the defaults.

use super::problem::Problem;
use crate::display::span;
use pallet_finality_recovery::decision::Settings;
use pallet_weighted_voting::rules::Policy;
use std::time::Duration;

/// Kusama's. With this runtime's constants, a bond is then held for a week.
const SHORTEST_ERA: Duration = Duration::from_secs(6 * 3_600);

fn problem(what: String, command: String) -> Problem {
	Problem { kind: "unsafeSetting", what, next: format!("Governance should run `{command}`.") }
}

pub(super) fn unsafe_settings(
	policy: &Policy,
	recovery: &Settings,
) -> impl Iterator<Item = Problem> {
	let Settings { majority_percent, stall_window, .. } = *recovery;
	let default = Settings::default();
	let is_majority =
		policy.min_turnout.is_some_and(|it| u64::from(it.numerator) * 2 >= it.denominator.into());
	let all = [
		(!is_majority).then(|| {
			let what = "With a minTurnout below 1/2, or none, both sides of a split can commit.";
			problem(what.into(), "set-parameters --min-turnout 1/2".into())
		}),
		(!policy.auto_rejoin).then(|| {
			let what = "Without autoRejoin, a validator that is suspended stays so after its node is back.";
			problem(what.into(), "set-parameters --auto-rejoin true".into())
		}),
		(majority_percent < default.majority_percent).then(|| {
			let what = format!("A majorityPercent of {majority_percent} masks fewer liars in a recovery than the default.");
			problem(what, format!("set-recovery --majority-percent {}", default.majority_percent))
		}),
		(stall_window > Settings::LONGEST_SAFE_WINDOW).then(|| {
			let what = format!(
				"With a stallWindow of {stall_window}, clients such as polkadot-api can freeze before a \
				recovery is over."
			);
			problem(what, format!("set-recovery --stall-window {}", default.stall_window))
		}),
	];
	all.into_iter().flatten()
}

/// For a live chain whose eras have `sessions` of this `length`.
pub fn short_eras(length: Duration, sessions: u32) -> Option<Problem> {
	let era = length.saturating_mul(sessions);
	(era < SHORTEST_ERA).then(|| {
		let what = format!(
			"An era lasts {}, so bonds unlock and unclaimed rewards expire too soon for a live chain.",
			span(era),
		);
		let a_day = (4 * SHORTEST_ERA).as_millis().div_ceil(length.as_millis().max(1));
		problem(what, format!("set-era --sessions {a_day}"))
	})
}
