//! A finalized chain in memory, with real justifications and certificates and no runtime.

use super::super::{index::*, serve::prove, verify::*};
use codec::{Decode, Encode};
use finality_grandpa::{Commit, Message, Precommit, SignedPrecommit};
use pallet_finality_recovery::{
	certificate::{late_precommit_payload, LatePrecommits, Log, SignedHeartbeat},
	decision::{Ballot, Heartbeat, Pledge, Promise},
	heartbeat_payload,
};
use pallet_finality_recovery_rpc::Checkpoint;
use sc_client_api::{in_mem, Backend, HeaderBackend, NewBlockState};
use sc_consensus_grandpa::{warp_proof::NetworkProvider, AuthoritySet, GrandpaJustification};
use sc_network_sync::strategy::warp::{
	EncodedProof, VerificationResult, Verifier, WarpSyncProvider,
};
use sp_consensus_grandpa::{
	localized_payload, AuthorityList, AuthorityPair, ConsensusLog, ScheduledChange,
	GRANDPA_ENGINE_ID,
};
use sp_core::{Pair, H256};
use sp_runtime::{
	generic,
	traits::{BlakeTwo256, Header as _},
	Digest, DigestItem, OpaqueExtrinsic,
};
use std::sync::Arc;

pub type Header = generic::Header<u32, BlakeTwo256>;
pub type Block = generic::Block<Header, OpaqueExtrinsic>;

pub const FIRST: [u8; 5] = [1, 2, 3, 4, 5];

fn pair(who: u8) -> AuthorityPair {
	AuthorityPair::from_seed(&[who; 32])
}

pub fn listed(voters: &[u8]) -> AuthorityList {
	voters.iter().map(|who| (pair(*who).public(), 1)).collect()
}

fn change(voters: &[u8]) -> ScheduledChange<u32> {
	ScheduledChange { next_authorities: listed(voters), delay: 0 }
}

fn signal(log: ConsensusLog<u32>) -> DigestItem {
	DigestItem::Consensus(GRANDPA_ENGINE_ID, log.encode())
}

pub fn child(parent: &Header, logs: Vec<DigestItem>) -> Header {
	Header::new(parent.number + 1, H256::zero(), H256::zero(), parent.hash(), Digest { logs })
}

pub fn strict() -> Trust<H256> {
	Trust { checkpoint: None, accepts_certificates: false }
}

pub fn trusting() -> Trust<H256> {
	Trust { accepts_certificates: true, checkpoint: None }
}

pub struct Chain {
	pub backend: Arc<in_mem::Backend<Block>>,
	pub head: Header,
	pub set_id: u64,
	pub voters: Vec<u8>,
	latest: Option<Vec<u8>>,
	/// Each set that was handed over and has not justified that: its id, its voters and its last block.
	endings: Vec<(u64, Vec<u8>, Header)>,
}

impl Chain {
	pub fn new() -> Self {
		let head = Header::new(0, H256::zero(), H256::zero(), H256::zero(), Digest::default());
		let (backend, endings) = (Arc::new(in_mem::Backend::new()), Vec::new());
		let chain = Self { backend, head, set_id: 0, voters: FIRST.into(), latest: None, endings };
		chain.store_head(None);
		chain
	}

	pub fn blocks(&self) -> &in_mem::Blockchain<Block> {
		self.backend.blockchain()
	}

	pub fn genesis(&self) -> H256 {
		self.blocks().info().genesis_hash
	}

	fn store_head(&self, justification: Option<Vec<u8>>) {
		let stored = justification.map(|it| (GRANDPA_ENGINE_ID, it).into());
		let (hash, header) = (self.head.hash(), self.head.clone());
		self.blocks().insert(hash, header, stored, None, NewBlockState::Final, true).unwrap();
	}

	/// The set in force precommits to `header`.
	pub fn justify(&self, header: &Header) -> sp_consensus_grandpa::GrandpaJustification<Header> {
		let (target_hash, target_number) = (header.hash(), header.number);
		let precommit = Precommit { target_hash, target_number };
		let payload = localized_payload(1, self.set_id, &Message::Precommit(precommit.clone()));
		let sign = |who: &u8| SignedPrecommit {
			precommit: precommit.clone(),
			signature: pair(*who).sign(&payload),
			id: pair(*who).public(),
		};
		let precommits = self.voters.iter().map(sign).collect();
		let commit = Commit { target_hash, target_number, precommits };
		sp_consensus_grandpa::GrandpaJustification { round: 1, commit, votes_ancestries: vec![] }
	}

	fn push(&mut self, logs: Vec<DigestItem>, is_justified: bool) -> &mut Self {
		self.head = child(&self.head, logs);
		self.store_head(None);
		if is_justified {
			self.finalize_the_head();
		}
		self
	}

	pub fn finalize_the_head(&mut self) -> &mut Self {
		self.latest = Some(self.justify(&self.head).encode());
		self.store_head(self.latest.clone());
		self
	}

	/// How many handovers are not justified.
	pub fn waiting(&self) -> usize {
		self.endings.len()
	}

	/// A block with the late precommits to the `index`th of those.
	pub fn justify_late(&mut self, index: usize) -> &mut Self {
		let (set_id, voters, last) = self.endings.remove(index);
		let block = (last.number, last.hash());
		let payload = late_precommit_payload::<Header>(set_id, block);
		let signatures = voters.iter().map(|who| (pair(*who).public(), pair(*who).sign(&payload)));
		let log = Log::LatePrecommits(LatePrecommits::new(block, signatures.collect()));
		self.push(vec![log.into()], false)
	}

	fn enter(&mut self, voters: &[u8]) -> &mut Self {
		(self.set_id, self.voters) = (self.set_id + 1, voters.into());
		self
	}

	pub fn pass(&mut self, blocks: u32) -> &mut Self {
		(0..blocks).fold(self, |chain, _| chain.push(vec![], false))
	}

	pub fn finalize(&mut self) -> &mut Self {
		self.push(vec![], true)
	}

	fn signal_rotation(&mut self, voters: &[u8], is_justified: bool) -> &mut Self {
		let standard = signal(ConsensusLog::ScheduledChange(change(voters)));
		self.push(vec![Log::<H256>::SetId(self.set_id + 1).into(), standard], is_justified)
	}

	pub fn rotate(&mut self, voters: &[u8]) -> &mut Self {
		self.signal_rotation(voters, true).enter(voters)
	}

	/// A ballot and its forced change, with the pledges of `signers` if there are any. It may repeat a
	/// `rotation`.
	fn force(
		&mut self,
		voters: &[u8],
		signers: &[u8],
		hint: u32,
		rotation: Option<Header>,
	) -> &mut Self {
		let heirs: Vec<_> = voters.iter().map(|who| pair(*who).public()).collect();
		self.push(vec![Log::<H256>::opening(&heirs).into()], false);
		let ballot = Ballot { number: 1, anchor: self.head.hash() };
		let pledge = Some(Pledge { ballot, block: (self.head.number, ballot.anchor) });
		let heartbeat = Heartbeat {
			at: self.head.number,
			parent: self.head.parent_hash,
			set_id: self.set_id,
			finalized: 0,
			is_stalled: true,
			is_ready: true,
			anchor: Some(ballot.anchor),
			promise: Some(Promise { ballot, lock: None, lock_is_here: false, pledge }),
		};
		let payload = heartbeat_payload(&self.genesis(), &heartbeat);
		let sign = |who: &u8| {
			let (key, signature) = (pair(*who).public(), pair(*who).sign(&payload));
			SignedHeartbeat { key, heartbeat, signature }
		};
		let mut logs = vec![
			Log::<H256>::SetId(self.set_id + 1).into(),
			signal(ConsensusLog::ForcedChange(hint, change(voters))),
		];
		if rotation.is_none() {
			logs.insert(0, signal(ConsensusLog::ScheduledChange(change(voters))));
		}
		if !signers.is_empty() {
			logs.push(Log::Pledges(signers.iter().map(sign).collect()).into());
		}
		self.push(logs, false);
		self.endings.push((
			self.set_id,
			self.voters.clone(),
			rotation.unwrap_or(self.head.clone()),
		));
		self.enter(voters)
	}

	fn majority(&self) -> Vec<u8> {
		self.voters[..=self.voters.len() / 2].into()
	}

	pub fn hand_over(&mut self, voters: &[u8]) -> &mut Self {
		self.hand_over_by(&self.majority(), voters)
	}

	pub fn hand_over_by(&mut self, signers: &[u8], voters: &[u8]) -> &mut Self {
		self.force(voters, signers, self.head.number + 1, None)
	}

	/// A rotation to `pending` that a handover to `voters` overtakes.
	pub fn overtake(&mut self, pending: &[u8], is_justified: bool, voters: &[u8]) -> &mut Self {
		let (hint, signers) = (self.head.number, self.majority());
		let rotation = self.signal_rotation(pending, is_justified).head.clone();
		self.force(voters, &signers, hint, (pending == voters).then_some(rotation))
	}

	pub fn checkpoint(&self) -> Checkpoint<H256> {
		let (number, hash, voters) = (self.head.number, self.head.hash(), listed(&self.voters));
		Checkpoint { genesis: self.genesis(), number, hash, set_id: self.set_id, voters }
	}

	/// Reads every header, as a node does.
	pub fn changes(&self) -> Vec<u32> {
		let index = Index::<Block>::load(&*self.backend).unwrap();
		assert_eq!(index.advance(&*self.backend).unwrap(), Progress::Done);
		index.changes()
	}

	pub fn try_prove(&self, start: H256, limit: usize) -> sp_blockchain::Result<EncodedProof> {
		let latest = self.latest.as_ref().map(|it| Decode::decode(&mut &it[..]).unwrap());
		let latest: Option<GrandpaJustification<Block>> = latest;
		prove(self.blocks(), &self.changes(), start, latest, limit).map(Into::into)
	}

	pub fn proof(&self) -> EncodedProof {
		self.try_prove(self.genesis(), usize::MAX).unwrap()
	}

	pub fn verifier(&self, trust: Trust<H256>) -> ProofVerifier<Block> {
		ProofVerifier::new(self.genesis(), (0, listed(&FIRST)), trust, Proven::default())
	}

	/// The SDK's own, at the genesis.
	pub fn stock_verifier() -> Box<dyn Verifier<Block>> {
		// The voters and their id, and then no pending or past changes.
		let set = (listed(&FIRST), 0u64, [0u8; 4]).encode();
		let set = AuthoritySet::decode(&mut &set[..]).unwrap();
		NetworkProvider::new(Self::new().backend, set.into(), Vec::new()).create_verifier()
	}

	/// Syncs with proofs of at most `limit` bytes, and returns the block reached and how many it took.
	pub fn sync(
		&self,
		verifier: &mut dyn Verifier<Block>,
		limit: usize,
	) -> Result<(u32, u32), String> {
		for count in 1..100 {
			let proof = self.try_prove(verifier.next_proof_context(), limit).unwrap();
			assert!(proof.0.len() <= limit);
			match verifier.verify(&proof).map_err(|error| error.to_string())? {
				VerificationResult::Complete(header, _) => return Ok((header.number, count)),
				VerificationResult::Partial(_) => {}
			}
		}
		panic!("the sync makes no progress")
	}

	pub fn sync_with(&self, trust: Trust<H256>) -> Result<u32, String> {
		self.sync(&mut self.verifier(trust), usize::MAX).map(|(number, _)| number)
	}
}
