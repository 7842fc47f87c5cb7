//! What the node and clients may call.

use crate::{config::engine, *};
use alloc::{
	format,
	string::{String, ToString},
	vec::Vec,
};
use codec::Encode;
use frame_support::{
	genesis_builder_helper,
	traits::{BuildGenesisConfig, KeyOwnerProofSystem},
	view_functions,
	weights::Weight,
};
use pallet_transaction_payment::{FeeDetails, RuntimeDispatchInfo};
use pallet_weighted_claims as claims;
#[cfg(any(feature = "std", not(babe)))]
use sp_consensus_aura::{sr25519::AuthorityId as AuraId, SlotDuration};
#[cfg(babe)]
use sp_consensus_babe as babe;
use sp_consensus_grandpa as grandpa;
use sp_core::OpaqueMetadata;
use sp_genesis_builder::PresetId;
use sp_inherents::{CheckInherentsResult, InherentData};
use sp_runtime::{
	traits::Block as BlockT,
	transaction_validity::{TransactionSource, TransactionValidity},
	ApplyExtrinsicResult, ExtrinsicInclusionMode, KeyTypeId,
};

type LazyBlock = <Block as BlockT>::LazyBlock;

fn without_position(error: &serde_json::Error) -> String {
	let position = format!(" at line {} column {}", error.line(), error.column());
	error.to_string().trim_end_matches(&position).into()
}

#[cfg(all(feature = "runtime-benchmarks", not(babe)))]
frame_benchmarking::define_benchmarks!(
	[pallet_weighted_voting, WeightedVoting]
	[pallet_weighted_voting_authors, LiveAuthors]
	[pallet_finality_recovery, FinalityRecovery]
	[pallet_weighted_claims, WeightedClaims]
);

#[cfg(all(feature = "runtime-benchmarks", babe))]
frame_benchmarking::define_benchmarks!(
	[pallet_weighted_voting, WeightedVoting]
	[pallet_finality_recovery, FinalityRecovery]
	[pallet_weighted_claims, WeightedClaims]
);

/// The encoded proof that `key` is a validator's in this session, if the chain takes reports.
fn prove_owner(kind: KeyTypeId, key: impl AsRef<[u8]>) -> Option<Vec<u8>> {
	engine::KeyOwners::prove((kind, key)).map(|proof| proof.encode())
}

pallet_weighted_voting_runtime_api::impl_runtime_apis_with! {
	voting: WeightedVoting, recovery: FinalityRecovery;

	impl sp_api::Core<Block> for Runtime {
		fn version() -> sp_version::RuntimeVersion {
			VERSION
		}

		fn initialize_block(header: &<Block as BlockT>::Header) -> ExtrinsicInclusionMode {
			Executive::initialize_block(header)
		}

		fn execute_block(block: LazyBlock) {
			Executive::execute_block(block)
		}
	}

	impl sp_block_builder::BlockBuilder<Block> for Runtime {
		fn inherent_extrinsics(data: InherentData) -> Vec<<Block as BlockT>::Extrinsic> {
			data.create_extrinsics()
		}

		fn check_inherents(block: LazyBlock, data: InherentData) -> CheckInherentsResult {
			data.check_extrinsics(&block)
		}

		fn apply_extrinsic(extrinsic: <Block as BlockT>::Extrinsic) -> ApplyExtrinsicResult {
			Executive::apply_extrinsic(extrinsic)
		}

		fn finalize_block() -> <Block as BlockT>::Header {
			Executive::finalize_block()
		}
	}

	impl sp_transaction_pool::runtime_api::TaggedTransactionQueue<Block> for Runtime {
		fn validate_transaction(
			source: TransactionSource,
			transaction: <Block as BlockT>::Extrinsic,
			at: <Block as BlockT>::Hash,
		) -> TransactionValidity {
			Executive::validate_transaction(source, transaction, at)
		}
	}

	impl sp_offchain::OffchainWorkerApi<Block> for Runtime {
		fn offchain_worker(header: &<Block as BlockT>::Header) {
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

	impl view_functions::runtime_api::RuntimeViewFunction<Block> for Runtime {
		fn execute_view_function(
			id: view_functions::ViewFunctionId,
			input: Vec<u8>,
		) -> Result<Vec<u8>, view_functions::ViewFunctionDispatchError> {
			Runtime::execute_view_function(id, input)
		}
	}

	impl sp_genesis_builder::GenesisBuilder<Block> for Runtime {
		fn preset_names() -> Vec<PresetId> {
			presets::names()
		}

		fn get_preset(id: &Option<PresetId>) -> Option<Vec<u8>> {
			genesis_builder_helper::get_preset::<RuntimeGenesisConfig>(id, presets::get)
		}

		fn build_state(json: Vec<u8>) -> sp_genesis_builder::Result {
			// The SDK's helper gives only a line number, in a text that the user never wrote.
			let mut reader = serde_json::Deserializer::from_slice(&json);
			let config: RuntimeGenesisConfig = serde_path_to_error::deserialize(&mut reader)
				.map_err(|error| format!("{}: {}", error.path(), without_position(error.inner())))?;
			reader.end().map_err(|error| error.to_string())?;
			config.build();
			Ok(())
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

	// BABE's Wasm lacks this. Its native build has it so that one `RuntimeApi` can call either chain.
	#[cfg(any(feature = "std", not(babe)))]
	impl sp_consensus_aura::AuraApi<Block, AuraId> for Runtime {
		fn authorities() -> Vec<AuraId> {
			engine::aura_authorities()
		}

		fn slot_duration() -> SlotDuration {
			SlotDuration::from_millis(engine::Engine::slot_duration())
		}
	}

	#[cfg(babe)]
	impl babe::BabeApi<Block> for Runtime {
		fn configuration() -> babe::BabeConfiguration {
			engine::configuration()
		}

		fn current_epoch() -> babe::Epoch {
			Babe::current_epoch()
		}

		fn current_epoch_start() -> babe::Slot {
			Babe::current_epoch_start()
		}

		fn next_epoch() -> babe::Epoch {
			Babe::next_epoch()
		}

		fn generate_key_ownership_proof(
			_: babe::Slot,
			key: babe::AuthorityId,
		) -> Option<babe::OpaqueKeyOwnershipProof> {
			prove_owner(babe::KEY_TYPE, key).map(babe::OpaqueKeyOwnershipProof::new)
		}

		fn submit_report_equivocation_unsigned_extrinsic(
			proof: babe::EquivocationProof<<Block as BlockT>::Header>,
			owner: babe::OpaqueKeyOwnershipProof,
		) -> Option<()> {
			// The pool would take a report that proves nothing, and then refuse a sound one of that slot.
			babe::check_equivocation_proof(proof.clone()).then_some(())?;
			Babe::submit_unsigned_equivocation_report(proof, owner.decode()?)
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
			key: grandpa::AuthorityId,
		) -> Option<grandpa::OpaqueKeyOwnershipProof> {
			prove_owner(grandpa::KEY_TYPE, key).map(grandpa::OpaqueKeyOwnershipProof::new)
		}

		fn submit_report_equivocation_unsigned_extrinsic(
			proof: grandpa::EquivocationProof<Hash, BlockNumber>,
			owner: grandpa::OpaqueKeyOwnershipProof,
		) -> Option<()> {
			Grandpa::submit_unsigned_equivocation_report(proof, owner.decode()?)
		}
	}

	impl claims::WeightedClaimsApi<Block, AccountId> for Runtime {
		fn claim(id: claims::ClaimId) -> Option<claims::ClaimInfo<AccountId>> {
			WeightedClaims::claim(id)
		}

		fn judges() -> Vec<claims::JudgeInfo<AccountId>> {
			WeightedClaims::judges()
		}

		fn overview() -> claims::Overview {
			WeightedClaims::overview()
		}
	}

	impl frame_system_rpc_runtime_api::AccountNonceApi<Block, AccountId, Nonce> for Runtime {
		fn account_nonce(account: AccountId) -> Nonce {
			System::account_nonce(account)
		}
	}

	impl pallet_transaction_payment_rpc_runtime_api::TransactionPaymentApi<Block, Balance> for Runtime {
		fn query_info(extrinsic: <Block as BlockT>::Extrinsic, length: u32) -> RuntimeDispatchInfo<Balance> {
			TransactionPayment::query_info(extrinsic, length)
		}

		fn query_fee_details(extrinsic: <Block as BlockT>::Extrinsic, length: u32) -> FeeDetails<Balance> {
			TransactionPayment::query_fee_details(extrinsic, length)
		}

		fn query_length_to_fee(length: u32) -> Balance {
			TransactionPayment::length_to_fee(length)
		}

		fn query_weight_to_fee(weight: Weight) -> Balance {
			TransactionPayment::weight_to_fee(weight)
		}
	}

	#[cfg(feature = "try-runtime")]
	impl frame_try_runtime::TryRuntime<Block> for Runtime {
		fn on_runtime_upgrade(checks: frame_try_runtime::UpgradeCheckSelect) -> (Weight, Weight) {
			let used = Executive::try_runtime_upgrade(checks).expect("the tool reports a panic");
			let limits: frame_system::limits::BlockWeights =
				<Runtime as frame_system::Config>::BlockWeights::get();
			(used, limits.max_block)
		}

		fn execute_block(
			block: LazyBlock,
			state_root_check: bool,
			signature_check: bool,
			select: frame_try_runtime::TryStateSelect,
		) -> Weight {
			Executive::try_execute_block(block, state_root_check, signature_check, select)
				.expect("the tool reports a panic")
		}
	}

	#[cfg(feature = "runtime-benchmarks")]
	impl frame_benchmarking::Benchmark<Block> for Runtime {
		fn benchmark_metadata(
			extra: bool,
		) -> (Vec<frame_benchmarking::BenchmarkList>, Vec<frame_support::traits::StorageInfo>) {
			use frame_benchmarking::BenchmarkList;
			use frame_support::traits::StorageInfoTrait;

			let mut list = Vec::<BenchmarkList>::new();
			list_benchmarks!(list, extra);
			(list, AllPalletsWithSystem::storage_info())
		}

		fn dispatch_benchmark(
			config: frame_benchmarking::BenchmarkConfig,
		) -> Result<Vec<frame_benchmarking::BenchmarkBatch>, alloc::string::String> {
			use frame_benchmarking::BenchmarkBatch;
			use frame_support::traits::WhitelistedStorageKeys;

			let whitelist = AllPalletsWithSystem::whitelisted_storage_keys();
			let (params, mut batches) = ((&config, &whitelist), Vec::<BenchmarkBatch>::new());
			add_benchmarks!(params, batches);
			Ok(batches)
		}
	}
}
