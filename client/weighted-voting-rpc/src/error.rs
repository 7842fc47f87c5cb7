//! Why a request failed, with a code for each cause.

use jsonrpsee::types::{error::ErrorCode, ErrorObjectOwned};
use pallet_weighted_voting::MAX_PROFILES_PER_PAGE;

#[derive(Debug, thiserror::Error)]
pub(crate) enum Error {
	#[error("malformed account: expected an SS58 address, or its bytes in hex")]
	MalformedAccount,
	#[error("malformed block hash: expected its bytes in hex")]
	MalformedHash,
	#[error("limit {0} is past the maximum of {MAX_PROFILES_PER_PAGE}")]
	LimitTooLarge(u64),
	#[error("unknown block hash {0}")]
	UnknownBlock(String),
	#[error(
		"round {round} is pruned: this state keeps rounds from {oldest}; pass an earlier block"
	)]
	RoundPruned { round: u32, oldest: u32 },
	#[error("this block's runtime has no {0}: ask at a later block, or upgrade the runtime")]
	NoApi(&'static str),
	#[error(
		"the rounds after {0} were pruned before they could be sent; an archive node has them"
	)]
	RoundsLost(u32),
	#[error("the runtime could not answer: {0}")]
	Runtime(#[from] sp_api::ApiError),
	#[error("the database could not answer: {0}")]
	Database(#[from] sp_blockchain::Error),
	#[error("the node is stopping")]
	Stopping,
	#[error("the answer has no JSON form: {0}")]
	Json(#[from] serde_json::Error),
}

impl From<Error> for ErrorObjectOwned {
	fn from(error: Error) -> Self {
		let code = match error {
			Error::MalformedAccount | Error::MalformedHash | Error::LimitTooLarge(_) => {
				ErrorCode::InvalidParams.code()
			}
			Error::UnknownBlock(_) => 9101,
			Error::RoundPruned { .. } | Error::RoundsLost(_) => 9102,
			Error::Runtime(_) | Error::Database(_) | Error::Stopping | Error::Json(_) => 9103,
			Error::NoApi(_) => 9104,
		};
		Self::owned(code, error.to_string(), None::<()>)
	}
}
