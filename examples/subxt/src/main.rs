//! Reads profiles, follows a round, and sends `rejoin` as Alice, with no generated code.
//! Usage: `cargo run --manifest-path examples/subxt/Cargo.toml [ws://127.0.0.1:9944]`

use scale_decode::DecodeAsType;
use subxt::{dynamic, utils::AccountId32, OnlineClient, SubstrateConfig};
use subxt_signer::sr25519::dev;

const PALLET: &str = "WeightedVoting";

/// Fields are matched by name, so a type needs only those that it uses.
#[derive(DecodeAsType)]
struct Profile {
	account: AccountId32,
	/// × 10¹⁸.
	profile: u64,
}

#[derive(DecodeAsType)]
struct RoundTallied {
	round: u32,
	committed: bool,
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> anyhow::Result<()> {
	let url = std::env::args().nth(1).unwrap_or("ws://127.0.0.1:9944".into());
	let api = OnlineClient::<SubstrateConfig>::from_url(url).await?;

	let page = (None::<AccountId32>, 1_000u32);
	let query = dynamic::runtime_api_call::<_, Vec<Profile>>("WeightedVotingApi", "profiles", page);
	for Profile { account, profile } in
		api.at_current_block().await?.runtime_apis().call(query).await?
	{
		println!("profile {account} {}", profile as f64 / 1e18);
	}

	let mut blocks = api.stream_best_blocks().await?;
	'follow: while let Some(block) = blocks.next().await {
		for event in block?.at().await?.events().fetch().await?.iter() {
			let event = event?;
			if (event.pallet_name(), event.event_name()) == (PALLET, "RoundTallied") {
				let RoundTallied { round, committed } = event.decode_fields_unchecked_as()?;
				println!("round {round} {}", if committed { "committed" } else { "rejected" });
				break 'follow;
			}
		}
	}

	let call = dynamic::transaction(PALLET, "rejoin", ());
	let sent = api.tx().await?.sign_and_submit_then_watch_default(&call, &dev::alice()).await?;
	match sent.wait_for_finalized_success().await {
		Ok(_) => println!("rejoined"),
		Err(error) => println!("rejoin: {error}"),
	}
	Ok(())
}
