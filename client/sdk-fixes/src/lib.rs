//! Corrections to the Polkadot SDK's node, made from outside its crates. None is part of a protocol, and
//! each should go once the SDK no longer needs it. Any GRANDPA chain can use [`Prompt`], which finalizes a block
//! as it arrives.
//!
//! The workspace pins these crates. The test in `sources` looks for each cause in their source, and so fails
//! when one may be mended. The last column is the test that fails without the correction, for as long as it is
//! needed; those with a module's name run on real nodes. The last five rows are bound up with other crates.
//!
//! | What is wrong | In | Upstream | Corrected by | Test |
//! |---|---|---|---|---|
//! | A voter stays two blocks behind, waits for timers, and sends its vote to four peers | `sc-consensus-grandpa` 0.45.0 | | [`Prompt`] | `gains::a_block_is_final_before_its_child…` |
//! | Finality deletes an orphan that peers are about to ask for, and they then shun the node | `sc-client-db` 0.55.0 | | [`Prompt`] | `scripts/compare late-blocks` |
//! | The pool gives a local transaction to one view, and hides a refusal | `sc-transaction-pool` 48.0.0 | | [`EveryView`] | `a_local_transaction_enters_every_view…` |
//! | The pool drops a listener that is 1,024 notifications behind | `sc-transaction-pool` 48.0.0 | | [`lasting`] | `a_listener_that_the_pool_has_dropped…` |
//! | The pool panics on a transaction that comes while it has no active view | `sc-transaction-pool` 48.0.0 | | [`survive`] | `the_node_outlives_a_submission…` |
//! | The pool holds what is in a block until that is finalized or 128 blocks old, so a stall fills it | `sc-transaction-pool` 48.0.0 | | [`sweep`] | `bad_days::orphans_cost_no_conflict…` |
//! | Litep2p ignores sync's wish to drop a reserved peer, and sync then waits for it for ever | `sc-network` 0.60.0 | | [`Blueprint`] | `reserved_peers::a_reserved_peer_that_failed…` |
//! | Reserved peers get no room for their requests | `sc-service` 0.62.0 | | [`Blueprint`] | `reserved_peers::a_node_with_no_free_slots…` |
//! | Each orphan makes sync repeat a request, which peers refuse the third time | `sc-network-sync` 0.59.0 | [1915](https://github.com/paritytech/polkadot-sdk/issues/1915) | [`Blueprint`] | Those of `repeats` |
//! | No connection is closed for missed pings, so a split lasts two minutes too long | `sc-network` 0.60.0 | | [`Blueprint`] | That of `dead_links` |
//! | A voter that syncs into a later set asks for no catch-up | `sc-consensus-grandpa` 0.45.0 | | [`Prompt`] | `floor::a_voter_that_syncs_into_a_later_set…` |
//! | Reports of equivocations lack their seals, and so prove nothing | `sc-consensus-babe` 0.60.0 | | `report_babe_equivocations` | `babe::equivocations_are_reported…` |
//! | Nobody is told of a synced block, so a voter takes its catch-up up to 5 s late | `sc-service` 0.62.0 | | Recovery's `tip` | `floor::of_four_voters_one_may_fail…` |
//! | A node that moves to a shorter fork cannot say so, and its peers stop authoring | `sc-network-sync` 0.59.0 | | Recovery's `oracle` | `recovery::the_majority_moves_to_a_shorter_fork…` |
//! | Sync takes 128 blocks of a shorter fork, and the database leaves none of over 4,096 | `sc-network-sync` 0.59.0, `sc-service` 0.62.0 | | Recovery's `fetch` and `open` | `recovery::a_minority_follows…`, `floor::a_split_heals…` |
//! | A transaction that comes while the pool moves to a block waits up to 2.9 s to be passed on | `sc-network-transactions` 0.59.0 | | The vote pool's `gate` | `gains::a_block_is_final_before_its_child…` |
//! | A peer is punished for a transaction that a block has just made needless | `sc-service` 0.62.0 | | The vote pool's `for_peers` | `pool::a_peer_is_not_punished…` |

#![warn(missing_docs)]
// The SDK's signatures fix the error types.
#![allow(clippy::result_large_err)]

#[cfg(feature = "babe")]
mod babe;
#[cfg(target_os = "linux")]
mod dead_links;
mod gossip;
mod guard;
mod network;
mod prompt;
mod repeats;
mod reserved_peers;
#[cfg(test)]
mod sources;
mod submission;
mod sweep;

#[cfg(feature = "babe")]
pub use babe::report_babe_equivocations;
pub use guard::survive;
pub use network::{Blueprint, Running};
pub use prompt::Prompt;
pub use submission::{lasting, EveryView};
pub use sweep::sweep;
