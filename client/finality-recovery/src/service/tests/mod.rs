//! The node's parts in one process, on a chain in memory.

mod fetch;
mod fork_choice;
mod gate;
mod heartbeats;
mod import;
mod late;
mod moving;
mod node;
mod runtime;
mod store;
