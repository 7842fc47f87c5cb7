//! Remembers the sr25519 signatures that a runtime has found valid.

use schnellru::{ByLength, LruMap};
use sp_core::{
	sr25519::{Pair, Public, Signature},
	Pair as _,
};
use sp_runtime_interface::{
	pass_by::{PassFatPointerAndRead, PassPointerAndRead},
	runtime_interface,
	sp_wasm_interface::ExtendedHostFunctions,
};
use std::sync::{LazyLock, Mutex};

/// The host functions `Base`, but with an `sr25519_verify` that remembers its latest 32,768
/// successes. It answers as the SDK's does, so it changes nothing but the time that a call takes.
///
/// ```
/// use weighted_voting_pool::RememberSignatures;
///
/// type Executor = sc_executor::WasmExecutor<RememberSignatures<sp_io::SubstrateHostFunctions>>;
/// let executor = Executor::builder().build();
/// ```
///
/// Do not measure weights with it: a block's signatures may all be new to whoever imports it.
pub type RememberSignatures<Base> = ExtendedHostFunctions<Base, crypto::HostFunctions>;

/// Over three times what the SDK's default pool holds.
const CAPACITY: u32 = 1 << 15;

/// A host function has no state of its own. Validity depends on no chain, so a process can share this.
static VALID: LazyLock<Memory> = LazyLock::new(|| Memory::new(CAPACITY));

/// The names and versions are those of `sp_io::crypto`, which is how they take its place.
#[runtime_interface]
pub trait Crypto {
	/// As the SDK has it. The macro wants every version up to the one that matters.
	fn sr25519_verify(
		signature: PassPointerAndRead<&Signature, 64>,
		message: PassFatPointerAndRead<&[u8]>,
		key: PassPointerAndRead<&Public, 32>,
	) -> bool {
		Pair::verify_deprecated(signature, message, key)
	}

	#[version(2)]
	#[allow(dead_code, reason = "the macro also makes a function for native callers")]
	fn sr25519_verify(
		signature: PassPointerAndRead<&Signature, 64>,
		message: PassFatPointerAndRead<&[u8]>,
		key: PassPointerAndRead<&Public, 32>,
	) -> bool {
		// Only the last part varies in length, so no other three parts give these bytes.
		let id = sp_crypto_hashing::blake2_256(&[&signature.0, &key.0[..], message].concat());
		VALID.recall_or(id, || Pair::verify(signature, message, key))
	}
}

/// Failures are not kept, since anyone can make those faster than a node can check them.
struct Memory(Mutex<LruMap<[u8; 32], ()>>);

impl Memory {
	fn new(capacity: u32) -> Self {
		Self(Mutex::new(LruMap::new(ByLength::new(capacity))))
	}

	/// The lock is not held during `check`, so that threads check side by side.
	fn recall_or(&self, id: [u8; 32], check: impl FnOnce() -> bool) -> bool {
		if self.0.lock().is_ok_and(|mut valid| valid.get(&id).is_some()) {
			return true;
		}
		let is_valid = check();
		if let Some(Ok(mut valid)) = is_valid.then(|| self.0.lock()) {
			valid.insert(id, ());
		}
		is_valid
	}
}

#[cfg(test)]
mod tests {
	use super::*;
	use sp_runtime_interface::sp_wasm_interface::HostFunctions;

	#[test]
	fn a_remembered_signature_vouches_for_nothing_that_differs_by_a_bit() {
		let (pair, message) = (Pair::from_seed(&[7; 32]), b"round 5");
		let whole = [&pair.sign(message).0[..], &pair.public().0, message].concat();
		let verify = |bytes: &[u8]| {
			let signature = Signature::from_raw(bytes[..64].try_into().unwrap());
			let key = Public::from_raw(bytes[64..96].try_into().unwrap());
			let answer = crypto::sr25519_verify(&signature, &bytes[96..], &key);
			assert_eq!(answer, sp_io::crypto::sr25519_verify(&signature, &bytes[96..], &key));
			answer
		};
		assert!(verify(&whole) && verify(&whole));
		for bit in 0..8 * whole.len() {
			let mut changed = whole.clone();
			changed[bit / 8] ^= 1 << (bit % 8);
			assert!(!verify(&changed) && !verify(&changed), "bit {bit}");
		}
		assert!(!verify(&whole[..whole.len() - 1]));
		assert!(!verify(&[&whole[..], &[0]].concat()));
	}

	#[test]
	fn only_the_successes_that_were_last_used_are_kept() {
		let memory = Memory::new(2);
		let check = |id: u8, is_valid: bool| memory.recall_or([id; 32], || is_valid);
		assert!(check(1, true) && check(2, true));
		assert!(!check(3, false) && !check(3, false));
		assert!(check(1, false), "1 is remembered, and now the latest");
		assert!(check(4, true));
		assert_eq!([1, 2, 4].map(|id| check(id, false)), [true, false, true]);
	}

	/// If the SDK adds a version, new runtimes will call that one and pass the memory by.
	#[test]
	fn every_version_of_the_sdks_function_is_replaced() {
		fn versions<Host: HostFunctions>() -> Vec<String> {
			let all = Host::host_functions().into_iter();
			let ours = all.filter(|it| it.name().starts_with("ext_crypto_sr25519_verify_"));
			ours.map(|it| format!("{} {:?}", it.name(), it.signature())).collect()
		}
		assert_eq!(versions::<crypto::HostFunctions>().len(), 2);
		assert_eq!(
			versions::<crypto::HostFunctions>(),
			versions::<sp_io::SubstrateHostFunctions>()
		);
	}
}
