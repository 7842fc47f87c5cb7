//! A cheaper way to the two map entries that every vote touches.

use alloc::vec::Vec;
use codec::FullCodec;
use core::marker::PhantomData;
use frame_support::{
	storage::{generator::StorageMap, unhashed},
	Identity,
};

/// One entry of a map. The map's own methods hash its name on every access, in two calls to the
/// host; this takes the hash from compile time, and builds the key once.
pub(crate) struct Entry<Value>(Vec<u8>, PhantomData<Value>);

impl<Value: FullCodec> Entry<Value> {
	pub fn of<Map: StorageMap<Key, Value, Hasher = Identity>, Key: FullCodec>(key: Key) -> Self {
		Self(key.using_encoded(|key| [&Map::prefix_hash()[..], key].concat()), PhantomData)
	}

	pub fn get(&self) -> Option<Value> {
		unhashed::get(&self.0)
	}

	pub fn put(&self, value: &Value) {
		unhashed::put(&self.0, value);
	}
}
