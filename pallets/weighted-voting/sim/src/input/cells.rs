//! What a single cell may say.

use encoding_rs::WINDOWS_1252;
use std::borrow::Cow;
use unicode_normalization::UnicodeNormalization;
use weighted_voting_rules::Vote;

const VOTES: [(&str, Vote); 9] = [
	("approve", Vote::Approve),
	("absent", Vote::Absent),
	("1", Vote::Approve),
	("0", Vote::Absent),
	("conflict", Vote::Conflict),
	("yes", Vote::Approve),
	("no", Vote::Absent),
	("true", Vote::Approve),
	("false", Vote::Absent),
];

/// The cell's text without padding. What is not UTF-8 is taken as Windows-1252, which keeps
/// different names different whatever their real code page.
pub fn text(cell: &[u8]) -> String {
	let decoded = match std::str::from_utf8(cell) {
		Ok(text) => Cow::Borrowed(text),
		Err(_) => WINDOWS_1252.decode_without_bom_handling(cell).0,
	};
	let is_padding = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}' | '\u{1a}');
	let text = decoded.trim_matches(is_padding);
	// The parser leaves the quotes of a cell that has padding before them.
	let unquoted = text.strip_prefix('"').and_then(|text| text.strip_suffix('"'));
	unquoted.map_or(text, str::trim).into()
}

/// Tries `parse` on the bare cell, which is fast, and then on its cleaned text.
#[inline]
fn leniently<T>(cell: &[u8], parse: impl Fn(&[u8]) -> Option<T>) -> Option<T> {
	parse(cell).or_else(|| {
		// Spreadsheets write whole numbers as 7.0 or 7.00. But 7.000 may be seven thousand.
		let text = text(cell).to_lowercase();
		let whole = [".0", ",0", ".00", ",00"].iter().find_map(|zeros| text.strip_suffix(zeros));
		parse(whole.unwrap_or(&text).as_bytes())
	})
}

#[inline]
pub fn round(cell: &[u8]) -> Option<u64> {
	leniently(cell, |digits| {
		digits.first()?;
		digits.iter().try_fold(0u64, |number, digit| {
			number.checked_mul(10)?.checked_add(char::from(*digit).to_digit(10)?.into())
		})
	})
}

#[inline]
pub fn vote(cell: &[u8]) -> Option<Vote> {
	leniently(cell, |word| {
		VOTES.iter().find(|(known, _)| known.as_bytes() == word).map(|(_, vote)| *vote)
	})
}

/// The cell as an error shows it: quoted, escaped and short.
pub fn quoted(cell: &[u8]) -> String {
	format!("{:?}", text(cell).chars().take(60).collect::<String>())
}

/// The same for titles and names that differ only in letter case, padding, or how accents are encoded.
pub fn folded(cell: &[u8]) -> String {
	text(cell).to_lowercase().nfc().collect()
}

pub fn not_a_round(cell: &[u8]) -> String {
	format!("the round {} is not a whole number", quoted(cell))
}

pub fn not_a_vote(cell: &[u8]) -> String {
	format!(
		"unknown vote {}; expected approve, absent, conflict, 1, 0, yes, no, true or false",
		quoted(cell),
	)
}
