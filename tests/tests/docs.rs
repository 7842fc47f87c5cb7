//! The manual agrees with the code.

use std::fs::{read_dir, read_to_string};
use weighted_voting_tests::project_file;

fn unindented(text: &str) -> String {
	text.lines().map(|line| format!("\n{}", line.trim())).collect()
}

/// The guide's blocks of code that open with `fence`.
fn blocks(guide: &str, fence: &str) -> Vec<String> {
	let rests = guide.split(fence).skip(1);
	rests.map(|rest| unindented(rest.split("```").next().unwrap())).collect()
}

#[test]
fn the_adoption_guide_quotes_the_code_that_is_run_and_counts_its_lines() {
	let read = |path| read_to_string(project_file(path)).unwrap();
	let guide = read("docs/adopting.md");
	let folders = ["examples/chain/runtime/src", "examples/chain/node/src"];
	let files = folders.into_iter().flat_map(|it| read_dir(project_file(it)).unwrap());
	let example: String = files.map(|it| read_to_string(it.unwrap().path()).unwrap()).collect();

	let quoted = blocks(&guide, "```rust\n");
	for part in quoted.iter().flat_map(|block| block.split("\n// …")) {
		assert!(unindented(&example).contains(part), "the example has no {part}");
	}
	let is_code = |line: &&str| !line.is_empty() && !line.starts_with("//");
	let count = quoted.iter().flat_map(|block| block.lines()).filter(is_code).count();
	assert!(guide.contains(&format!("It takes {count} lines")), "it quotes {count}");

	let [prompt] = &blocks(&guide, "```rust,no_run\n")[..] else { panic!("one recipe") };
	assert!(
		unindented(&read("client/sdk-fixes/src/prompt.rs").replace("/// ", "")).contains(prompt)
	);

	let [migration] = &blocks(&guide, "```rust,ignore\n")[..] else { panic!("one migration") };
	assert!(unindented(&read("pallets/weighted-voting/tests/adoption/main.rs")).contains(migration));
}
