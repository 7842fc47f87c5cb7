impl pallet_weighted_voting::Config for Runtime {
	type AuthorityId = pallet_weighted_voting::sr25519::AuthorityId;
	type AdminOrigin = frame_system::EnsureRoot<AccountId>;
	type StakeOf = (); // No staking: everyone has the same chance of a seat.
	type Randomness = Randomness; // Used only if committees are drawn.
	type Hooks = ();
	type MaxValidators = ConstU32<100>;
	type MaxProfiles = ConstU32<200>;
	type VoteWindow = ConstU32<4>;
	type HistoryDepth = ConstU32<256>;
	type RejoinCooldown = ConstU32<600>;
	type ForgetAfter = ConstU32<14_400>;
	type VotePriority = ConstU64<{ u64::MAX }>;
	type WeightInfo = pallet_weighted_voting::weights::SubstrateWeight<Runtime>;
}

sp_runtime::impl_opaque_keys! {
	pub struct SessionKeys {
		pub weighted_voting: WeightedVoting, // After the keys you have.
	}
}

// For `pallet_session::Config`, around the session manager you have.
type SessionManager = pallet_weighted_voting::Manager<Runtime, ()>;

// Votes are authorized transactions, which need this extension.
type TxExtension = (frame_system::AuthorizeCall<Runtime>, frame_system::CheckWeight<Runtime>);

impl<C> CreateAuthorizedTransaction<C> for Runtime
where
	RuntimeCall: From<C>,
{
	fn create_extension() -> TxExtension {
		(frame_system::AuthorizeCall::new(), frame_system::CheckWeight::new())
	}
}
