//! What this process has used, on all of its threads.

use nix::sys::{
	resource::{getrusage, UsageWho},
	time::TimeValLike,
};

pub fn cpu_millis() -> anyhow::Result<f64> {
	let usage = getrusage(UsageWho::RUSAGE_SELF)?;
	Ok((usage.user_time() + usage.system_time()).num_microseconds() as f64 / 1e3)
}

pub fn peak_megabytes() -> anyhow::Result<f64> {
	// Linux counts kilobytes, and macOS bytes.
	let unit = if cfg!(target_os = "macos") { 1e6 } else { 1e3 };
	Ok(getrusage(UsageWho::RUSAGE_SELF)?.max_rss() as f64 / unit)
}
