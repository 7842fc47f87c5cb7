//! Committees drawn by stake.

use super::mock::*;

#[test]
fn seats_go_by_stake_and_only_members_are_updated() {
	const ROUNDS: u32 = 3_000;
	on_chain(r#"{"committeeSize": 2}"#, || {
		let mut seats = [0.0; 5];
		for number in 1..=ROUNDS {
			let before = [1, 2, 3, 4, 5].map(|who| info(who).streak);
			run_past(number, ALL);
			let members = members(number);
			assert!(members.len() == 2 && members[0] != members[1]);
			for (index, who) in ALL.iter().enumerate() {
				let sat = members.contains(who);
				assert_eq!(info(*who).streak - before[index], i32::from(sat));
				seats[index] += f64::from(sat);
			}
		}
		for (stake, seats) in (1..).zip(seats) {
			let chance = 2.0 * f64::from(stake) / 15.0;
			let mean = f64::from(ROUNDS) * chance;
			assert!(
				(seats - mean).abs() < 4.0 * (mean * (1.0 - chance)).sqrt(),
				"{seats} for {mean}"
			);
		}
	});
}
