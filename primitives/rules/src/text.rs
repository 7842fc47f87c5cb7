//! What the types with a written form have in common.

/// Why a text is not a value of the wanted type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum ParseError {
	/// Not a number at all.
	#[error("expected a decimal number, such as 0.001 or 1e-3")]
	NotDecimal,
	/// Reading it would drop digits.
	#[error("a number can have at most 18 decimal places")]
	TooPrecise,
	/// It does not fit in 128 bits.
	#[error("the number is too large")]
	TooLarge,
	/// A number, but not a profile.
	#[error("a profile must be from 0 to 1 - 1e-15")]
	NotProfile,
	/// Not one of the forms of a quota rule.
	#[error("expected `optimal`, a ratio such as `2/3`, or `optimal>=2/3`")]
	NotQuota,
	/// Not the name of a scheme.
	#[error("expected `multiplicative` or `calibrated`")]
	NotScheme,
}

/// Reads a string, and tells whoever wrote a bare number what to change.
pub(crate) struct Quoted;

impl serde::de::Visitor<'_> for Quoted {
	type Value = alloc::string::String;

	fn expecting(&self, formatter: &mut core::fmt::Formatter) -> core::fmt::Result {
		formatter.write_str("a string: put the value in quotes")
	}

	fn visit_str<E>(self, text: &str) -> Result<Self::Value, E> {
		Ok(text.into())
	}
}

/// Implements serde through `Display` and `FromStr`: JSON numbers would lose digits.
macro_rules! serde_as_text {
	($type:ty) => {
		impl serde::Serialize for $type {
			fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
				serializer.collect_str(self)
			}
		}

		impl<'de> serde::Deserialize<'de> for $type {
			fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
				let text = deserializer.deserialize_str($crate::text::Quoted)?;
				text.parse()
					.map_err(|error| serde::de::Error::custom(format_args!("{text:?}: {error}")))
			}
		}
	};
}
pub(crate) use serde_as_text;
