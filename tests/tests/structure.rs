//! The source has the shape that `docs/architecture.md` gives it.

use std::{
	collections::BTreeMap,
	fs::{read_dir, read_to_string},
	path::Path,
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

/// The modules under `folder`, by their paths from the crate's root, with their source.
fn modules(folder: &Path, parent: &[String]) -> BTreeMap<Vec<String>, String> {
	let mut found = BTreeMap::new();
	for file in read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
		let mut path = parent.to_vec();
		let name = file.file_stem().unwrap().to_str().unwrap();
		path.extend((!["mod", "main"].contains(&name)).then(|| name.to_string()));
		if file.is_dir() {
			found.extend(modules(&file, &path));
		} else {
			let source = read_to_string(&file).unwrap();
			found.insert(path, source.split("#[cfg(test)]").next().unwrap().into());
		}
	}
	found
}

/// Every path in the `use` tree, or the single path, with which `text` starts.
fn paths(text: &str, from: &[String]) -> Vec<Vec<String>> {
	let (mut open, mut path, mut all) = (Vec::new(), from.to_vec(), Vec::new());
	for piece in text.split_inclusive(|it| !is_word(it)) {
		path.extend(Some(first_word(piece).to_string()).filter(|word| !word.is_empty()));
		match piece.chars().last().unwrap() {
			':' => {}
			'{' => open.push(path.clone()),
			_ if open.is_empty() => break,
			',' => all.push(std::mem::replace(&mut path, open.last().unwrap().clone())),
			'}' => {
				let start = open.pop().unwrap();
				all.extend((path != start).then(|| path.clone()));
				path = all.last().unwrap().clone();
			}
			_ => {}
		}
	}
	all.push(path);
	all
}

#[test]
fn the_imports_of_the_node_run_one_way() {
	let sources = modules(&project_file("node/src"), &[]);
	let mut imports = BTreeMap::new();
	for (module, source) in &sources {
		let parent = &module[..module.len().saturating_sub(1)];
		let starts = [("crate", "::", &[][..]), ("super", "::", parent), ("mod", " ", module)];
		let named = starts.into_iter().flat_map(|(word, then, from)| {
			after(source, word, then).into_iter().flat_map(move |rest| paths(rest, from))
		});
		let file_of =
			|path: Vec<String>| sources.keys().rfind(|module| path.starts_with(module)).unwrap();
		imports.insert(module, named.map(file_of).filter(|it| *it != module).collect::<Vec<_>>());
	}
	assert!(imports[&vec!["service".to_string()]].iter().any(|it| *it == &["rpc"]));

	let is_leaf = |left: &BTreeMap<_, Vec<_>>, module| {
		left[&module].iter().all(|import| !left.contains_key(import))
	};
	while let Some(leaf) = imports.keys().copied().find(|module| is_leaf(&imports, *module)) {
		imports.remove(leaf);
	}
	assert!(imports.is_empty(), "these import each other, or lead to such: {:?}", imports.keys());
}
