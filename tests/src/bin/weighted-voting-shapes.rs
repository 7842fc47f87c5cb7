//! Prints `released-shapes.txt`, given the path of the released node.

use std::path::PathBuf;
use weighted_voting_tests::{shapes, Network};

#[tokio::main(flavor = "current_thread")]
async fn main() {
	let released = PathBuf::from(std::env::args_os().nth(1).expect("the released node's path"));
	let mut network = Network::of_release(&released);
	network.start_the_rest().await;
	println!("# Printed by weighted-voting-shapes for the released node. A line here must hold for ever.");
	shapes::observe(&mut network).await.iter().for_each(|line| println!("{line}"));
}
