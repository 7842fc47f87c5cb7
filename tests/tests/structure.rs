//! Each storage item has one owner, and modules import each other one way.

use std::{
	collections::{BTreeMap, BTreeSet},
	fs::{read_dir, read_to_string},
	path::Path,
};
use syn::{visit::Visit, Item, ItemMod, UseTree};
use weighted_voting_tests::project_file;

/// A path from a crate's root, such as `rounds::tally`.
type Name = Vec<String>;

/// What each module of a crate names in it, outside its tests.
type Imports = BTreeMap<Name, BTreeSet<Name>>;

struct Reader<'a> {
	module: &'a [String],
	found: BTreeSet<Name>,
}

impl Reader<'_> {
	fn note(&mut self, path: &[String]) {
		let supers = path.iter().take_while(|step| *step == "super").count();
		if path[0] == "crate" {
			self.found.insert(path[1..].into());
		} else if supers > 0 {
			let parent = &self.module[..self.module.len().saturating_sub(supers)];
			self.found.insert([parent, &path[supers..]].concat());
		}
	}

	fn note_tree(&mut self, before: &[String], tree: &UseTree) {
		let with = |step: &syn::Ident| [before, &[step.to_string()]].concat();
		match tree {
			UseTree::Path(it) => self.note_tree(&with(&it.ident), &it.tree),
			UseTree::Name(it) => self.note(&with(&it.ident)),
			UseTree::Rename(it) => self.note(&with(&it.ident)),
			UseTree::Glob(_) => self.note(&[before, &["*".into()]].concat()),
			UseTree::Group(it) => it.items.iter().for_each(|tree| self.note_tree(before, tree)),
		}
	}
}

impl Visit<'_> for Reader<'_> {
	fn visit_use_tree(&mut self, tree: &UseTree) {
		self.note_tree(&[], tree);
	}

	fn visit_visibility(&mut self, _: &syn::Visibility) {}

	fn visit_path(&mut self, path: &syn::Path) {
		self.note(&path.segments.iter().map(|it| it.ident.to_string()).collect::<Name>());
		syn::visit::visit_path(self, path);
	}

	fn visit_item_mod(&mut self, item: &ItemMod) {
		match &item.content {
			_ if item.ident == "tests" => {}
			None => drop(self.found.insert([self.module, &[item.ident.to_string()]].concat())),
			Some(_) => syn::visit::visit_item_mod(self, item),
		}
	}
}

fn parse(file: &Path) -> syn::File {
	syn::parse_file(&read_to_string(file).unwrap()).unwrap()
}

fn imports(folder: &Path, parent: &[String]) -> Imports {
	let mut all = Imports::new();
	for file in read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
		let (mut module, name) = (parent.to_vec(), file.file_stem().unwrap().to_str().unwrap());
		module.extend((!["mod", "main", "lib"].contains(&name)).then(|| name.to_string()));
		if !file.is_dir() {
			let mut reader = Reader { module: &module, found: BTreeSet::new() };
			reader.visit_file(&parse(&file));
			all.insert(module.clone(), reader.found);
		} else if name != "tests" {
			all.extend(imports(&file, &module));
		}
	}
	all
}

#[test]
fn each_storage_item_of_the_voting_pallet_is_named_by_its_owner_alone() {
	let folder = project_file("pallets/weighted-voting/src");
	let pallet = parse(&folder.join("lib.rs")).items.into_iter().find_map(|item| match item {
		Item::Mod(it) if it.ident == "pallet" => Some(it.content?.1),
		_ => None,
	});
	let items = pallet.unwrap().into_iter().filter_map(|item| match item {
		Item::Type(it) => Some(it.ident.to_string()),
		_ => None,
	});
	let mut imports = imports(&folder, &[]);
	// These two check and fill storage, whatever its owners would allow.
	imports.retain(|module, _| *module != ["invariants"] && *module != ["benchmarking"]);
	let users = |item: String| {
		let is_it = |name: &Name| *name == ["*"] || *name == [&*item] || *name == ["pallet", &item];
		let users =
			imports.iter().filter(|(module, it)| !module.is_empty() && it.iter().any(is_it));
		assert_eq!(users.count(), 1, "{item}");
	};
	assert!(items.map(users).count() > 10);
}

#[test]
fn imports_run_one_way() {
	assert_one_way("node/src", usize::MAX, ["service", "rpc"]);
	assert_one_way("client/operator/src", usize::MAX, ["account", "display"]);
	assert_one_way("pallets/weighted-voting/src", 1, ["governance", "rounds"]);
}

/// A module deeper than `depth` counts as its parent. The first of `known` imports the second, which shows
/// that the source was read.
fn assert_one_way(folder: &str, depth: usize, known: [&str; 2]) {
	let names = imports(&project_file(folder), &[]);
	let part_of = |name: &Name| {
		let module = names.keys().rfind(|module| name.starts_with(module)).unwrap();
		&module[..module.len().min(depth)]
	};
	let mut imports: BTreeMap<_, Vec<_>> = BTreeMap::new();
	// The root declares a pallet's types, and calls its parts.
	for (module, named) in names.iter().filter(|(module, _)| depth > 1 || !module.is_empty()) {
		let others = named.iter().map(part_of).filter(|it| *it != part_of(module));
		imports.entry(part_of(module)).or_default().extend(others);
	}
	assert!(imports[&[known[0].to_string()][..]].iter().any(|it| *it == [known[1]]));

	let is_leaf = |left: &BTreeMap<_, Vec<_>>, module| {
		left[&module].iter().all(|import| !left.contains_key(import))
	};
	while let Some(leaf) = imports.keys().copied().find(|module| is_leaf(&imports, *module)) {
		imports.remove(leaf);
	}
	assert!(imports.is_empty(), "these import each other, or lead to such: {:?}", imports.keys());
}
