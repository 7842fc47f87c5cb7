//! What the Ethereum judge makes of its source's replies. Tests on real nodes have sources that are down or slow.

use crate::{
	ethereum::{BlockHash, Ethereum, SOURCE},
	Judge,
};
use serde_json::{json, Value};
use sp_core::{
	offchain::{testing::*, OffchainDbExt, OffchainWorkerExt, StorageKind, Timestamp},
	H256,
};

const URL: &str = "http://127.0.0.1:1/secret-key";
const CLAIM: BlockHash = BlockHash { chain_id: 5, number: 26, hash: H256::repeat_byte(1) };

fn reply(result: Value) -> String {
	json!({"jsonrpc": "2.0", "id": 1, "result": result}).to_string()
}

fn block(number: &str, byte: u8) -> String {
	reply(json!({"number": number, "hash": H256::repeat_byte(byte), "transactions": []}))
}

/// With a sound source's replies, but for the one at `index`.
fn judged_with(index: usize, other: &str) -> Result<bool, String> {
	let mut replies = [reply(json!("0x5")), block("0x1a", 1), block("0x1a", 1)];
	replies[index] = other.into();
	let calls = [
		("chainId", ""),
		("getBlockByNumber", r#""finalized",false"#),
		("getBlockByNumber", r#""0x1a",false"#),
	];
	let (offchain, source) = TestOffchainExt::new();
	for ((method, params), reply) in calls.into_iter().zip(replies) {
		source.write().expect_request(PendingRequest {
			method: "POST".into(),
			uri: URL.into(),
			headers: vec![("Content-Type".into(), "application/json".into())],
			body: format!(
				r#"{{"jsonrpc":"2.0","id":1,"method":"eth_{method}","params":[{params}]}}"#
			)
			.into(),
			response: Some(reply.into()),
			sent: true,
			..Default::default()
		});
	}
	let mut state = sp_io::TestExternalities::default();
	state.register_extension(OffchainDbExt::new(offchain.clone()));
	state.register_extension(OffchainWorkerExt::new(offchain));
	state.execute_with(|| {
		let judge = || Ethereum::judge(&CLAIM, Timestamp::from_unix_millis(1_000));
		assert_eq!(judge(), Err("this node has no Ethereum source".into()));
		sp_io::offchain::local_storage_set(StorageKind::PERSISTENT, SOURCE, URL.as_bytes());
		judge()
	})
}

#[test]
fn it_compares_the_hash_of_a_finalized_block() {
	assert_eq!([1, 2].map(|byte| judged_with(2, &block("0x1a", byte))), [Ok(true), Ok(false)]);
}

#[test]
fn it_abstains_and_says_why_if_its_source_is_elsewhere_behind_or_senseless() {
	let huge = block("0x1a", 1).replace("[]", &format!("[{}0]", "0,".repeat(1 << 20)));
	for (index, other, cause) in [
		(0, reply(json!("0x1")), "follows chain 1, not 5"),
		(0, reply(json!(5)), "nonsense"),
		(0, "<html>".into(), "nonsense"),
		(1, block("0x19", 1), "behind: it has finalized block 25, not 26"),
		(1, json!({"error": {"code": -1, "message": "no"}}).to_string(), "no finalized block"),
		(2, reply(Value::Null), "does not give that block"),
		(2, block("0x1b", 2), "does not give that block"),
		(2, reply(json!({"number": "0x1a", "hash": "0x01"})), "nonsense"),
		(2, "[".repeat(100_000), "nonsense"),
		(2, huge, "nonsense"),
	] {
		let error = judged_with(index, &other).unwrap_err();
		assert!(error.contains(cause) && !error.contains("secret"), "{error}");
	}
}
