//! The ledger's file. The database writes in the background, and so can lose what was signed.

use codec::{Decode, DecodeAll, Encode};
use pallet_finality_recovery::decision::node::Ledger;
use sp_blockchain::Error;
use sp_crypto_hashing::twox_64;
use std::{
	fs::{self, File},
	io::{self, Write},
	path::{Path, PathBuf},
	sync::{Mutex, PoisonError},
};

const FILE_NAME: &str = "finality-recovery.ledger";

/// Starts the file, and names its format.
const MAGIC: &[u8] = b"finality-recovery-ledger/2\n";

pub struct Store<Hash> {
	path: PathBuf,
	/// What is on disk.
	ledger: Mutex<Ledger<Hash>>,
}

impl<Hash: Clone + PartialEq + Encode + Decode> Store<Hash> {
	/// Reads the ledger in `folder`, or writes the `first` one there.
	pub fn open(folder: &Path, first: impl FnOnce() -> Ledger<Hash>) -> Result<Self, Error> {
		let path = folder.join(FILE_NAME);
		let ledger = match fs::read(&path) {
			Ok(bytes) => decode(&bytes).map_err(|cause| failure("read", &path, cause))?,
			Err(error) if error.kind() == io::ErrorKind::NotFound => {
				let ledger = first();
				let written = fs::create_dir_all(folder).and_then(|()| write(&path, &ledger));
				written.map_err(|cause| failure("write", &path, cause))?;
				ledger
			}
			Err(cause) => return Err(failure("read", &path, cause)),
		};
		Ok(Self { path, ledger: Mutex::new(ledger) })
	}

	/// Runs `edit`, and returns its result only once the ledger is on disk. On an error, the ledger
	/// is as it was.
	pub fn edit<R>(&self, edit: impl FnOnce(&mut Ledger<Hash>) -> R) -> Result<R, Error> {
		let mut stored = self.ledger.lock().unwrap_or_else(PoisonError::into_inner);
		let mut ledger = stored.clone();
		let result = edit(&mut ledger);
		if ledger != *stored {
			write(&self.path, &ledger).map_err(|cause| failure("write", &self.path, cause))?;
			*stored = ledger;
		}
		Ok(result)
	}
}

fn decode<Hash: Decode>(bytes: &[u8]) -> Result<Ledger<Hash>, &'static str> {
	let sealed = bytes.strip_prefix(MAGIC).ok_or("it is not a ledger of a known format")?;
	let (mut body, checksum) = sealed.split_last_chunk().ok_or("it is damaged")?;
	let is_whole = twox_64(body) == *checksum;
	Ledger::decode_all(&mut body).ok().filter(|_| is_whole).ok_or("it is damaged")
}

/// A crash leaves the old file or the new one.
fn write<Hash: Encode>(path: &Path, ledger: &Ledger<Hash>) -> io::Result<()> {
	let (draft, body) = (path.with_extension("draft"), ledger.encode());
	let mut file = File::create(&draft)?;
	file.write_all(&[MAGIC, &body, &twox_64(&body)].concat())?;
	file.sync_all()?;
	fs::rename(draft, path)?;
	path.parent().filter(|_| cfg!(unix)).map_or(Ok(()), |folder| File::open(folder)?.sync_all())
}

fn failure(verb: &str, path: &Path, cause: impl std::fmt::Display) -> Error {
	let message = format!("cannot {verb} the ledger of promises, {}: {cause}", path.display());
	Error::Application(message.into())
}

#[cfg(test)]
mod tests {
	use super::*;
	use tempfile::TempDir;

	fn reopen(folder: &TempDir) -> Result<Store<u8>, Error> {
		Store::open(folder.path(), || panic!("the ledger must be read"))
	}

	fn with_a_precommit() -> (TempDir, Store<u8>) {
		let folder = TempDir::new().unwrap();
		let store = Store::open(folder.path(), Ledger::default).unwrap();
		assert!(store.edit(|ledger| ledger.precommit(3, 5, (7, 0xaa))).unwrap());
		(folder, store)
	}

	fn current(store: &Store<u8>) -> Ledger<u8> {
		store.edit(|ledger| ledger.clone()).unwrap()
	}

	#[test]
	fn an_edit_is_in_the_file_when_it_returns_and_the_format_is_stable() {
		let (folder, store) = with_a_precommit();
		assert_eq!(current(&reopen(&folder).unwrap()), current(&store));

		let lock = Some((5u64, 7u32, 0xaau8));
		let body = (0u64, vec![(3u64, false, false, lock, None::<()>, None::<()>)]).encode();
		let expected = [b"finality-recovery-ledger/2\n", &body[..], &twox_64(&body)];
		assert_eq!(fs::read(&store.path).unwrap(), expected.concat());
	}

	#[test]
	fn a_damaged_file_is_refused_and_kept() {
		let (folder, store) = with_a_precommit();
		let whole = fs::read(&store.path).unwrap();
		for at in 0..whole.len() {
			let mut flipped = whole.clone();
			flipped[at] ^= 1;
			for damaged in [&flipped[..], &whole[..at]] {
				fs::write(&store.path, damaged).unwrap();
				assert!(reopen(&folder).err().unwrap().to_string().contains(FILE_NAME));
				assert_eq!(fs::read(&store.path).unwrap(), damaged);
			}
		}
	}

	#[test]
	fn an_edit_that_cannot_be_written_has_no_result_and_no_effect() {
		let (_folder, store) = with_a_precommit();
		let before = current(&store);
		fs::create_dir(store.path.with_extension("draft")).unwrap();
		assert!(store.edit(|ledger| ledger.precommit(3, 6, (8, 0xbb))).is_err());
		assert_eq!(current(&store), before);
	}
}
