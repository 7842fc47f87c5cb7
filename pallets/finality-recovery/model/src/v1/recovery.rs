//! Its real decision function and its real ledger, in the same world as today's protocol.

use super::ledger::{Chain, Ledger};
use crate::{
	recovery::{Effect, Local, Recovery},
	tree::{Id, Key, Seats, Tree},
};
use finality_recovery_decision::{
	decide, Candidate, Decision, Height, Proposal, Reason, Report, SetId, View,
};
use pallet_finality_recovery::ForcedChange;
use std::collections::BTreeMap;

/// The blocks by which a node lets an anchor age before it pledges.
const ANCHOR_DEPTH: Height = 2;

/// Version 1, with forced changes that have no delay and a weighted vote that always commits.
#[derive(Clone, Copy, Debug)]
pub struct Version1;

#[derive(Clone, Default)]
pub struct Storage {
	/// The anchor's height, its hash from the next block on, and the proposed voters.
	proposal: Option<(Height, Option<Id>, Vec<Key>)>,
	reports: BTreeMap<Key, Report<Id>>,
	last_forced: Option<ForcedChange>,
	waiting: Reason,
}

impl Chain<Id> for Local<'_, Storage> {
	fn set_id(&self) -> SetId {
		self.set_id
	}

	fn finalized(&self) -> (Height, Id) {
		self.tree.point(self.finalized)
	}

	fn descends(&self, block: &Id, ancestor: &Id) -> bool {
		self.tree.contains(*block, *ancestor)
	}
}

impl Recovery for Version1 {
	type Client = Ledger<Id>;
	type Message = Report<Id>;
	type State = Storage;

	fn review(
		&self,
		(height, parent): (Height, Id),
		seats: &mut Seats,
		state: &mut Storage,
	) -> Effect {
		let now = height + 1;
		let candidate = |&(key, benched)| Candidate { key, streak: 1, benched };
		let view = View {
			now,
			settings: seats.settings,
			set_id: seats.set_id,
			voters: seats.voters.clone(),
			successor: seats.successor.clone(),
			proposal: state.proposal.as_mut().map(|(at, hash, voters)| Proposal {
				anchor: (*at, *hash.get_or_insert(parent)),
				voters: voters.clone(),
			}),
			last_change: seats.last_change,
			last_forced: seats.last_forced,
			committing: true,
			candidates: seats.validators.iter().map(candidate).collect(),
			reports: state.reports.clone(),
		};
		match decide(&view) {
			Decision::Wait(reason) => state.waiting = reason,
			Decision::Standard(voters) => return Effect::Signal(seats.signal(now, voters, None)),
			Decision::Confirm => {
				seats.confirm();
				state.reports.clear();
			}
			Decision::Propose { voters, .. } => state.proposal = Some((now, None, voters)),
			Decision::Withdraw => state.proposal = None,
			Decision::Force { finalized } => {
				let (_, _, voters) = state.proposal.take().expect("a proposal is open");
				let signal = seats.signal(now, voters, Some(finalized));
				let set_id = signal.set_id;
				state.last_forced =
					Some(ForcedChange { set_id, finalized, enacted_at: now, by_governance: false });
				state.reports.clear();
				return Effect::Signal(signal);
			}
		}
		Effect::Nothing
	}

	fn include(
		&self,
		(tree, parent): (&Tree<Storage>, Id),
		_: &Seats,
		state: &mut Storage,
		(key, report): (Key, &Report<Id>),
	) {
		let anchor = state.proposal.as_ref().and_then(|(_, hash, _)| *hash);
		let is_timely = report.at <= tree[parent].height + 1;
		if is_timely && (report.pledge.is_none() || report.pledge == anchor) {
			state.reports.insert(key, report.clone());
		}
	}

	fn waiting(&self, state: &Storage) -> String {
		format!("{:?}", state.waiting)
	}

	fn tick(&self, ledger: &mut Ledger<Id>, local: &Local<Storage>) -> Option<Report<Id>> {
		let best = &local.tree[local.best];
		let (at, finalized) = (best.height, local.finalized());
		let is_stalled = best.seats.settings.is_stalled(at, finalized.0, best.seats.last_forced);
		ledger.settle(local);
		let anchor = best.state.proposal.as_ref().and_then(|(at, hash, _)| Some((*at, (*hash)?)));
		let pledge = anchor.filter(|anchor| {
			let is_ready =
				is_stalled && local.set_id == best.seats.set_id && at >= anchor.0 + ANCHOR_DEPTH;
			ledger.is_pledged_to(anchor) || (is_ready && ledger.pledge(local, *anchor).is_ok())
		});
		Some(Report { at, set_id: local.set_id, finalized, pledge: pledge.map(|(_, hash)| hash) })
	}

	fn prevote(
		&self,
		ledger: &mut Ledger<Id>,
		local: &Local<Storage>,
		target: Id,
		_: Id,
	) -> Option<Id> {
		ledger.settle(local);
		let forced = local.tree[local.best].state.last_forced;
		ledger.prevote(local, local.tree.point(target), forced).then_some(target)
	}
}
