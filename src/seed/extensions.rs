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

struct OwnKeys<A>(A);

impl<'de, A: MapAccess<'de>> MapAccess<'de> for OwnKeys<A> {
    type Error = A::Error;

    fn next_key_seed<K>(&mut self, mut reader: K) -> Result<Option<K::Value>, A::Error>
    where
        K: DeserializeSeed<'de>,
    {
        loop {
            match self.0.next_key_seed(IfOwn(reader))? {
                Some(Err(unused)) => (reader, _) = (unused, self.0.next_value::<IgnoredAny>()?),
                key => return Ok(key.and_then(Result::ok)),
            }
        }
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(
        &mut self,
        reader: V,
    ) -> Result<V::Value, A::Error> {
        self.0.next_value_seed(reader)
    }
}

/// Reads a key, or hands its reader back. It runs inside the parser, so an error has a position.
struct IfOwn<K>(K);

impl<'de, K: DeserializeSeed<'de>> DeserializeSeed<'de> for IfOwn<K> {
    type Value = Result<K::Value, K>;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Self::Value, D::Error> {
        match String::deserialize(from)? {
            key if key == "$schema" || key.starts_with("x-") => Ok(Err(self.0)),
            key => self.0.deserialize(key.into_deserializer()).map(Ok),
        }
    }
}
