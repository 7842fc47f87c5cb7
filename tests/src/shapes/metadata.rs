//! A line for each call, event, error and runtime API of this project, and for each variant in them.

use crate::Rpc;
use codec::{Decode, Encode};
use frame_metadata::{RuntimeMetadata, RuntimeMetadataPrefixed};
use scale_info::{form::PortableForm, Field, PortableRegistry, TypeDef};
use serde_json::json;
use sp_core::Bytes;
use std::collections::BTreeSet;

/// How the names of our pallets and APIs begin.
const OURS: [&str; 3] = ["WeightedVoting", "Finality", "VotingPolicy"];

struct Lines<'a> {
	types: &'a PortableRegistry,
	lines: BTreeSet<String>,
}

impl Lines<'_> {
	fn fields(&mut self, fields: &[Field<PortableForm>]) -> String {
		let describe = |field: &Field<PortableForm>| match &field.name {
			Some(name) => format!("{name}: {}", self.shape(field.ty.id)),
			None => self.shape(field.ty.id),
		};
		format!("({})", fields.iter().map(describe).collect::<Vec<_>>().join(", "))
	}

	/// An enum has a line for each variant, so that it may gain more.
	fn variants(&mut self, prefix: &str, id: u32) {
		let TypeDef::Variant(kind) = &self.types.resolve(id).expect("a type").type_def else {
			return;
		};
		for variant in &kind.variants {
			let fields = self.fields(&variant.fields);
			self.lines.insert(format!("{prefix} {} {}{fields}", variant.index, variant.name));
		}
	}

	fn shape(&mut self, id: u32) -> String {
		let kind = self.types.resolve(id).expect("a type");
		let name = kind.path.ident().unwrap_or_default();
		let mut list = |ids: Vec<u32>| ids.into_iter().map(|id| self.shape(id)).collect::<Vec<_>>();
		match &kind.type_def {
			TypeDef::Variant(_) if ["Option", "Result"].contains(&name.as_str()) => {
				let ids = kind.type_params.iter().filter_map(|it| Some(it.ty?.id)).collect();
				format!("{name}<{}>", list(ids).join(", "))
			}
			TypeDef::Variant(_) => {
				self.variants(&format!("enum {name}"), id);
				name
			}
			TypeDef::Composite(it) => match &it.fields[..] {
				[only] if only.name.is_none() => self.shape(only.ty.id),
				fields => self.fields(fields),
			},
			TypeDef::Tuple(it) => {
				format!("({})", list(it.fields.iter().map(|ty| ty.id).collect()).join(", "))
			}
			TypeDef::Sequence(it) => format!("[{}]", self.shape(it.type_param.id)),
			TypeDef::Array(it) => format!("[{}; {}]", self.shape(it.type_param.id), it.len),
			TypeDef::Compact(it) => format!("Compact<{}>", self.shape(it.type_param.id)),
			TypeDef::Primitive(it) => format!("{it:?}").to_lowercase(),
			TypeDef::BitSequence(_) => "bits".into(),
		}
	}
}

pub(super) async fn lines(node: &Rpc) -> BTreeSet<String> {
	let params = json!(["Metadata_metadata_at_version", Bytes(15u32.encode())]);
	let bytes = node.decode::<Option<Vec<u8>>>("state_call", params).await.expect("version 15");
	let Ok(RuntimeMetadataPrefixed(_, RuntimeMetadata::V15(metadata))) =
		Decode::decode(&mut &bytes[..])
	else {
		panic!("the metadata is not of version 15")
	};
	let is_ours = |name: &str| OURS.iter().any(|start| name.starts_with(start));
	let mut out = Lines { types: &metadata.types, lines: BTreeSet::new() };

	for pallet in &metadata.pallets {
		out.lines.insert(format!("pallet {} {}", pallet.name, pallet.index));
		let kinds = [
			("call", pallet.calls.as_ref().map(|it| it.ty.id)),
			("event", pallet.event.as_ref().map(|it| it.ty.id)),
			("error", pallet.error.as_ref().map(|it| it.ty.id)),
		];
		for (kind, id) in kinds.into_iter().filter(|_| is_ours(&pallet.name)) {
			id.into_iter().for_each(|id| out.variants(&format!("{kind} {}", pallet.name), id));
		}
	}
	for api in metadata.apis.iter().filter(|api| is_ours(&api.name)) {
		for method in &api.methods {
			let inputs: Vec<_> = method.inputs.iter().map(|it| out.shape(it.ty.id)).collect();
			let (inputs, output) = (inputs.join(", "), out.shape(method.output.id));
			out.lines.insert(format!("api {}_{}({inputs}) -> {output}", api.name, method.name));
		}
	}
	let extensions = metadata.extrinsic.signed_extensions.iter().map(|it| it.identifier.as_str());
	out.lines.insert(format!("extensions {}", extensions.collect::<Vec<_>>().join(" ")));
	out.lines
}
