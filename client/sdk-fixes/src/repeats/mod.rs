//! Answers a request that sync repeats until its peer refuses it.
//!
//! Sync starts over each time a block fails to import, and then asks for the blocks that it has just been
//! sent. A few dead forks in the import queue make it do so three times, and every peer refuses the third.
//! Sync then asks none of them for a minute, in which the node imports nothing and misses its votes.
//! See <https://github.com/paritytech/polkadot-sdk/issues/1915>.

#[cfg(test)]
mod tests;

use sc_network::{PeerId, ProtocolName, RequestFailure};
use schnellru::{ByLength, LruMap};
use std::{
	sync::{Mutex, PoisonError},
	time::{Duration, Instant},
};

/// For how long a peer refuses a request that it has answered twice.
const WINDOW: Duration = Duration::from_secs(60);

/// How often one reply is used again. If its own blocks are what fails, only a refusal ends the loop.
const REUSES: u32 = 16;

/// The most replies that are kept.
const MAX_REPLIES: u32 = 256;

/// The most bytes of replies that are kept. This is room for two of the largest.
const MAX_BYTES: usize = 32 << 20;

/// Who was asked, over which protocol, and for what.
pub type Request = (PeerId, ProtocolName, Vec<u8>);

/// A peer's answer and its protocol, or why there is none.
pub type Reply = Result<(Vec<u8>, ProtocolName), RequestFailure>;

struct Kept {
	bytes: Vec<u8>,
	protocol: ProtocolName,
	since: Instant,
	reuses: u32,
}

/// The latest replies to sync's requests.
pub struct Repeats(Mutex<LruMap<Request, Kept>>);

impl Default for Repeats {
	fn default() -> Self {
		Self(Mutex::new(LruMap::new(ByLength::new(MAX_REPLIES))))
	}
}

impl Repeats {
	/// What sync is to get for `request`: the peer's `reply`, or its earlier one in place of a refusal.
	pub fn settle(&self, request: Request, reply: Reply, now: Instant) -> Reply {
		let mut replies = self.0.lock().unwrap_or_else(PoisonError::into_inner);
		match &reply {
			Ok((bytes, protocol)) => {
				let (bytes, protocol) = (bytes.clone(), protocol.clone());
				replies.insert(request, Kept { bytes, protocol, since: now, reuses: 0 });
				while replies.iter().map(|(_, kept)| kept.bytes.len()).sum::<usize>() > MAX_BYTES {
					replies.pop_oldest();
				}
			}
			Err(RequestFailure::Refused) => {
				let kept = replies.get(&request);
				if let Some(kept) = kept.filter(|it| it.reuses < REUSES && now - it.since <= WINDOW)
				{
					log::debug!(target: "sync", "Using the earlier reply of {}, which refuses.", request.0);
					kept.reuses += 1;
					return Ok((kept.bytes.clone(), kept.protocol.clone()));
				}
			}
			Err(_) => {}
		}
		reply
	}
}
