//! What a single cell may say.

use unicode_normalization::UnicodeNormalization;
use weighted_voting_rules::{claims::Answer, Decimal, Vote};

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

/// The cell's text without padding.
pub fn text(cell: &[u8]) -> String {
	let decoded = String::from_utf8_lossy(cell);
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
	.or_else(|| scientific(cell).and_then(|(number, is_exact)| is_exact.then_some(number)))
}

/// A whole number such as 7E+00, and whether it is exact. Spreadsheets round to two decimals or more, so
/// 1.23E+03 may have been 1234. With fewer, it is the shortest way to write a round number.
#[cold]
fn scientific(cell: &[u8]) -> Option<(u64, bool)> {
	let text = text(cell).to_lowercase().replace(',', ".");
	let (digits, exponent) = text.split_once('e')?;
	let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len());
	let (parts, one) = (text.parse::<Decimal>().ok()?.parts(), Decimal::ONE.parts());
	let number = u64::try_from(parts / one).ok().filter(|_| parts % one == 0)?;
	Some((number, decimals < 2 || exponent.parse::<i64>().ok()? <= decimals as i64))
}

#[inline]
pub fn vote(cell: &[u8]) -> Option<Vote> {
	leniently(cell, |word| {
		VOTES.iter().find(|(known, _)| known.as_bytes() == word).map(|(_, vote)| *vote)
	})
}

pub fn answer(cell: &[u8]) -> Option<Answer> {
	leniently(cell, |word| match word {
		b"approve" | b"1" | b"yes" | b"true" | b"valid" => Some(Answer::Approve),
		b"reject" | b"0" | b"-1" | b"no" | b"false" | b"invalid" => Some(Answer::Reject),
		b"abstain" | b"absent" => Some(Answer::Abstain),
		b"withhold" => Some(Answer::Withhold),
		_ => None,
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
	match scientific(cell) {
		Some(_) => {
			format!("the round {} may have been rounded; save it with all its digits", quoted(cell))
		}
		None => format!("the round {} is not a whole number", quoted(cell)),
	}
}

pub fn not_a_vote(cell: &[u8]) -> String {
	format!(
		"unknown vote {}; expected approve, absent, conflict, 1, 0, yes, no, true or false{}",
		quoted(cell),
		if folded(cell) == "reject" { ". For answers to claims, run `judge`" } else { "" },
	)
}
