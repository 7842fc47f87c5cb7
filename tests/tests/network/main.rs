//! Scenarios on real nodes. A network is slow to start, so each test takes one through several.

mod adoption;
mod babe;
mod bad_days;
mod chain_specs;
mod clients;
mod commands;
mod devnet;
mod doubles;
mod equations;
mod false_stalls;
mod finality;
mod floor;
mod gains;
mod keys;
mod outage;
mod partitions;
mod policy;
mod pool;
mod recovery;
mod remedies;
mod reserved_peers;
mod single_node;
mod tools;
mod voters;
mod voting;
mod warp;
