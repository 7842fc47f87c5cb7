//! View functions, called by the ids that a client computes from their signatures.

use crate::harness::*;
use codec::DecodeAll;
use frame_support::view_functions::ViewFunctionId;
use pallet_finality_recovery::decision::Heartbeat;
use pallet_weighted_voting::{rules::Policy, *};
use sp_consensus_grandpa::AuthorityId;
use sp_io::hashing::twox_128;

fn view<Reply: DecodeAll>(pallet: &str, signature: &str, input: impl Encode) -> Reply {
	let [prefix, suffix] = [pallet, signature].map(|text| twox_128(text.as_bytes()));
	let reply = Runtime::execute_view_function(ViewFunctionId { prefix, suffix }, input.encode());
	Reply::decode_all(&mut &reply.unwrap()[..]).unwrap()
}

fn voting<Reply: DecodeAll>(signature: &str, input: impl Encode) -> Reply {
	view("WeightedVoting", signature, input)
}

#[test]
fn views_show_who_voted_and_under_which_rules() {
	on_chain(json!({}), || {
		run(6, &[Alice, Bob, Charlie, Dave]);
		let progress: Progress = voting("progress() -> Progress", ());
		assert_eq!(progress, Progress { opened: 7, tallied: 2, committed: 2 });

		let eve: Option<ProfileInfo<AccountId>> = voting(
			"profile_of(T::AccountId) -> Option<ProfileInfo<T::AccountId>>",
			Eve.to_account_id(),
		);
		assert_eq!(eve.unwrap().streak, -2);

		let mut accounts = FIVE.map(Who::to_account_id);
		accounts.sort();
		let page: Vec<ProfileInfo<AccountId>> = voting(
			"profiles_after(Option<T::AccountId>,u32) -> Vec<ProfileInfo<T::AccountId>>",
			(Some(&accounts[0]), 2u32),
		);
		assert_eq!(page.into_iter().map(|it| it.account).collect::<Vec<_>>(), accounts[1..3]);

		let round: Result<Option<RoundInfo<AccountId, Hash>>, RoundPruned> = voting(
			"round(Option<RoundIndex>) -> Result<Option<RoundInfo<T::AccountId,T::Hash>>,RoundPruned>",
			Some(1u32),
		);
		let votes = round.unwrap().unwrap().votes;
		assert_eq!(votes.iter().filter(|it| it.vote == Vote::Approve).count(), 4);

		assert_eq!(voting::<Settings>("settings() -> Settings", ()).parameters.min_validators, 3);
		assert!(voting::<Policy>("policy() -> Policy", ()).auto_rejoin);
	});
}

#[test]
fn views_show_the_voters_of_finality() {
	on_chain(json!({}), || {
		let status: pallet_finality_recovery::Status<Hash> =
			view("FinalityRecovery", "status() -> Status<T::Hash>", ());
		assert_eq!((status.set_id, status.voters.len()), (0, 5));

		let alice = AuthorityId::from(sp_keyring::Ed25519Keyring::Alice.public());
		let signature = "heartbeat_of(AuthorityId) -> Option<Heartbeat<T::Hash>>";
		assert_eq!(view::<Option<Heartbeat<Hash>>>("FinalityRecovery", signature, alice), None);
	});
}
