//! The account that signs a transaction.

use crate::types::AccountId;
use anyhow::{anyhow, ensure, Context};
use encoding_rs_io::DecodeReaderBytesBuilder;
use sc_cli::CryptoScheme;
use sp_core::{crypto::Ss58Codec, ecdsa, ed25519, sr25519, Pair};
use sp_keyring::Sr25519Keyring;
use sp_runtime::{traits::IdentifyAccount, MultiSignature, MultiSigner};
use std::{
	fs::File,
	io::{read_to_string, Read},
	path::{Path, PathBuf},
};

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
				let text = read_secret(path);
				(text.with_context(|| format!("cannot read {origin}"))?, origin)
			}
			(None, None) => return Ok(None),
		};
		let secret = secret.trim();
		ensure!(
			!secret.contains(char::is_control),
			"{origin} has a line break or a control character"
		);
		let hint = if self.suri.is_some() { "; for a file, give --suri-file" } else { "" };
		check_secret(secret).with_context(|| format!("cannot use {origin}{hint}"))?;
		let signer = match self.key_scheme {
			CryptoScheme::Sr25519 => sr25519::Pair::from_string(secret, None).map(Signer::new),
			CryptoScheme::Ed25519 => ed25519::Pair::from_string(secret, None).map(Signer::new),
			CryptoScheme::Ecdsa => ecdsa::Pair::from_string(secret, None).map(Signer::new),
		};
		let signer =
			signer.map_err(|_| anyhow!("{origin} is not a secret phrase, seed or `//Name`"))?;
		Ok(Some(Signer { is_public: secret.starts_with('/'), ..signer }))
	}
}

fn read_secret(path: &Path) -> anyhow::Result<String> {
	let mut file = File::open(path)?.take(MAX_SECRET_BYTES + 1);
	let text = read_to_string(DecodeReaderBytesBuilder::new().strip_bom(true).build(&mut file));
	ensure!(file.limit() > 0, "it has more than {MAX_SECRET_BYTES} bytes");
	text.context("it is not text in UTF-8 or UTF-16")
}

/// Refuses a path or nothing for a secret. The SDK derives both from the development phrase, which
/// everybody knows. Only names such as `//Alice` and `//Alice//stash` are meant that way.
pub fn check_secret(secret: &str) -> anyhow::Result<()> {
	ensure!(!secret.trim().is_empty(), "the secret is empty");
	let is_name = secret.split("//").all(|part| !part.contains('/'));
	ensure!(
		is_name || !secret.starts_with('/'),
		"that is a path and no secret, and anyone could derive a key that is made from it",
	);
	Ok(())
}

type Sign = dyn Fn(&[u8]) -> MultiSignature;

pub struct Signer {
	pub account: AccountId,
	/// Whether its secret is derived from the development phrase.
	pub is_public: bool,
	sign: Box<Sign>,
}

impl Signer {
	pub fn new<P: Pair + 'static>(pair: P) -> Self
	where
		MultiSigner: From<P::Public>,
		MultiSignature: From<P::Signature>,
	{
		let account = MultiSigner::from(pair.public()).into_account();
		Self { account, is_public: false, sign: Box::new(move |message| pair.sign(message).into()) }
	}

	pub fn sign(&self, message: &[u8]) -> MultiSignature {
		(self.sign)(message)
	}
}

/// An account that is named on the command line.
pub fn parse_account(text: &str) -> Result<AccountId, &'static str> {
	let text = text.trim();
	let is_named =
		|key: &Sr25519Keyring| text.trim_start_matches("//").eq_ignore_ascii_case((*key).into());
	let from_ss58 = || Some(AccountId::from_ss58check_with_version(text).ok()?.0);
	// Decoding SS58 takes time quadratic in its length.
	(text.len() <= 256)
		.then(|| text.parse().ok().or_else(from_ss58))
		.flatten()
		.or_else(|| Sr25519Keyring::iter().find(is_named).map(Sr25519Keyring::to_account_id))
		.ok_or("expected an SS58 address, 32 bytes in hex, or a development name such as `eve`")
}

#[cfg(test)]
mod tests {
	use super::*;

	#[test]
	fn a_path_is_no_secret_and_a_development_name_is() {
		let paths = ["/some/path", "/key", "//host/share/key", "/home//key", "/", "", " \n"];
		assert!(paths.iter().all(|it| check_secret(it).is_err()));
		let secrets = ["//Alice", "//Alice//stash", "0x00", "twelve words/soft//hard///password"];
		assert!(secrets.iter().all(|it| check_secret(it).is_ok()));
	}
}
