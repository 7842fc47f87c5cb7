//! A made-up Ethereum chain and a fork of it, for the validators to judge claims by.

use super::{display::label, terminal::Screen};
use axum::{extract::Path, routing::post, Json, Router};
use pallet_weighted_claims::ethereum::BlockHash;
use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring::Ferdie;
use std::{io, net::Ipv4Addr};
use tokio::{net::TcpListener, sync::watch};
use weighted_voting_operator::console::{self as remote, Node, Signer};
use weighted_voting_runtime::Hash;

const CHAIN_ID: u64 = 1337;
const FINALIZED: u64 = 1_000_000;

fn hash(number: u64, is_fork: bool) -> Hash {
	let mut hash = Hash::from_low_u64_be(number);
	hash.0[0] = if is_fork { 0xff } else { 0 };
	hash
}

fn reply(request: &Value, is_fork: bool) -> Option<Value> {
	if request["method"] == "eth_chainId" {
		return Some(json!(format!("{CHAIN_ID:#x}")));
	}
	let number = match request["params"][0].as_str()? {
		"finalized" => FINALIZED,
		hex => u64::from_str_radix(hex.strip_prefix("0x")?, 16).ok()?,
	};
	Some(json!({"number": format!("{number:#x}"), "hash": hash(number, is_fork)}))
}

/// Each validator's source is at `url`, a slash and its index.
pub struct Sources {
	pub url: String,
	/// The indices of those who read the fork.
	pub misled: watch::Sender<Vec<usize>>,
	claims: u64,
}

impl Sources {
	/// They are served until the program ends.
	pub async fn start() -> io::Result<Self> {
		let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
		let (url, (misled, now)) =
			(format!("http://{}", listener.local_addr()?), watch::channel(Vec::new()));
		let answer = move |Path(index): Path<usize>, Json(request): Json<Value>| {
			let result = reply(&request, now.borrow().contains(&index));
			std::future::ready(Json(
				json!({"jsonrpc": "2.0", "id": request["id"], "result": result}),
			))
		};
		let router = Router::new().route("/{index}", post(answer));
		tokio::spawn(async { axum::serve(listener, router).await });
		Ok(Self { url, misled, claims: 0 })
	}

	/// Has a claim judged that has this `truth`, and then tells the chain that.
	pub async fn try_claim(
		&mut self,
		node: &Node,
		truth: bool,
		screen: &Screen,
	) -> anyhow::Result<()> {
		self.claims += 1;
		let claim =
			BlockHash { chain_id: CHAIN_ID, number: self.claims, hash: hash(self.claims, !truth) };
		let id =
			remote::submit_claim(node, &Signer::new(Ferdie.pair()), claim, |line| screen.say(line))
				.await?;
		remote::resolve_claim(node, id, truth).await?;
		screen.say(&format!("Claim {id} was {truth}, and the chain has learnt that."))?;
		let (client, best) = node.connect().await?;
		screen.say(&remote::judge_table(&client, &best, label).await?)
	}
}
