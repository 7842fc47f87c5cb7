//! The other chain: `pallet-bridge-grandpa` and nothing else, in memory.

use bp_header_chain::{
	justification::{verify_and_optimize_justification, GrandpaJustification},
	AuthoritySet, ChainWithGrandpa, InitializationData,
};
use bp_runtime::{BasicOperatingMode, Chain, ChainId};
use frame_support::{derive_impl, traits::ConstU32, weights::Weight};
use pallet_bridge_grandpa::{BestFinalized, CurrentAuthoritySet};
use sp_consensus_grandpa::{AuthorityList, SetId};
use sp_runtime::{traits::BlakeTwo256, DispatchError, MultiSignature, StateVersion};

pub type Header = sp_runtime::generic::Header<u32, BlakeTwo256>;

frame_support::construct_runtime!(
	pub enum Runtime {
		System: frame_system,
		Grandpa: pallet_bridge_grandpa,
	}
);

#[derive_impl(frame_system::config_preludes::TestDefaultConfig)]
impl frame_system::Config for Runtime {
	type Block = frame_system::mocking::MockBlock<Self>;
}

impl pallet_bridge_grandpa::Config for Runtime {
	type BridgedChain = Followed;
	type FreeHeadersInterval = ();
	type HeadersToKeep = ConstU32<64>;
	type MaxFreeHeadersPerBlock = ConstU32<0>;
	type RuntimeEvent = RuntimeEvent;
	type WeightInfo = ();
}

/// The chain under test. Its sizes decide only what a submission costs.
pub struct Followed;

impl Chain for Followed {
	type AccountId = sp_runtime::AccountId32;
	type Balance = u128;
	type BlockNumber = u32;
	type Hash = sp_core::H256;
	type Hasher = BlakeTwo256;
	type Header = Header;
	type Nonce = u32;
	type Signature = MultiSignature;

	const ID: ChainId = *b"wvot";
	const STATE_VERSION: StateVersion = StateVersion::V1;

	fn max_extrinsic_size() -> u32 {
		1 << 20
	}

	fn max_extrinsic_weight() -> Weight {
		Weight::MAX
	}
}

impl ChainWithGrandpa for Followed {
	const AVERAGE_HEADER_SIZE: u32 = 512;
	const MAX_AUTHORITIES_COUNT: u32 = 1_000;
	const MAX_MANDATORY_HEADER_SIZE: u32 = 1 << 19;
	const REASONABLE_HEADERS_IN_JUSTIFICATION_ANCESTRY: u32 = 2;
	const WITH_CHAIN_GRANDPA_PALLET_NAME: &'static str = "Grandpa";
}

/// That chain's state.
pub struct Bridge(sp_io::TestExternalities);

impl Bridge {
	/// The only thing that its governance ever does.
	pub fn initialize(genesis: Header, voters: AuthorityList) -> Result<Self, DispatchError> {
		let start = InitializationData {
			header: genesis.into(),
			authority_list: voters,
			set_id: 0,
			operating_mode: BasicOperatingMode::Normal,
		};
		let mut state = sp_io::TestExternalities::default();
		state
			.execute_with(|| Grandpa::initialize(RuntimeOrigin::root(), start))
			.map_err(|it| it.error)?;
		Ok(Self(state))
	}

	/// As any account can. The pallet refuses spare votes, so this first drops them, as the relayer does.
	pub fn submit(
		&mut self,
		header: Header,
		mut justification: GrandpaJustification<Header>,
	) -> Result<(), DispatchError> {
		let voters = AuthoritySet::from(self.0.execute_with(CurrentAuthoritySet::<Runtime>::get));
		if let Ok(voters) = voters.try_into() {
			// The pallet has the last word on one that this finds fault with.
			let target = (header.hash(), header.number);
			let _ = verify_and_optimize_justification(target, &voters, &mut justification);
		}
		let (set_id, relayer) = (self.set_id(), RuntimeOrigin::signed(1));
		let submit = || {
			Grandpa::submit_finality_proof_ex(relayer, header.into(), justification, set_id, false)
		};
		self.0.execute_with(submit).map(drop).map_err(|it| it.error)
	}

	pub fn set_id(&mut self) -> SetId {
		self.0.execute_with(|| CurrentAuthoritySet::<Runtime>::get().set_id)
	}

	pub fn finalized(&mut self) -> (u32, sp_core::H256) {
		let best = self.0.execute_with(BestFinalized::<Runtime>::get);
		best.map(|it| (it.number(), it.hash())).unwrap_or_default()
	}
}
