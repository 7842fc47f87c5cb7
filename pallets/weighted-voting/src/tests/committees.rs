//! Who sits on a committee.

use super::mock::*;
use frame_support::traits::OneSessionHandler;
use sp_runtime::testing::UintAuthorityId;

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

#[test]
fn a_disabled_validator_sits_out_with_its_profile_until_the_set_changes() {
	on_chain("{}", || {
		let order = [5, 4, 3, 2, 1];
		start_session(&order);
		Voting::on_disabled(1);
		Voting::on_disabled(99);
		run_past(2, ALL);
		assert_eq!([members(1), members(2)], [[1, 2, 3, 5]; 2]);

		let each = || order.iter().map(|who| (who, UintAuthorityId(*who)));
		Voting::on_new_session(false, each(), each());
		let next = now() + 1;
		run_past(next, ALL);
		assert_eq!((members(next), profile(4)), (vec![1, 2, 3, 5], decimal("0.9")));

		start_session(&order);
		let next = now() + 1;
		run_past(next, ALL);
		assert_eq!(members(next), ALL);
	});
}
