//! A rejected round is given the reason that the rules had for it.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use weighted_voting_rules::{Parameters, Profile, Rejection, Rules, Tally, Vote};

#[test]
fn it_is_the_turnout_exactly_when_the_weights_would_commit() {
	let mut rng = ChaCha8Rng::seed_from_u64(1);
	let mut seen = [0; 3];
	for quota in ["optimal", "1/2", "2/3", "5/6", "optimal>=2/3"] {
		// Equal losses and few distinct profiles make ties common.
		let (quota, loss_accept) = (quota.parse().unwrap(), Parameters::default().loss_reject);
		let rules = Rules::new(Parameters { quota, loss_accept, ..Default::default() }).unwrap();
		for _ in 0..2_000 {
			let mut tally = Tally::default();
			for _ in 0..rng.gen_range(1..=9) {
				let profile: Profile =
					["0.5", "0.9", "0.9", "0.7"][rng.gen_range(0..4)].parse().unwrap();
				tally.add(
					rules.weight(profile),
					if rng.gen() { Vote::Approve } else { Vote::Absent },
				);
			}
			let expected = match rules.commits(&tally) {
				true => Rejection::Turnout,
				false if tally.total() == Default::default() => Rejection::NoWeight,
				false => Rejection::Quota,
			};
			let found = Rejection::of(tally.approving(), tally.total(), rules.quota(tally.total()));
			assert_eq!(found, expected, "{tally:?} under {quota}");
			seen[found as usize] += 1;
		}
	}
	assert!(seen.iter().all(|count| *count > 100), "{seen:?}");
}
