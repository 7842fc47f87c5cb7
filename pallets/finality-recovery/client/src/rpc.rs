//! The `finalityRecovery_status` method.

use crate::Client;
use jsonrpsee::{core::RpcResult, proc_macros::rpc, types::ErrorObjectOwned};
use pallet_finality_recovery::{
	decision::{Height, Reason, SetId, Settings},
	FinalityRecoveryApi, Status,
};
use serde::Serialize;
use sp_consensus_grandpa::AuthorityId;
use sp_runtime::{traits::Block as BlockT, SaturatedConversion};
use std::{marker::PhantomData, sync::Arc};

const RUNTIME_ERROR: i32 = 9201;

/// The reply of `finalityRecovery_status`.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct StatusReply {
	best: Height,
	finalized: Height,
	settings: Settings,
	set_id: SetId,
	voters: Vec<AuthorityId>,
	successor: Option<Change>,
	proposal: Option<Change>,
	reports: Vec<VoterReport>,
	reports_needed: usize,
	last_forced: Option<Forced>,
	forced_changes: u32,
	waiting: Reason,
}

#[derive(Clone, Serialize)]
struct Change {
	at: Height,
	voters: Vec<AuthorityId>,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
struct VoterReport {
	voter: AuthorityId,
	at: Height,
	set_id: SetId,
	finalized: Height,
	pledged: bool,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
struct Forced {
	set_id: SetId,
	finalized: Height,
	enacted_at: Height,
	by_governance: bool,
}

impl StatusReply {
	fn new<Hash>(best: Height, finalized: Height, status: Status<Hash>) -> Self {
		let reports = status.reports.into_iter().map(|(voter, report)| VoterReport {
			voter,
			at: report.at,
			set_id: report.set_id,
			finalized: report.finalized.0,
			pledged: report.pledge.is_some(),
		});
		Self {
			best,
			finalized,
			settings: status.settings,
			set_id: status.set_id,
			reports_needed: status.settings.majority_of(status.voters.len()),
			voters: status.voters,
			successor: status.successor.map(|(at, voters)| Change { at, voters }),
			proposal: status.proposal.map(|((at, _), voters)| Change { at, voters }),
			reports: reports.collect(),
			last_forced: status.last_forced.map(|forced| Forced {
				set_id: forced.set_id,
				finalized: forced.finalized,
				enacted_at: forced.enacted_at,
				by_governance: forced.by_governance,
			}),
			forced_changes: status.forced_changes,
			waiting: status.waiting,
		}
	}
}

/// The `finalityRecovery_*` methods.
#[rpc(server, namespace = "finalityRecovery")]
pub trait FinalityRecoveryRpc {
	/// What recovery sees at the best block, what it has done, and why it is waiting.
	#[method(name = "status", blocking)]
	fn status(&self) -> RpcResult<StatusReply>;
}

/// The server of the `finalityRecovery_*` methods.
pub struct FinalityRecovery<Block, C>(Arc<C>, PhantomData<Block>);

impl<Block, C> FinalityRecovery<Block, C> {
	/// Serves `client`'s chain.
	pub fn new(client: Arc<C>) -> Self {
		Self(client, PhantomData)
	}
}

impl<Block: BlockT, C: Client<Block>> FinalityRecoveryRpcServer for FinalityRecovery<Block, C>
where
	C::Api: FinalityRecoveryApi<Block>,
{
	fn status(&self) -> RpcResult<StatusReply> {
		let info = self.0.info();
		let status = self.0.runtime_api().status(info.best_hash).map_err(|error| {
			let message = format!("the runtime could not answer: {error}");
			ErrorObjectOwned::owned(RUNTIME_ERROR, message, None::<()>)
		})?;
		let (best, finalized) = (info.best_number, info.finalized_number);
		Ok(StatusReply::new(best.saturated_into(), finalized.saturated_into(), status))
	}
}
