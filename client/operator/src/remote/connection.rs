//! The node that a subcommand talks to.

use crate::{
	display::Clock,
	types::{Header, RECOVERY_API},
};
use anyhow::Context;
use codec::{Decode, Encode};
use jsonrpsee::{
	core::{client::ClientT, ClientError},
	rpc_params,
	ws_client::{WsClient, WsClientBuilder},
};
use pallet_finality_recovery_rpc::{FinalityRecoveryRpcClient, Status};
use sp_core::Bytes;
use std::time::Duration;

/// The most that a node takes or sends by default. A runtime, in hex, needs it.
const MAX_BYTES: u32 = 15 << 20;

/// How often a command that waits for a block looks.
const POLL: Duration = Duration::from_millis(250);

/// How long a command that only reads waits for an answer.
const READ_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(Debug, clap::Args)]
pub struct Node {
	/// The node's RPC address.
	#[arg(long, default_value = "ws://127.0.0.1:9944")]
	pub url: String,
}

impl Node {
	/// A connection and the best block's hash, so that all requests can see one state.
	pub async fn connect(&self) -> anyhow::Result<(WsClient, String)> {
		self.connect_with(READ_TIMEOUT).await
	}

	/// The same, where each request waits for `patience` at most.
	pub(super) async fn connect_with(
		&self,
		patience: Duration,
	) -> anyhow::Result<(WsClient, String)> {
		// A node serves HTTP and WebSocket on the same port.
		let url =
			self.url.strip_prefix("http").map_or(self.url.clone(), |rest| format!("ws{rest}"));
		let client =
			WsClientBuilder::new().max_request_size(MAX_BYTES).max_response_size(MAX_BYTES);
		let client = client.request_timeout(patience).build(url).await;
		let client = client.with_context(|| format!("no node answers at --url {}", self.url))?;
		let best = best_hash(&client).await?;
		Ok((client, best))
	}
}

/// What a command says of the error that ended it.
pub fn explain(error: &anyhow::Error) -> String {
	let advice = match error.downcast_ref() {
		Some(ClientError::RequestTimeout) => ": the node has not answered, and may be overloaded",
		_ => "",
	};
	format!("{error:#}{advice}")
}

pub async fn best_hash(client: &WsClient) -> anyhow::Result<String> {
	Ok(client.request("chain_getBlockHash", rpc_params![]).await?)
}

/// Waits until the best block is another than `last`, and returns its hash.
pub async fn next_best(client: &WsClient, last: &str) -> anyhow::Result<String> {
	loop {
		tokio::time::sleep(POLL).await;
		let best = best_hash(client).await.context("the node has gone")?;
		if best != last {
			return Ok(best);
		}
	}
}

pub async fn header(client: &WsClient, at: &str) -> anyhow::Result<Header> {
	Ok(client.request("chain_getHeader", rpc_params![at]).await?)
}

pub async fn finalized_header(client: &WsClient) -> anyhow::Result<Header> {
	let at: String = client.request("chain_getFinalizedHead", rpc_params![]).await?;
	header(client, &at).await
}

/// The chain's present, if that is block `at`.
pub async fn clock(client: &WsClient, at: &str) -> anyhow::Result<Clock> {
	// The length of a slot is Aura's whole reply, and the start of BABE's.
	let method = if has_api(client, at, "BabeApi").await? {
		"BabeApi_configuration"
	} else {
		"AuraApi_slot_duration"
	};
	let millis = runtime_call(client, at, method, ()).await;
	let slot = Duration::from_millis(millis.context("the chain runs neither Aura nor BABE")?);
	Ok(Clock { best: header(client, at).await?.number, slot })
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

/// Whether the runtime of block `at` has any version of the API with this name.
pub async fn has_api(client: &WsClient, at: &str, api: &str) -> anyhow::Result<bool> {
	let version: sp_version::RuntimeVersion =
		client.request("state_getRuntimeVersion", rpc_params![at]).await?;
	Ok(version.api_version(&sp_crypto_hashing::blake2_64(api.as_bytes())).is_some())
}

/// What recovery says of the best block, if the chain has it.
pub async fn recovery(client: &WsClient, at: &str) -> anyhow::Result<Option<Status>> {
	Ok(if has_api(client, at, RECOVERY_API).await? { Some(client.status().await?) } else { None })
}

/// The value at `key` in the state of block `at`.
pub async fn storage<Value: Decode>(
	client: &WsClient,
	at: &str,
	key: Vec<u8>,
) -> anyhow::Result<Option<Value>> {
	let bytes = storage_bytes(client, at, key).await?;
	Ok(bytes.map(|bytes| Value::decode(&mut &bytes[..])).transpose()?)
}

/// The same, still in SCALE.
pub async fn storage_bytes(
	client: &WsClient,
	at: &str,
	key: Vec<u8>,
) -> anyhow::Result<Option<Bytes>> {
	Ok(client.request("state_getStorage", rpc_params![Bytes(key), at]).await?)
}

#[cfg(test)]
mod tests {
	use super::*;
	use jsonrpsee::server::{RpcModule, Server};

	#[tokio::test]
	async fn a_call_that_fails_is_an_error_and_not_a_chain_without_recovery() {
		let server = Server::builder().build("127.0.0.1:0").await.unwrap();
		let node = Node { url: format!("ws://{}", server.local_addr().unwrap()) };
		let apis = vec![(sp_crypto_hashing::blake2_64(RECOVERY_API.as_bytes()), 1)].into();
		let version = serde_json::json!(sp_version::RuntimeVersion { apis, ..Default::default() });
		let mut module = RpcModule::new(());
		module.register_method("chain_getBlockHash", |_, _, _| "0x").unwrap();
		module.register_method("state_getRuntimeVersion", move |_, _, _| version.clone()).unwrap();
		let _running = server.start(module);

		let (client, at) = node.connect().await.unwrap();
		assert!(explain(&recovery(&client, &at).await.unwrap_err()).contains("Method not found"));
	}

	#[tokio::test]
	async fn a_node_that_never_answers_is_named_as_the_cause() {
		let server = Server::builder().build("127.0.0.1:0").await.unwrap();
		let node = Node { url: format!("ws://{}", server.local_addr().unwrap()) };
		let mut module = RpcModule::new(());
		let never = |_, _, _| std::future::pending::<String>();
		module.register_async_method("chain_getBlockHash", never).unwrap();
		let _running = server.start(module);

		let outcome = node.connect_with(Duration::from_millis(1)).await.context("asking");
		assert!(explain(&outcome.unwrap_err()).ends_with("has not answered, and may be overloaded"));
		assert_eq!(explain(&anyhow::anyhow!("inner").context("outer")), "outer: inner");
	}
}
