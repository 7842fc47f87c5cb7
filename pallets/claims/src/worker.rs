//! The off-chain worker, which asks the judge, seals its answers and reveals them.
//!
//! It stores only a secret, from which each salt is derived. It finds its own answer again by trying both
//! against the seal on chain, so no restart or reorg can make it reveal another.

use crate::{
	answers::{payload, seal, Given},
	hearing::Hearing,
	Call, Cases, Config, Hearings, Judge, Seals, Step, Voting, LOG_TARGET,
};
use alloc::{collections::BTreeSet, vec::Vec};
use frame_support::pallet_prelude::*;
use frame_system::offchain::SubmitTransaction;
use pallet_weighted_voting::Seat;
use sp_io::offchain::timestamp;
use sp_runtime::{
	offchain::{
		storage::{MutateStorageError, StorageValueRef},
		storage_lock::{StorageLock, Time},
		Duration,
	},
	RuntimeAppPublic,
};

const SECRET: &[u8] = b"weighted-claims/secret";
const ASKING: &[u8] = b"weighted-claims/asking";

/// `None` if another worker is making it just now.
fn secret() -> Option<[u8; 32]> {
	let make = |stored: Result<Option<_>, _>| match stored {
		Ok(Some(secret)) => Err(secret),
		_ => Ok(sp_io::offchain::random_seed()),
	};
	match StorageValueRef::persistent(SECRET).mutate(make) {
		Ok(secret) | Err(MutateStorageError::ValueFunctionFailed(secret)) => Some(secret),
		Err(MutateStorageError::ConcurrentModification(_)) => None,
	}
}

fn given<T: Config>(seat: Seat, hearing: &Hearing<T>) -> Option<Given<T::Hash>> {
	Seals::<T>::get(seat).into_iter().find(|it| it.0 == hearing.subject).map(|it| it.1)
}

pub(crate) fn run<T: Config>(best: u32) {
	let mut hearings = Hearings::<T>::get().into_inner();
	let Some(secret) = (!hearings.is_empty()).then(secret).flatten() else { return };
	let (local, next) = (BTreeSet::from_iter(T::AuthorityId::all()), best.saturating_add(1));
	let seats = BTreeSet::from_iter(hearings.iter().flat_map(|it| it.panel.iter().copied()));
	let holders = seats.into_iter().filter_map(|seat| Some((seat, Voting::<T>::holder(seat)?)));
	let own: Vec<_> = holders.filter(|(_, (_, key))| local.contains(key)).collect();

	// Each claim has its turn to be first, or one that is slow to judge would keep the rest waiting.
	let turn = (best as usize).checked_rem(hearings.len()).unwrap_or(0);
	hearings.rotate_left(turn);
	let awaits = |seat: Seat, it: &Hearing<T>| {
		it.is_sealing(next) && it.panel.contains(&seat) && given(seat, it).is_none()
	};
	let answers =
		ask::<T>(hearings.iter().filter(|it| own.iter().any(|(seat, _)| awaits(*seat, it))));

	for (seat, (who, key)) in own {
		let step = |hearing: &Hearing<T>| {
			let subject = hearing.subject;
			let salt = (secret, subject, &who).using_encoded(sp_io::hashing::blake2_256);
			let seal_of = |approves| seal::<T>(subject, &who, approves, salt);
			let step = match given(seat, hearing) {
				Some(Given::Sealed(hash)) if !hearing.is_sealing(next) => {
					Step::Reveal([true, false].into_iter().find(|it| seal_of(*it) == hash)?, salt)
				}
				_ if awaits(seat, hearing) => {
					Step::Seal(seal_of(answers.iter().find(|it| it.0 == subject)?.1))
				}
				_ => return None,
			};
			Some((subject, step))
		};
		let steps = BoundedVec::truncate_from(hearings.iter().filter_map(step).collect());
		let sign = || key.sign(&payload::<T>(seat, best, &steps));
		let Some(signature) = (!steps.is_empty()).then(sign).flatten() else { continue };
		let call = Call::<T>::answer { seat, best, steps, signature };
		let transaction = <T as frame_system::offchain::CreateAuthorizedTransaction<Call<T>>>::create_authorized_transaction(call.into());
		if SubmitTransaction::<T, Call<T>>::submit_transaction(transaction).is_err() {
			log::debug!(target: LOG_TARGET, "The pool refused the answers of seat {seat}");
		}
	}
}

/// The answers that the judge gives in time, by subject. A node has few threads for its workers, and they vote
/// too, so only one waits for the judge at a time.
fn ask<'a, T: Config>(hearings: impl Iterator<Item = &'a Hearing<T>>) -> Vec<(T::Hash, bool)> {
	let patience = Duration::from_millis(T::Patience::get());
	let (mut lock, deadline) =
		(StorageLock::<Time>::with_deadline(ASKING, patience), timestamp().add(patience));
	let mut hearings = hearings.peekable();
	let Some(Ok(_guard)) = hearings.peek().map(|_| lock.try_lock()) else { return Vec::new() };
	let answer = |Hearing { id, subject, .. }: &Hearing<T>| {
		let outcome = T::Judge::judge(&Cases::<T>::get(id)?.claim, deadline);
		let warn =
			|reason: &_| log::warn!(target: LOG_TARGET, "Abstaining on claim {id}: {reason}");
		Some((*subject, outcome.inspect_err(warn).ok()?))
	};
	hearings.take_while(|_| timestamp() < deadline).filter_map(answer).collect()
}
