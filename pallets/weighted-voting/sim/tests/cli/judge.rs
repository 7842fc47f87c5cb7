//! `judge`.

use crate::*;
use serde_json::json;
use std::fs::{read_to_string, write};

const JUDGE: &str = "judge - --loss-accept 1 --loss-reject 1";

/// Ann is always right, and the other two never are. After one truth they stand at 1/2, and weigh nothing.
fn answers(row: impl Fn(u32, &str, bool, bool) -> String) -> String {
	let claim = |(number, truth): (u32, bool)| {
		["ann", "bob", "cy"]
			.map(|judge| row(number, judge, truth == (judge == "ann"), truth) + "\n")
			.concat()
	};
	(1..).zip([true, false, true, true]).map(claim).collect()
}

fn one_file() -> String {
	let word = |truth| if truth { "valid" } else { "invalid" };
	"round,validator,vote,truth\n".to_string()
		+ &answers(|claim, judge, vote, truth| format!("{claim},{judge},{vote},{}", word(truth)))
}

#[test]
fn it_counts_both_errors_of_each_rule_and_pairs_them() {
	let reply = json_with_input(JUDGE, one_file().as_bytes());
	assert_eq!(reply["weighted"], json!({"falseAccepted": 0, "trueRejected": 1}));
	assert_eq!(reply["majority"], json!({"falseAccepted": 1, "trueRejected": 3}));
	assert_eq!(
		["claims", "onlyWeightedRight", "onlyMajorityRight"].map(|key| reply[key].clone()),
		[4, 3, 0]
	);
	// (3 - 1.96 √(4 - 9/6)) / 6.
	assert_close(&reply["gain"][0], -0.0165, 1e-4);
	let blind = json_with_input(&format!("{JUDGE} --audit 0"), one_file().as_bytes());
	assert_eq!(blind["weighted"], reply["majority"]);
}

#[test]
fn two_files_with_named_claims_read_as_one_does() {
	let folder = tempfile::tempdir().unwrap();
	let (truths, outcomes) = (folder.path().join("truth.csv"), folder.path().join("out.csv"));
	write(&truths, "Question;Truth\r\n=q4;1\r\n=q2;0\r\n=q1;1\r\n=q3;1\r\nunasked;0\r\n").unwrap();
	let text = "question,worker,answer\n".to_string()
		+ &answers(|claim, judge, vote, _| format!("=q{claim},{judge},{}", u8::from(vote)));
	let flags = format!("{JUDGE} --round-column question --validator-column worker --vote-column answer --truths {}", truths.display());
	let reply =
		json_with_input(&format!("{flags} --outcomes {}", outcomes.display()), text.as_bytes());
	assert_eq!(reply, json_with_input(JUDGE, one_file().as_bytes()));
	let saved = read_to_string(outcomes).unwrap();
	assert_eq!(saved.lines().nth(3), Some("'=q3,true,accepted,rejected,rejected,1.0,0.5,true"));
	assert_refused(&format!("{flags} --outcomes {}", truths.display()), &[], "not replaced");
}

#[test]
fn what_is_ambiguous_is_refused() {
	let good = one_file();
	for (text, cause) in [
		(good.replace(",truth", ""), "--truth-column"),
		(format!("{good}1,dee,1,invalid"), "line 14: claim \"1\" has another truth"),
		(format!("{good}1.0,ANN,0,"), "\"ann\" has two answers"),
		(format!("{good}5,ann,2,1"), "line 14: unknown answer \"2\""),
		(format!("{good}5,ann,1,maybe"), "unknown truth"),
		(format!("{good}#N/A,ann,1,1"), "most claims are numbered, but not \"#N/A\""),
		(format!("{good},ann,1,1"), "the claim is blank"),
		("round,validator,vote,truth\n1,ann,1,".into(), "no claim has both"),
	] {
		assert_refused(JUDGE, text.as_bytes(), cause);
	}
	assert_refused("replay -", b"round,validator,vote\n1,ann,reject", "run `judge`");
}

#[test]
fn weights_gain_where_judges_are_unequal_and_not_where_they_are_equal() {
	let reply = json("judge --loss-accept 1 --loss-reject 1");
	for crowd in ["unequal", "turncoats", "shared", "hard", "three"] {
		assert!(float(&reply[crowd]["gain"][0]) > 0.0, "{crowd}");
	}
	assert!(float(&reply["equal"]["gain"][0]) < 0.0);
}
