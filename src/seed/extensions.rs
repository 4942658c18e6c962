//! Top-level keys that belong to other tools: an editor's `$schema`, and the `x-` keys that hold
//! YAML anchors. serde can refuse all unknown keys or none, so these are dropped on the way in.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeSeed, IgnoredAny, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::format::Document;

#[derive(Default)]
pub struct Extended(pub Document);

impl<'de> Deserialize<'de> for Extended {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Extended {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("keys with values")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self, A::Error> {
        Document::deserialize(MapAccessDeserializer::new(OwnKeys(map))).map(Self)
    }
}

/// Passes our own keys on.
struct OwnKeys<A>(A);

impl<'de, A: MapAccess<'de>> MapAccess<'de> for OwnKeys<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        reader: K,
    ) -> Result<Option<K::Value>, A::Error> {
        while let Some(key) = self.0.next_key::<String>()? {
            if key != "$schema" && !key.starts_with("x-") {
                return reader.deserialize(key.into_deserializer()).map(Some);
            }
            self.0.next_value::<IgnoredAny>()?;
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(
        &mut self,
        reader: V,
    ) -> Result<V::Value, A::Error> {
        self.0.next_value_seed(reader)
    }
}
