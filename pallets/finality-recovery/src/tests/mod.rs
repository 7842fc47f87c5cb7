mod changes;
pub(crate) mod mock;
mod reports;
