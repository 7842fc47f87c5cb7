//! How other pallets hear of what happens here.

use crate::RoundIndex;
use frame_support::weights::Weight;

/// Reactions to weighted voting. Tuples call each of their members, and `()` does nothing.
///
/// These run in `on_finalize` too, so they must not panic.
pub trait VotingHooks<AccountId, Hash> {
	/// The most that any one call below can cost. Each block reserves it once for the commit and
	/// once for every validator, since all could be suspended together.
	fn weight() -> Weight;

	/// The weighted vote approved block `round`.
	fn on_commit(_round: RoundIndex, _block_hash: &Hash) {}

	/// `validator` was suspended, for its profile or by governance.
	fn on_suspension(_validator: &AccountId) {}

	/// `validator` signed two different votes in `round`.
	fn on_equivocation(_validator: &AccountId, _round: RoundIndex) {}
}

#[impl_trait_for_tuples::impl_for_tuples(8)]
#[allow(clippy::let_and_return)]
impl<AccountId, Hash> VotingHooks<AccountId, Hash> for Tuple {
	fn weight() -> Weight {
		let mut sum = Weight::zero();
		for_tuples!( #( sum.saturating_accrue(Tuple::weight()); )* );
		sum
	}

	fn on_commit(round: RoundIndex, block_hash: &Hash) {
		for_tuples!( #( Tuple::on_commit(round, block_hash); )* );
	}

	fn on_suspension(validator: &AccountId) {
		for_tuples!( #( Tuple::on_suspension(validator); )* );
	}

	fn on_equivocation(validator: &AccountId, round: RoundIndex) {
		for_tuples!( #( Tuple::on_equivocation(validator, round); )* );
	}
}
