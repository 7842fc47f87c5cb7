//! Opening, showing and resolving claims.

use super::{
	built_in::BuiltIn,
	calls::{Call, CLAIMS},
	connection::{next_best, Node},
	sending::{by_sudo, print, sudoer, Sending},
	signer::Signer,
	transaction::{Sender, SEND_TIMEOUT},
};
use crate::{
	display::{heads_on, to_float},
	types::Hash,
};
use anyhow::{ensure, Context};
use comfy_table::{presets::NOTHING, Table};
use itertools::Itertools;
use jsonrpsee::ws_client::WsClient;
use pallet_weighted_claims::{ethereum::BlockHash, Verdict};
use pallet_weighted_voting_rpc::{all_pages, Claim, Judge, WeightedClaimsRpcClient};
use weighted_voting_rules::{claims::Scheme, ParameterChanges, Rules};

/// How many claims `claims` lists.
const LATEST: usize = 10;

#[derive(Debug, clap::Args)]
pub struct ClaimCmd {
	/// The Ethereum chain's id, such as 1 for the main one.
	chain_id: u64,
	/// The number of a block that it has finalized.
	number: u64,
	/// What that block's hash is claimed to be.
	hash: Hash,
	#[command(flatten)]
	sending: Sending,
}

impl ClaimCmd {
	pub async fn run(self, built_in: &BuiltIn) -> anyhow::Result<()> {
		let Self { chain_id, number, hash, sending } = self;
		let claim = BlockHash { chain_id, number, hash };
		if sending.print_call {
			return sending.print(&Call::new(CLAIMS, "submit", claim), built_in).await;
		}
		let signer = sending.signer.signer()?;
		let signer = signer
			.context("give the account that leaves the deposit with --suri-file or --suri")?;
		submit_claim(&sending.node, &signer, claim, |line| print(line)).await.map(drop)
	}
}

/// Opens `claim`, and tells of that and of its verdict.
pub async fn submit_claim(
	node: &Node,
	signer: &Signer,
	claim: BlockHash,
	tell: impl Fn(&str) -> anyhow::Result<()>,
) -> anyhow::Result<u32> {
	let sender = Sender::connect(node).await?;
	let landing = sender.send(signer, &Call::new(CLAIMS, "submit", claim)).await?;
	let (client, mut at) = (&sender.client, landing.hash.clone());
	let mut open = client.overview(Some(at.clone())).await?.open;
	let mut it = loop {
		let it = read(client, open.pop().context("the claim is not in its block")?, &at).await?;
		if it.opener == Some(signer.account.to_string()) && it.statement == claim.to_string() {
			break it;
		}
	};
	tell(&format!("Claim {} is open, in {landing}.", it.id))?;
	let id = it.id;
	let verdict = async {
		while it.verdict == Verdict::Open {
			at = next_best(client, &at).await?;
			it = read(client, id, &at).await?;
			ensure!(
				it.statement == claim.to_string(),
				"a reorg has given id {id} to another claim"
			);
		}
		tell(&summary(&it))
	};
	let late = || format!("no verdict in five minutes: `claims {id}` will show it");
	tokio::time::timeout(SEND_TIMEOUT, verdict).await.with_context(late)?.map(|()| id)
}

async fn read(client: &WsClient, id: u32, at: &str) -> anyhow::Result<Claim> {
	let claim = client.claim(id, Some(at.into())).await?;
	claim.with_context(|| format!("there is no claim {id}, or it has been forgotten"))
}

fn summary(claim: &Claim) -> String {
	let Claim { id, verdict, approving_weight, total_weight, .. } = claim;
	let weights = match claim.quota.map(to_float) {
		_ if *verdict == Verdict::Open => return format!("Claim {id} is open."),
		Some(quota) => {
			let share = to_float(*approving_weight) / to_float(*total_weight);
			format!(
				"{:.0}% of the weight approved, and the quota was {:.0}%",
				100.0 * share,
				100.0 * quota
			)
		}
		None => "no weight answered".into(),
	};
	let truth = claim.truth.map_or(String::new(), |it| format!(" It was {it}."));
	format!("Claim {id} is {}: {weights}. By heads, {}.{truth}", verdict.as_str(), heads_on(claim))
}

#[derive(Debug, clap::Args)]
pub struct ResolveCmd {
	/// The claim.
	id: u32,
	/// Whether it was true. Find that out apart from the verdict, which would teach the chain nothing.
	#[arg(action = clap::ArgAction::Set)]
	truth: bool,
	#[command(flatten)]
	sending: Sending,
}

impl ResolveCmd {
	pub async fn run(self, built_in: &BuiltIn) -> anyhow::Result<()> {
		let news = format!("Claim {} is resolved as {}", self.id, self.truth);
		self.sending.as_governance(resolution(self.id, self.truth), &news, built_in).await
	}
}

fn resolution(id: u32, truth: bool) -> Call {
	Call::new(CLAIMS, "resolve_claim", (id, truth))
}

/// On a chain whose sudo key is a development account.
pub async fn resolve_claim(node: &Node, id: u32, truth: bool) -> anyhow::Result<()> {
	let sender = Sender::connect(node).await?;
	let call = by_sudo(&sender.metadata.calls, &resolution(id, truth))?;
	sender.send(&sudoer(&sender, None).await?, &call).await.map(drop)
}

#[derive(Debug, clap::Args)]
pub struct SetClaimsCmd {
	/// How a truth moves the judges' profiles.
	#[arg(long)]
	scheme: Option<Scheme>,
	#[command(flatten)]
	sending: Sending,
	#[command(flatten)]
	changes: ParameterChanges,
}

impl SetClaimsCmd {
	pub async fn run(self, built_in: &BuiltIn) -> anyhow::Result<()> {
		let Self { scheme, sending, changes } = self;
		let ParameterChanges { grace_period, min_validators, committee_size, .. } = changes;
		ensure!(
			(grace_period, min_validators, committee_size) == (None, None, None),
			"claims have no suspensions and no committees"
		);
		ensure!(
			scheme.is_some() || changes != Default::default(),
			"name something to change, such as --loss-accept 3"
		);
		if !sending.print_call {
			let (client, at) = sending.connect().await?;
			Rules::new(changes.over(client.overview(Some(at)).await?.parameters))?;
		}
		let call = Call::new(CLAIMS, "change_rules", (changes, scheme));
		sending.as_governance(call, "The rules for claims are changed", built_in).await
	}
}

#[derive(Debug, clap::Args)]
pub struct ClaimsCmd {
	/// Show this claim and each judge's answer.
	id: Option<u32>,
	#[command(flatten)]
	node: Node,
}

impl ClaimsCmd {
	pub async fn run(self) -> anyhow::Result<()> {
		let (client, at) = self.node.connect().await?;
		if let Some(id) = self.id {
			let claim = read(&client, id, &at).await?;
			let rows = claim.votes.iter().map(|it| {
				[
					it.account.clone(),
					format!("{:?}", it.vote).to_lowercase(),
					format!("{:.4}", to_float(it.weight)),
				]
			});
			let answers = table(["judge", "answer", "weight"], rows);
			return print(format!(
				"It says that {}.\n{}\n{answers}",
				claim.statement,
				summary(&claim)
			));
		}
		let overview = client.overview(Some(at.clone())).await?;
		for id in (overview.first..overview.next).rev().take(LATEST).rev() {
			print(summary(&read(&client, id, &at).await?))?;
		}
		print(judge_table(&client, &at, str::to_string).await?)
	}
}

fn table(titles: [&str; 3], rows: impl Iterator<Item = [String; 3]>) -> String {
	Table::new().load_preset(NOTHING).set_header(titles).add_rows(rows).trim_fmt()
}

/// `label` gives what to show for an account. The rows are in its order.
pub async fn judge_table(
	client: &WsClient,
	at: &str,
	label: fn(&str) -> String,
) -> anyhow::Result<String> {
	let page_after = |last: Option<&Judge>| {
		client.judges(last.map(|it| it.account.clone()), None, Some(at.into()))
	};
	let (judges, overview) =
		(all_pages(page_after).await?, client.overview(Some(at.into())).await?);
	let rows = judges.iter().map(|it| {
		[
			label(&it.account),
			format!("{:.4}", to_float(it.profile)),
			format!("{:.4}", to_float(it.weight)),
		]
	});
	let power = match overview.fewest {
		Some(fewest) => {
			format!("{fewest} of {} could have a claim accepted against the rest.", overview.judges)
		}
		None => "Not even all together have the weight to accept a claim.".into(),
	};
	Ok(format!("{}\n{power}", table(["judge", "profile", "weight"], rows.sorted())))
}
