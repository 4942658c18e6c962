//! Seed and state documents: read, check, load and write.

mod add_user;
mod comments;
pub mod export;
mod extensions;
pub mod format;
mod lint;
mod load;
mod load_catalogue;
pub mod merge;
mod mistake;
pub mod older_versions;
mod places;
pub mod read;
mod saved_reply;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

use crate::error::{Error, ErrorKind};
use crate::limits;
use crate::tray::Data;
use crate::tray::ids::{Ids, Secret};
use crate::tray::solutions::Solution;
pub use add_user::add_user;
use format::{Document, SeedUser};
pub use load::load;
pub use mistake::Mistake;

/// The checked contents of an account: its starting point, or a snapshot of it.
///
/// The default is the built-in catalogue, with no users. Cloning is cheap.
///
/// ```
/// use tray_mock::Seed;
///
/// let seed = Seed::parse("users: [{name: Test User, externalUserId: 0042}]")?;
/// assert!(seed.to_json().contains(r#""externalUserId": "0042""#));
///
/// let mistake = Seed::parse("user: []").unwrap_err();
/// assert!(mistake.to_string().contains("unknown field `user`"));
/// # Ok::<(), tray_mock::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Seed(pub(crate) Arc<Document>);

impl Seed {
    /// A commented seed that shows each part of the format.
    pub const EXAMPLE: &str = concat!(include_str!("catalogue.yaml"), include_str!("users.yaml"));

    /// Reads and checks YAML or JSON, in UTF-8 or UTF-16. A saved reply to `viewer { solutions }` will
    /// do too.
    pub fn parse(document: impl AsRef<[u8]>) -> Result<Self, Error> {
        if document.as_ref().len() > limits::SEED {
            let limit = limits::SEED / limits::MIB;
            return Err(invalid(format!(
                "the document is over the limit of {limit} MiB"
            )));
        }
        Self::from_text(&read::decode(document.as_ref()).map_err(invalid)?)
    }

    /// Reads and checks a file. An error names the file, the position and the cause.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let mut bytes = Vec::new();
        let read = |file: File| {
            bytes.reserve(file.metadata()?.len().min(limits::SEED as u64) as usize + 1);
            file.take(limits::SEED as u64 + 1).read_to_end(&mut bytes)
        };
        File::open(path)
            .and_then(read)
            .map_err(|cause| Error::io(format_args!("read {}", path.display()), &cause))?;
        let path = path.display();
        let mut seed = Self::parse(&bytes).map_err(|error| invalid(format!("{path}: {error}")))?;
        let warnings = &mut Arc::make_mut(&mut seed.0).warnings;
        // That is what a failed `seed pull > seed.yaml` leaves.
        if bytes.trim_ascii().is_empty() {
            warnings.push(
                "the file is empty, so there are no solutions; write {} if that is meant".into(),
            );
        }
        for warning in warnings {
            *warning = format!("{path}: {warning}");
        }
        Ok(seed)
    }

    /// What was read, but perhaps not as it was meant, such as a phone number that became a number.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    /// The document as indented JSON, which [`Seed::parse`] reads back.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).unwrap_or_default()
    }

    pub(crate) fn from_text(text: &str) -> Result<Self, Error> {
        let text = &comments::blanked(text);
        let mut document = read::document(text).map_err(invalid)?;
        document
            .warnings
            .extend(load_catalogue::schema_warnings(&document));
        older_versions::share(&mut document).map_err(|mistake| mistake.located_in(text))?;
        // Loading is the check: the rules that refuse a bad request refuse a bad seed too.
        let mut scratch = Data::scratch();
        load::load(&document, &mut scratch).map_err(|mistake| mistake.located_in(text))?;
        Ok(Self(Arc::new(document)))
    }

    pub(crate) fn of(data: &Data) -> Self {
        Self(Arc::new(export::document(data)))
    }

    pub(crate) fn load_into(&self, empty: &mut Data) -> Result<(), Error> {
        load::load(&self.0, empty).map_err(Error::from)
    }

    pub(crate) fn pinned_secrets(&self) -> impl Iterator<Item = &Secret> {
        self.0.users.iter().flat_map(|user| {
            let tokens = user.access_tokens.iter().map(|token| &token.token);
            tokens.chain(user.authorization_codes.iter().map(|code| &code.code))
        })
    }

    pub(crate) fn is_large(&self) -> bool {
        let rows = |user: &SeedUser| 1 + user.authentications.len() + user.solution_instances.len();
        self.0.users.len() > limits::MANY_ROWS
            || self.0.users.iter().map(rows).sum::<usize>() > limits::MANY_ROWS
    }

    pub(crate) fn lists_token(&self, token: &str) -> bool {
        let mut listed = self.0.users.iter().flat_map(|user| &user.access_tokens);
        listed.any(|listed| &*listed.token == token)
    }

    /// For another account than the one that has the seed's secrets: other tokens, and no codes.
    pub(crate) fn with_other_tokens(&self, mut ids: Ids) -> Self {
        let mut seed = self.clone();
        if self.pinned_secrets().next().is_some() {
            for user in &mut Arc::make_mut(&mut seed.0).users {
                for pinned in &mut user.access_tokens {
                    pinned.token = ids.secret::<32>();
                }
                user.authorization_codes.clear();
            }
        }
        seed
    }
}

impl Default for Seed {
    fn default() -> Self {
        static CATALOGUE: LazyLock<Seed> = LazyLock::new(|| {
            Seed::parse(include_str!("catalogue.yaml")).expect("the built-in catalogue is valid")
        });
        CATALOGUE.clone()
    }
}

impl Serialize for Seed {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(to)
    }
}

/// From JSON only: a document, or a string that holds the text of one.
impl<'de> Deserialize<'de> for Seed {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        let json = Box::<RawValue>::deserialize(from)?;
        let text = serde_json::from_str::<String>(json.get());
        Self::parse(text.as_deref().unwrap_or(json.get()))
            .map_err(|error| serde::de::Error::custom(format_args!("in the seed, {error}")))
    }
}

/// Publishes a solution that is written as in a seed. Also returns warnings about how it was read.
pub fn publish(
    data: &mut Data,
    id: &str,
    body: &[u8],
) -> Result<(Arc<Solution>, Vec<String>), Error> {
    let (solution, mut warnings) = read::part(body, |mut solution: Solution| {
        if id.is_empty() || !["", id].contains(&&*solution.id) {
            let own = &*solution.id;
            return Err(Mistake::new(format!(
                "the solution's id {own:?} must be {id:?}, or be left out"
            )));
        }
        solution.id = id.into();
        load_catalogue::check_solution(&solution, data)?;
        Ok(data.publish(solution))
    })?;
    warnings.extend(saved_reply::pasted_warning(std::slice::from_ref(&solution)));
    Ok((solution, warnings))
}

pub fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidSeed, message)
}
