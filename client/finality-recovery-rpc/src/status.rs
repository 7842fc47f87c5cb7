//! All that recovery has to say of a chain. RPC, the metrics, the page and the commands go by this.

#![allow(missing_docs)]

use crate::{Error, Runtime};
use codec::Decode;
use pallet_finality_recovery::{
	self as pallet,
	decision::{
		chain::{Agenda, Obstacle, Reason},
		Heartbeat, Height, SetId, Settings,
	},
	ForcedChange, Unjustified,
};
use sc_client_api::ExecutorProvider;
use serde::{Deserialize, Serialize};
use sp_blockchain::Info;
use sp_consensus_grandpa::AuthorityId as Key;
use sp_core::crypto::Ss58Codec;
use sp_runtime::{traits::Block as BlockT, SaturatedConversion};
use std::collections::{BTreeMap, BTreeSet};

/// In SS58. The chain forgets whose a replaced key was once the session no longer has it.
type Account = Option<String>;

/// The reply of `finalityRecovery_status`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Status {
	pub best: Height,
	pub finalized: Height,
	pub settings: Settings,
	pub set_id: SetId,
	pub voters: Vec<Key>,
	pub voter_accounts: Vec<Account>,
	pub attendance: Vec<Attendee>,
	pub successor: Option<Change>,
	#[serde(rename = "proposal")]
	pub ballot: Option<Change>,
	pub reports: Vec<Report>,
	pub reports_needed: usize,
	pub last_forced: Option<ForcedChange>,
	pub forced_changes: u32,
	pub waiting: Reason,
	pub obstacle: Obstacle,
	pub unjustified: Vec<Wait>,
	/// Of the node that answers.
	pub key_used_elsewhere: bool,
}

/// A key of a voter or a validator, and how lately it has been heard.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Attendee {
	pub key: Key,
	pub account: Account,
	pub is_voter: bool,
	pub is_validator: bool,
	/// Whether it has been heard as often as a node is in a stall.
	pub is_fresh: bool,
	/// Whether it has been heard as often as a node is while all is well.
	pub is_regular: bool,
}

/// A handover that waits for old voters.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Wait {
	pub set_id: SetId,
	pub at: Height,
	pub missing: u32,
	pub absent: Vec<Key>,
	pub absent_accounts: Vec<Account>,
}

/// The block that has signalled or proposed a change, and the voters after it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Change {
	pub at: Height,
	pub voters: Vec<Key>,
	pub accounts: Vec<Account>,
}

/// A heartbeat that tells of a stall or a change.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Report {
	pub voter: Key,
	pub account: Account,
	pub at: Height,
	pub set_id: SetId,
	pub finalized: Height,
	pub pledged: bool,
}

impl Status {
	/// As of the best block in `info`.
	pub fn read<Block: BlockT, AccountId: Decode + Ss58Codec>(
		client: &impl ExecutorProvider<Block>,
		info: &Info<Block>,
	) -> Result<Self, Error> {
		let runtime = Runtime { client, at: info.best_hash };
		let status: pallet::Status<Block::Hash> =
			runtime.call("FinalityRecoveryApi", "status", ())?;
		let agenda: Agenda<Key, Block::Hash> =
			runtime.call("FinalityHeartbeatApi", "agenda", ())?;
		let waits: Vec<Unjustified<Block::Hash>> =
			runtime.call("FinalityJustificationApi", "unjustified", ())?;
		let owners: BTreeMap<Key, AccountId> =
			runtime.call("FinalityAccountsApi", "accounts", ())?;
		let [voters, validators] = [&agenda.voters, &agenda.validators].map(BTreeSet::from_iter);
		let keys = &voters | &validators;
		let heartbeats: BTreeMap<Key, Heartbeat<Block::Hash>> =
			runtime.call("FinalityHeartbeatApi", "heartbeats", &keys)?;

		let (best, settings): (Height, _) = (info.best_number.saturated_into(), status.settings);
		let account = |key: &Key| owners.get(key).map(Ss58Codec::to_ss58check);
		let accounts = |keys: &[Key]| keys.iter().map(account).collect();
		let change = |at, voters: Vec<Key>| Change { at, accounts: accounts(&voters), voters };
		let attendance = keys.into_iter().map(|key| Attendee {
			key: key.clone(),
			account: account(key),
			is_voter: voters.contains(key),
			is_validator: validators.contains(key),
			is_fresh: heartbeats.get(key).is_some_and(|it| it.is_fresh(best)),
			is_regular: heartbeats
				.get(key)
				.is_some_and(|it| best.saturating_sub(it.at) <= settings.longest_gap()),
		});
		let reports = status.reports.into_iter().map(|(voter, report)| Report {
			account: account(&voter),
			voter,
			at: report.at,
			set_id: report.set_id,
			finalized: report.finalized.0,
			pledged: report.pledge.is_some(),
		});
		let wait = |Unjustified { set_id, block: (at, _), missing, absent }| Wait {
			set_id,
			at,
			missing,
			absent_accounts: accounts(&absent),
			absent,
		};
		Ok(Self {
			best,
			finalized: info.finalized_number.saturated_into(),
			settings,
			set_id: status.set_id,
			reports_needed: settings.majority_of(status.voters.len()),
			voter_accounts: accounts(&status.voters),
			voters: status.voters,
			attendance: attendance.collect(),
			successor: status.successor.map(|(at, voters)| change(at, voters)),
			ballot: agenda.ballot.map(|it| change(it.opened, it.voters)),
			reports: reports.collect(),
			last_forced: status.last_forced,
			forced_changes: status.forced_changes,
			waiting: agenda.obstacle.into(),
			obstacle: agenda.obstacle,
			unjustified: waits.into_iter().map(wait).collect(),
			key_used_elsewhere: false,
		})
	}
}
