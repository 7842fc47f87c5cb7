mod certificates;
mod changes;
mod equivocation;
mod handovers;
mod heartbeats;
pub(crate) mod mock;
mod nodes;
mod reports;
