//! Every value of `vectors.json`, and the paper's examples, from the command line.

use crate::*;

fn vectors() -> Value {
	serde_json::from_str(include_str!("../../../../../primitives/rules/tests/vectors.json"))
		.unwrap()
}

fn text(value: &Value) -> String {
	match value {
		Value::Array(items) => items.iter().map(text).collect::<Vec<_>>().join(","),
		value => value.as_str().unwrap().into(),
	}
}

fn each(cases: &Value) -> &[Value] {
	cases.as_array().filter(|cases| !cases.is_empty()).unwrap()
}

#[test]
fn weights_and_quotas() {
	for (profile, weight) in vectors()["weights"].as_object().unwrap() {
		assert_close(
			&json(&format!("committee --profiles {profile}"))["weights"][0],
			float(weight),
			1e-12,
		);
	}
	for case in each(&vectors()["optimalQuotas"]) {
		let reply = json(&format!("committee --profiles {}", text(&case["profiles"])));
		assert_close(&reply["quota"], float(&case["quota"]), 1e-12);
	}
}

#[test]
fn updates() {
	let parts = |value: &Value| text(value)[2..20].parse::<i64>().unwrap();
	for case in each(&vectors()["updates"]) {
		let reply = json(&format!("update --profile {}", text(&case["profile"])));
		assert!((parts(&reply[text(&case["vote"])]) - parts(&case["next"])).abs() <= 1, "{case}");
	}
}

#[test]
fn approval_probabilities() {
	let example = &vectors()["approvalProbabilities"];
	let [profiles, accept, reject] =
		["profiles", "lossAccept", "lossReject"].map(|key| text(&example[key]));
	for case in each(&example["cases"]) {
		let (flag, key) = match &*text(&case["weights"]) {
			"equal" => (String::new(), "unweightedApprovalProbability"),
			"logit" => (String::new(), "approvalProbability"),
			weights => (format!("--weights {weights}"), "approvalProbability"),
		};
		let quota = text(&case["quota"]);
		let reply = json(&format!(
			"committee --min-turnout none --profiles {profiles} --loss-accept {accept} --loss-reject {reject} --quota {quota} {flag}"
		));
		assert_close(&reply[key], float(&case["probability"]), 1e-12);
	}
}

#[test]
fn recovery_counts() {
	for case in each(&vectors()["recovery"]) {
		let flags = ["offline", "profile", "delta", "quota"]
			.map(|key| format!("--{key} {}", text(&case[key])));
		assert_eq!(
			json(&format!("recover --min-turnout none {}", flags.join(" ")))["rejectedRounds"],
			case["rejectedRounds"]
		);
	}
}

#[test]
fn tolerance() {
	let reply = json("tolerance");
	for (key, expected) in vectors()["tolerance"].as_object().unwrap() {
		assert_close(&reply[key], float(expected), 1e-14);
	}
	// The first n with 0.99999 × 0.999^(ℓn) < 1/2.
	let first_below = |loss: f64| ((0.5f64 / 0.99999).ln() / (loss * 0.999f64.ln())).ceil();
	assert_close(&reply["missesToSuspension"], first_below(0.01), 0.0);
	assert_close(&reply["conflictsToSuspension"], first_below(12.0), 0.0);
}

#[test]
fn the_papers_examples_and_figures() {
	let folder = tempfile::tempdir().unwrap();
	let reply = json(&format!("paper --out {}/new", folder.path().display()));
	for example in each(&reply["examples"]) {
		// The paper prints two or three places.
		let places = example["paper"].to_string().len() as i32 - 2;
		assert_close(&example["ours"], float(&example["paper"]), 0.6 * 0.1f64.powi(places));
	}
	assert_eq!(each(&reply["figures"]).len(), 6);
	for name in each(&reply["figures"]) {
		let svg = std::fs::read_to_string(folder.path().join("new").join(text(name))).unwrap();
		assert!(svg.starts_with("<svg") && svg.contains("<polyline"));
	}
}
