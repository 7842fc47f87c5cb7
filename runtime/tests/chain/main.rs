//! The whole runtime, driven natively through `Executive` as a pool and a block builder would.

mod authors;
mod capacity;
mod fees;
mod forked_state;
mod harness;
mod policy;
mod recovery;
mod staking;
mod stored_state;
mod views;
mod votes;
