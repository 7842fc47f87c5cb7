//! The shapes that clients depend on, as lines of text, so that two releases can be compared.

mod metadata;

use crate::{checks::*, Network, Rpc};
use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring::{Alice, Dave, Eve};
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

async fn add_replies(lines: &mut BTreeSet<String>, node: &Rpc) {
	for (method, params) in [
		("weightedVoting_profile", json!([Eve.to_account_id()])),
		("weightedVoting_profiles", json!([])),
		("weightedVoting_round", json!([])),
		("weightedVoting_parameters", json!([])),
		("weightedVoting_status", json!([])),
		("finalityRecovery_status", json!([])),
	] {
		add_json(lines, method, &node.call(method, params).await);
	}
}

/// Takes five running validators through a recovery, which fills in the replies' optional parts.
pub async fn observe(network: &mut Network) -> BTreeSet<String> {
	all_five_take_part(network).await;
	let mut lines = metadata::lines(&network[Alice]).await;
	add_replies(&mut lines, &network[Alice]).await;
	let mut rounds = network[Alice].subscribe("weightedVoting_subscribeRounds").await;
	let round = rounds.next().await.expect("a round").expect("JSON");
	add_json(&mut lines, "weightedVoting_subscribeRounds", &round);

	network.kill(&[Dave, Eve]);
	let has_recovered = async || {
		add_replies(&mut lines, &network[Alice]).await;
		lines.contains("rpc finalityRecovery_status.lastForced object")
	};
	network[Alice].within(RECOVERY_BLOCKS, "a forced change", has_recovered).await;
	lines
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
