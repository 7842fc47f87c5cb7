//! The live page's files, and the JSON that it polls.

use super::snapshot::Snapshot;
use crate::{
	condition::Condition,
	display::{approving_share, state, to_float, turnout},
};
use axum::{body::Bytes, http::header, routing::get, Router};
use pallet_weighted_voting::rules::Vote;
use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring;
use std::collections::HashMap;
use tokio::sync::watch;

/// The rounds in a validator's strip of votes.
const RECENT_VOTES: usize = 40;

const FILES: [(&str, &str, &str); 4] = [
	("/", "text/html; charset=utf-8", include_str!("../../dashboard/index.html")),
	("/style.css", "text/css", include_str!("../../dashboard/style.css")),
	("/page.js", "text/javascript", include_str!("../../dashboard/page.js")),
	("/chart.js", "text/javascript", include_str!("../../dashboard/chart.js")),
];

pub struct Dashboard {
	state: watch::Sender<Bytes>,
	/// The snapshot's revision and the headline in `state`. The latter also changes while no block comes.
	shown: (u64, String),
}

impl Dashboard {
	/// Also returns what to serve.
	pub fn new() -> (Self, Router) {
		let headers = |content_type| {
			[
				(header::CONTENT_TYPE, content_type),
				(header::CACHE_CONTROL, "no-store"),
				(header::CONTENT_SECURITY_POLICY, "default-src 'self'; img-src data:"),
			]
		};
		let (state, latest) = watch::channel(Bytes::from("null"));
		let reply =
			move || std::future::ready((headers("application/json"), latest.borrow().clone()));
		let mut router = Router::new().route("/state.json", get(reply));
		for (path, content_type, body) in FILES {
			router = router.route(path, get(move || async move { (headers(content_type), body) }));
		}
		(Self { state, shown: Default::default() }, router)
	}

	pub fn publish(&mut self, snapshot: &Snapshot) {
		let condition = snapshot.condition();
		let shown = (snapshot.revision, condition.headline.clone());
		if snapshot.revision > 0 && shown != self.shown {
			self.shown = shown;
			self.state.send_replace(render(snapshot, condition).to_string().into());
		}
	}
}

fn render(snapshot: &Snapshot, condition: Condition) -> Value {
	let recent = snapshot.rounds.range(snapshot.rounds.len().saturating_sub(RECENT_VOTES)..);
	let blank = vec![b'-'; recent.len()];
	let mut strips = HashMap::new();
	for (index, round) in recent.enumerate() {
		for member in &round.votes {
			strips.entry(&member.account).or_insert_with(|| blank.clone())[index] =
				match member.vote {
					Vote::Approve => b'a',
					Vote::Absent => b'm',
					Vote::Conflict => b'c',
				};
		}
	}
	let names: HashMap<_, &str> =
		Sr25519Keyring::iter().map(|key| (key.to_account_id().to_string(), key.into())).collect();

	let validators = snapshot.profiles.iter().map(|profile| {
		json!({
			"account": profile.account,
			"name": names.get(&profile.account),
			"profile": to_float(profile.profile),
			"weight": to_float(profile.weight),
			"standing": snapshot.standings.get(&profile.account).map(|it| to_float(it.standing)),
			"state": state(profile, snapshot.has_stepped_out(profile)),
			"finality": snapshot.voters.part_of(&profile.account),
			"votes": String::from_utf8_lossy(strips.get(&profile.account).unwrap_or(&blank)),
		})
	});
	let rounds = snapshot.rounds.iter().map(|round| {
		json!({
			"round": round.round,
			"committed": round.committed,
			"quota": round.quota.map(to_float),
			"rejection": round.rejection,
			"share": approving_share(round),
			"heads": turnout(round, snapshot.turnout_base),
		})
	});
	json!({
		"chain": snapshot.chain,
		"best": snapshot.best,
		"confirmed": snapshot.confirmed,
		"committed": snapshot.committed,
		"finalized": snapshot.finality.finalized,
		"policy": snapshot.policy,
		"condition": condition,
		"forcedAt": snapshot.forced_at,
		"rounds": rounds.collect::<Vec<_>>(),
		"validators": validators.collect::<Vec<_>>(),
	})
}
