//! A rejected round is given the reason that the rules had for it.

use weighted_voting_rules::{Parameters, Rejection::*, Rules, Tally, Vote::*};

#[test]
fn it_is_the_turnout_exactly_when_the_weights_would_commit() {
	let quota = "2/3".parse().unwrap();
	let rules = Rules::new(Parameters { quota, ..Default::default() }).unwrap();
	for (profile, votes, expected) in [
		("0.9", [Approve, Approve, Absent], [None, Some(Turnout)]),
		("0.9", [Approve, Absent, Absent], [Some(Quota); 2]),
		("0.5", [Approve; 3], [Some(NoWeight); 2]),
	] {
		let (mut tally, weight) = (Tally::default(), rules.weight(profile.parse().unwrap()));
		votes.into_iter().for_each(|vote| tally.add(weight, vote));
		assert_eq!([true, false].map(|has_turnout| rules.rejection(&tally, has_turnout)), expected);
	}
}
