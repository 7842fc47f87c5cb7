//! Calls by their names, and the indices that a runtime gives them.

use anyhow::{ensure, Context};
use codec::{Encode, Output};
use scale_decode::visitor::{decode_with_visitor, IgnoreVisitor};
use scale_info::{form::PortableForm, MetaType, PortableRegistry, Registry, TypeDef, Variant};

// A pallet is known by its crate, since each runtime names it as it likes.
pub const AUTHORS: &str = "pallet_weighted_voting_authors";
pub const RECOVERY: &str = "pallet_finality_recovery";
pub const SESSION: &str = "pallet_session";
pub const STAKING: &str = "pallet_staking";
pub const SUDO: &str = "pallet_sudo";
pub const SYSTEM: &str = "frame_system";
pub const VOTING: &str = "pallet_weighted_voting";

/// Bytes that are in SCALE already.
#[derive(Clone)]
pub struct Encoded(pub Vec<u8>);

impl Encode for Encoded {
	fn encode_to<T: Output + ?Sized>(&self, output: &mut T) {
		output.write(&self.0);
	}
}

/// A call for any runtime that has its pallet.
#[derive(Clone)]
pub struct Call {
	pallet: &'static str,
	name: &'static str,
	arguments: Vec<u8>,
}

impl Call {
	pub fn new(pallet: &'static str, name: &'static str, arguments: impl Encode) -> Self {
		Self { pallet, name, arguments: arguments.encode() }
	}

	pub fn is_upgrade(&self) -> bool {
		(self.pallet, self.name) == (SYSTEM, "set_code")
	}
}

/// The calls of one runtime, and all its other types.
pub struct Calls {
	pub types: PortableRegistry,
	/// The id of `RuntimeCall`.
	pub root: u32,
}

impl Calls {
	/// Those of the runtime whose `RuntimeCall` is `root`.
	pub fn of(root: MetaType) -> Self {
		let mut registry = Registry::new();
		let root = registry.register_type(&root).id;
		Self { types: registry.into(), root }
	}

	/// Those of the enum `ty`.
	pub fn variants(&self, ty: u32) -> &[Variant<PortableForm>] {
		match self.types.resolve(ty).map(|it| &it.type_def) {
			Some(TypeDef::Variant(it)) => &it.variants,
			_ => &[],
		}
	}

	/// The name of type `ty`, after those of its crate and its modules.
	pub fn path(&self, ty: u32) -> &[String] {
		self.types.resolve(ty).map_or(&[], |it| &it.path.segments)
	}

	/// Takes a value of type `ty` off the start of `bytes`, and returns its bytes.
	pub fn take<'a>(&self, ty: u32, bytes: &mut &'a [u8]) -> anyhow::Result<&'a [u8]> {
		let before = *bytes;
		decode_with_visitor(bytes, ty, &self.types, IgnoreVisitor::new())?;
		Ok(&before[..before.len() - bytes.len()])
	}

	/// Whether `bytes` are one whole value of type `ty`.
	pub fn is_value(&self, ty: u32, mut bytes: &[u8]) -> bool {
		self.take(ty, &mut bytes).is_ok() && bytes.is_empty()
	}

	/// The index of the pallet from this crate, and the type of its calls.
	pub fn pallet(&self, pallet: &str) -> anyhow::Result<(u8, u32)> {
		let with_calls = |it: &Variant<PortableForm>| Some((it.index, it.fields.first()?.ty.id));
		let mut all = self.variants(self.root).iter().filter_map(with_calls);
		// Staking has its calls in `pallet::pallet`.
		let is_its =
			|path: &[String]| path.iter().filter(|it| *it != "pallet").eq([pallet, "Call"]);
		all.find(|(_, calls)| is_its(self.path(*calls)))
			.with_context(|| format!("this chain's runtime has no {pallet}"))
	}

	pub fn has(&self, pallet: &str) -> bool {
		self.pallet(pallet).is_ok()
	}

	pub fn encode(&self, call: &Call) -> anyhow::Result<Encoded> {
		let Call { pallet, name, arguments } = call;
		let (pallet_index, calls) = self.pallet(pallet)?;
		let variant = self.variants(calls).iter().find(|it| it.name == *name);
		let variant =
			variant.with_context(|| format!("this chain's {pallet} has no call `{name}`"))?;
		let bytes = [&[pallet_index, variant.index][..], arguments].concat();
		// Code has megabytes, and a call by sudo was checked before it was wrapped.
		let is_sound = call.is_upgrade() || *pallet == SUDO || self.is_value(self.root, &bytes);
		ensure!(is_sound, "this chain's {pallet} takes other arguments for `{name}`");
		Ok(Encoded(bytes))
	}
}

#[cfg(test)]
mod tests {
	use super::*;
	use scale_info::{
		build::{Fields, Variants},
		Path, Type, TypeInfo,
	};

	struct VotingCall;

	impl TypeInfo for VotingCall {
		type Identity = Self;

		fn type_info() -> Type {
			let paused = || Fields::unnamed().field(|it| it.ty::<bool>());
			let calls = Variants::new().variant("set_paused", |it| it.index(9).fields(paused()));
			Type::builder().path(Path::new("Call", "pallet_weighted_voting::pallet")).variant(calls)
		}
	}

	struct StakingCall;

	impl TypeInfo for StakingCall {
		type Identity = Self;

		fn type_info() -> Type {
			let calls = Variants::new().variant_unit("chill", 6);
			Type::builder().path(Path::new("Call", "pallet_staking::pallet::pallet")).variant(calls)
		}
	}

	#[derive(TypeInfo)]
	#[allow(dead_code)]
	enum RuntimeCall {
		#[codec(index = 77)]
		AnyName(VotingCall),
		#[codec(index = 78)]
		AnotherName(StakingCall),
	}

	#[test]
	fn a_call_gets_the_runtimes_indices_or_an_error_that_names_what_is_lacking() {
		let calls = Calls::of(MetaType::new::<RuntimeCall>());
		let encode = |call| calls.encode(&call).map(|it| it.0).map_err(|error| error.to_string());
		assert_eq!(encode(Call::new(VOTING, "set_paused", true)), Ok(vec![77, 9, 1]));
		assert_eq!(encode(Call::new(STAKING, "chill", ())), Ok(vec![78, 6]));
		for (call, cause) in [
			(Call::new(RECOVERY, "hand_over", ()), "has no pallet_finality_recovery"),
			(Call::new(VOTING, "rejoin", ()), "has no call `rejoin`"),
			(Call::new(VOTING, "set_paused", ()), "other arguments for `set_paused`"),
			(Call::new(VOTING, "set_paused", (true, 0u8)), "other arguments for `set_paused`"),
		] {
			assert!(encode(call).is_err_and(|error| error.contains(cause)), "{cause}");
		}
	}
}
