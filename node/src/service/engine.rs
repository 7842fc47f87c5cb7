//! Aura or BABE, whichever the chain's runtime has: checking others' blocks, and authoring.

use crate::types::{Backend, Chain, Client, FinalityImport, Pool};
use finality_recovery_node::report_babe_equivocations;
use sc_basic_authorship::ProposerFactory;
use sc_consensus::DefaultImportQueue;
use sc_consensus_aura as aura;
use sc_consensus_babe as babe;
use sc_consensus_slots::SlotProportion;
use sc_network_sync::SyncingService;
use sc_service::{Error, TaskManager};
use sc_telemetry::TelemetryHandle;
use sc_transaction_pool_api::OffchainTransactionPoolFactory;
use sp_api::{ApiExt, ProvideRuntimeApi};
use sp_consensus::SyncOracle;
use sp_consensus_aura::{sr25519::AuthorityPair, SlotDuration};
use sp_consensus_babe::{inherents::BabeCreateInherentDataProviders as Clock, BabeApi};
use sp_keystore::KeystorePtr;
use std::sync::Arc;
use substrate_prometheus_endpoint::Registry;
use weighted_voting_runtime::{BlockNumber, Hash, OpaqueBlock as Block};

/// The share of a slot for making a block. The rest is for passing it on and importing it.
const AUTHORS_SHARE: f32 = 0.5;

/// What either engine works with.
pub struct Context {
	pub client: Arc<Client>,
	pub pool: Arc<Pool>,
	pub chain: Chain,
	pub import: FinalityImport,
	pub registry: Option<Registry>,
	pub telemetry: Option<TelemetryHandle>,
}

pub struct Engine {
	pub slot_duration: SlotDuration,
	context: Context,
	babe: Option<Babe>,
}

struct Babe {
	import: babe::BabeBlockImport<Block, Client, FinalityImport, Clock<Block>, Chain>,
	link: babe::BabeLink<Block>,
}

/// The present slot, as Aura's inherent, and the time.
fn aura_inherents(
	slot_duration: SlotDuration,
) -> (sp_consensus_aura::inherents::InherentDataProvider, sp_timestamp::InherentDataProvider) {
	use sp_consensus_aura::inherents::InherentDataProvider as Slot;
	let time = sp_timestamp::InherentDataProvider::from_system_time();
	(Slot::from_timestamp_and_slot_duration(*time, slot_duration), time)
}

/// Gives the same for BABE.
fn babe_clock(slot_duration: SlotDuration) -> Clock<Block> {
	use sp_consensus_babe::inherents::InherentDataProvider as Slot;
	Arc::new(move |_, ()| async move {
		let time = sp_timestamp::InherentDataProvider::from_system_time();
		Ok((Slot::from_timestamp_and_slot_duration(*time, slot_duration), time))
	})
}

impl Engine {
	/// Also returns the queue for blocks from outside.
	pub fn open(
		context: Context,
		tasks: &mut TaskManager,
	) -> Result<(Self, DefaultImportQueue<Block>), Error> {
		let info = context.client.chain_info();
		// A sync that was cut short may have left blocks without their state.
		let at = if info.finalized_state.is_some() { info.best_hash } else { info.genesis_hash };
		let has_babe = context.client.runtime_api().has_api::<dyn BabeApi<Block>>(at);
		if has_babe.map_err(sp_blockchain::Error::from)? {
			Self::open_babe(context, tasks)
		} else {
			Self::open_aura(context, at, tasks)
		}
	}

	fn open_aura(
		context: Context,
		at: Hash,
		tasks: &TaskManager,
	) -> Result<(Self, DefaultImportQueue<Block>), Error> {
		let slot_duration = aura::standalone::slot_duration_at(&*context.client, at)?;
		let queue = aura::import_queue::<AuthorityPair, _, _, _, _, _>(aura::ImportQueueParams {
			client: context.client.clone(),
			block_import: context.import.clone(),
			justification_import: Some(Box::new(context.import.clone())),
			create_inherent_data_providers: move |_, ()| async move {
				Ok(aura_inherents(slot_duration))
			},
			spawner: &tasks.spawn_essential_handle(),
			registry: context.registry.as_ref(),
			telemetry: context.telemetry.clone(),
			check_for_equivocation: Default::default(),
			compatibility_mode: Default::default(),
		})?;
		Ok((Self { slot_duration, context, babe: None }, queue))
	}

	fn open_babe(
		context: Context,
		tasks: &mut TaskManager,
	) -> Result<(Self, DefaultImportQueue<Block>), Error> {
		let configuration = babe::configuration(&*context.client)?;
		let slot_duration = configuration.slot_duration();
		let (import, link) = babe::block_import(
			configuration,
			context.import.clone(),
			context.client.clone(),
			babe_clock(slot_duration),
			context.chain.clone(),
			OffchainTransactionPoolFactory::new(context.pool.clone()),
		)?;
		let (queue, worker) = babe::import_queue(babe::ImportQueueParams {
			client: context.client.clone(),
			link: link.clone(),
			block_import: import.clone(),
			justification_import: Some(Box::new(context.import.clone())),
			slot_duration,
			spawner: &tasks.spawn_essential_handle(),
			registry: context.registry.as_ref(),
			telemetry: context.telemetry.clone(),
		})?;
		// An essential task ends when this is dropped.
		tasks.keep_alive(worker);
		Ok((Self { slot_duration, context, babe: Some(Babe { import, link }) }, queue))
	}

	/// Authors blocks with the keys in `keystore`, until the node stops.
	pub fn author(
		self,
		keystore: KeystorePtr,
		sync: Arc<SyncingService<Block>>,
		sync_oracle: impl SyncOracle + Clone + Send + Sync + 'static,
		force_authoring: bool,
		tasks: &TaskManager,
	) -> Result<(), Error> {
		let Self { slot_duration, context, babe } = self;
		let Context { client, pool, chain, import, registry, telemetry } = context;
		let proposer = ProposerFactory::new(
			tasks.spawn_handle(),
			client.clone(),
			pool.for_author(),
			registry.as_ref(),
			telemetry.clone(),
		);
		let spawner = tasks.spawn_essential_handle();
		if let Some(Babe { import, link }) = babe {
			let reports = report_babe_equivocations(
				client.clone(),
				OffchainTransactionPoolFactory::new(pool),
			);
			tasks.spawn_handle().spawn_blocking("babe-equivocations", "block-authoring", reports);
			let worker = babe::start_babe(babe::BabeParams {
				client,
				keystore,
				babe_link: link,
				select_chain: chain,
				block_import: import,
				env: proposer,
				create_inherent_data_providers: babe_clock(slot_duration),
				block_proposal_slot_portion: SlotProportion::new(AUTHORS_SHARE),
				max_block_proposal_slot_portion: None,
				force_authoring,
				// A recovery is counted in blocks. Slow ones would also each end a session, and so be full.
				backoff_authoring_blocks: None::<()>,
				sync_oracle,
				justification_sync_link: sync,
				telemetry,
			})?;
			spawner.spawn_blocking("babe", "block-authoring", worker);
		} else {
			let worker = aura::start_aura::<AuthorityPair, _, _, _, _, _, _, _, _, _, _>(
				aura::StartAuraParams {
					client,
					keystore,
					slot_duration,
					select_chain: chain,
					block_import: import,
					proposer_factory: proposer,
					create_inherent_data_providers: move |_, ()| async move {
						Ok(aura_inherents(slot_duration))
					},
					block_proposal_slot_portion: SlotProportion::new(AUTHORS_SHARE),
					max_block_proposal_slot_portion: None,
					force_authoring,
					backoff_authoring_blocks: None::<()>,
					sync_oracle,
					justification_sync_link: sync,
					telemetry,
					compatibility_mode: Default::default(),
				},
			)?;
			spawner.spawn_blocking("aura", "block-authoring", worker);
		}
		Ok(())
	}

	/// Forgets what the engine has stored about the last `blocks` blocks.
	pub fn revert(&self, backend: Arc<Backend>, blocks: BlockNumber) -> sp_blockchain::Result<()> {
		match self.babe {
			Some(_) => babe::revert(self.context.client.clone(), backend, blocks),
			None => Ok(()),
		}
	}
}
