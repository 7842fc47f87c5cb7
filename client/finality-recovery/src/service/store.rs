//! The ledger's file, and its copy.
//!
//! The database writes in the background, and so can lose what was signed. So the ledger is a file of its
//! own, in the database's folder, which is synced before each signature that depends on it.
//!
//! The copy is outside that folder, and outlives `purge-chain` or a database that is restored. It is not
//! synced, and so can afford to have each prevote too. A network that starts again from its genesis must
//! not be held to old promises, so the copy counts only once the node has a block that it names.

use super::migration;
use crate::LOG_TARGET;
use codec::{Decode, DecodeAll, Encode};
use pallet_finality_recovery::decision::{node::Ledger, Height};
use sp_blockchain::Error;
use sp_crypto_hashing::twox_64;
use std::{
	fs::{self, File},
	io::{self, Read, Write},
	path::{Path, PathBuf},
	sync::{Mutex, MutexGuard, PoisonError},
};

const FIRST_LINE: &[u8] = b"finality-recovery-ledger/4\n";

/// A ledger takes less than half of this.
const MAX_BYTES: u64 = 4_096;

const REMEDY: &str =
	"Remove the file. The node then votes again at once, and takes what it can from the copy";

/// Where a node keeps its ledger.
#[derive(Clone, Debug)]
pub struct LedgerFiles {
	ledger: PathBuf,
	copy: PathBuf,
}

impl LedgerFiles {
	/// The ledger is in the folder of the `database`, and its copy in that of the `chain`.
	pub fn new(database: &Path, chain: &Path) -> Self {
		let ledger = database.join("finality-recovery.ledger");
		Self { ledger, copy: chain.join("finality-recovery.copy") }
	}
}

/// What either file holds.
#[derive(Clone, Debug, PartialEq, Encode, Decode)]
struct Contents<Hash> {
	ledger: Ledger<Hash>,
	/// An early finalized block, which tells this history of the chain from any other.
	landmark: Option<(Height, Hash)>,
}

struct Held<Hash> {
	contents: Contents<Hash>,
	/// The copy as the node found it, until that is known to be of this history or of another.
	found: Option<Contents<Hash>>,
}

pub struct Store<Hash> {
	files: LedgerFiles,
	held: Mutex<Held<Hash>>,
}

impl<Hash: Ord + Copy + Encode + Decode> Store<Hash> {
	/// Reads the ledger, or writes the `first` one. The node's best block is `best`.
	pub fn open(files: LedgerFiles, first: Ledger<Hash>, best: Height) -> Result<Self, Error> {
		let path = &files.ledger;
		let contents = match read(path) {
			Ok(bytes) => migration::ledger(&bytes, best)
				.map(|old| old.map(|ledger| Contents { ledger, landmark: None }))
				.unwrap_or_else(|| unseal(FIRST_LINE, &bytes))
				.map_err(|cause| failure("read", path, format!("{cause}. {REMEDY}")))?,
			Err(error) if error.kind() == io::ErrorKind::NotFound => {
				Contents { ledger: first, landmark: None }
			}
			Err(cause) => return Err(failure("read", path, cause)),
		};
		let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
		folder.and_then(|()| write(path, &contents)).map_err(|it| failure("write", path, it))?;
		// A crash of the machine can tear the copy.
		let found = read(&files.copy).ok().and_then(|bytes| unseal(FIRST_LINE, &bytes).ok());
		Ok(Self { files, held: Mutex::new(Held { contents, found }) })
	}

	/// Takes in the copy, or drops it, once `hash_at` shows which history the node is on. That gives the
	/// blocks of its best chain, which is final up to block `finalized`.
	pub fn locate(
		&self,
		finalized: Height,
		hash_at: impl Fn(Height) -> Result<Option<Hash>, Error>,
	) -> Result<(), Error> {
		let mut held = self.lock();
		let (mut contents, mut is_settled) = (held.contents.clone(), true);
		if contents.landmark.is_none() && finalized > 0 {
			// After a warp sync, the old blocks come last.
			let first = hash_at(1)?.map(|hash| (1, hash));
			contents.landmark = first.or(hash_at(finalized)?.map(|hash| (finalized, hash)));
		}
		if let Some(Contents { ledger, landmark: Some((at, theirs)) }) = &held.found {
			match hash_at(*at)? {
				Some(ours) if ours == *theirs => contents.ledger.merge(ledger.clone()),
				ours => is_settled = ours.is_some() && *at <= finalized,
			}
		}
		self.replace(&mut held, contents)?;
		held.found.take_if(|_| is_settled);
		Ok(())
	}

	/// Runs `edit`, and returns its result only once the ledger is on disk. On an error, the ledger
	/// is as it was.
	pub fn edit<R>(&self, edit: impl FnOnce(&mut Ledger<Hash>) -> R) -> Result<R, Error> {
		let mut held = self.lock();
		let mut contents = held.contents.clone();
		let result = edit(&mut contents.ledger);
		self.replace(&mut held, contents).map(|()| result)
	}

	/// Runs an `edit` that a crash of the machine may undo.
	pub fn note<R>(&self, edit: impl FnOnce(&mut Ledger<Hash>) -> R) -> R {
		let mut held = self.lock();
		let result = edit(&mut held.contents.ledger);
		self.write_copy(&held);
		result
	}

	/// Puts a node that stops for good in doubt from block `best` on, in case it starts after all. The
	/// copy stays as it is, for a database that takes this one's place.
	pub fn abandon(&self, best: Height) -> Result<(), Error> {
		let mut held = self.lock();
		held.contents.ledger.trail.suspect(best);
		let path = &self.files.ledger;
		write(path, &held.contents).map_err(|cause| failure("write", path, cause))
	}

	pub fn get(&self) -> Ledger<Hash> {
		self.lock().contents.ledger.clone()
	}

	fn replace(&self, held: &mut Held<Hash>, contents: Contents<Hash>) -> Result<(), Error> {
		if contents != held.contents {
			let path = &self.files.ledger;
			write(path, &contents).map_err(|cause| failure("write", path, cause))?;
			held.contents = contents;
			self.write_copy(held);
		}
		Ok(())
	}

	/// Some file systems sync a file that is emptied or renamed over, so this writes in place.
	fn write_copy(&self, held: &Held<Hash>) {
		let bytes = seal(FIRST_LINE, &held.contents);
		let write = || {
			let mut file =
				File::options().write(true).create(true).truncate(false).open(&self.files.copy)?;
			file.write_all(&bytes).and_then(|()| file.set_len(bytes.len() as u64))
		};
		if let Some(Err(cause)) = held.found.is_none().then(write) {
			log::warn!(target: LOG_TARGET, "{}", failure("write a copy of", &self.files.copy, cause));
		}
	}

	fn lock(&self) -> MutexGuard<'_, Held<Hash>> {
		self.held.lock().unwrap_or_else(PoisonError::into_inner)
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

/// A crash leaves the old file or the new one.
fn write<Hash: Encode>(path: &Path, contents: &Contents<Hash>) -> io::Result<()> {
	let draft = path.with_extension("draft");
	let mut file = File::create(&draft)?;
	file.write_all(&seal(FIRST_LINE, contents))?;
	file.sync_all()?;
	fs::rename(draft, path)?;
	path.parent().filter(|_| cfg!(unix)).map_or(Ok(()), |folder| File::open(folder)?.sync_all())
}

pub fn failure(verb: &str, path: &Path, cause: impl std::fmt::Display) -> Error {
	let message = format!("cannot {verb} the ledger of promises, {}: {cause}", path.display());
	Error::Application(message.into())
}
