//! What a released client sends and reads keeps its shape.

use weighted_voting_tests::shapes::{broken, Shapes};

const RELEASES: [&str; 2] =
	[include_str!("shapes-5817407.txt"), include_str!("shapes-7476d36.txt")];

/// `now` has followed a recovery.
pub fn calls_events_runtime_apis_and_replies_keep_their_shapes(Shapes(now): &Shapes) {
	RELEASES.iter().for_each(|released| assert_eq!(broken(released, now), [""; 0]));

	for (release, before, after) in [
		(0, "WeightedVoting 3 rejoin", "WeightedVoting 13 rejoin"),
		(0, "by_governance: bool", "by_governance: u8"),
		(0, "_settings()", "_settings(u32)"),
		(0, "lastFault.round number", "lastFault.round string"),
		(0, "status.tallied", "status.counted"),
		(1, "age: u8", "age: u16"),
		(1, "Obstacle 5 QuorumIsPresent", "Obstacle 15 QuorumIsPresent"),
		(1, "standings[].steppedOut", "standings[].isOut"),
		(1, "certificates[].setId number", "certificates[].setId string"),
	] {
		let changed = now.iter().map(|line| line.replace(before, after)).collect();
		assert!(!broken(RELEASES[release], &changed).is_empty(), "{after} goes unnoticed");
	}
}
