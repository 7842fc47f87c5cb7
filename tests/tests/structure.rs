//! The source has the shape that `docs/architecture.md` gives it.

use std::{
	collections::BTreeMap,
	fs::{read_dir, read_to_string},
};
use weighted_voting_tests::project_file;

fn is_word(character: char) -> bool {
	character.is_alphanumeric() || character == '_'
}

fn first_word(text: &str) -> &str {
	text.split(|it| !is_word(it)).next().unwrap()
}

/// What follows each place where `name` stands as a word, followed by `then`.
fn after<'a>(source: &'a str, name: &str, then: &str) -> Vec<&'a str> {
	let pattern = format!("{name}{then}");
	let places = source.match_indices(&pattern).filter(|(at, _)| !source[..*at].ends_with(is_word));
	places.map(|(at, _)| &source[at + pattern.len()..]).collect()
}

#[test]
fn each_storage_item_of_the_voting_pallet_is_written_by_its_owner_alone() {
	const READS: [&str; 9] = [
		"get",
		"try_get",
		"exists",
		"contains_key",
		"decode_len",
		"iter",
		"iter_keys",
		"iter_keys_from",
		"iter_values",
	];

	let manual = read_to_string(project_file("docs/architecture.md")).unwrap();
	let table = manual.split("| Module | Writes |").nth(1).unwrap().split("\n\n").next().unwrap();
	let mut owners = BTreeMap::new();
	for row in table.lines().skip(2) {
		let mut names = row.split('`').skip(1).step_by(2);
		let module = names.next().unwrap();
		names.for_each(|item| assert_eq!(owners.insert(item, module), None, "{item}"));
	}
	let folder = project_file("pallets/weighted-voting/src");
	let declarations = read_to_string(folder.join("lib.rs")).unwrap();
	let mut items: Vec<_> =
		after(&declarations, "pub(crate) type", " ").into_iter().map(first_word).collect();
	items.sort();
	assert_eq!(items, owners.keys().copied().collect::<Vec<_>>());

	let mut writers = Vec::new();
	for path in read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
		let module = path.file_stem().unwrap().to_str().unwrap();
		if ["tests", "benchmarking"].contains(&module) {
			continue;
		}
		let source = read_to_string(&path).unwrap();
		for &item in &items {
			let calls = after(&source, item, "::<T>::").into_iter().map(first_word);
			let entries = after(&source, item, "<T>, _>(").into_iter();
			let mut methods =
				calls.chain(entries.map(|rest| first_word(&rest[rest.find(')').unwrap() + 2..])));
			if methods.any(|method| !READS.contains(&method)) {
				writers.push((item, module.to_string()));
			}
		}
	}
	writers.sort();
	let owners: Vec<_> = owners.into_iter().map(|(item, it)| (item, it.to_string())).collect();
	assert_eq!(writers, owners);
}
