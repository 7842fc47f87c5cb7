//! What a subcommand prints.

use anyhow::ensure;
use comfy_table::{presets::NOTHING, Table};
use std::{fs::File, io::Read, path::PathBuf};
use weighted_voting_rules::{Decimal, Tally};

pub struct Report {
	pub json: serde_json::Value,
	pub text: String,
}

/// Aligned columns.
pub fn table<R: IntoIterator<Item: ToString>>(rows: impl IntoIterator<Item = R>) -> String {
	let mut table = Table::new();
	table.load_preset(NOTHING);
	for row in rows {
		table.add_row(row.into_iter().map(|cell| cell.to_string()));
	}
	table.trim_fmt()
}

/// A row of a [`table`] from cells of any types.
macro_rules! row {
	($($cell:expr),* $(,)?) => { vec![$($cell.to_string()),*] };
}
pub(crate) use row;

pub fn float(value: impl Into<Decimal>) -> f64 {
	value.into().parts() as f64 / 1e18
}

/// The approving share of a committee's weight, or `None` if it has none.
pub fn approving_share(tally: &Tally) -> Option<f64> {
	Some(float(tally.approving()) / float(tally.total())).filter(|share| share.is_finite())
}

/// A decimal without its trailing zeros.
pub fn short(value: impl Into<Decimal>) -> String {
	value.into().to_string().trim_end_matches('0').trim_end_matches('.').into()
}

/// A count that may not have been reached within `limit`.
pub fn count(value: Option<u32>, limit: u32) -> String {
	value.map_or(format!("over {limit}"), |value| value.to_string())
}

/// A progress bar on standard error, if that is a terminal.
pub fn progress(steps: u64) -> indicatif::ProgressBar {
	indicatif::ProgressBar::new(steps).with_finish(indicatif::ProgressFinish::AndClear)
}

/// A path to write to. It replaces only a file of the same `kind`, which has one of these `starts`, and so no input.
pub fn output(text: &str, starts: &[&str], kind: &str) -> anyhow::Result<PathBuf> {
	let (path, mut start) = (PathBuf::from(text), Vec::new());
	if path.is_file() {
		File::open(&path)?.take(128).read_to_end(&mut start)?;
	}
	let is_ours = start.is_empty() || starts.iter().any(|it| start.starts_with(it.as_bytes()));
	ensure!(is_ours, "that file exists and is not {kind}, so it is not replaced");
	Ok(path)
}
