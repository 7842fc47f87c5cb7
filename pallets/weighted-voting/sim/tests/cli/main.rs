//! The simulator as its users run it.

mod committee;
mod files;
mod heads;
mod judge;
mod layouts;
mod planning;
mod plots;
mod policy;
mod vectors;

use serde_json::Value;
use std::{
	io::Write,
	process::{Command, Output, Stdio},
};

fn execute(arguments: &str, input: &[u8]) -> Output {
	let mut child = Command::new(env!("CARGO_BIN_EXE_weighted-voting-sim"))
		.args(arguments.split_whitespace())
		.stdin(Stdio::piped())
		.stdout(Stdio::piped())
		.stderr(Stdio::piped())
		.spawn()
		.unwrap();
	// Bad input is refused before all of it has been written.
	let _ = child.stdin.take().unwrap().write_all(input);
	child.wait_with_output().unwrap()
}

#[track_caller]
fn json_with_input(arguments: &str, input: &[u8]) -> Value {
	let output = execute(&format!("{arguments} --json"), input);
	assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
	serde_json::from_slice(&output.stdout).unwrap()
}

#[track_caller]
fn json(arguments: &str) -> Value {
	json_with_input(arguments, &[])
}

#[track_caller]
fn assert_refused(arguments: &str, input: &[u8], cause: &str) {
	let output = execute(arguments, input);
	let message = String::from_utf8_lossy(&output.stderr);
	assert!(
		!output.status.success() && message.contains(cause),
		"{arguments}: no {cause:?} in {message}"
	);
	assert!(output.stdout.is_empty() && !message.contains("panicked"));
}

fn float(value: &Value) -> f64 {
	value.as_f64().unwrap_or_else(|| value.as_str().unwrap().parse().unwrap())
}

#[track_caller]
fn assert_close(value: &Value, expected: f64, tolerance: f64) {
	assert!((float(value) - expected).abs() <= tolerance, "{value} is not {expected}");
}

#[test]
fn a_bad_flag_is_named() {
	for (arguments, flag) in [
		("tolerance --alpha 1", "--alpha"),
		("tolerance --loss-accept -3", "--loss-accept"),
		("tolerance --loss-reject x", "--loss-reject"),
		("tolerance --delta 1e-19", "--delta"),
		("tolerance --epsilon 0", "--epsilon"),
		("tolerance --quota 1/0", "--quota"),
		("recover --offline 1.5", "--offline"),
		("recover --validators 0", "--validators"),
		("recover --profile 0.9999999", "--profile"),
		("recover --scheme best", "--scheme"),
		("recover --min-turnout 1/1", "--min-turnout"),
		("replay - --min-turnout 0.5", "--min-turnout"),
		("committee --profiles 0.9,1", "--profiles"),
		("committee --profiles 0.9,0.9 --weights 1", "--weights"),
		("replay no-such-file.csv", "no-such-file.csv"),
	] {
		assert_refused(arguments, &[], flag);
	}
}
