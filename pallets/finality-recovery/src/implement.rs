//! Implements the APIs, so that a runtime need not spell them out.

/// `sp_api::impl_runtime_apis!`, with every API of this pallet. Its input starts with `recovery: Name;`,
/// by the pallet's name in the runtime. A runtime with weighted voting too uses that pallet's macro instead.
///
/// `Runtime`, `Block`, `AccountId`, `Hash` and `Vec` must be in scope. The runtime must depend on `sp-api`,
/// `sp-consensus-grandpa` and this crate by their own names.
#[macro_export]
macro_rules! impl_runtime_apis_with {
	(recovery: $recovery:ident; $($others:tt)*) => {
		sp_api::impl_runtime_apis! {
			impl pallet_finality_recovery::FinalityAccountsApi<Block, AccountId> for Runtime {
				fn accounts() -> Vec<(sp_consensus_grandpa::AuthorityId, AccountId)> {
					$recovery::accounts()
				}
			}

			impl pallet_finality_recovery::FinalityJustificationApi<Block> for Runtime {
				fn unjustified() -> Vec<pallet_finality_recovery::Unjustified<Hash>> {
					$recovery::unjustified()
				}

				fn submit_late_precommit(
					set_id: sp_consensus_grandpa::SetId,
					key: sp_consensus_grandpa::AuthorityId,
					signature: sp_consensus_grandpa::AuthoritySignature,
				) -> bool {
					$recovery::submit_late_precommit(set_id, key, signature)
				}
			}

			impl pallet_finality_recovery::FinalityRecoveryApi<Block> for Runtime {
				fn status() -> pallet_finality_recovery::Status<Hash> {
					$recovery::status()
				}
			}

			impl pallet_finality_recovery::FinalityHeartbeatApi<Block> for Runtime {
				fn agenda() -> pallet_finality_recovery::decision::chain::Agenda<
					sp_consensus_grandpa::AuthorityId,
					Hash,
				> {
					$recovery::agenda()
				}

				fn heartbeats(
					keys: Vec<sp_consensus_grandpa::AuthorityId>,
				) -> Vec<(
					sp_consensus_grandpa::AuthorityId,
					pallet_finality_recovery::decision::Heartbeat<Hash>,
				)> {
					$recovery::heartbeats(keys)
				}

				fn submit_heartbeat(
					key: sp_consensus_grandpa::AuthorityId,
					heartbeat: pallet_finality_recovery::decision::Heartbeat<Hash>,
					signature: sp_consensus_grandpa::AuthoritySignature,
				) -> bool {
					$recovery::submit_heartbeat(key, heartbeat, signature)
				}
			}

			$($others)*
		}
	};
}
