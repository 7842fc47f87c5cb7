//! Each pallet's `Config`.

mod consensus;
mod staking;
mod system;
mod voting;
