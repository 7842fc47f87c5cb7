//! `rotate-keys`, and what `join` shares with it.

use super::{
	calls::{Call, Encoded, SESSION},
	connection::{next_best, recovery, runtime_call, storage, storage_bytes},
	sending::{print, print_call, Sending},
	signer::{parse_account, Signer},
	transaction::{Landing, Sender},
};
use crate::types::AccountId;
use anyhow::{ensure, Context};
use codec::{Decode, Encode};
use jsonrpsee::{
	core::{client::ClientT, ClientError},
	rpc_params,
	types::error::METHOD_NOT_FOUND_CODE,
};
use sc_rpc::author::GeneratedSessionKeys;
use sp_consensus_grandpa::AuthorityId;
use sp_core::Bytes;
use sp_runtime::{key_types::GRANDPA, KeyTypeId};

const NOT_OWN: &str =
	"--url must be the validator's own node, on loopback or with --rpc-methods unsafe";

/// The most storage keys that a node lists at once.
const PAGE: u32 = 1_000;

/// The session pallet queues new keys at the next session, and uses them from the one after.
const SESSIONS_TO_FORCE: u32 = 2;

#[derive(Debug, clap::Args)]
pub struct KeyFlags {
	/// Return once the calls are in, and do not wait for them to take effect.
	#[arg(long)]
	pub no_wait: bool,
	/// With --print-call, the validator's address, so that no secret is needed.
	#[arg(long, value_parser = parse_account, requires = "print_call")]
	account: Option<AccountId>,
	#[command(flatten)]
	sending: Sending,
}

/// A validator's account and its own node.
pub struct Operator {
	pub sender: Sender,
	pub account: AccountId,
	/// `None` if calls are only printed.
	signer: Option<Signer>,
}

impl Operator {
	pub async fn connect(flags: &KeyFlags) -> anyhow::Result<Self> {
		let (account, signer) = match flags.account.clone() {
			Some(account) => (account, None),
			None => {
				let signer = flags.sending.validator()?;
				(signer.account.clone(), Some(signer).filter(|_| !flags.sending.print_call))
			}
		};
		Ok(Self { sender: Sender::connect(&flags.sending.node).await?, account, signer })
	}

	pub fn is_sending(&self) -> bool {
		self.signer.is_some()
	}

	/// Prints `call`, or else sends it and prints the `news`.
	pub async fn carry_out(&self, call: Call, news: &str) -> anyhow::Result<Option<Landing>> {
		let Some(signer) = &self.signer else {
			return print_call(&self.sender.metadata.calls, &call).map(|()| None);
		};
		let landing = self.sender.send(signer, &call).await?;
		print(format!("{news}, in {landing}.")).map(|()| Some(landing))
	}

	/// In the runtime's own encoding.
	pub async fn registered_keys(&self) -> anyhow::Result<Option<Bytes>> {
		let Sender { client, best, metadata, .. } = &self.sender;
		storage_bytes(client, best, metadata.key(SESSION, "NextKeys", Some(&self.account))?).await
	}

	/// Whether the node has all of `keys`. One that will not say is nobody's own.
	pub async fn holds(&self, keys: &Bytes) -> bool {
		self.sender
			.client
			.request("author_hasSessionKeys", rpc_params![keys])
			.await
			.unwrap_or(false)
	}

	/// Fails unless the node runs as a validator, with this account's GRANDPA key or with nobody's.
	pub async fn check_own_node(&self) -> anyhow::Result<()> {
		let Sender { client, best, metadata, .. } = &self.sender;
		let roles: Vec<String> = client.request("system_nodeRoles", rpc_params![]).await?;
		ensure!(
			roles.iter().any(|it| it == "Authority"),
			"{NOT_OWN}; this one runs without --validator"
		);
		let (prefix, mut last) = (Bytes(metadata.key(SESSION, "KeyOwner", None)?), None);
		let mut owners: Vec<AccountId> = Vec::new();
		loop {
			let page = rpc_params![&prefix, PAGE, &last, best];
			let mut places: Vec<Bytes> = client.request("state_getKeysPaged", page).await?;
			for place in &places {
				// An entry's place ends with the key's type and the key.
				let tail =
					place.last_chunk::<37>().map(|it| <(KeyTypeId, Vec<u8>)>::decode(&mut &it[..]));
				let Some(Ok((GRANDPA, key))) = tail else { continue };
				let is_held = client.request("author_hasKey", rpc_params![Bytes(key), "gran"]);
				if is_held.await.context(NOT_OWN)? {
					owners.extend(storage::<AccountId>(client, best, place.to_vec()).await?);
				}
			}
			last = places.pop();
			if last.is_none() {
				break;
			}
		}
		match owners.first().filter(|_| !owners.contains(&self.account)) {
			Some(other) => anyhow::bail!("{NOT_OWN}; this one has the keys of {other}"),
			None => Ok(()),
		}
	}

	/// Has the node make new keys, and registers them.
	pub async fn register_new_keys(&self) -> anyhow::Result<Option<Landing>> {
		let owner = rpc_params![Bytes(self.account.encode())];
		let made = self.sender.client.request("author_rotateKeysWithOwner", owner).await;
		let GeneratedSessionKeys { keys, proof } = made.map_err(why_no_keys)?;
		let proof = proof.context("the node gave no proof that the keys are this account's")?.0;
		let call = Call::new(SESSION, "set_keys", (Encoded(keys.0), proof));
		self.carry_out(call, "New session keys are registered").await
	}

	/// The GRANDPA keys that the chain knows to be this validator's, with the one among `registered`.
	async fn voter_keys(&self, registered: &[u8]) -> anyhow::Result<Vec<AuthorityId>> {
		let Sender { client, best, .. } = &self.sender;
		let mut all = recovery(client, best).await?.map_or(Vec::new(), |it| it.attendance);
		all.retain(|it| it.account == Some(self.account.to_string()));
		let keys: Option<Vec<(Vec<u8>, KeyTypeId)>> =
			runtime_call(client, best, "SessionKeys_decode_session_keys", registered).await?;
		let key = keys.into_iter().flatten().find(|(_, kind)| *kind == GRANDPA);
		let key = key.map(|(key, _)| AuthorityId::decode(&mut &key[..])).transpose()?;
		Ok(all.into_iter().map(|it| it.key).chain(key).collect())
	}

	async fn session(&self, at: &str) -> anyhow::Result<u32> {
		// The first session leaves it unset.
		Ok(self.sender.read(at, (SESSION, "CurrentIndex"), None).await?.unwrap_or(0))
	}
}

fn why_no_keys(error: ClientError) -> anyhow::Error {
	let cause = match &error {
		// That is how a node refuses an unsafe method.
		ClientError::Call(it) if it.code() == METHOD_NOT_FOUND_CODE => NOT_OWN,
		ClientError::Call(_) => {
			"the node could not make new keys; check that it can write to its keystore"
		}
		_ => "the node has gone",
	};
	anyhow::Error::new(error).context(cause)
}

pub async fn rotate(flags: &KeyFlags) -> anyhow::Result<()> {
	let operator = Operator::connect(flags).await?;
	let old = operator.registered_keys().await?;
	let old = old.with_context(|| {
		format!("{} has no session keys to replace: run `join`", operator.account)
	})?;
	operator.check_own_node().await?;
	let old_voters = operator.voter_keys(&old).await?;
	let Some(landing) = operator.register_new_keys().await? else { return Ok(()) };

	let due = operator.session(&landing.hash).await? + SESSIONS_TO_FORCE;
	print(format!("The old keys stay in force until session {due} starts. Keep them running."))?;
	if flags.no_wait {
		return Ok(());
	}
	print("Waiting for that, and for GRANDPA to follow. It is safe to stop waiting.")?;
	let (client, mut at) = (&operator.sender.client, landing.hash);
	loop {
		at = next_best(client, &at).await?;
		let is_old_in_use = recovery(client, &at).await?.is_some_and(|status| {
			let successors = status.successor.iter().flat_map(|next| &next.voters);
			status.voters.iter().chain(successors).any(|key| old_voters.contains(key))
		});
		if operator.session(&at).await? >= due && !is_old_in_use {
			return print("The new keys are in force.");
		}
	}
}

#[test]
fn only_a_refusal_to_make_keys_is_put_down_to_the_url() {
	let cause = |code| {
		why_no_keys(ClientError::Call(jsonrpsee::types::ErrorObject::owned(code, "", None::<()>)))
			.to_string()
	};
	assert!(cause(-32601).contains("--url") && cause(1040).contains("write to its keystore"));
}
