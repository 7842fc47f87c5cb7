//! Follows proofs from the genesis, or from a checkpoint, to the latest finalized block.

use super::{
	commit,
	proof::{Handover, Proof},
	AnyError,
};
use crate::LOG_TARGET;
use codec::Encode;
use pallet_finality_recovery::{announced_set_id, certificate, decision::Height};
use pallet_finality_recovery_rpc::Checkpoint;
use sc_consensus_grandpa::{find_scheduled_change, BlockNumberOps};
use sc_network_sync::strategy::warp::{EncodedProof, VerificationResult, Verifier};
use sp_consensus_grandpa::{AuthorityList, SetId, GRANDPA_ENGINE_ID};
use sp_runtime::{
	traits::{Block as BlockT, Header, NumberFor},
	Justifications,
};
use std::{
	collections::HashMap,
	sync::{Arc, Mutex, MutexGuard, PoisonError},
	time::{Duration, Instant},
};

/// How often the same refusal is logged while the node goes on asking its peers.
const REMINDER: Duration = Duration::from_secs(60);

pub fn check_checkpoint<Hash: PartialEq + std::fmt::Debug>(
	checkpoint: &Checkpoint<Hash>,
	genesis: Hash,
) -> Result<(), String> {
	if checkpoint.genesis != genesis {
		let theirs = &checkpoint.genesis;
		Err(format!("the checkpoint's genesis is {theirs:?}, and this chain's is {genesis:?}"))
	} else if checkpoint.voters.iter().all(|(_, weight)| *weight == 0) {
		Err("the checkpoint has no voters".into())
	} else {
		Ok(())
	}
}

/// What a node believes in a warp sync. By default that is its genesis and justifications, as on a
/// stock node.
#[derive(Clone, Debug)]
pub struct Trust<Hash> {
	/// Where to start, in place of the genesis.
	pub checkpoint: Option<Checkpoint<Hash>>,
	/// Whether to believe certificates too, which over half of any past set of voters can forge.
	pub accepts_certificates: bool,
}

/// Verified justifications whose headers wait for import. The SDK's queue drops them on the way, and
/// without them the node could not serve proofs in its turn.
pub struct Proven<Block: BlockT>(Arc<Mutex<HashMap<Block::Hash, Justifications>>>);

impl<Block: BlockT> Clone for Proven<Block> {
	fn clone(&self) -> Self {
		Self(self.0.clone())
	}
}

impl<Block: BlockT> Default for Proven<Block> {
	fn default() -> Self {
		Self(Default::default())
	}
}

impl<Block: BlockT> Proven<Block> {
	fn all(&self) -> MutexGuard<'_, HashMap<Block::Hash, Justifications>> {
		self.0.lock().unwrap_or_else(PoisonError::into_inner)
	}

	pub fn take(&self, block: &Block::Hash) -> Option<Justifications> {
		self.all().remove(block)
	}
}

/// Why a proof is refused. The first two are only a peer's word, so the node goes on asking others.
#[derive(Debug, thiserror::Error)]
enum Refusal {
	#[error(
		"a peer says that #{0} forces a change of voters that has no certificate. Save the output of \
		`checkpoint --url` for a node that you trust, and pass it to --warp-checkpoint; or use --sync full"
	)]
	Uncertified(Height),
	#[error(
		"a peer says that only a certificate crosses #{0}. This node goes on once over two thirds of \
		the old voters have been back. To go on now, save the output of `checkpoint --url` for a node that \
		you trust, and pass it to --warp-checkpoint; or use --sync full"
	)]
	Unwanted(Height),
	#[error("the certificate for #{0} is refused: {1}")]
	Certificate(Height, certificate::Error),
	#[error(
		"the justification of #{0} is refused: {1}. An outdated peer sends such proofs after a forced \
		change, which then needs a newer peer, or --warp-checkpoint"
	)]
	Justification(Height, String),
	#[error("a proof cannot be read: {}", .0.to_string().split_whitespace().collect::<Vec<_>>().join(" "))]
	Unreadable(#[from] codec::Error),
	#[error("a proof {0}")]
	Shape(&'static str),
}

/// A proven block, and the set that finalizes its children.
#[derive(Clone)]
struct Position<Hash> {
	block: (Height, Hash),
	set_id: SetId,
	voters: AuthorityList,
}

pub struct ProofVerifier<Block: BlockT> {
	genesis: Block::Hash,
	position: Position<Block::Hash>,
	accepts_certificates: bool,
	proven: Proven<Block>,
	/// Each kind of refusal since the last good proof, and when it was logged.
	refusals: HashMap<std::mem::Discriminant<Refusal>, Instant>,
}

impl<Block: BlockT> ProofVerifier<Block>
where
	NumberFor<Block>: BlockNumberOps,
{
	pub fn new(
		genesis: Block::Hash,
		(set_id, voters): (SetId, AuthorityList),
		Trust { checkpoint, accepts_certificates }: Trust<Block::Hash>,
		proven: Proven<Block>,
	) -> Self {
		let position = match checkpoint {
			Some(Checkpoint { number, hash, set_id, voters, .. }) => {
				Position { block: (number, hash), set_id, voters }
			}
			None => Position { block: (0, genesis), set_id, voters },
		};
		Self { genesis, position, accepts_certificates, proven, refusals: HashMap::new() }
	}

	fn cross(&self, at: &mut Position<Block::Hash>, handover: &Handover) -> Result<(), Refusal> {
		let number = handover.number;
		let (set_id, encoded) =
			handover.certificate.as_ref().ok_or(Refusal::Uncertified(number))?;
		// Another peer had the justification of the rotation that this handover repeats.
		if *set_id == at.set_id {
			return Ok(());
		} else if !self.accepts_certificates {
			return Err(Refusal::Unwanted(number));
		}
		let voters: Vec<_> = at.voters.iter().map(|(key, _)| key.clone()).collect();
		let heirs =
			certificate::verify::<Block::Header>(encoded, &self.genesis, at.set_id, &voters)
				.map_err(|cause| Refusal::Certificate(number, cause))?;
		at.voters = heirs.into_iter().map(|key| (key, 1)).collect();
		at.set_id = at.set_id.saturating_add(1);
		Ok(())
	}

	/// Where `proof` leads. That is always a justified block, since an anchor may be on a dead fork.
	fn follow(&self, proof: &Proof<Block>) -> Result<Position<Block::Hash>, Refusal> {
		let mut at = self.position.clone();
		let mut handovers = proof.handovers.iter().peekable();
		for (index, fragment) in proof.fragments.iter().enumerate() {
			while let Some(handover) = handovers.next_if(|it| it.after as usize == index) {
				self.cross(&mut at, handover)?;
			}
			let block = crate::service::chain::point(&fragment.header);
			if block.0 <= at.block.0 && block != at.block {
				return Err(Refusal::Shape("goes backwards"));
			}
			commit::check(fragment, at.set_id, &at.voters)
				.map_err(|cause| Refusal::Justification(block.0, cause))?;
			at.block = block;
			// The new set may finalize just the block that handed over to it.
			let is_entered = announced_set_id(fragment.header.digest()) == Some(at.set_id);
			match find_scheduled_change::<Block>(&fragment.header).filter(|_| !is_entered) {
				Some(change) => {
					(at.set_id, at.voters) = (at.set_id.saturating_add(1), change.next_authorities)
				}
				None if proof.is_finished && index + 1 == proof.fragments.len() => {}
				None => {
					return Err(Refusal::Shape("has a block that changes nothing before its end"))
				}
			}
		}
		match handovers.next() {
			Some(Handover { certificate: None, number, .. }) => Err(Refusal::Uncertified(*number)),
			Some(_) => Err(Refusal::Shape("has a handover that no justified block follows")),
			None => Ok(at),
		}
	}

	fn accept(&mut self, encoded: &EncodedProof) -> Result<VerificationResult<Block>, Refusal> {
		let proof = Proof::<Block>::try_from(encoded)?;
		let position = self.follow(&proof)?;
		let target = proof.fragments.last().ok_or(Refusal::Shape("is empty"))?.header.clone();
		self.position = position;
		self.refusals.clear();

		let blocks = proof.fragments.into_iter().map(|it| {
			(it.header, Justifications::from((GRANDPA_ENGINE_ID, it.justification.encode())))
		});
		let blocks: Vec<_> = blocks.collect();
		self.proven.all().extend(blocks.iter().map(|(header, it)| (header.hash(), it.clone())));
		Ok(match proof.is_finished {
			true => VerificationResult::Complete(target, blocks),
			false => VerificationResult::Partial(blocks),
		})
	}
}

impl<Block: BlockT> Verifier<Block> for ProofVerifier<Block>
where
	NumberFor<Block>: BlockNumberOps,
{
	/// The SDK logs a refusal only at the level of debugging, and asks again without end.
	fn verify(&mut self, proof: &EncodedProof) -> Result<VerificationResult<Block>, AnyError> {
		self.accept(proof).map_err(|refusal| {
			let kind = std::mem::discriminant(&refusal);
			if self.refusals.get(&kind).is_none_or(|logged| logged.elapsed() >= REMINDER) {
				self.refusals.insert(kind, Instant::now());
				log::error!(target: LOG_TARGET, "Warp sync cannot go on: {refusal}.");
			}
			refusal.into()
		})
	}

	fn next_proof_context(&self) -> Block::Hash {
		self.position.block.1
	}

	fn status(&self) -> Option<String> {
		let state = if self.refusals.is_empty() { "proven" } else { "stuck" };
		Some(format!(
			"{state} at #{}, in voter set {}",
			self.position.block.0, self.position.set_id
		))
	}
}
