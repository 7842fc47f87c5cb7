mod chain;
mod crossing;
mod fuzz;
mod late;
mod strangers;

use proptest::{prelude::*, test_runner::RngSeed};

fn seeded(cases: u32) -> ProptestConfig {
	ProptestConfig {
		cases,
		rng_seed: RngSeed::Fixed(13),
		failure_persistence: None,
		..Default::default()
	}
}
