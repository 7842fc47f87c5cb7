//! Aura or BABE: checking others' blocks, and authoring.

use crate::service::{Chain, Client, Import, Pool};
use sc_basic_authorship::ProposerFactory;
use sc_consensus::DefaultImportQueue;
use sc_consensus_aura as aura;
use sc_consensus_babe as babe;
use sc_network_sync::SyncingService;
use sc_service::{Error, TaskManager};
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_consensus_babe::inherents::BabeCreateInherentDataProviders;
use sp_keystore::KeystorePtr;
use sp_timestamp::InherentDataProvider as Time;
use std::sync::Arc;
use weighted_voting_runtime_babe::OpaqueBlock as Block;

/// Starts to author.
pub type Author =
	Box<dyn FnOnce(KeystorePtr, Arc<SyncingService<Block>>, &TaskManager) -> Result<(), Error>>;

pub type Engine = (DefaultImportQueue<Block>, Author);

pub fn aura(
	client: Arc<Client>,
	import: Import,
	chain: Chain,
	pool: Arc<Pool>,
	tasks: &mut TaskManager,
) -> Result<Engine, Error> {
	use sp_consensus_aura::{inherents::InherentDataProvider as Slot, sr25519::AuthorityPair};
	let slot = aura::standalone::slot_duration_at(&*client, client.chain_info().genesis_hash)?;
	let clock = move |_, ()| async move {
		let time = Time::from_system_time();
		Ok((Slot::from_timestamp_and_slot_duration(*time, slot), time))
	};
	let queue = aura::import_queue::<AuthorityPair, _, _, _, _, _>(aura::ImportQueueParams {
		client: client.clone(),
		justification_import: Some(Box::new(import.clone())),
		block_import: import.clone(),
		create_inherent_data_providers: clock,
		spawner: &tasks.spawn_essential_handle(),
		check_for_equivocation: Default::default(),
		compatibility_mode: Default::default(),
		registry: None,
		telemetry: None,
	})?;
	let author: Author = Box::new(move |keystore, sync, tasks| {
		let params = aura::StartAuraParams {
			proposer_factory: ProposerFactory::new(
				tasks.spawn_handle(),
				client.clone(),
				pool,
				None,
				None,
			),
			slot_duration: slot,
			select_chain: chain,
			block_import: import,
			create_inherent_data_providers: clock,
			sync_oracle: sync.clone(),
			justification_sync_link: sync,
			client,
			keystore,
			block_proposal_slot_portion: aura::SlotProportion::new(0.5),
			max_block_proposal_slot_portion: None,
			force_authoring: false,
			backoff_authoring_blocks: None::<()>,
			compatibility_mode: Default::default(),
			telemetry: None,
		};
		let worker = aura::start_aura::<AuthorityPair, _, _, _, _, _, _, _, _, _, _>(params)?;
		tasks.spawn_essential_handle().spawn_blocking("aura", None, worker);
		Ok(())
	});
	Ok((queue, author))
}

pub fn babe(
	client: Arc<Client>,
	import: Import,
	chain: Chain,
	pool: Arc<Pool>,
	tasks: &mut TaskManager,
) -> Result<Engine, Error> {
	use sp_consensus_babe::inherents::InherentDataProvider as Slot;
	let configuration = babe::configuration(&*client)?;
	let slot_duration = configuration.slot_duration();
	let clock: BabeCreateInherentDataProviders<Block> = Arc::new(move |_, ()| async move {
		let time = Time::from_system_time();
		Ok((Slot::from_timestamp_and_slot_duration(*time, slot_duration), time))
	});
	let reports = OffchainTransactionPoolFactory::new(pool.clone());
	let (block_import, link) = babe::block_import(
		configuration,
		import.clone(),
		client.clone(),
		clock.clone(),
		chain.clone(),
		reports,
	)?;
	let (queue, worker) = babe::import_queue(babe::ImportQueueParams {
		client: client.clone(),
		justification_import: Some(Box::new(import)),
		block_import: block_import.clone(),
		link: link.clone(),
		slot_duration,
		spawner: &tasks.spawn_essential_handle(),
		registry: None,
		telemetry: None,
	})?;
	tasks.keep_alive(worker);
	let author: Author = Box::new(move |keystore, sync, tasks| {
		let worker = babe::start_babe(babe::BabeParams {
			env: ProposerFactory::new(tasks.spawn_handle(), client.clone(), pool, None, None),
			babe_link: link,
			select_chain: chain,
			create_inherent_data_providers: clock,
			sync_oracle: sync.clone(),
			justification_sync_link: sync,
			block_import,
			client,
			keystore,
			block_proposal_slot_portion: babe::SlotProportion::new(0.5),
			max_block_proposal_slot_portion: None,
			force_authoring: false,
			backoff_authoring_blocks: None::<()>,
			telemetry: None,
		})?;
		tasks.spawn_essential_handle().spawn_blocking("babe", None, worker);
		Ok(())
	});
	Ok((queue, author))
}
