//! Prints a release's `shapes-COMMIT.txt`, given the path of its node.

use sp_keyring::Sr25519Keyring::{Alice, Dave, Eve};
use std::path::PathBuf;
use weighted_voting_tests::{checks::all_five_take_part, shapes::Shapes, Network};

#[tokio::main(flavor = "current_thread")]
async fn main() {
	let released = PathBuf::from(std::env::args_os().nth(1).expect("the released node's path"));
	let mut network = Network::of_release(&released, serde_json::json!({}));
	network.start_the_rest().await;
	all_five_take_part(&network).await;
	let mut shapes = Shapes::of(&network[Alice]).await;
	network.kill(&[Dave, Eve]);
	shapes.follow_recovery(&network[Alice]).await;
	println!("# Printed by weighted-voting-shapes for the released node. A line here must hold for ever.");
	shapes.0.iter().for_each(|line| println!("{line}"));
}
