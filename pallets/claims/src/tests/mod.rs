mod answers;
mod docket;
mod ethereum;
pub(crate) mod mock;
mod verdicts;
