//! The same votes under other titles, as a wide table, and as a list of misses.

use crate::*;
use serde_json::json;

const REPLAY: &str = "replay - --profile 0.9 --delta 0.1 --loss-reject 1 --show-profiles";

const LONG: &str = "round,validator,vote
7,ann,1\n7,bob,0\n7,unlisted 1,1
8,ann,1\n8,bob,1\n8,unlisted 1,1
9,ann,0\n9,bob,0\n9,unlisted 1,1
";
const WIDE: &str = "Epoch,ann,bob,unlisted 1\n7,1,0,1\n8,1,1,1\n9,0,0,1\n";
const MISSES: &str = "round,validator\n9,ann\n7,bob\n9,bob\n";

const AS_WIDE: &str = "--layout wide --round-column epoch";
const AS_MISSES: &str = "--layout misses --validator-count 3";

fn replay(flags: &str, text: &str) -> Value {
	json_with_input(&format!("{REPLAY} {flags}"), text.as_bytes())
}

#[test]
fn every_layout_gives_the_result_of_the_long_one() {
	let expected = replay("", LONG);
	assert_eq!((&expected["rounds"], &expected["committedUnweighted"]), (&json!(3), &json!(2)));
	let renamed = LONG.replace("round,validator,vote", "Slot,Index,Attested");
	let dated = "Title\n\n;date;epoch;ann;bob;unlisted 1;\r\n0;May;9;;;yes;\r\n1;May;7;yes;;yes\r\n2;May;8;1;1;1";
	for (flags, text) in [
		("--round-column slot --validator-column INDEX --vote-column attested", &renamed[..]),
		(AS_WIDE, WIDE),
		(AS_WIDE, &format!("{WIDE},,,\n{WIDE}")),
		(&format!("{AS_WIDE} --skip-column Date --skip-column= --blank absent"), dated),
		(AS_MISSES, MISSES),
		(&format!("{AS_MISSES} --round-range 7-9"), &MISSES.repeat(2)),
	] {
		assert_eq!(replay(flags, text), expected, "{text}");
	}
}

#[test]
fn flags_settle_who_sat_in_which_rounds() {
	let counts = |flags: &str, text: &str| {
		let reply = json_with_input(&format!("check - {flags}"), text.as_bytes());
		["rounds", "validators", "approve", "absent"].map(|key| reply[key].as_u64().unwrap())
	};
	assert_eq!(counts(&format!("{AS_WIDE} --blank no-seat"), &WIDE.replace('0', "")), [3, 3, 6, 0]);
	assert_eq!(counts("--layout misses --validator-count listed", MISSES), [3, 2, 3, 3]);
	assert_eq!(counts(&format!("{AS_MISSES} --round-range 1-10"), MISSES), [10, 3, 27, 3]);
	assert_eq!(counts(&format!("{AS_MISSES} --round-range 1-2"), "round,validator"), [2, 3, 6, 0]);

	let keys: String = (0..2_000).map(|key| format!(",0x{key:096}")).collect();
	let table = format!("round{keys}\n1{}", ",1".repeat(2_000));
	assert_eq!(counts("--layout wide", &table), [1, 2_000, 2_000, 0]);
}

#[test]
fn what_is_ambiguous_names_the_flag_that_settles_it() {
	for (flags, text, cause) in [
		("", WIDE, "--round-column"),
		("--round-column epoch", WIDE, "--layout wide"),
		("", MISSES, "--layout misses"),
		("--layout misses", MISSES, "pass --validator-count N"),
		(AS_MISSES, LONG, "pass --layout long"),
		("--layout wide", LONG, "pass --layout long"),
		("--blank absent", WIDE, "--blank needs --layout wide"),
		("--vote-column round", LONG, "named for two purposes"),
		(
			AS_WIDE,
			&WIDE.replace("8,1,1", "8,1,"),
			"line 3: column \"bob\": the cell is empty; pass --blank",
		),
		(AS_WIDE, &WIDE.replace("8,1", "8,May"), "name it with --skip-column"),
		(AS_WIDE, &WIDE.replace("bob", ""), "line 2: column 3 has no title"),
		(AS_WIDE, &WIDE.replace("bob", "ANN"), "line 1: the header has two \"ANN\" columns"),
		(AS_WIDE, &format!("{WIDE}10,1,1,1,1"), "line 5: it has more cells than the header"),
		(AS_WIDE, &format!("{WIDE}epoch,bob,ann,unlisted 1"), "line 5: this header differs"),
		(&format!("{AS_WIDE} --skip-column date"), WIDE, "no `date` column for --skip-column"),
		("--layout misses --validator-count 1", MISSES, "line 3: the list has more validators"),
		("--round-range 1-2", LONG, "none in --round-range"),
		(AS_MISSES, &LONG.replace("vote", "Status"), "pass --layout long --vote-column \"status\""),
		(AS_MISSES, "round,validator,status\n1,ann,approve", "holds approvals"),
		(AS_MISSES, &format!("{MISSES}18446744073709551615,ann"), "over 1000000000 votes"),
	] {
		assert_refused(&format!("replay - {flags}"), text.as_bytes(), cause);
	}
}

#[test]
fn a_range_selects_its_rounds_in_every_layout() {
	let later: Vec<_> = LONG.lines().filter(|line| !line.starts_with('7')).collect();
	let expected = replay("", &later.join("\n"));
	for (flags, text) in
		[("", &format!("{LONG}10,zoe,1")[..]), (AS_WIDE, WIDE), (AS_MISSES, MISSES)]
	{
		assert_eq!(replay(&format!("{flags} --round-range 8-9"), text), expected, "{text}");
	}
}

#[test]
fn a_list_of_misses_may_have_other_columns_but_a_full_table_does_not_pass_for_one() {
	let with = |flags: &str, cells: [&str; 3]| {
		let text = format!(
			"round,validator,more\n9,ann,{}\n7,bob,{}\n9,bob,{}",
			cells[0], cells[1], cells[2]
		);
		replay(&format!("{AS_MISSES} {flags}"), &text)
	};
	let expected = replay(AS_MISSES, MISSES);
	assert_eq!(with("", ["1", "1", "1"]), expected);
	assert_eq!(with("", ["30", "1", "2"]), expected);
	assert_eq!(with("--skip-column more", ["yes", "no", "no"]), expected);

	let full =
		LONG.replace("vote", "status").replace(",1\n", ",attested\n").replace(",0\n", ",missed\n");
	let check = format!("check - {AS_MISSES}");
	assert_refused(&check, full.as_bytes(), "every listed validator would miss every round");
	assert_refused(&check, b"round,validator,hits\n1,ann,32\n1,bob,0\n2,ann,31", "counts of them");
}
