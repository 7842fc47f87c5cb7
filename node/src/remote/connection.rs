//! The node that a subcommand talks to.

use anyhow::Context;
use codec::{Decode, Encode};
use jsonrpsee::{
	core::client::ClientT,
	rpc_params,
	ws_client::{WsClient, WsClientBuilder},
};
use sp_core::Bytes;

#[derive(Debug, clap::Args)]
pub struct Node {
	/// The node's RPC address.
	#[arg(long, default_value = "ws://127.0.0.1:9944")]
	pub url: String,
}

impl Node {
	/// A connection and the best block's hash, so that all requests can see one state.
	pub async fn connect(&self) -> anyhow::Result<(WsClient, String)> {
		// A node serves HTTP and WebSocket on the same port.
		let url =
			self.url.strip_prefix("http").map_or(self.url.clone(), |rest| format!("ws{rest}"));
		let client = WsClientBuilder::new().build(url).await;
		let client = client.with_context(|| format!("no node answers at --url {}", self.url))?;
		let best = client.request("chain_getBlockHash", rpc_params![]).await?;
		Ok((client, best))
	}
}

/// Calls the runtime of block `at`.
pub async fn runtime_call<Reply: Decode>(
	client: &WsClient,
	at: &str,
	method: &str,
	input: impl Encode,
) -> anyhow::Result<Reply> {
	let params = rpc_params![method, Bytes(input.encode()), at];
	let reply: Bytes = client.request("state_call", params).await.context(method.to_string())?;
	Reply::decode(&mut &reply[..]).with_context(|| format!("cannot read the reply of {method}"))
}

/// The value at `key` in the state of block `at`.
pub async fn storage<Value: Decode>(
	client: &WsClient,
	at: &str,
	key: Vec<u8>,
) -> anyhow::Result<Option<Value>> {
	let reply: Option<Bytes> =
		client.request("state_getStorage", rpc_params![Bytes(key), at]).await?;
	Ok(reply.map(|bytes| Value::decode(&mut &bytes[..])).transpose()?)
}
