//! The `votingPolicy` section of a chain spec.
//!
//! A section of a chain spec is a pallet, so this is one, with nothing but a genesis. Add it to a
//! runtime as `VotingPolicy: pallet_weighted_voting::policy`. Without it a chain starts with the default
//! [`Policy`](crate::rules::Policy), which governance can change all the same.

pub use pallet::*;

#[frame_support::pallet]
mod pallet {
	use crate::{governance::Governance, rules::Policy};
	use frame_support::pallet_prelude::*;

	#[pallet::pallet]
	pub struct Pallet<T>(_);

	/// It needs nothing but the voting pallet.
	#[pallet::config]
	pub trait Config: frame_system::Config + crate::Config {}

	/// The fields of [`Policy`], each of which a chain spec may leave out.
	#[pallet::genesis_config]
	#[derive(frame_support::DefaultNoBound)]
	pub struct GenesisConfig<T: Config> {
		/// The first policy.
		#[serde(flatten)]
		pub policy: Policy,
		#[serde(skip)]
		_config: PhantomData<T>,
	}

	#[pallet::genesis_build]
	impl<T: Config> BuildGenesisConfig for GenesisConfig<T> {
		fn build(&self) {
			// A panic is the only way to refuse a chain spec, and no chain exists yet.
			if let Err(reason) = Governance::<T>::adopt_policy(self.policy) {
				panic!("invalid votingPolicy: {reason}");
			}
		}
	}
}
