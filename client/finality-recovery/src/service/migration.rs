//! What a node stored in an earlier format, converted once as it is loaded.

use super::store::{unseal, Store};
use crate::service::chain::{descends, Client};
use codec::{Decode, Encode};
use pallet_finality_recovery::decision::{node::Ledger, Ballot, Height, Lock, Pledge, SetId};
use sp_blockchain::Error;
use sp_runtime::traits::Block as BlockT;

const SURE: &[u8] = b"finality-recovery-ledger/2\n";
const IN_DOUBT: &[u8] = b"finality-recovery-ledger/3\n";
const EXPORT: &[u8] = b"finality-recovery-export/1\n";

/// A crash can cost a database its last blocks, and so leave a heartbeat this far above its best.
const LOST_BLOCKS: Height = 8;

/// Whether it is partial and whether reverted, and its lock, promise and pledge.
type OldEntry<Hash> = (bool, bool, Option<Lock<Hash>>, Option<Ballot<Hash>>, Option<Pledge<Hash>>);

/// The horizon, and the sets.
type OldLedger<Hash> = (SetId, Vec<(SetId, OldEntry<Hash>)>);

/// A nonce, and whether the keys had run elsewhere.
type OldDoubt<Hash> = (Hash, bool);

type Converted<Value> = Option<Result<Value, &'static str>>;

/// The ledger in `bytes`, if they have an earlier format. The node's best block is `best`.
pub(super) fn ledger<Hash>(bytes: &[u8], best: Height) -> Converted<Ledger<Hash>>
where
	Hash: Ord + Copy + Encode + Decode,
{
	let old = match bytes {
		_ if bytes.starts_with(SURE) => unseal(SURE, bytes).map(|ledger| (ledger, None)),
		_ if bytes.starts_with(IN_DOUBT) => {
			unseal(IN_DOUBT, bytes).map(|(it, doubt)| (it, Some(doubt)))
		}
		_ => return None,
	};
	Some(old.and_then(|(ledger, doubt)| convert(ledger, doubt, best)))
}

/// The same for an export, with its chain's genesis hash.
pub(super) fn export<Hash>(bytes: &[u8], best: Height) -> Converted<(Hash, Ledger<Hash>)>
where
	Hash: Ord + Copy + Encode + Decode,
{
	let old = bytes.starts_with(EXPORT).then(|| unseal(EXPORT, bytes))?;
	Some(old.and_then(|(genesis, ledger, doubt)| Ok((genesis, convert(ledger, doubt, best)?))))
}

fn convert<Hash: Ord + Copy + Encode + Decode>(
	(horizon, sets): OldLedger<Hash>,
	doubt: Option<OldDoubt<Hash>>,
	best: Height,
) -> Result<Ledger<Hash>, &'static str> {
	let has_voted = sets.iter().any(|(_, (is_partial, ..))| !is_partial);
	// Each entry gains no prevote, and is not inherited.
	let sets = Vec::from_iter(sets.into_iter().map(|entry| (entry, None::<()>, false)));
	let bytes = (horizon, sets, Ledger::<Hash>::default().trail).encode();
	let mut ledger = Ledger::decode(&mut &bytes[..]).map_err(|_| "it is damaged")?;
	match doubt {
		Some((_, true)) => ledger.trail.suspect(best),
		// Its heartbeats so far have no mark.
		_ if has_voted => ledger.trail.vouch(best.saturating_add(LOST_BLOCKS)),
		_ => {}
	}
	Ok(ledger)
}

/// Where the database held the node's prevotes and its pledge, before there were ballots.
const PLEDGE_KEY: &[u8] = b"finality_recovery_ledger_v1";

/// The prevotes, and the set and anchor of the pledge.
type Pledged<Hash> = (Vec<(Height, Hash)>, Option<(SetId, (Height, Hash))>);

/// Moves a pledge from the database into the ledger, unless finality has passed its anchor.
pub(super) fn inherit_pledge<Block: BlockT>(
	client: &impl Client<Block>,
	ledger: &Store<Block::Hash>,
) -> Result<(), Error> {
	let Some(bytes) = client.get_aux(PLEDGE_KEY)? else { return Ok(()) };
	let (_, pledge) = Pledged::decode(&mut &bytes[..])
		.map_err(|cause| Error::Backend(format!("the stored pledge cannot be read: {cause}")))?;
	let finalized = client.info().finalized_hash;
	if let Some((set_id, anchor)) = pledge.filter(|(_, (_, it))| descends(client, *it, finalized)) {
		ledger.edit(|ledger| ledger.inherit_pledge(set_id, anchor))?;
	}
	client.insert_aux(&[], &[PLEDGE_KEY])
}
