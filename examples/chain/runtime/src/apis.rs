//! What the node and clients may call.

use crate::*;
use frame_support::genesis_builder_helper as genesis;
use sp_consensus_aura::{sr25519::AuthorityId as AuraId, SlotDuration};
use sp_consensus_grandpa as grandpa;
use sp_core::OpaqueMetadata;
use sp_genesis_builder::PresetId;
use sp_inherents::{CheckInherentsResult, InherentData};
use sp_runtime::{
	transaction_validity::{TransactionSource, TransactionValidity},
	ApplyExtrinsicResult, ExtrinsicInclusionMode, KeyTypeId,
};

type LazyBlock = <Block as sp_runtime::traits::Block>::LazyBlock;
type Executive = frame_executive::Executive<
	Runtime,
	Block,
	frame_system::ChainContext<Runtime>,
	Runtime,
	AllPalletsWithSystem,
>;

pallet_weighted_voting_runtime_api::impl_runtime_apis_with! {
	voting: Voting, recovery: Recovery;

	impl sp_api::Core<Block> for Runtime {
		fn version() -> sp_version::RuntimeVersion {
			VERSION
		}

		fn initialize_block(header: &Header) -> ExtrinsicInclusionMode {
			Executive::initialize_block(header)
		}

		fn execute_block(block: LazyBlock) {
			Executive::execute_block(block)
		}
	}

	impl sp_block_builder::BlockBuilder<Block> for Runtime {
		fn inherent_extrinsics(data: InherentData) -> Vec<Extrinsic> {
			data.create_extrinsics()
		}

		fn check_inherents(block: LazyBlock, data: InherentData) -> CheckInherentsResult {
			data.check_extrinsics(&block)
		}

		fn apply_extrinsic(extrinsic: Extrinsic) -> ApplyExtrinsicResult {
			Executive::apply_extrinsic(extrinsic)
		}

		fn finalize_block() -> Header {
			Executive::finalize_block()
		}
	}

	impl sp_transaction_pool::runtime_api::TaggedTransactionQueue<Block> for Runtime {
		fn validate_transaction(
			source: TransactionSource,
			transaction: Extrinsic,
			at: Hash,
		) -> TransactionValidity {
			Executive::validate_transaction(source, transaction, at)
		}
	}

	impl sp_offchain::OffchainWorkerApi<Block> for Runtime {
		fn offchain_worker(header: &Header) {
			Executive::offchain_worker(header)
		}
	}

	impl sp_api::Metadata<Block> for Runtime {
		fn metadata_versions() -> Vec<u32> {
			Runtime::metadata_versions()
		}

		fn metadata_at_version(version: u32) -> Option<OpaqueMetadata> {
			Runtime::metadata_at_version(version)
		}

		fn metadata() -> OpaqueMetadata {
			OpaqueMetadata::new(Runtime::metadata().into())
		}
	}

	impl sp_genesis_builder::GenesisBuilder<Block> for Runtime {
		fn preset_names() -> Vec<PresetId> {
			Vec::new()
		}

		fn get_preset(id: &Option<PresetId>) -> Option<Vec<u8>> {
			genesis::get_preset::<RuntimeGenesisConfig>(id, |_| None)
		}

		fn build_state(json: Vec<u8>) -> sp_genesis_builder::Result {
			genesis::build_state::<RuntimeGenesisConfig>(json)
		}
	}

	impl sp_session::SessionKeys<Block> for Runtime {
		fn generate_session_keys(
			owner: Vec<u8>,
			seed: Option<Vec<u8>>,
		) -> sp_session::OpaqueGeneratedSessionKeys {
			SessionKeys::generate(&owner, seed).into()
		}

		fn decode_session_keys(encoded: Vec<u8>) -> Option<Vec<(Vec<u8>, KeyTypeId)>> {
			SessionKeys::decode_into_raw_public_keys(&encoded)
		}
	}

	impl sp_consensus_aura::AuraApi<Block, AuraId> for Runtime {
		fn authorities() -> Vec<AuraId> {
			pallet_aura::Authorities::<Runtime>::get().into()
		}

		fn slot_duration() -> SlotDuration {
			SlotDuration::from_millis(Aura::slot_duration())
		}
	}

	impl grandpa::GrandpaApi<Block> for Runtime {
		fn current_set_id() -> grandpa::SetId {
			Grandpa::current_set_id()
		}

		fn grandpa_authorities() -> grandpa::AuthorityList {
			Grandpa::grandpa_authorities()
		}

		fn generate_key_ownership_proof(
			_: grandpa::SetId,
			_: grandpa::AuthorityId,
		) -> Option<grandpa::OpaqueKeyOwnershipProof> {
			None
		}

		fn submit_report_equivocation_unsigned_extrinsic(
			_: grandpa::EquivocationProof<Hash, u32>,
			_: grandpa::OpaqueKeyOwnershipProof,
		) -> Option<()> {
			None
		}
	}

	impl frame_system_rpc_runtime_api::AccountNonceApi<Block, AccountId, u32> for Runtime {
		fn account_nonce(account: AccountId) -> u32 {
			System::account_nonce(account)
		}
	}
}
