//! The manual agrees with the code.

use std::fs::read_to_string;
use weighted_voting_tests::project_file;

#[test]
fn the_adoption_guide_shows_the_code_that_is_tested() {
	let read = |path| read_to_string(project_file(path)).unwrap();
	let tested = read("pallets/weighted-voting/tests/adoption/configuration.rs");
	assert!(read("docs/adopting.md").contains(&tested));
}
