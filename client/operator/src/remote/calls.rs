//! Calls by their names, and the indices that a runtime gives them. This goes by the runtime's types alone,
//! which a node has of its own runtime when no chain answers.

use anyhow::{ensure, Context};
use codec::{Encode, Output};
use scale_info::{form::PortableForm, MetaType, PortableRegistry, Registry, TypeDef, Variant};
use subxt::ext::{
	scale_decode::visitor::{decode_with_visitor, IgnoreVisitor},
	scale_encode::{self, EncodeAsFields, FieldIter, TypeResolver},
};

// A pallet is known by its crate, since each runtime names it as it likes.
pub const AUTHORS: &str = "pallet_weighted_voting_authors";
pub const CLAIMS: &str = "pallet_weighted_claims";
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

/// Subxt would otherwise hold each byte of a runtime as a value of its own.
impl EncodeAsFields for Encoded {
	fn encode_as_fields_to<R: TypeResolver>(
		&self,
		_: &mut dyn FieldIter<'_, R::TypeId>,
		_: &R,
		output: &mut Vec<u8>,
	) -> Result<(), scale_encode::Error> {
		output.extend(&self.0);
		Ok(())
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
	fn variants(&self, ty: u32) -> &[Variant<PortableForm>] {
		match self.types.resolve(ty).map(|it| &it.type_def) {
			Some(TypeDef::Variant(it)) => &it.variants,
			_ => &[],
		}
	}

	/// Whether `bytes` are one whole call.
	fn is_call(&self, mut bytes: &[u8]) -> bool {
		let read = decode_with_visitor(&mut bytes, self.root, &self.types, IgnoreVisitor::new());
		read.is_ok() && bytes.is_empty()
	}

	/// The runtime's names for the pallet and the call, and the arguments.
	pub fn split(&self, call: &Encoded) -> Option<(&str, &str, Encoded)> {
		let ([pallet, index], arguments) = call.0.split_first_chunk()?;
		let pallet = self.variants(self.root).iter().find(|it| it.index == *pallet)?;
		let call =
			self.variants(pallet.fields.first()?.ty.id).iter().find(|it| it.index == *index)?;
		Some((&pallet.name, &call.name, Encoded(arguments.into())))
	}

	/// The pallet from this crate, and the type of its calls.
	pub fn pallet(&self, pallet: &str) -> anyhow::Result<(&Variant<PortableForm>, u32)> {
		let all = self.variants(self.root).iter();
		let mut all = all.filter_map(|it| Some((it, it.fields.first()?.ty.id)));
		// Staking has its calls in `pallet::pallet`.
		let is_its =
			|path: &[String]| path.iter().filter(|it| *it != "pallet").eq([pallet, "Call"]);
		all.find(|(_, calls)| {
			self.types.resolve(*calls).is_some_and(|it| is_its(&it.path.segments))
		})
		.with_context(|| format!("this chain's runtime has no {pallet}"))
	}

	pub fn has(&self, pallet: &str) -> bool {
		self.pallet(pallet).is_ok()
	}

	pub fn encode(&self, call: &Call) -> anyhow::Result<Encoded> {
		let Call { pallet, name, arguments } = call;
		let (found, calls) = self.pallet(pallet)?;
		let variant = self.variants(calls).iter().find(|it| it.name == *name);
		let variant =
			variant.with_context(|| format!("this chain's {pallet} has no call `{name}`"))?;
		let bytes = [&[found.index, variant.index][..], arguments].concat();
		// Code has megabytes, and a call by sudo was checked before it was wrapped.
		let is_sound = call.is_upgrade() || *pallet == SUDO || self.is_call(&bytes);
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
