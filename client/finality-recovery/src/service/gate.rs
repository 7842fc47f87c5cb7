//! Holds GRANDPA's voter to the ledger.
//!
//! A voting rule sees prevotes alone, and those cannot tell what may have been finalized: four of
//! seven voters can be split two and two. The keystore sees every precommit, with its round, just
//! before it comes to exist. So the voter gets a keystore that asks the ledger.
//!
//! The voter ends on any failure to sign, and has no other way to sit out a round that it has begun.
//! So a refusal unwinds to the future that polls it. The voter has by then taken the vote from its
//! buffer and moved on, and continues as if the vote had been lost.

use super::{Recovery, Shared};
use crate::{service::chain::Client, LOG_TARGET};
use codec::DecodeAll;
use finality_grandpa::Message::{Precommit, Prevote, PrimaryPropose};
use futures::{future::poll_fn, FutureExt};
use pallet_finality_recovery::decision::SetId;
use sp_consensus_grandpa::{Message, RoundNumber};
use sp_core::{
	crypto::KeyTypeId,
	ecdsa, ed25519,
	sr25519::{self, vrf},
};
use sp_keystore::{Error, Keystore, KeystorePtr};
use sp_runtime::{traits::Block as BlockT, SaturatedConversion};
use std::{
	future::Future,
	panic::{catch_unwind, resume_unwind, AssertUnwindSafe},
	pin::{pin, Pin},
	sync::{atomic::Ordering, Arc},
	task::{ready, Context, Poll},
};

#[cfg(panic = "abort")]
compile_error!("a node must be built with `panic = \"unwind\"`");

/// What unwinds when a vote is withheld.
struct Withheld;

/// Lasts as long as the voter does.
struct Running<Block: BlockT, C>(Arc<Shared<Block, C>>);

impl<Block: BlockT, C> Drop for Running<Block, C> {
	fn drop(&mut self) {
		self.0.is_voter_running.store(false, Ordering::Relaxed);
		// Its state holds its keystore, and so all of this. That cycle would keep the node from stopping.
		self.0.voter_state().take();
	}
}

impl<Block: BlockT, C: Client<Block>> Recovery<Block, C> {
	/// Starts GRANDPA's voter. `start` must call `run_grandpa_voter` with the keystore that it is given,
	/// which stands in for `keystore`.
	pub fn voter<Voter: Future<Output = ()>, E>(
		&self,
		keystore: Option<KeystorePtr>,
		start: impl FnOnce(Option<KeystorePtr>) -> Result<Voter, E>,
	) -> Result<impl Future<Output = ()>, E> {
		let running = Running(self.0.clone());
		let gate = |inner| Arc::new(Gate { inner, recovery: self.clone() }) as _;
		let voter = start(keystore.map(gate))?;
		Ok(async move {
			let running = running;
			let shared = &running.0;
			let (mut voter, mut turn) = (pin!(voter), shared.turn.lock());
			shared.is_voter_running.store(true, Ordering::Relaxed);
			poll_fn(|cx| {
				let _turn = ready!(turn.poll_unpin(cx));
				turn = shared.turn.lock();
				poll_past_refusals(voter.as_mut(), cx)
			})
			.await
		})
	}
}

fn poll_past_refusals(voter: Pin<&mut impl Future<Output = ()>>, cx: &mut Context) -> Poll<()> {
	catch_unwind(AssertUnwindSafe(|| voter.poll(cx))).unwrap_or_else(|cause| {
		if !cause.is::<Withheld>() {
			resume_unwind(cause)
		}
		cx.waker().wake_by_ref();
		Poll::Pending
	})
}

struct Gate<Block: BlockT, C> {
	inner: KeystorePtr,
	recovery: Recovery<Block, C>,
}

impl<Block: BlockT, C: Client<Block>> Gate<Block, C> {
	/// Records `payload` if it is a vote, and says whether it may be signed.
	fn admit(&self, mut payload: &[u8]) -> Result<bool, Error> {
		let (message, round, set_id) =
			<(Message<Block::Header>, RoundNumber, SetId)>::decode_all(&mut payload)
				.map_err(|_| Error::ValidationError("this is not a GRANDPA vote".into()))?;
		let (hash, number) = message.target();
		let (ledger, block) = (&self.recovery.0.ledger, (number.saturated_into(), *hash));
		let recorded = self.recovery.locate_ledger().and_then(|()| match message {
			Prevote(_) => Ok(ledger.note(|it| it.prevote(set_id, round, block))),
			Precommit(_) => ledger.edit(|it| it.precommit(set_id, round, block)),
			PrimaryPropose(_) => Ok(true),
		});
		match &recorded {
			Ok(true) => {}
			Ok(false) => log::info!(
				target: LOG_TARGET,
				"Withholding a vote in round {round} of set {set_id}: the key has promised, or voted there."
			),
			Err(error) => log::error!(target: LOG_TARGET, "Withholding a vote: {error}"),
		}
		// A precommit that is not on disk must not exist.
		Ok(recorded.unwrap_or(false))
	}
}

macro_rules! forward {
	($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty;)*) => {$(
		fn $name(&self, $($argument: $type),*) -> $result {
			self.inner.$name($($argument),*)
		}
	)*};
}

type Signed<Signature> = Result<Option<Signature>, Error>;

impl<Block: BlockT, C: Client<Block>> Keystore for Gate<Block, C> {
	fn ed25519_sign(
		&self,
		kind: KeyTypeId,
		key: &ed25519::Public,
		payload: &[u8],
	) -> Signed<ed25519::Signature> {
		if !self.admit(payload)? {
			// Unlike a panic, this does not run the hook that would end the process.
			resume_unwind(Box::new(Withheld));
		}
		self.inner.ed25519_sign(kind, key, payload)
	}

	forward! {
		fn has_keys(keys: &[(Vec<u8>, KeyTypeId)]) -> bool;
		fn keys(kind: KeyTypeId) -> Result<Vec<Vec<u8>>, Error>;
		fn insert(kind: KeyTypeId, secret: &str, key: &[u8]) -> Result<(), ()>;
		fn ed25519_public_keys(kind: KeyTypeId) -> Vec<ed25519::Public>;
		fn ed25519_generate_new(kind: KeyTypeId, seed: Option<&str>) -> Result<ed25519::Public, Error>;
		fn sr25519_public_keys(kind: KeyTypeId) -> Vec<sr25519::Public>;
		fn sr25519_generate_new(kind: KeyTypeId, seed: Option<&str>) -> Result<sr25519::Public, Error>;
		fn sr25519_sign(kind: KeyTypeId, key: &sr25519::Public, data: &[u8]) -> Signed<sr25519::Signature>;
		fn sr25519_vrf_sign(kind: KeyTypeId, key: &sr25519::Public, data: &vrf::VrfSignData) -> Signed<vrf::VrfSignature>;
		fn sr25519_vrf_pre_output(kind: KeyTypeId, key: &sr25519::Public, data: &vrf::VrfInput) -> Signed<vrf::VrfPreOutput>;
		fn ecdsa_public_keys(kind: KeyTypeId) -> Vec<ecdsa::Public>;
		fn ecdsa_generate_new(kind: KeyTypeId, seed: Option<&str>) -> Result<ecdsa::Public, Error>;
		fn ecdsa_sign(kind: KeyTypeId, key: &ecdsa::Public, data: &[u8]) -> Signed<ecdsa::Signature>;
		fn ecdsa_sign_prehashed(kind: KeyTypeId, key: &ecdsa::Public, data: &[u8; 32]) -> Signed<ecdsa::Signature>;
	}
}
