//! The shapes that clients depend on, as lines of text, so that two releases can be compared.

mod metadata;

use crate::{checks::*, Rpc};
use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring::Eve;
use std::collections::BTreeSet;

/// Lines of the form `rpc PATH TYPE`.
fn add_json(lines: &mut BTreeSet<String>, path: &str, value: &Value) {
	let kind = match value {
		Value::Null => "null",
		Value::Bool(_) => "boolean",
		Value::Number(_) => "number",
		Value::String(_) => "string",
		Value::Array(items) => {
			items.iter().for_each(|item| add_json(lines, &format!("{path}[]"), item));
			"array"
		}
		Value::Object(fields) => {
			fields
				.iter()
				.for_each(|(name, field)| add_json(lines, &format!("{path}.{name}"), field));
			"object"
		}
	};
	lines.insert(format!("rpc {path} {kind}"));
}

/// The lines that one node has shown so far.
pub struct Shapes(pub BTreeSet<String>);

impl Shapes {
	/// Those of the metadata, and of the replies while all is well.
	pub async fn of(node: &Rpc) -> Self {
		let mut shapes = Self(metadata::lines(node).await);
		shapes.add_replies(node).await;
		let mut rounds = node.subscribe("weightedVoting_subscribeRounds").await;
		let round = rounds.next().await.expect("a round").expect("JSON");
		add_json(&mut shapes.0, "weightedVoting_subscribeRounds", &round);
		shapes
	}

	/// Follows the chain's first recovery, which fills in the replies' optional parts.
	pub async fn follow_recovery(&mut self, node: &Rpc) {
		let has_recovered = async || {
			self.add_replies(node).await;
			self.0.contains("rpc finalityRecovery_status.lastForced object")
		};
		node.within(RECOVERY_BLOCKS, "a forced change", has_recovered).await;
		node.reach("finalized", node.height("best").await, RECOVERY_BLOCKS).await;
		self.add_replies(node).await;
	}

	async fn add_replies(&mut self, node: &Rpc) {
		let methods = node.call("rpc_methods", json!([])).await;
		let ours = list(&methods["methods"]).iter().filter_map(Value::as_str).filter(|method| {
			["weightedVoting_", "finalityRecovery_"].iter().any(|it| method.starts_with(it))
		});
		for method in ours.filter(|method| !method.contains("subscribe")) {
			let params = match method {
				"weightedVoting_profile" | "weightedVoting_outlook" | "weightedVoting_history" => {
					json!([Eve.to_account_id()])
				}
				_ => json!([]),
			};
			add_json(&mut self.0, method, &node.call(method, params).await);
		}
	}
}

/// The `released` lines that no longer hold. A part of a reply counts only if what holds it was seen,
/// and any part may be null.
pub fn broken<'a>(released: &'a str, now: &BTreeSet<String>) -> Vec<&'a str> {
	let has = |path: &str, kind: &str| now.contains(&format!("rpc {path} {kind}"));
	let has_any = |path: &str| now.iter().any(|line| line.starts_with(&format!("rpc {path} ")));
	let holds = |line: &str| {
		let Some((path, kind)) = line.strip_prefix("rpc ").and_then(|it| it.split_once(' ')) else {
			return now.contains(line);
		};
		let has_other = ["boolean", "number", "string", "array", "object"]
			.iter()
			.any(|other| *other != kind && has(path, other));
		let is_due = !path.ends_with("[]")
			&& path.rsplit_once('.').is_none_or(|(parent, _)| has(parent, "object"));
		(has_any(path) || !is_due) && (kind == "null" || !has_other)
	};
	released.lines().filter(|line| !line.starts_with('#') && !holds(line)).collect()
}
