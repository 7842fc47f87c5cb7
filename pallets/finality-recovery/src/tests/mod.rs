mod certificates;
mod changes;
mod equivocation;
mod handovers;
mod heartbeats;
mod late;
pub(crate) mod mock;
mod nodes;
mod stored;
