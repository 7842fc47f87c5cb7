//! What a chain answers a node, from the real decision and the heartbeats that a test hands in.

use super::node::{genesis, key, Block, Header};
use codec::{Decode, Encode};
use pallet_finality_recovery::{
	decision::{
		chain::{review, Agenda, Memory, Presence, View},
		Heartbeat, Settings,
	},
	FinalityHeartbeatApi, FinalityJustificationApi, Unjustified,
};
use sp_api::ApiError;
use sp_consensus_grandpa::{AuthorityId, AuthoritySignature};
use sp_core::H256;

pub const STALL_WINDOW: u32 = 10;

/// One state, which stands for that of every block after the genesis. Validators 1 to 3 are the voters of set 0.
#[derive(Clone)]
pub struct Runtime {
	view: View<AuthorityId, H256>,
	memory: Memory<Vec<AuthorityId>, H256>,
	unjustified: Vec<Unjustified<H256>>,
}

impl Runtime {
	pub fn new() -> Self {
		let settings = Settings { stall_window: STALL_WINDOW, min_voters: 1, ..Default::default() };
		let mut view = View::new(0, H256::zero(), settings);
		view.voters = [1, 2, 3].map(key).into();
		view.validators = view.voters.iter().map(|key| (key.clone(), false)).collect();
		view.presence = view.voters.iter().map(|key| (key.clone(), Presence::new(0))).collect();
		Self { view, memory: Memory::default(), unjustified: Vec::new() }
	}

	/// Has set 0's `handover` wait for one of `absent`.
	pub fn await_justification(&mut self, handover: &Header, absent: &[u8]) {
		let absent = Vec::from_iter(absent.iter().map(|who| key(*who)));
		let fields = (0u64, handover.number, handover.hash(), 1u32, absent).encode();
		self.unjustified.push(Decode::decode(&mut &fields[..]).unwrap());
	}

	pub fn record(&mut self, who: u8, heartbeat: Heartbeat<H256>) {
		self.view.presence.get_mut(&key(who)).unwrap().record(heartbeat, 0, &self.view.settings);
	}

	/// Reviews as block `now`, a child of `parent`, does.
	pub fn review(&mut self, now: u32, parent: H256) {
		(self.view.now, self.view.parent) = (now, parent);
		review(&self.view, &mut self.memory);
	}
}

sp_api::mock_impl_runtime_apis! {
	impl FinalityHeartbeatApi<Block> for Runtime {
		fn agenda(&self) -> Agenda<AuthorityId, H256> {
			Agenda::new(self.view.clone(), self.memory.clone())
		}

		#[advanced]
		fn heartbeats(
			&self,
			at: H256,
			keys: Vec<AuthorityId>,
		) -> Result<Vec<(AuthorityId, Heartbeat<H256>)>, ApiError> {
			let latest = |key| Some((*self.view.presence.get(&key)?.heartbeat()?, key));
			let heard = keys.into_iter().filter_map(latest).filter(|_| at != genesis().hash());
			Ok(heard.map(|(heartbeat, key)| (key, heartbeat)).collect())
		}

		fn submit_heartbeat(_: AuthorityId, _: Heartbeat<H256>, _: AuthoritySignature) -> bool {
			panic!("tests take heartbeats before they reach the pool")
		}
	}

	impl FinalityJustificationApi<Block> for Runtime {
		fn unjustified(&self) -> Vec<Unjustified<H256>> {
			self.unjustified.clone()
		}

		fn submit_late_precommit(_: u64, _: AuthorityId, _: AuthoritySignature) -> bool {
			panic!("tests take precommits before they reach the pool")
		}
	}
}
