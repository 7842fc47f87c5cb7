//! The recent state of the best chain, with a part for each pallet that it has.

use super::{
	claims::Claims,
	client::{Client, Runtime},
	on_chain,
	rounds::{Rounds, ROUNDS_KEPT},
};
use crate::{
	condition::{age, Condition, Finality},
	display::Clock,
	types::{AccountId, Block, CLAIMS_API, RECOVERY_API, VOTING_API},
};
use pallet_finality_recovery_rpc::Status;
use sp_blockchain::Info;
use std::{collections::BTreeSet, time::Duration};

#[derive(Default)]
pub struct Snapshot {
	/// Grows whenever the best or the finalized block has been read.
	pub revision: u64,
	pub chain: String,
	pub slot: Duration,
	pub best: u32,
	pub finalized: u32,
	/// Of the best block.
	pub timestamp: Option<u64>,
	pub voting: Option<Rounds>,
	pub claims: Option<Claims>,
	pub recovery: Option<Status>,
	/// The latest blocks that enacted a forced change.
	pub forced_at: BTreeSet<u32>,
}

impl Snapshot {
	pub fn new(chain: &str, slot: Duration) -> Self {
		Self { chain: chain.into(), slot, ..Self::default() }
	}

	pub fn condition(&self) -> Condition {
		let Self { best, finalized, slot, .. } = *self;
		let voting = self.voting.as_ref().map(Rounds::condition);
		let finality = Finality::of(finalized, self.recovery.as_ref(), voting.as_ref());
		Condition::of(Clock { best, slot }, age(self.timestamp), &finality, voting.as_ref())
	}

	pub fn refresh(
		&mut self,
		runtime: &Runtime<impl Client>,
		info: &Info<Block>,
	) -> anyhow::Result<()> {
		(self.best, self.timestamp) = (info.best_number, on_chain::timestamp(runtime)?);
		match runtime.has(VOTING_API)? {
			true => self.voting.get_or_insert_default().refresh(runtime)?,
			false => self.voting = None,
		}
		self.claims = runtime.has(CLAIMS_API)?.then(|| Claims::read(runtime)).transpose()?;
		let read = || Status::read::<Block, AccountId>(runtime.client, info);
		self.recovery = runtime.has(RECOVERY_API)?.then(read).transpose()?;
		self.forced_at
			.extend(self.recovery.as_ref().and_then(|it| Some(it.last_forced?.enacted_at)));
		if self.forced_at.len() > ROUNDS_KEPT {
			self.forced_at.pop_first();
		}
		Ok(())
	}
}
