//! Implements the APIs, so that a runtime need not spell them out.

use alloc::vec::Vec;
use frame_support::storage::{with_transaction_unchecked, TransactionOutcome::Rollback};
use sp_runtime::{
	traits::Block,
	transaction_validity::{TransactionSource::External, TransactionValidity},
};
use sp_transaction_pool::runtime_api::runtime_decl_for_tagged_transaction_queue::TaggedTransactionQueue;

/// Checks each transaction as if it were the only one.
pub fn validate_each<B: Block, Runtime: TaggedTransactionQueue<B>>(
	at: B::Hash,
	transactions: Vec<B::Extrinsic>,
) -> Vec<TransactionValidity> {
	let validate = |it| {
		with_transaction_unchecked(|| Rollback(Runtime::validate_transaction(External, it, at)))
	};
	transactions.into_iter().map(validate).collect()
}

/// `sp_api::impl_runtime_apis!`, with every API of weighted voting and, if it is named, of
/// `pallet-finality-recovery`.
///
/// ```ignore
/// pallet_weighted_voting_runtime_api::impl_runtime_apis_with! {
///     voting: WeightedVoting, recovery: FinalityRecovery;
///
///     impl sp_api::Core<Block> for Runtime { /* … */ }
/// }
/// ```
///
/// The two names are the pallets' in the runtime. `Runtime`, `Block`, `AccountId`, `Hash` and `Vec` must
/// be in scope. The runtime must depend on `sp-api`, `sp-runtime`, this crate and the pallets by their own
/// names, and with recovery on `sp-consensus-grandpa`.
#[macro_export]
macro_rules! impl_runtime_apis_with {
	(voting: $voting:ident; $($others:tt)*) => {
		$crate::impl_runtime_apis_with! { @in sp_api::impl_runtime_apis, [], $voting; $($others)* }
	};
	(voting: $voting:ident, recovery: $recovery:ident; $($others:tt)*) => {
		$crate::impl_runtime_apis_with! {
			@in pallet_finality_recovery::impl_runtime_apis_with, [recovery: $recovery;], $voting; $($others)*
		}
	};
	(@in $home:ident::$next:ident, [$($head:tt)*], $voting:ident; $($others:tt)*) => {
		$home::$next! {
			$($head)*

			impl pallet_weighted_voting_runtime_api::WeightedVotingApi<
				Block,
				AccountId,
				<Runtime as pallet_weighted_voting::Config>::AuthorityId,
			> for Runtime {
				fn profile(account: AccountId) -> Option<pallet_weighted_voting::ProfileInfo<AccountId>> {
					$voting::profile(&account)
				}

				fn profiles(
					start_after: Option<AccountId>,
					limit: u32,
				) -> Vec<pallet_weighted_voting::ProfileInfo<AccountId>> {
					$voting::profiles(start_after.as_ref(), limit)
				}

				fn round(
					round: Option<pallet_weighted_voting::RoundIndex>,
				) -> Result<
					Option<pallet_weighted_voting::RoundInfo<AccountId, Hash>>,
					pallet_weighted_voting::RoundPruned,
				> {
					$voting::round(round)
				}

				fn settings() -> pallet_weighted_voting::Settings {
					$voting::settings()
				}

				fn progress() -> pallet_weighted_voting::Progress {
					$voting::progress()
				}

				fn voting_keys() -> Vec<(AccountId, <Runtime as pallet_weighted_voting::Config>::AuthorityId)> {
					$voting::voting_keys()
				}
			}

			impl pallet_weighted_voting_runtime_api::VotingPolicyApi<Block, AccountId> for Runtime {
				fn policy() -> pallet_weighted_voting::rules::Policy {
					$voting::policy()
				}

				fn standings() -> Vec<pallet_weighted_voting::StandingInfo<AccountId>> {
					$voting::standings()
				}

				fn kept_rounds() -> Vec<pallet_weighted_voting::RoundIndex> {
					$voting::kept_rounds()
				}
			}

			impl pallet_weighted_voting_runtime_api::VotingDetailsApi<Block, AccountId> for Runtime {
				fn outlook(account: AccountId) -> Option<pallet_weighted_voting::Outlook> {
					$voting::outlook(&account)
				}

				fn history(
					account: AccountId,
					before: Option<pallet_weighted_voting::RoundIndex>,
					limit: u32,
				) -> Vec<pallet_weighted_voting::PastVote> {
					$voting::history(&account, before, limit)
				}
			}

			impl pallet_weighted_voting_runtime_api::VotingConfirmationApi<Block> for Runtime {
				fn confirmed() -> Option<pallet_weighted_voting::RoundIndex> {
					$voting::confirmed()
				}

				fn turnout_base() -> u32 {
					$voting::turnout_base()
				}
			}

			impl pallet_weighted_voting_runtime_api::VotePoolApi<Block> for Runtime {
				fn last_closed_round() -> pallet_weighted_voting::RoundIndex {
					$voting::progress().tallied
				}

				fn batch_votes(
					parent: Hash,
					transactions: Vec<<Block as sp_runtime::traits::Block>::Extrinsic>,
				) -> pallet_weighted_voting::VoteBatches<<Block as sp_runtime::traits::Block>::Extrinsic> {
					$voting::batch_votes(parent, &transactions)
				}

				fn validate_each(
					at: Hash,
					transactions: Vec<<Block as sp_runtime::traits::Block>::Extrinsic>,
				) -> Vec<sp_runtime::transaction_validity::TransactionValidity> {
					pallet_weighted_voting_runtime_api::validate_each::<Block, Runtime>(at, transactions)
				}
			}

			$($others)*
		}
	};
}
