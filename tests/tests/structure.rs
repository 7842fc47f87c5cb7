//! The source has the shape that `docs/architecture.md` gives it.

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

/// The quoted names in each cell of each row of the manual's table with this `header`.
fn table(header: &str) -> Vec<Vec<Vec<String>>> {
	let manual = read_to_string(project_file("docs/architecture.md")).unwrap();
	let rows = manual.lines().skip_while(|line| *line != header).skip(2);
	let quoted = |cell: &str| cell.split('`').skip(1).step_by(2).map(String::from).collect();
	let rows = rows.take_while(|row| !row.is_empty());
	rows.map(|row| row.split('|').skip(1).map(quoted).collect()).collect()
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
		let users: Vec<_> = users.map(|(module, _)| module.join("::")).collect();
		(item, users)
	};

	let mut owners = BTreeMap::new();
	for row in table("| Module | Type | Owns |") {
		owners.extend(row[2].iter().map(|item| (item.clone(), row[0].clone())));
	}
	assert_eq!(items.map(users).collect::<BTreeMap<_, _>>(), owners);
}

#[test]
fn the_imports_of_the_voting_pallet_run_down_the_manuals_table() {
	let rows = table("| Part | Job |");
	let row_of = |name: &Name| rows.iter().position(|row| row[0].contains(&name[0]));
	let mut imports = imports(&project_file("pallets/weighted-voting/src"), &[]);
	imports.remove(&Name::new());
	assert!(imports[&vec!["governance".to_string()]].iter().any(|name| name[0] == "rounds"));
	for (module, names) in &imports {
		let own = row_of(module).unwrap_or_else(|| panic!("{module:?} is not in the manual"));
		for name in names.iter().filter(|name| name[0] != module[0]) {
			assert!(row_of(name).is_none_or(|row| row > own), "{module:?} imports {name:?}");
		}
	}
}

#[test]
fn the_imports_of_the_node_and_the_operators_tools_run_one_way() {
	assert_one_way("node/src", ["service", "rpc"]);
	assert_one_way("client/operator/src", ["account", "display"]);
}

/// The first module of `known` imports the second, which shows that the source was read.
fn assert_one_way(folder: &str, known: [&str; 2]) {
	let names = imports(&project_file(folder), &[]);
	let file_of = |name: &Name| names.keys().rfind(|module| name.starts_with(module)).unwrap();
	let mut imports: BTreeMap<_, Vec<_>> = BTreeMap::new();
	for (module, named) in &names {
		imports.insert(module, named.iter().map(file_of).filter(|it| *it != module).collect());
	}
	assert!(imports[&vec![known[0].to_string()]].iter().any(|it| *it == &[known[1]]));

	let is_leaf = |left: &BTreeMap<_, Vec<_>>, module| {
		left[&module].iter().all(|import| !left.contains_key(import))
	};
	while let Some(leaf) = imports.keys().copied().find(|module| is_leaf(&imports, *module)) {
		imports.remove(leaf);
	}
	assert!(imports.is_empty(), "these import each other, or lead to such: {:?}", imports.keys());
}
