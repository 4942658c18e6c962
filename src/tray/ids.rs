//! Identifiers and secrets, and the generator that makes them.

use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use rand::rngs::ChaCha12Rng;
use rand::{Rng, SeedableRng};
use serde::{Deserialize, Deserializer, Serialize};
use sha2::{Digest, Sha256};
use utoipa::openapi::{ObjectBuilder, RefOr, Schema, Type};
use utoipa::{PartialSchema, ToSchema};

/// Text with a type of its own. A seed may pin any text as an id; empty stands for "left out".
macro_rules! text_types {
    ($(#[doc = $doc:literal] $name:ident,)*) => {$(
        #[doc = $doc]
        #[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize)]
        pub struct $name(Arc<str>);

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self(text.into())
            }
        }

        impl Deref for $name {
            type Target = str;

            fn deref(&self) -> &str {
                &self.0
            }
        }

        impl Borrow<str> for $name {
            fn borrow(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str(&self.0)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                Ok(Self(Option::deserialize(from)?.unwrap_or_default()))
            }
        }

        impl ToSchema for $name {}

        impl PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                let text = ObjectBuilder::new().schema_type(Type::String);
                text.description(Some($doc.trim())).into()
            }
        }
    )*};
}

text_types! {
    /// The id of an end user.
    UserId,
    /// The id of anything but a user.
    Id,
    /// A master token, an access token, an authorization code or a page's key.
    Secret,
}

/// Where an account's ids come from: its id seed and master token, or chance.
#[derive(Clone, Copy)]
pub struct IdSource {
    key: [u8; 32],
    repeatable: bool,
}

impl IdSource {
    pub fn new(id_seed: Option<u64>, master_token: &str) -> Self {
        let key = match id_seed {
            Some(number) => Sha256::new_with_prefix(number.to_le_bytes())
                .chain_update(master_token)
                .finalize()
                .into(),
            None => rand::random(),
        };
        let repeatable = id_seed.is_some();
        Self { key, repeatable }
    }

    /// For the ids that a seed leaves out. They are the same after every reset.
    pub fn for_seed(&self) -> Ids {
        Ids::new(self.key, u64::MAX)
    }

    /// For the tokens that replace a seed's. Their own stream keeps them from shifting other ids.
    pub fn for_replaced_tokens(&self) -> Ids {
        Ids::new(self.key, u64::MAX - 1)
    }

    /// For all that requests create. `run` counts restarts from a state file.
    pub fn for_requests(&self, run: u64) -> Ids {
        if self.repeatable {
            Ids::new(self.key, run)
        } else {
            Ids::random()
        }
    }
}

/// A stream of ids and secrets, from a cryptographic generator.
pub struct Ids(ChaCha12Rng);

impl Ids {
    fn new(key: [u8; 32], stream: u64) -> Self {
        let mut generator = ChaCha12Rng::from_seed(key);
        generator.set_stream(stream);
        Self(generator)
    }

    pub fn random() -> Self {
        Self::new(rand::random(), 0)
    }

    /// A lower-case v4 UUID.
    pub fn uuid<T: for<'a> From<&'a str>>(&mut self) -> T {
        let uuid = uuid::Builder::from_random_bytes(self.bytes()).into_uuid();
        T::from(&uuid.to_string())
    }

    /// Makes an id that was left out.
    pub fn fill(&mut self, id: &mut Id) {
        if id.is_empty() {
            *id = self.uuid();
        }
    }

    /// Lower-case hex digits, two for each of `BYTES`.
    pub fn secret<const BYTES: usize>(&mut self) -> Secret {
        // `hex::encode` goes character by character, which shows in the profile of `authorize`.
        let mut digits = vec![0; 2 * BYTES];
        hex::encode_to_slice(self.bytes::<BYTES>(), &mut digits).expect("there are two per byte");
        Secret::from(str::from_utf8(&digits).expect("hex is ASCII"))
    }

    fn bytes<const COUNT: usize>(&mut self) -> [u8; COUNT] {
        let mut bytes = [0; COUNT];
        self.0.fill_bytes(&mut bytes);
        bytes
    }
}

/// A UUID that depends on this text alone.
pub fn derived_uuid(text: &str) -> Id {
    Ids::new(Sha256::digest(text).into(), 0).uuid()
}

impl Clone for Ids {
    fn clone(&self) -> Self {
        Self(ChaCha12Rng::deserialize_state(&self.0.serialize_state()))
    }
}

impl Secret {
    /// Refuses text that could not travel in an `Authorization` header.
    pub fn check(&self) -> Result<(), &'static str> {
        let printable = self.bytes().all(|byte| byte.is_ascii_graphic());
        if printable && (1..=1024).contains(&self.len()) {
            Ok(())
        } else {
            Err("must be 1 to 1024 printable ASCII characters, with no spaces")
        }
    }
}
