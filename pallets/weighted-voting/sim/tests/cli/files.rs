//! `replay` on files as people save them.

use crate::*;
use flate2::{write::GzEncoder, Compression};
use serde_json::json;

const REPLAY: &str =
	"replay - --min-turnout none --profile 0.9 --delta 0.5 --loss-reject 1 --loss-accept 1 --grace-period 0";

/// Zoë's miss halves her profile, so she is suspended, and round 2 commits without her.
const PLAIN: &str = "round,validator,vote
1,ann,approve
1,bob,approve
1,Zoë,absent
2,ann,approve
2,Zoë,conflict
3,ann,approve
3,bob,approve
";

fn gzip(bytes: &[u8]) -> Vec<u8> {
	let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
	encoder.write_all(bytes).unwrap();
	encoder.finish().unwrap()
}

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
	text.encode_utf16().flat_map(bytes).collect()
}

#[test]
fn every_way_to_save_a_file_gives_the_same_result() {
	// Two approvals at 0.9, one miss, and three approvals at the cap.
	let bits = -(0.9f64.powi(2) * 0.1 * 0.99999f64.powi(3)).log2() / 6.0;
	let expected = json!({
		"rounds": 3, "validators": 3, "committed": 3, "committedUnweighted": 2, "suspended": ["Zoë"],
		"committedMajority": 2, "rejectedForTurnout": 0,
		"bitsPerVote": (bits * 1e10).round() / 1e10,
	});
	let each_line = |edit: fn(Vec<&str>) -> String| -> String {
		PLAIN.lines().map(|line| edit(line.split(',').collect()) + "\n").collect()
	};
	let mut reversed: Vec<_> = PLAIN.lines().collect();
	reversed[1..].reverse();
	let marked = format!("\u{feff}{PLAIN}");
	let texts =
		[
			PLAIN.into(),
			marked.clone(),
			PLAIN.replace('\n', "\r\n"),
			PLAIN.replace('\n', "\r"),
			PLAIN.replace(',', ";"),
			PLAIN.replace(',', "\t"),
			PLAIN.replace('\n', "\n\n,,\n \n"),
			PLAIN.replace("round", "ROUND").replace("approve", "Approve").replace("3,ann", "3,ANN"),
			PLAIN.replace("2,Zoë", "2,Zoe\u{308}"),
			PLAIN.replace("approve", "1").replace("absent", "0"),
			PLAIN.replace("approve", "YES").replace("absent", "no"),
			PLAIN.replace("approve", "True").replace("absent", "FALSE").replace("2,", "2.0,"),
			PLAIN.replace("1,", "1E+00,").replace("2,", "2.00e0,").replace("3,", "0.3E1,"),
			format!("Votes; by round, \"May\n\n{PLAIN}{PLAIN}"),
			reversed.join("\n"),
			each_line(|cells| format!("{},\"a, b\nc\",{},{}", cells[2], cells[0], cells[1]))
				.replacen("\"a, b\nc\"", "note", 1),
			each_line(|cells| format!(" {}\u{a0}, \"{}\" ,\t{} ", cells[0], cells[1], cells[2])),
		];
	let encoded = [
		utf16(&marked, u16::to_le_bytes),
		utf16(&marked, u16::to_be_bytes),
		PLAIN.chars().map(|c| c as u8).collect(),
		gzip(reversed.join("\n").as_bytes()),
	];
	for bytes in texts.map(String::into_bytes).into_iter().chain(encoded) {
		assert_eq!(
			json_with_input(REPLAY, &bytes),
			expected,
			"{}",
			String::from_utf8_lossy(&bytes)
		);
	}
}

#[test]
fn a_pipe_is_read_again_when_a_late_row_is_out_of_order() {
	let rows: String = (2..60_000).map(|round| format!("{round},ann,1\n")).collect();
	let text = format!("round,validator,vote\n{rows}1,ann,1\n{}", rows.replace("ann", "bob"));
	let reply = json_with_input("check -", text.as_bytes());
	assert_eq!((&reply["rounds"], &reply["approve"]), (&json!(59_999), &json!(119_997)));
}

#[test]
fn another_code_page_can_be_named() {
	let bytes = b"round,validator,vote\n1,ann,1\n1,\xc8\xe2\xe0\xed,0\n";
	assert_eq!(
		json_with_input(&format!("{REPLAY} --encoding windows-1251"), bytes)["suspended"],
		json!(["Иван"])
	);
}

#[test]
fn what_is_ambiguous_is_refused_with_its_line() {
	for (text, cause) in [
		(PLAIN.replace("conflict", "maybe"), "line 6: unknown vote \"maybe\""),
		(PLAIN.replace('\n', "\r\n\r\n").replace("conflict", "?"), "line 11: unknown vote"),
		(PLAIN.replace(",absent", ""), "line 4: unknown vote \"\""),
		(
			format!("Title\n{}", PLAIN.replace("vote", "ballot")),
			"line 2: the header has no `vote` column",
		),
		(PLAIN.replace("vote", "vote,Vote"), "line 1: the header has two `vote` columns"),
		(PLAIN.replace("3,bob", "3.000,bob"), "line 8: the round \"3.000\" is not a whole number"),
		(
			PLAIN.replace("3,bob", "1.23E+03,bob"),
			"line 8: the round \"1.23E+03\" may have been rounded",
		),
		(
			PLAIN.replace("3,bob", "3.5E+00,bob"),
			"line 8: the round \"3.5E+00\" is not a whole number",
		),
		(r#" [{"round": 1, "validator": "ann", "vote": "approve"}]"#.into(), "this is JSON"),
		("{\n  \"round\": 1\n}".into(), "this is JSON"),
		(PLAIN.replace("1,bob", "1,"), "line 3: the validator is blank"),
		(format!("{PLAIN}1,bob,absent"), "line 9: \"bob\" has another vote for round 1 on line 3"),
		(PLAIN.replace("absent", "absent,\"oops"), "line 4: a quote is never closed"),
		("round,validator,vote\n".into(), "no rows"),
		(PLAIN.replace("3,bob", "3,bob\0"), "line 8: the name \"bob\\0\" has a control character"),
		(String::new(), "no header"),
	] {
		assert_refused("replay -", text.as_bytes(), cause);
	}
	let mixed = [PLAIN.repeat(4_000).as_bytes(), b"3,Zo\xeb,1"].concat();
	assert_refused("replay -", &mixed, "another encoding");
	assert_refused("replay -", &utf16(PLAIN, u16::to_le_bytes), "--encoding");
	let zipped = gzip(PLAIN.as_bytes());
	assert_refused("replay -", &zipped[..zipped.len() - 12], "cannot read");
}

#[test]
fn input_past_a_limit_is_refused_even_when_gzipped() {
	let bomb = |start: &str, filler: &str, megabytes: usize| {
		let block = gzip(filler.repeat((1 << 20) / filler.len()).as_bytes());
		[gzip(start.as_bytes()), block.repeat(megabytes)].concat()
	};
	assert_refused("replay -", &bomb("", "x", 2_000), "line 1 is longer than 65536 bytes");
	assert_refused("replay -", &bomb(PLAIN, ",", 2_000), "line 9 is longer than 65536 bytes");
	assert_refused("replay -", &bomb(PLAIN, "\n", 2_000), "over 100000000 lines");
	assert_refused(
		"replay -",
		PLAIN.replace("bob", &"b".repeat(257)).as_bytes(),
		"line 3: the validator's name",
	);
	let crowd: String = (0..=2_000_000).map(|name| format!("1,{name},1\n")).collect();
	assert_refused(
		"replay -",
		format!("round,validator,vote\n{crowd}").as_bytes(),
		"over 2000000 validators",
	);
}

#[test]
fn the_floor_suspends_nobody_and_the_plot_is_drawn() {
	let folder = tempfile::tempdir().unwrap();
	let plot = folder.path().join("plot.svg");
	let reply =
		json_with_input(&format!("{REPLAY} --floor --plot {}", plot.display()), PLAIN.as_bytes());
	assert_eq!(reply["suspended"], json!([]));
	assert!(std::fs::read_to_string(plot).unwrap().contains("3 of 3 rounds committed"));
}

#[test]
fn a_profile_from_the_file_must_be_within_the_cap() {
	let file = b"round,validator,vote,profile\n1,ann,1,0.9999999\n";
	assert_refused("replay - --profiles-from-file", file, "starts \"ann\" above the cap");
	assert_eq!(
		json_with_input("replay - --profiles-from-file --epsilon 1e-7", file)["committed"],
		1
	);
}
