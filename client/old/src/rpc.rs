//! The `finalityRecovery_status` method.

use crate::Client;
use codec::Codec;
use jsonrpsee::{core::RpcResult, proc_macros::rpc, types::ErrorObjectOwned};
use pallet_finality_recovery::{
	decision::{
		chain::{Obstacle, Reason},
		Height, SetId, Settings,
	},
	FinalityAccountsApi, FinalityHeartbeatApi, FinalityJustificationApi, FinalityRecoveryApi,
	Status, Unjustified,
};
use serde::Serialize;
use sp_api::{ApiError, ApiExt};
use sp_consensus_grandpa::AuthorityId;
use sp_runtime::{app_crypto::Ss58Codec, traits::Block as BlockT, SaturatedConversion};
use std::{collections::BTreeMap, marker::PhantomData, sync::Arc};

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
	voter_accounts: Vec<Option<String>>,
	successor: Option<Change>,
	proposal: Option<Change>,
	reports: Vec<VoterReport>,
	reports_needed: usize,
	last_forced: Option<Forced>,
	forced_changes: u32,
	waiting: Reason,
	obstacle: Option<Obstacle>,
	unjustified: Vec<Wait>,
	key_used_elsewhere: bool,
}

/// A handover that waits for old voters.
#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
struct Wait {
	set_id: SetId,
	at: Height,
	missing: u32,
	absent: Vec<AuthorityId>,
	absent_accounts: Vec<Option<String>>,
}

#[derive(Clone, Serialize)]
struct Change {
	at: Height,
	voters: Vec<AuthorityId>,
	accounts: Vec<Option<String>>,
}

#[derive(Clone, Serialize)]
#[serde(rename_all = "camelCase")]
struct VoterReport {
	voter: AuthorityId,
	account: Option<String>,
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
	fn new<Hash>(
		best: Height,
		finalized: Height,
		status: Status<Hash>,
		(obstacle, ballot): Extras,
		owners: Owners,
		mut unjustified: Vec<Wait>,
		key_used_elsewhere: bool,
	) -> Self {
		let accounts =
			|keys: &[AuthorityId]| keys.iter().map(|it| owners.get(it).cloned()).collect();
		let change = |(at, voters): (_, Vec<_>)| Change { at, accounts: accounts(&voters), voters };
		unjustified.iter_mut().for_each(|it| it.absent_accounts = accounts(&it.absent));
		let reports = status.reports.into_iter().map(|(voter, report)| VoterReport {
			account: owners.get(&voter).cloned(),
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
			voter_accounts: accounts(&status.voters),
			voters: status.voters,
			successor: status.successor.map(change),
			proposal: status.proposal.map(|((at, _), voters)| (at, voters)).or(ballot).map(change),
			reports: reports.collect(),
			last_forced: status.last_forced.map(|forced| Forced {
				set_id: forced.set_id,
				finalized: forced.finalized,
				enacted_at: forced.enacted_at,
				by_governance: forced.by_governance,
			}),
			forced_changes: status.forced_changes,
			waiting: status.waiting,
			obstacle,
			unjustified,
			key_used_elsewhere,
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

/// What the agenda adds to the status: the obstacle, and the open ballot.
type Extras = (Option<Obstacle>, Option<(Height, Vec<AuthorityId>)>);

/// The account of each key, in SS58.
type Owners = BTreeMap<AuthorityId, String>;

/// The server of the `finalityRecovery_*` methods.
pub struct FinalityRecovery<Block, C> {
	client: Arc<C>,
	/// A function, so that serving a runtime without heartbeats needs no bound for them.
	extras: fn(&C) -> Result<Extras, ApiError>,
	/// Likewise.
	owners: fn(&C) -> Result<Owners, ApiError>,
	/// Likewise.
	unjustified: fn(&C) -> Result<Vec<Wait>, ApiError>,
	is_in_doubt: Box<dyn Fn() -> bool + Send + Sync>,
	_block: PhantomData<Block>,
}

impl<Block: BlockT, C: Client<Block>> FinalityRecovery<Block, C>
where
	C::Api: FinalityHeartbeatApi<Block>,
{
	/// Serves `client`'s chain, with its ballots.
	pub fn with_ballots(
		client: Arc<C>,
		is_in_doubt: impl Fn() -> bool + Send + Sync + 'static,
	) -> Self {
		let extras = |client: &C| {
			let agenda = crate::agenda(client, client.info().best_hash)?;
			let obstacle = agenda.as_ref().map(|agenda| agenda.obstacle);
			let ballot = agenda.and_then(|agenda| agenda.ballot);
			Ok((obstacle, ballot.map(|it| (it.opened, it.voters))))
		};
		Self {
			client,
			extras,
			owners: |_| Ok(Owners::new()),
			unjustified: |_| Ok(Vec::new()),
			is_in_doubt: Box::new(is_in_doubt),
			_block: PhantomData,
		}
	}

	/// Names the voters by account too, where the runtime has [`FinalityAccountsApi`].
	pub fn with_accounts<AccountId: Codec + Ss58Codec>(self) -> Self
	where
		C::Api: FinalityAccountsApi<Block, AccountId>,
	{
		let owners = |client: &C| {
			let (api, at) = (client.runtime_api(), client.info().best_hash);
			let is_known = api.has_api::<dyn FinalityAccountsApi<Block, AccountId>>(at)?;
			let all = is_known.then(|| api.accounts(at)).transpose()?.into_iter().flatten();
			Ok(all.map(|(key, account)| (key, account.to_ss58check())).collect())
		};
		Self { owners, ..self }
	}

	/// Also lists the handovers that wait for old voters, where the runtime has
	/// [`FinalityJustificationApi`].
	pub fn with_justifications(self) -> Self
	where
		C::Api: FinalityJustificationApi<Block>,
	{
		let unjustified = |client: &C| {
			let (api, at) = (client.runtime_api(), client.info().best_hash);
			let is_known = api.has_api::<dyn FinalityJustificationApi<Block>>(at)?;
			let all = is_known.then(|| api.unjustified(at)).transpose()?.into_iter().flatten();
			let wait = |Unjustified { set_id, block: (at, _), missing, absent, .. }| Wait {
				set_id,
				at,
				missing,
				absent,
				absent_accounts: Vec::new(),
			};
			Ok(all.map(wait).collect())
		};
		Self { unjustified, ..self }
	}
}

impl<Block: BlockT, C: Client<Block>> FinalityRecoveryRpcServer for FinalityRecovery<Block, C>
where
	C::Api: FinalityRecoveryApi<Block>,
{
	fn status(&self) -> RpcResult<StatusReply> {
		let unanswered = |error| {
			let message = format!("the runtime could not answer: {error}");
			ErrorObjectOwned::owned(RUNTIME_ERROR, message, None::<()>)
		};
		let info = self.client.info();
		let status = self.client.runtime_api().status(info.best_hash).map_err(unanswered)?;
		let extras = (self.extras)(&self.client).map_err(unanswered)?;
		let owners = (self.owners)(&self.client).map_err(unanswered)?;
		let unjustified = (self.unjustified)(&self.client).map_err(unanswered)?;
		let (best, finalized) = (info.best_number, info.finalized_number);
		Ok(StatusReply::new(
			best.saturated_into(),
			finalized.saturated_into(),
			status,
			extras,
			owners,
			unjustified,
			(self.is_in_doubt)(),
		))
	}
}
