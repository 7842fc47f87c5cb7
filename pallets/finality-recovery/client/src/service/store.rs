//! The ledger's file. The database writes in the background, and so can lose what was signed.

use codec::{Decode, DecodeAll, Encode};
use pallet_finality_recovery::decision::node::{Doubt, Ledger};
use sp_blockchain::Error;
use sp_crypto_hashing::twox_64;
use std::{
	fs::{self, File},
	io::{self, Read, Write},
	path::{Path, PathBuf},
	sync::{Mutex, MutexGuard, PoisonError},
};

const FILE_NAME: &str = "finality-recovery.ledger";

/// Starts the file of a node that is sure of its ledger.
const SURE: &[u8] = b"finality-recovery-ledger/2\n";

/// Starts the file of one that is not. Its doubt follows the ledger.
const IN_DOUBT: &[u8] = b"finality-recovery-ledger/3\n";

/// A ledger takes less than a quarter of this.
const MAX_BYTES: u64 = 4_096;

const REMEDY: &str =
	"Remove the file. The node then votes again at once, and counts for a recovery \
	once finality has run";

/// What the file holds.
#[derive(Clone, Debug, PartialEq, Encode, Decode)]
pub struct Contents<Hash> {
	pub ledger: Ledger<Hash>,
	pub doubt: Option<Doubt<Hash>>,
}

pub struct Store<Hash> {
	path: PathBuf,
	/// What is on disk, but for a doubt that nothing signed has depended on yet.
	contents: Mutex<Contents<Hash>>,
}

impl<Hash: Ord + Copy + Encode + Decode> Store<Hash> {
	/// Reads the ledger in `folder`, or writes the `first` one there. A ledger with nothing in it is in
	/// doubt, with `nonce`.
	pub fn open(
		folder: &Path,
		first: impl FnOnce() -> Ledger<Hash>,
		nonce: Hash,
	) -> Result<Self, Error> {
		let path = folder.join(FILE_NAME);
		let mut contents = match read(&path) {
			Ok(bytes) => decode(&bytes)
				.map_err(|cause| failure("read", &path, format!("{cause}. {REMEDY}")))?,
			Err(error) if error.kind() == io::ErrorKind::NotFound => {
				let contents = Contents { ledger: first(), doubt: None };
				let written = fs::create_dir_all(folder).and_then(|()| write(&path, &contents));
				written.map_err(|cause| failure("write", &path, cause))?;
				contents
			}
			Err(cause) => return Err(failure("read", &path, cause)),
		};
		if contents.ledger.is_blank() {
			contents.doubt.get_or_insert(Doubt::new(nonce));
		}
		Ok(Self { path, contents: Mutex::new(contents) })
	}

	/// Runs `edit`, and returns its result only once the ledger is on disk. On an error, the ledger
	/// is as it was.
	pub fn edit<R>(&self, edit: impl FnOnce(&mut Ledger<Hash>) -> R) -> Result<R, Error> {
		self.edit_contents(|contents| edit(&mut contents.ledger))
	}

	/// The same for the ledger and its doubt.
	pub fn edit_contents<R>(
		&self,
		edit: impl FnOnce(&mut Contents<Hash>) -> R,
	) -> Result<R, Error> {
		let mut stored = self.lock();
		let mut contents = stored.clone();
		let result = edit(&mut contents);
		if contents != *stored {
			write(&self.path, &contents).map_err(|cause| failure("write", &self.path, cause))?;
			*stored = contents;
		}
		Ok(result)
	}

	/// Writes the file though nothing has changed, which shows that it can be written.
	pub fn rewrite(&self) -> Result<(), Error> {
		write(&self.path, &self.lock()).map_err(|cause| failure("write", &self.path, cause))
	}

	pub fn contents(&self) -> Contents<Hash> {
		self.lock().clone()
	}

	fn lock(&self) -> MutexGuard<'_, Contents<Hash>> {
		self.contents.lock().unwrap_or_else(PoisonError::into_inner)
	}
}

/// The start of a file. One that is longer than any ledger then fails its checksum.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
	let mut bytes = Vec::new();
	File::open(path)?.take(MAX_BYTES).read_to_end(&mut bytes)?;
	Ok(bytes)
}

/// `first_line`, `body` and its checksum.
pub fn seal(first_line: &[u8], body: impl Encode) -> Vec<u8> {
	body.using_encoded(|body| [first_line, body, &twox_64(body)].concat())
}

pub fn unseal<Body: Decode>(first_line: &[u8], bytes: &[u8]) -> Result<Body, &'static str> {
	let sealed = bytes.strip_prefix(first_line).ok_or("it is not of a known format")?;
	let (mut body, checksum) = sealed.split_last_chunk().ok_or("it is damaged")?;
	let is_whole = twox_64(body) == *checksum;
	Body::decode_all(&mut body).ok().filter(|_| is_whole).ok_or("it is damaged")
}

fn decode<Hash: Decode>(bytes: &[u8]) -> Result<Contents<Hash>, &'static str> {
	match bytes.starts_with(IN_DOUBT) {
		true => {
			unseal(IN_DOUBT, bytes).map(|(ledger, doubt)| Contents { ledger, doubt: Some(doubt) })
		}
		false => unseal(SURE, bytes).map(|ledger| Contents { ledger, doubt: None }),
	}
}

/// A crash leaves the old file or the new one.
fn write<Hash: Encode>(path: &Path, contents: &Contents<Hash>) -> io::Result<()> {
	let draft = path.with_extension("draft");
	let mut file = File::create(&draft)?;
	file.write_all(&match &contents.doubt {
		Some(doubt) => seal(IN_DOUBT, (&contents.ledger, doubt)),
		None => seal(SURE, &contents.ledger),
	})?;
	file.sync_all()?;
	fs::rename(draft, path)?;
	path.parent().filter(|_| cfg!(unix)).map_or(Ok(()), |folder| File::open(folder)?.sync_all())
}

pub fn failure(verb: &str, path: &Path, cause: impl std::fmt::Display) -> Error {
	let message = format!("cannot {verb} the ledger of promises, {}: {cause}", path.display());
	Error::Application(message.into())
}

#[cfg(test)]
mod tests {
	use super::*;
	use tempfile::TempDir;

	const NONCE: u8 = 0xcc;

	fn reopen(folder: &TempDir) -> Result<Store<u8>, Error> {
		Store::open(folder.path(), || panic!("the ledger must be read"), NONCE + 1)
	}

	fn with_a_precommit() -> (TempDir, Store<u8>) {
		let folder = TempDir::new().unwrap();
		let store = Store::open(folder.path(), Ledger::default, NONCE).unwrap();
		assert!(store.edit(|ledger| ledger.precommit(3, 5, (7, 0xaa))).unwrap());
		(folder, store)
	}

	#[test]
	fn an_edit_is_in_the_file_when_it_returns_and_both_formats_are_stable() {
		let (folder, store) = with_a_precommit();
		let is_stored_as = |first_line: &[u8], body: Vec<u8>| {
			assert_eq!(
				fs::read(&store.path).unwrap(),
				[first_line, &body, &twox_64(&body)].concat()
			);
			assert_eq!(reopen(&folder).unwrap().contents(), store.contents());
		};
		let lock = Some((5u64, 7u32, 0xaau8));
		let ledger = (0u64, vec![(3u64, false, false, lock, None::<()>, None::<()>)]);
		is_stored_as(b"finality-recovery-ledger/3\n", (&ledger, NONCE, false).encode());
		store.edit_contents(|contents| contents.doubt = None).unwrap();
		is_stored_as(b"finality-recovery-ledger/2\n", ledger.encode());
	}

	#[test]
	fn a_ledger_that_was_never_used_is_in_doubt_and_keeps_the_released_format() {
		let folder = TempDir::new().unwrap();
		let store = Store::open(folder.path(), Ledger::default, NONCE).unwrap();
		assert!(fs::read(&store.path).unwrap().starts_with(b"finality-recovery-ledger/2\n"));
		assert_eq!(reopen(&folder).unwrap().contents().doubt, Some(Doubt::new(NONCE + 1)));
		store.rewrite().unwrap();
		assert_eq!(reopen(&folder).unwrap().contents().doubt, Some(Doubt::new(NONCE)));
	}

	#[test]
	fn a_damaged_file_is_refused_with_its_remedy_and_kept() {
		let (folder, store) = with_a_precommit();
		let whole = fs::read(&store.path).unwrap();
		for at in 0..whole.len() {
			let mut flipped = whole.clone();
			flipped[at] ^= 1;
			for damaged in [&flipped[..], &whole[..at]] {
				fs::write(&store.path, damaged).unwrap();
				let error = reopen(&folder).err().unwrap().to_string();
				assert!(error.contains(FILE_NAME) && error.contains("Remove the file"), "{error}");
				assert_eq!(fs::read(&store.path).unwrap(), damaged);
			}
		}
	}

	#[test]
	fn an_edit_that_cannot_be_written_has_no_result_and_no_effect() {
		let (_folder, store) = with_a_precommit();
		let before = store.contents();
		fs::create_dir(store.path.with_extension("draft")).unwrap();
		assert!(store.edit(|ledger| ledger.precommit(3, 6, (8, 0xbb))).is_err());
		assert_eq!(store.contents(), before);
	}
}
