//! From reports of a stall to a forced change.

use crate::{quorum, Decision, Height, Proposal, Reason, Report, View};
use alloc::collections::BTreeMap;

pub(crate) struct Stall<K> {
	pub decision: Decision<K>,
	/// Whether so many report it that a standard change could not be finalized.
	pub halts_finality: bool,
}

/// The finalized block that most of the voters whose report passes `test` name.
fn most_reported<K: Ord, H: Ord>(
	view: &View<K, H>,
	test: impl Fn(&Report<H>) -> bool,
) -> Option<&(Height, H)> {
	let mut counts = BTreeMap::<_, usize>::new();
	for (_, report) in view.reporting(&view.voters, test) {
		let count = counts.entry(&report.finalized).or_default();
		*count = count.saturating_add(1);
	}
	counts.into_iter().max_by_key(|&(block, count)| (count, block)).map(|(block, _)| block)
}

/// The absent side may have enacted the successor, so that set needs a majority too.
fn successor_agrees<K: Ord, H>(view: &View<K, H>, test: impl Fn(&Report<H>) -> bool) -> bool {
	view.successor.as_ref().is_none_or(|next| view.has_majority(&next.voters, test))
}

/// What to do about the reported stall, if there is one.
pub(crate) fn examine<K: Ord + Clone, H: Ord>(view: &View<K, H>) -> Option<Stall<K>> {
	let is_stalled = |report: &Report<H>| {
		report.set_id == view.set_id
			&& view.settings.is_stalled(report.at, report.finalized.0, view.last_forced)
	};
	let finalized = most_reported(view, is_stalled)?;
	let agrees = |report: &Report<H>| is_stalled(report) && report.finalized == *finalized;

	let wait = if !view.has_majority(&view.voters, agrees) {
		Reason::TooFewReports
	} else if !successor_agrees(view, agrees) {
		Reason::TooFewSuccessorReports
	} else if !view.committing {
		Reason::NotCommitting
	} else {
		let voters = view.reporting(&view.voters, agrees).map(|(key, _)| key.clone()).collect();
		let decision = Decision::Propose { voters, finalized: finalized.0 };
		return Some(Stall { decision, halts_finality: true });
	};
	let others = view.voters.len().saturating_sub(view.reporting(&view.voters, is_stalled).count());
	Some(Stall {
		decision: Decision::Wait(wait),
		halts_finality: others < quorum(view.voters.len()),
	})
}

/// Forces, withdraws or waits for the open proposal.
pub(crate) fn conclude<K: Ord, H: Ord>(
	view: &View<K, H>,
	proposal: &Proposal<K, H>,
) -> Decision<K> {
	if !view.settings.enabled {
		return Decision::Withdraw;
	}
	let (anchor, anchor_hash) = &proposal.anchor;
	let is_pledge = |report: &Report<H>| {
		report.set_id == view.set_id && report.pledge.as_ref() == Some(anchor_hash)
	};
	let pledged = most_reported(view, is_pledge);
	if let Some(finalized) = pledged {
		let agrees = |report: &Report<H>| is_pledge(report) && report.finalized == *finalized;
		// With a majority of the new set pledged, each of its quorums stays on the anchor's chain.
		if view.has_majority(&view.voters, agrees)
			&& successor_agrees(view, agrees)
			&& view.has_majority(&proposal.voters, agrees)
		{
			return Decision::Force { finalized: finalized.0 };
		}
	}

	let is_overtaken = view.has_majority(&view.voters, |report| report.finalized.0 > *anchor);
	// A pledge cannot move to a new anchor, so only a proposal without any can expire.
	let is_ignored =
		pledged.is_none() && view.now > anchor.saturating_add(view.settings.stall_window);
	if is_overtaken || is_ignored {
		Decision::Withdraw
	} else {
		Decision::Wait(Reason::TooFewPledges)
	}
}
