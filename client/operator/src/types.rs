//! The types that this crate takes a chain to have.

use sp_crypto_hashing::twox_128;
use sp_runtime::{generic, traits::BlakeTwo256, OpaqueExtrinsic};

pub type AccountId = sp_runtime::AccountId32;
pub type Hash = sp_core::H256;
pub type Header = generic::Header<u32, BlakeTwo256>;
pub type VotingKey = pallet_weighted_voting::sr25519::AuthorityId;

/// A runtime has each pallet if it has the API of this name.
pub const VOTING_API: &str = "WeightedVotingApi";
pub const CLAIMS_API: &str = "WeightedClaimsApi";
pub const RECOVERY_API: &str = "FinalityRecoveryApi";

/// A block as a node sees it.
pub type Block = generic::Block<Header, OpaqueExtrinsic>;

/// Where the pallet named `pallet` keeps `item`, or the entries of that map.
pub fn storage_prefix(pallet: &str, item: &str) -> Vec<u8> {
	[pallet, item].map(|name| twox_128(name.as_bytes())).concat()
}

/// Where a block keeps its time, in milliseconds since 1970.
pub fn timestamp_key() -> Vec<u8> {
	storage_prefix("Timestamp", "Now")
}
