mod committees;
mod governance;
mod life_cycle;
pub(crate) mod mock;
mod random_run;
mod reference;
mod rounds;
mod suspension;
mod worker;
