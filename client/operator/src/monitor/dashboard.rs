//! The live page's files, and the JSON that it polls.

use super::{claims::Claims, rounds::Rounds, snapshot::Snapshot};
use crate::{
	condition::{Condition, Finality},
	display::{approving_share, heads_on, state, to_float, turnout},
};
use axum::{body::Bytes, http::header, routing::get, Router};
use pallet_finality_recovery_rpc::Status;
use pallet_weighted_voting::rules::Vote;
use serde_json::{json, Value};
use sp_keyring::Sr25519Keyring;
use std::collections::{HashMap, HashSet};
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
	let (voting, recovery) = (snapshot.voting.as_ref(), snapshot.recovery.as_ref());
	let mut validators = voting.map(members).or(recovery.map(attendees)).unwrap_or_default();
	let names: HashMap<_, &str> =
		Sr25519Keyring::iter().map(|key| (key.to_account_id().to_string(), key.into())).collect();
	let judges = snapshot.claims.iter().flat_map(|it| &it.judges);
	let judges: HashMap<_, _> = judges.map(|it| (&it.account, to_float(it.weight))).collect();
	let part_of = recovery.map(parts_in_finality);
	for row in &mut validators {
		let account = row["account"].as_str().unwrap_or_default().to_string();
		row["name"] = json!(names.get(&account));
		row["judge"] = json!(judges.get(&account));
		row["finality"] = json!(part_of.as_ref().map(|part_of| part_of(&account)));
	}
	json!({
		"chain": snapshot.chain,
		"best": snapshot.best,
		"confirmed": voting.map(|it| it.confirmed),
		"committed": voting.map(|it| it.committed),
		"finalized": snapshot.finalized,
		"policy": voting.map(|it| it.policy),
		"hasRecovery": recovery.is_some(),
		"condition": condition,
		"forcedAt": snapshot.forced_at,
		"rounds": voting.map(rounds).unwrap_or_default(),
		"validators": validators,
		"claims": snapshot.claims.as_ref().map(claims),
	})
}

fn claims(Claims { overview, latest, .. }: &Claims) -> Value {
	let latest = latest.iter().map(|it| {
		let heads = (!it.votes.is_empty()).then(|| heads_on(it));
		json!({"id": it.id, "statement": it.statement, "verdict": it.verdict, "heads": heads, "truth": it.truth})
	});
	json!({"latest": Vec::from_iter(latest), "fewest": overview.fewest, "judges": overview.judges})
}

fn parts_in_finality(status: &Status) -> impl Fn(&str) -> &'static str + '_ {
	let next = status.successor.as_ref().map_or(&status.voter_accounts, |it| &it.accounts);
	let [present, next]: [HashSet<_>; 2] =
		[&status.voter_accounts, next].map(|all| all.iter().map(Option::as_deref).collect());
	move |account| match (present.contains(&Some(account)), next.contains(&Some(account))) {
		(true, true) => "voter",
		(true, false) => "leaving",
		(false, true) => "joining",
		(false, false) if present.contains(&None) => "unknown",
		(false, false) => "not a voter",
	}
}

/// The validators of a chain that has no profiles.
fn attendees(status: &Status) -> Vec<Value> {
	let validators = status.attendance.iter().filter(|it| it.is_validator && it.account.is_some());
	let state = |it| if Finality::is_silent(it) { "silent" } else { "active" };
	validators.map(|it| json!({"account": it.account, "state": state(it)})).collect()
}

fn members(voting: &Rounds) -> Vec<Value> {
	let recent = voting.kept.range(voting.kept.len().saturating_sub(RECENT_VOTES)..);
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
	let members = voting.profiles.iter().map(|profile| {
		json!({
			"account": profile.account,
			"profile": to_float(profile.profile),
			"weight": to_float(profile.weight),
			"standing": voting.standings.get(&profile.account).map(|it| to_float(it.standing)),
			"state": state(profile, voting.has_stepped_out(profile)),
			"votes": String::from_utf8_lossy(strips.get(&profile.account).unwrap_or(&blank)),
		})
	});
	members.collect()
}

fn rounds(voting: &Rounds) -> Vec<Value> {
	let rounds = voting.kept.iter().map(|round| {
		json!({
			"round": round.round,
			"committed": round.committed,
			"quota": round.quota.map(to_float),
			"rejection": round.rejection,
			"share": approving_share(round),
			"heads": turnout(round, voting.turnout_base),
		})
	});
	rounds.collect()
}
