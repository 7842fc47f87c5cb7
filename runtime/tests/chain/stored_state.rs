//! States stored by earlier releases. A later release must open them, unchanged or through its
//! migrations, so the fixtures are never regenerated.

use crate::{
	harness::*,
	recovery::{outcome, three_answer},
};
use frame_support::traits::{GetStorageVersion, StorageVersion};
use sp_core::Bytes;

/// `local` between blocks 13 and 14, with δ = 0.1, ℓr = 1, no grace and a quota of `optimal>=2/3`.
/// Eve never voted, and was suspended. Dave voted for two foreign blocks in round 12, which is still
/// open, and a prior of 0.75 waits for Ferdie. Alice has reported that block 1 is finalized.
const VERSION_1: &str = include_str!("fixtures/version-1.json");

/// `local` between blocks 5 and 6. Alice, Bob and Charlie have promised to a ballot for a handover
/// to themselves, which block 4 opened and block 5 called. Alice has pledged.
const VERSION_2: &str = include_str!("fixtures/version-2.json");

/// `local` between blocks 10 and 11, calibrated, with a turnout of 1/2 and a round in every second
/// block. All approved rounds 2 and 4, and then Eve stepped out. Dave missed round 6, and attested to
/// an orphan in round 8, which is still open.
const VERSION_2_POLICY: &str = include_str!("fixtures/version-2-policy.json");

fn open(fixture: &str) -> sp_io::TestExternalities {
	let pairs: Vec<(Bytes, Bytes)> = serde_json::from_str(fixture).unwrap();
	let mut state = sp_io::TestExternalities::default();
	pairs.into_iter().for_each(|(key, value)| state.insert(key.0, value.0));
	state
}

#[test]
fn a_state_of_version_1_takes_up_heartbeats_and_recovers() {
	open(VERSION_1).execute_with(|| {
		begin_block();
		run(7, &FIVE);
		(0..3).for_each(|_| three_answer());
		next_block();
		assert_eq!(outcome(), (1, 3));
	});
}

#[test]
fn a_state_of_version_2_goes_on_with_its_ballot() {
	open(VERSION_2).execute_with(|| {
		begin_block();
		let agenda = FinalityRecovery::agenda();
		let ballot = agenda.ballot.unwrap();
		assert_eq!((ballot.number, ballot.opened, ballot.is_called), (1, 4, true));
		let mut heard = FinalityRecovery::heartbeats(agenda.voters);
		assert_eq!(heard.len(), 3);
		heard.retain(|(_, heartbeat)| heartbeat.promise.unwrap().pledge.is_some());
		let pledgers: Vec<_> = heard.into_iter().map(|(key, _)| key).collect();
		assert_eq!(pledgers, [sp_keyring::Ed25519Keyring::Alice.public().into()]);
		three_answer();
		next_block();
		assert_eq!(outcome(), (1, 3));
	});
}

#[test]
fn a_state_of_version_2_goes_on_under_its_policy() {
	open(VERSION_2_POLICY).execute_with(|| {
		let policy = json!({"scheme": "calibrated", "minTurnout": "1/2", "roundInterval": 2, "autoRejoin": true});
		assert_eq!(json!(WeightedVoting::policy()), policy);
		assert_eq!(WeightedVoting::kept_rounds(), [2, 4, 6]);
		let out = WeightedVoting::standings().into_iter().filter(|it| it.stepped_out);
		assert_eq!(out.map(|it| it.account).collect::<Vec<_>>(), [Eve.to_account_id()]);

		begin_block();
		run(2, &[]);
		// (4 × 0.9 + 4)/8 after four approvals, and 0.9/4 after two misses.
		let [alice, dave] = [Alice, Dave].map(|who| profile(who).profile.to_string());
		assert!(alice.starts_with("0.94999999") && dave.starts_with("0.225"), "{alice}, {dave}");
	});
}

#[test]
fn a_state_of_storage_version_1_opens_whole() {
	open(VERSION_1).execute_with(|| {
		assert_eq!(WeightedVoting::on_chain_storage_version(), StorageVersion::new(1));
		begin_block();
		assert_eq!(
			WeightedVoting::on_chain_storage_version(),
			WeightedVoting::in_code_storage_version()
		);
		assert_eq!(
			FinalityRecovery::on_chain_storage_version(),
			FinalityRecovery::in_code_storage_version()
		);

		assert_eq!(WeightedVoting::policy(), pallet_weighted_voting::rules::Policy::PAPER);
		let parameters = WeightedVoting::settings().parameters;
		assert_eq!(
			(parameters.delta, parameters.quota),
			("0.1".parse().unwrap(), "optimal>=2/3".parse().unwrap())
		);
		assert_eq!(profile(Alice).profile, "0.99999".parse().unwrap());
		// 0.9 × 0.9⁶, the first below 1/2.
		assert_eq!(
			(profile(Eve).profile, profile(Eve).status),
			("0.4782969".parse().unwrap(), Status::Suspended)
		);
		let first = WeightedVoting::round(Some(1)).unwrap().unwrap();
		assert_eq!((first.committed, first.block_hash, first.votes.len()), (true, hash_of(1), 5));
		let recovery = FinalityRecovery::status();
		assert_eq!((recovery.settings.stall_window, recovery.voters.len()), (20, 5));

		assert_eq!(apply(attest(Dave, 13, hash_of(13))), Ok(()));
		run(27, &FIVE);
		let twelfth = WeightedVoting::round(Some(12)).unwrap().unwrap();
		assert!(twelfth
			.votes
			.iter()
			.any(|it| it.account == Dave.to_account_id() && it.vote == Vote::Conflict));
		assert_eq!(profile(Ferdie).profile, "0.75".parse().unwrap());
		assert!(!Session::validators().contains(&Eve.to_account_id()));
		assert_eq!(WeightedVoting::progress().committed, 36);
	});
}
