//! Sends each round once, in order, as the block that tallied it is finalized.

use crate::{
	chain::{Chain, Client, Messages},
	error::Error,
	recent::Recent,
	PATIENCE,
};
use codec::{Codec, Encode};
use futures::{
	future::{select, Either},
	stream, StreamExt,
};
use jsonrpsee::{core::SubscriptionResult, PendingSubscriptionSink};
use pallet_weighted_voting::RoundIndex;
use pallet_weighted_voting_runtime_api::{VotingPolicyApi, WeightedVotingApi};
use sc_client_api::BlockImportNotification;
use sp_core::crypto::Ss58Codec;
use sp_runtime::{
	traits::{Block as BlockT, Header},
	SaturatedConversion,
};
use std::pin::pin;

/// The end of a long stall finalizes more rounds at once than a state keeps, and prunes the states between.
/// But a block's state stays for as long as the notification of its import is held. So one in this many is.
const STRIDE: u32 = 64;

/// The latest round of a block, and the rounds up to it that a subscriber lacks.
pub type News = (RoundIndex, Messages);

impl<C: Client<B, A, K>, B: BlockT, A: Codec + Ss58Codec + 'static, K: Codec + 'static>
	Chain<C, B, A, K>
{
	/// Runs until the subscriber leaves. It ends with an error rather than leave a round out.
	pub async fn serve_finalized(
		&self,
		sent: &Recent<News>,
		pending: PendingSubscriptionSink,
	) -> SubscriptionResult {
		let imports = self.client.every_import_notification_stream().map(Either::Left);
		let finality = self.client.finality_notification_stream().map(Either::Right);
		let mut events = stream::select(imports, finality);
		let start = self.client.info().finalized_hash;
		let progress = self.client.runtime_api().progress(start);
		let sink = pending.accept().await?;
		let (mut last, mut held) = (progress?.tallied, Vec::new());

		while let Either::Left((Some(event), _)) = select(events.next(), pin!(sink.closed())).await
		{
			let finalized = match event {
				Either::Left(block) => {
					let number: u32 = (*block.header.number()).saturated_into();
					held.extend(number.is_multiple_of(STRIDE).then_some(block));
					continue;
				}
				Either::Right(finalized) => finalized,
			};
			let is_passed = |it: &mut BlockImportNotification<B>| {
				it.header.number() <= finalized.header.number()
			};
			let mut passed: Vec<_> = held.extract_if(.., is_passed).collect();
			passed.retain(|it| {
				self.client.hash(*it.header.number()).is_ok_and(|at| at == Some(it.hash))
			});
			for at in passed.iter().map(|it| it.hash).chain([finalized.hash]) {
				let chain = self.clone();
				let (latest, rounds) =
					sent.get_or_compute((last, at).encode(), move || chain.after(last, at)).await?;
				for round in rounds.iter() {
					sink.send_timeout(round.clone(), PATIENCE).await?;
				}
				last = latest;
			}
		}
		Ok(())
	}

	/// What block `at` has tallied since round `last`.
	fn after(&self, last: RoundIndex, at: B::Hash) -> Result<News, Error> {
		let api = self.runtime::<dyn VotingPolicyApi<B, A>>(at)?;
		let mut numbers = api.kept_rounds(at)?;
		if numbers.first() > Some(&last) && api.round(at, Some(last.max(1)))?.is_err() {
			return Err(Error::RoundsLost(last));
		}
		numbers.retain(|number| *number > last);
		Ok((numbers.last().copied().unwrap_or(last), self.rounds(at, numbers)?))
	}
}
