//! What `scripts/soak` runs.

use clap::Parser;
use weighted_voting_tests::soak;

/// A long run on real nodes. Prints its figures, and fails if under 99% of votes approve.
#[derive(Parser)]
#[command(name = "scripts/soak")]
enum Run {
	/// 500 calm blocks of `local-babe`, in which no vote may conflict. About 17 minutes.
	Babe,
	/// 200 validators' keys through 300 unfinalized blocks. About twenty minutes.
	Stall,
}

#[tokio::main(flavor = "current_thread")]
async fn main() {
	let figures = match Run::parse() {
		Run::Babe => soak::calm_babe().await,
		Run::Stall => soak::stall().await,
	};
	println!("{figures}");
}
