//! Numbers the validators in order of appearance.

use super::{cells, FirstProfile, MAX_NAME_BYTES, MAX_VALIDATORS};
use anyhow::ensure;
use std::collections::HashMap;
use weighted_voting_rules::Profile;

struct Entry {
	/// As it was first written.
	name: String,
	profile: Option<FirstProfile>,
}

/// Names that are the same when [folded](cells::folded) are one validator.
pub struct Names {
	/// What errors call one.
	noun: &'static str,
	entries: Vec<Entry>,
	by_lowercase: HashMap<String, usize>,
	/// Files mostly list validators in the same order each round, which saves hashing.
	expected: usize,
	scratch: String,
}

impl Default for Names {
	fn default() -> Self {
		Self::of("validator")
	}
}

impl Names {
	pub(super) fn of(noun: &'static str) -> Self {
		Self {
			noun,
			entries: Vec::new(),
			by_lowercase: HashMap::new(),
			expected: 0,
			scratch: String::new(),
		}
	}

	pub fn len(&self) -> usize {
		self.entries.len()
	}

	pub fn name(&self, index: usize) -> &str {
		&self.entries[index].name
	}

	/// From the `profile` column, if that was read.
	pub fn first_profile(&self, index: usize) -> Option<Profile> {
		self.entries[index].profile.map(|(_, profile)| profile)
	}

	pub(super) fn note_profile(&mut self, index: usize, profile: FirstProfile) {
		let first = self.entries[index].profile.get_or_insert(profile);
		*first = profile.min(*first);
	}

	#[inline]
	pub(super) fn index(&mut self, cell: &[u8]) -> anyhow::Result<usize> {
		let is_expected =
			self.entries.get(self.expected).is_some_and(|entry| entry.name.as_bytes() == cell);
		let index = if is_expected { self.expected } else { self.look_up(cell)? };
		self.expected = index + 1;
		Ok(index)
	}

	fn look_up(&mut self, cell: &[u8]) -> anyhow::Result<usize> {
		if cell.is_ascii() {
			self.scratch.clear();
			self.scratch.extend(cell.iter().map(|byte| char::from(byte.to_ascii_lowercase())));
			if let Some(index) = self.by_lowercase.get(self.scratch.trim_ascii()) {
				return Ok(*index);
			}
		}
		let (name, noun) = (cells::text(cell), self.noun);
		// Different names could otherwise become one.
		ensure!(
			!name.contains(char::REPLACEMENT_CHARACTER),
			"the name {} is in another encoding than the file's start; save it as UTF-8, or pass --encoding",
			cells::quoted(cell),
		);
		ensure!(!name.is_empty(), "the {noun} is blank");
		ensure!(
			!name.contains(|c: char| c.is_ascii_control()),
			"the name {} has a control character",
			cells::quoted(cell)
		);
		ensure!(name.len() <= MAX_NAME_BYTES, "the {noun}'s name is over {MAX_NAME_BYTES} bytes");
		let index = *self.by_lowercase.entry(cells::folded(cell)).or_insert(self.entries.len());
		if index == self.entries.len() {
			ensure!(index < MAX_VALIDATORS, "there are over {MAX_VALIDATORS} {noun}s");
			self.entries.push(Entry { name, profile: None });
		}
		Ok(index)
	}
}
