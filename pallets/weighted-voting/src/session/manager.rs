//! Session managers that are ready made, with their parts in the one order that works.

use super::{FollowKeys, SkipSuspended};
use pallet_session::historical::NoteHistoricalRoot;

type Skipping<T, Own> = SkipSuspended<T, Own, pallet_session::Pallet<T>>;

/// For `pallet_session::Config`, around the runtime's `Own` session manager. It leaves the suspended out
/// of the session, and lets them rejoin with new keys.
pub type Manager<T, Own> = FollowKeys<T, Skipping<T, Own>>;

/// The same in place of `NoteHistoricalRoot<T, Own>`.
pub type HistoricalManager<T, Own> = FollowKeys<T, NoteHistoricalRoot<T, Skipping<T, Own>>>;

/// The same two for a runtime with `pallet-finality-recovery`, in which the suspended stay GRANDPA voters.
#[cfg(feature = "finality-recovery")]
pub mod with_recovery {
	use pallet_finality_recovery::KeepElected;

	/// In place of [`Manager`](super::Manager).
	pub type Manager<T, Own> = super::Manager<T, KeepElected<T, Own>>;

	/// In place of [`HistoricalManager`](super::HistoricalManager).
	pub type HistoricalManager<T, Own> = super::HistoricalManager<T, KeepElected<T, Own>>;
}
