//! The account that signs a transaction.

use crate::text_file;
use anyhow::{anyhow, ensure, Context};
use sc_cli::CryptoScheme;
use sp_core::{ecdsa, ed25519, sr25519, Pair};
use sp_runtime::{traits::IdentifyAccount, MultiSignature, MultiSigner};
use std::path::PathBuf;
use weighted_voting_runtime::AccountId;

const MAX_SECRET_BYTES: u64 = 4_096;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Signer")]
pub struct SignerFlags {
	/// The account's secret: a phrase, a seed in hex, or a development name such as `//Alice`.
	#[arg(long, value_name = "SECRET")]
	suri: Option<String>,
	/// A file whose one line is the secret, which keeps it out of the shell's history.
	#[arg(long, value_name = "FILE", conflicts_with = "suri")]
	suri_file: Option<PathBuf>,
	/// The kind of the account's key.
	#[arg(long, value_enum, ignore_case = true, default_value = "sr25519")]
	key_scheme: CryptoScheme,
}

impl SignerFlags {
	/// `None` if no secret is given. No error repeats the secret.
	pub fn signer(&self) -> anyhow::Result<Option<Signer>> {
		let (secret, origin) = match (&self.suri, &self.suri_file) {
			(Some(secret), _) => (secret.clone(), "--suri".into()),
			(None, Some(path)) => {
				let origin = format!("--suri-file {}", path.display());
				let text = text_file::read(path, MAX_SECRET_BYTES);
				(text.with_context(|| format!("cannot read {origin}"))?, origin)
			}
			(None, None) => return Ok(None),
		};
		let secret = secret.trim();
		// The SDK would take an empty one for the development phrase.
		ensure!(!secret.is_empty(), "{origin} is empty");
		ensure!(
			!secret.contains(char::is_control),
			"{origin} has a line break or a control character"
		);
		let signer = match self.key_scheme {
			CryptoScheme::Sr25519 => sr25519::Pair::from_string(secret, None).map(Signer::new),
			CryptoScheme::Ed25519 => ed25519::Pair::from_string(secret, None).map(Signer::new),
			CryptoScheme::Ecdsa => ecdsa::Pair::from_string(secret, None).map(Signer::new),
		};
		signer.map(Some).map_err(|_| anyhow!("{origin} is not a secret phrase, seed or `//Name`"))
	}
}

type Sign = dyn Fn(&[u8]) -> MultiSignature;

pub struct Signer {
	pub account: AccountId,
	sign: Box<Sign>,
}

impl Signer {
	pub fn new<P: Pair + 'static>(pair: P) -> Self
	where
		MultiSigner: From<P::Public>,
		MultiSignature: From<P::Signature>,
	{
		let account = MultiSigner::from(pair.public()).into_account();
		Self { account, sign: Box::new(move |message| pair.sign(message).into()) }
	}

	pub fn sign(&self, message: &[u8]) -> MultiSignature {
		(self.sign)(message)
	}
}
