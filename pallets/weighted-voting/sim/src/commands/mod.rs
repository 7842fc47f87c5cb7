//! One module for each subcommand.

pub mod check;
pub mod committee;
pub mod compare;
pub mod judge;
pub mod paper;
pub mod recover;
pub mod replay;
pub mod tolerance;
pub mod tune;
pub mod update;
