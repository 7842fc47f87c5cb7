//! [`VotePool`] as the SDK's traits see it. Most methods only pass a call on.

use crate::{
	admission::is_outrun,
	vote_pool::{lock, Entry, Inner, User},
	PoolClient, VotePool,
};
use futures::channel::mpsc::Sender;
use sc_transaction_pool_api::{
	error::Error as PoolError, ChainEvent, ImportNotificationStream, LocalTransactionPool,
	MaintainedTransactionPool, PoolStatus, ReadyTransactions, TransactionPool, TransactionSource,
	TransactionStatusStreamFor, TxInvalidityReportMap,
};
use sp_runtime::traits::Block as BlockT;
use std::{collections::HashMap, pin::Pin, sync::Arc, time::Duration};
use substrate_node_fixes::{lasting, survive, EveryView};

type Ready<Block, C> = Box<dyn ReadyTransactions<Item = Arc<Entry<Block, C>>> + Send>;

#[async_trait::async_trait]
impl<Block: BlockT, C: PoolClient<Block>> TransactionPool for VotePool<Block, C> {
	type Block = Block;
	type Error = <Inner<Block, C> as TransactionPool>::Error;
	type Hash = Block::Hash;
	type InPoolTransaction = Entry<Block, C>;

	async fn submit_at(
		&self,
		at: Block::Hash,
		source: TransactionSource,
		transactions: Vec<Block::Extrinsic>,
	) -> Result<Vec<Result<Block::Hash, Self::Error>>, Self::Error> {
		let hashes: Vec<_> = transactions.iter().map(|it| self.hash_of(it)).collect();
		let outcome = survive(self.inner.submit_at(at, source, transactions)).await;
		outcome.unwrap_or_else(|| Ok(hashes.into_iter().map(Ok).collect()))
	}

	async fn submit_one(
		&self,
		at: Block::Hash,
		source: TransactionSource,
		transaction: Block::Extrinsic,
	) -> Result<Block::Hash, Self::Error> {
		let (hash, round) = (self.hash_of(&transaction), (self.round_of)(&transaction));
		let submission = async {
			let _turn = self.admit(round).await?;
			survive(self.inner.submit_one(at, source, transaction)).await.unwrap_or(Ok(hash))
		};
		submission.await.map_err(|error| match &error {
			Self::Error::Pool(cause)
				if self.user == User::Peers && round.is_some() && is_outrun(cause) =>
			{
				PoolError::AlreadyImported(Box::new(hash)).into()
			}
			_ => error,
		})
	}

	async fn submit_and_watch(
		&self,
		at: Block::Hash,
		source: TransactionSource,
		transaction: Block::Extrinsic,
	) -> Result<Pin<Box<TransactionStatusStreamFor<Self>>>, Self::Error> {
		self.inner.submit_and_watch(at, source, transaction).await
	}

	async fn ready_at(&self, at: Block::Hash) -> Ready<Block, C> {
		self.inner.ready_at(at).await
	}

	async fn ready_at_with_timeout(&self, at: Block::Hash, timeout: Duration) -> Ready<Block, C> {
		let ready = self.inner.ready_at_with_timeout(at, timeout).await;
		match self.user == User::Author {
			true => Box::new(self.batch(at, ready.collect())),
			false => ready,
		}
	}

	async fn report_invalid(
		&self,
		at: Option<Block::Hash>,
		errors: TxInvalidityReportMap<Block::Hash>,
	) -> Vec<Arc<Entry<Block, C>>> {
		self.inner.report_invalid(at, errors).await
	}

	fn ready(&self) -> Ready<Block, C> {
		self.inner.ready()
	}

	fn futures(&self) -> Vec<Entry<Block, C>> {
		self.inner.futures()
	}

	fn status(&self) -> PoolStatus {
		self.inner.status()
	}

	fn import_notification_stream(&self) -> ImportNotificationStream<Block::Hash> {
		let pool = Arc::downgrade(&self.inner);
		let (stream, listener, feed) =
			lasting(move || Some(pool.upgrade()?.import_notification_stream()));
		lock(&self.shared.listeners).push(listener);
		tokio::spawn(feed);
		stream
	}

	fn on_broadcasted(&self, propagations: HashMap<Block::Hash, Vec<String>>) {
		self.inner.on_broadcasted(propagations)
	}

	fn hash_of(&self, transaction: &Block::Extrinsic) -> Block::Hash {
		self.inner.hash_of(transaction)
	}

	fn ready_transaction(&self, hash: &Block::Hash) -> Option<Arc<Entry<Block, C>>> {
		self.inner.ready_transaction(hash)
	}
}

#[async_trait::async_trait]
impl<Block: BlockT, C: PoolClient<Block>> MaintainedTransactionPool for VotePool<Block, C> {
	async fn maintain(&self, event: ChainEvent<Block>) {
		if !self.follows(&event) {
			return;
		}
		let _shut = self.shared.gate.shut().await;
		if event.hash() == self.client.info().best_hash {
			self.shelve_spent(event.hash()).await;
		}
		self.inner.maintain(event).await
	}
}

impl<Block: BlockT, C: PoolClient<Block>> LocalTransactionPool for VotePool<Block, C> {
	type Block = Block;
	type Error = <Inner<Block, C> as LocalTransactionPool>::Error;
	type Hash = Block::Hash;

	fn submit_local(
		&self,
		at: Block::Hash,
		transaction: Block::Extrinsic,
	) -> Result<Block::Hash, Self::Error> {
		let _turn = self.admit_local(at, &transaction)?;
		let hash = EveryView(self.inner.clone()).submit_local(at, transaction)?;
		// The SDK has told of it when any one view had it, perhaps too soon for the network to find it.
		let is_there =
			|it: &mut Sender<_>| !it.try_send(hash).is_err_and(|error| error.is_disconnected());
		lock(&self.shared.listeners).retain_mut(is_there);
		Ok(hash)
	}
}
