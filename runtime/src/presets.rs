//! The genesis presets, which use the well-known development keys.

use crate::{config::engine, AccountId, Balance, SessionKeys, MAX_VALIDATORS, UNIT};
use alloc::{string::ToString, vec, vec::Vec};
use serde_json::{json, Value};
use sp_genesis_builder::{PresetId, DEV_RUNTIME_PRESET};
use sp_keyring::{Ed25519Keyring as Ed, Sr25519Keyring as Sr};

/// The preset of Alice, Bob, Charlie, Dave and Eve.
pub const LOCAL_PRESET: &str = "local";

const ENDOWMENT: Balance = 1_000_000 * UNIT;
const STAKE: Balance = 100_000 * UNIT;
const MIN_VALIDATOR_BOND: Balance = 10_000 * UNIT;
const MIN_NOMINATOR_BOND: Balance = 100 * UNIT;

const PEOPLE: [(Sr, Ed); 6] = [
	(Sr::Alice, Ed::Alice),
	(Sr::Bob, Ed::Bob),
	(Sr::Charlie, Ed::Charlie),
	(Sr::Dave, Ed::Dave),
	(Sr::Eve, Ed::Eve),
	(Sr::Ferdie, Ed::Ferdie),
];

/// The first `validators` people validate with equal stakes, and all six have funds.
fn genesis(validators: usize, prior: &str, min_validators: u32) -> Value {
	let each = |entry: &dyn Fn(AccountId, SessionKeys) -> Value| -> Vec<Value> {
		let keys = |sr: Sr, ed: Ed| engine::session_keys(sr.public(), ed.public());
		PEOPLE
			.iter()
			.take(validators)
			.map(|&(sr, ed)| entry(sr.to_account_id(), keys(sr, ed)))
			.collect()
	};
	let patch = json!({
		"balances": { "balances": PEOPLE.map(|(sr, _)| (sr.to_account_id(), ENDOWMENT)) },
		"sudo": { "key": Sr::Alice.to_account_id() },
		"session": { "keys": each(&|who, keys| json!([who, who, keys])) },
		"staking": {
			"stakers": each(&|who, _| json!([who, who, STAKE, "Validator"])),
			"validatorCount": MAX_VALIDATORS,
			"minimumValidatorCount": 1,
			"minValidatorBond": MIN_VALIDATOR_BOND,
			"minNominatorBond": MIN_NOMINATOR_BOND,
			"maxValidatorCount": MAX_VALIDATORS,
			"maxNominatorCount": MAX_VALIDATORS,
		},
		"weightedVoting": {
			"parameters": { "minValidators": min_validators },
			"priors": each(&|who, _| json!([who, prior])),
		},
		// At the usual loss, one new judge alone is not believed.
		"weightedClaims": { "parameters": { "lossAccept": if validators == 1 { "1" } else { "12" } } },
		// Only a chain for development may be this quick: a bond unlocks within an hour.
		"timing": { "sessionBlocks": 20, "eraSessions": 3 },
		"finalityRecovery": {
			"settings": { "stallWindow": 20, "leaveAfter": 12, "returnAfter": 12, "changeInterval": 4 },
		},
	});
	with_engine(patch)
}

#[cfg(not(babe))]
fn with_engine(patch: Value) -> Value {
	patch
}

#[cfg(babe)]
fn with_engine(mut patch: Value) -> Value {
	patch["babe"] = json!({ "epochConfig": engine::EPOCH_CONFIG });
	patch
}

pub(crate) fn names() -> Vec<PresetId> {
	vec!["dev".into(), DEV_RUNTIME_PRESET.into(), LOCAL_PRESET.into()]
}

/// The named preset, as a patch to the default genesis config.
pub fn genesis_preset(name: &str) -> Option<Value> {
	match name {
		// The SDK's tools look for the longer name. Alone, Alice needs a profile above 0.928 to meet
		// the optimal quota.
		"dev" | DEV_RUNTIME_PRESET => Some(genesis(1, "0.99", 1)),
		LOCAL_PRESET => Some(genesis(5, "0.9", 3)),
		_ => None,
	}
}

pub(crate) fn get(name: &PresetId) -> Option<Vec<u8>> {
	Some(genesis_preset(name)?.to_string().into_bytes())
}
