//! Each pallet's `Config`.

#[cfg(not(babe))]
pub mod aura;
#[cfg(babe)]
pub mod babe;
mod claims;
mod consensus;
mod election;
mod staking;
mod system;
mod voting;

#[cfg(not(babe))]
pub use aura as engine;
#[cfg(babe)]
pub use babe as engine;
