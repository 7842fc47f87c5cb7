//! A node's side: what it may sign, what it tells the chain, and which fork it follows.

mod forks;
mod hearing;
mod ledger;
mod reply;
mod trail;
mod watch;

pub use forks::{Admission, Forks, Rank};
pub use hearing::{Hearing, Votes};
pub use ledger::Ledger;
pub use reply::Position;
pub use trail::Trail;
pub use watch::{Lag, Watch};
