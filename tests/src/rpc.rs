//! Questions to one node.

use codec::Decode;
use jsonrpsee::{
	core::{
		client::{ClientT, Subscription, SubscriptionClientT},
		params::ArrayParams,
		ClientError,
	},
	ws_client::{WsClient, WsClientBuilder},
};
use serde_json::{json, Value};
use sp_core::Bytes;
use std::time::Duration;
use weighted_voting_runtime::Header;

/// How long a node may take to start, or to see one more block, before it counts as hung.
pub(crate) const PATIENCE: Duration = Duration::from_secs(180);

/// A JSON number or decimal string.
pub fn number<T: std::str::FromStr<Err: std::fmt::Debug>>(value: &Value) -> T {
	let text = value.as_str().map_or_else(|| value.to_string(), String::from);
	text.parse().unwrap_or_else(|error| panic!("{value} is not the expected number: {error:?}"))
}

fn positional(params: Value) -> ArrayParams {
	let mut array = ArrayParams::new();
	for param in params.as_array().expect("parameters are a list") {
		array.insert(param).expect("JSON serializes");
	}
	array
}

/// A connection to a node.
pub struct Rpc {
	client: WsClient,
	/// Its address.
	pub url: String,
}

impl Rpc {
	/// Waits for a node to listen on `port`, for as long as `is_alive`.
	pub async fn connect(port: u16, mut is_alive: impl FnMut() -> bool) -> Self {
		let url = format!("ws://127.0.0.1:{port}");
		let connect = async {
			loop {
				assert!(is_alive(), "the node of {url} has exited");
				match WsClientBuilder::new().request_timeout(PATIENCE).build(&url).await {
					Ok(client) => return client,
					// There are no blocks to count before a node listens.
					Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
				}
			}
		};
		Self {
			client: tokio::time::timeout(PATIENCE, connect).await.expect("the node starts"),
			url,
		}
	}

	/// The result, or the message of a JSON-RPC error.
	pub async fn try_call(&self, method: &str, params: Value) -> Result<Value, String> {
		match self.client.request(method, positional(params)).await {
			Ok(result) => Ok(result),
			Err(ClientError::Call(error)) => Err(error.to_string()),
			Err(error) => panic!("{method} at {}: {error}", self.url),
		}
	}

	/// The result of a call that must succeed.
	pub async fn call(&self, method: &str, params: Value) -> Value {
		self.try_call(method, params).await.unwrap_or_else(|error| panic!("{method}: {error}"))
	}

	/// Notifications from `method`.
	pub async fn subscribe(&self, method: &str) -> Subscription<Value> {
		let unsubscribe = method.replace("_subscribe", "_unsubscribe");
		self.client
			.subscribe(method, ArrayParams::new(), &unsubscribe)
			.await
			.expect("a subscription")
	}

	/// The SCALE value in a call's hex result.
	pub async fn decode<T: Decode>(&self, method: &str, params: Value) -> T {
		let bytes: Bytes = serde_json::from_value(self.call(method, params).await).expect("hex");
		T::decode(&mut &bytes[..]).expect("the runtime's own type")
	}

	/// The best block's value at `key`.
	pub async fn storage<T: Decode>(&self, key: impl Into<Vec<u8>>) -> T {
		self.decode("state_getStorage", json!([Bytes(key.into())])).await
	}

	/// One of the heights `best`, `tallied`, `committed` and `finalized`.
	pub async fn height(&self, kind: &str) -> u32 {
		let hash = match kind {
			"best" => Value::Null,
			"finalized" => self.call("chain_getFinalizedHead", json!([])).await,
			_ => return number(&self.call("weightedVoting_status", json!([])).await[kind]),
		};
		let header = self.call("chain_getHeader", json!([hash])).await;
		serde_json::from_value::<Header>(header).expect("a header").number
	}

	/// The hash of a block on the best chain, or null.
	pub async fn hash(&self, block: u32) -> Value {
		self.call("chain_getBlockHash", json!([block])).await
	}

	/// A round, or null.
	pub async fn round(&self, round: u32) -> Value {
		self.call("weightedVoting_round", json!([round])).await
	}

	/// The reply of `finalityRecovery_status`.
	pub async fn recovery(&self) -> Value {
		self.call("finalityRecovery_status", json!([])).await
	}

	/// Checks `condition` after each of this node's new blocks, and fails after `blocks` of them.
	pub async fn within(&self, blocks: u32, what: &str, mut condition: impl AsyncFnMut() -> bool) {
		let mut heads = self.subscribe("chain_subscribeNewHeads").await;
		let deadline = self.height("best").await + blocks;
		loop {
			let best = self.height("best").await;
			if condition().await {
				return eprintln!("#{best}: {what}");
			}
			assert!(
				best < deadline,
				"not within {blocks} blocks: {what}\n{:#}",
				self.recovery().await
			);
			let head = tokio::time::timeout(PATIENCE, heads.next()).await;
			assert!(matches!(head, Ok(Some(Ok(_)))), "blocks stopped at #{best} before: {what}");
		}
	}

	/// Waits until the height `kind` is at least `target`.
	pub async fn reach(&self, kind: &str, target: u32, blocks: u32) {
		let what = format!("{kind} reaches {target}");
		self.within(blocks, &what, async || self.height(kind).await >= target).await;
	}

	/// Lets `blocks` blocks pass.
	pub async fn pass(&self, blocks: u32) {
		self.reach("best", self.height("best").await + blocks, blocks).await;
	}
}
