//! Checks a stranger's justification.

use finality_grandpa::BlockNumberOps;
use sc_consensus_grandpa::warp_proof::WarpSyncFragment;
use sp_consensus_grandpa::{AuthorityList, GrandpaJustification, SetId};
use sp_runtime::traits::{Block as BlockT, CheckedSub, Header, NumberFor, One};
use std::collections::HashMap;

/// Checks that `voters`, as set `set_id`, have finalized the fragment's header.
pub fn check<Block: BlockT>(
	WarpSyncFragment { header, justification }: &WarpSyncFragment<Block>,
	set_id: SetId,
	voters: &AuthorityList,
) -> Result<(), String>
where
	NumberFor<Block>: BlockNumberOps,
{
	if justification.target() != (*header.number(), header.hash()) {
		return Err("it is for another block".into());
	}
	// A voter that equivocates has two.
	if justification.justification.commit.precommits.len() > voters.len().saturating_mul(2) {
		return Err("it has more precommits than its voters can cast".into());
	}
	if !numbers_agree(&justification.justification) {
		return Err("it gives one block two numbers".into());
	}
	justification.verify(set_id, voters).map_err(|error| error.to_string())
}

/// GRANDPA counts the precommits before it checks their signatures, and its graph of votes assumes
/// that a block's number is its parent's plus one.
fn numbers_agree<H: Header>(justification: &GrandpaJustification<H>) -> bool {
	let commit = &justification.commit;
	let votes = commit.precommits.iter().map(|it| &it.precommit);
	let votes = votes.map(|vote| (vote.target_hash, Some(vote.target_number)));
	let ancestry = justification.votes_ancestries.iter().flat_map(|header| {
		let number = *header.number();
		[(header.hash(), Some(number)), (*header.parent_hash(), number.checked_sub(&One::one()))]
	});
	let mut numbers = HashMap::from([(commit.target_hash, commit.target_number)]);
	votes.chain(ancestry).all(|(hash, number)| {
		number.is_some_and(|number| *numbers.entry(hash).or_insert(number) == number)
	})
}
