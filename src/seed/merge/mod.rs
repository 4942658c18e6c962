//! Merges a seed into an account that is in use, so that undoing an edit undoes all its effects.
//!
//! The account's [`Memory`] says what it last took from the seed, and a merge applies the difference.
//! It deletes nothing. What the seed drops goes out of sight, into that memory, until the seed has it
//! again. The work is done on the account's document, so that a refused merge has changed nothing.
//!
//! | File | Job |
//! |---|---|
//! | `pairing` | Which of the account's rows an item of the seed stands for |
//! | `entries` | What every list needs: adding, hiding, bringing back, and following a field |
//! | `catalogue`, `users`, `instances` | The rules for each kind of item |
//! | `versions` | Which version of its solution an instance runs afterwards |
//! | `report` | The words for the log and the dashboard |

mod catalogue;
mod entries;
mod instances;
mod pairing;
mod report;
mod users;
mod versions;

use std::collections::BTreeMap;
use std::mem::take;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::catalogue::Solution;
use super::export;
use super::format::{Document, SeedAuthentication, SeedUser};
use super::mistake::{Mistake, each, under};
use crate::tray::Data;
use crate::tray::catalogue::{Environment, Service, Workflow};
use crate::tray::clock::Time;
use crate::tray::connector_versions::ConnectorVersion;
use crate::tray::connectors::ConnectorResponse;
use crate::tray::ids::Ids;
use catalogue::{Catalogue, Section};
use entries::Remembered;
use instances::Shelves;
pub use report::Report;
use users::{UserParts, Users};

/// What an account last took from its seed, and what merges have put out of sight. It is part of the
/// state file, so its shape is part of the format.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct Memory {
    services: Vec<Remembered<Service, Vec<Remembered<Environment>>>>,
    solutions: Vec<Remembered<Solution, Vec<Remembered<Workflow>>>>,
    connectors: Section<ConnectorResponse>,
    connector_versions: Section<ConnectorVersion>,
    authentications: Vec<Remembered<SeedAuthentication>>,
    users: Vec<Remembered<SeedUser, UserParts>>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    shelves: Shelves,
    /// The older versions that the shelves name, by their fingerprints.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    versions: BTreeMap<String, Arc<Solution>>,
}

pub struct Merged {
    /// The account as it is to be.
    pub document: Document,
    /// The account's generator, after the ids that the merge drew.
    pub ids: Ids,
    pub memory: Memory,
    pub report: Report,
}

/// What each step of a merge needs.
struct Merge {
    /// The account has no memory yet, so nothing tells its seeded rows from the API's.
    is_first: bool,
    now: Time,
    test_users_by_default: bool,
    ids: Ids,
    report: Report,
}

pub fn merge(seed: &Document, data: &Data, memory: Option<&Memory>) -> Result<Merged, Mistake> {
    refuse_taken_secrets(seed, data)?;
    let mut merge = Merge {
        is_first: memory.is_none(),
        now: data.clock.now(),
        test_users_by_default: data.test_users_by_default,
        ids: data.ids.clone(),
        report: Report::default(),
    };
    let mut memory = memory.cloned().unwrap_or_default();
    let mut document = export::document(data);

    // Users refer to the catalogue, and the catalogue keeps what they still use.
    let mut catalogue = Catalogue::follow(seed, &mut document, &mut memory, &mut merge);
    let mut users = Users::new(
        seed,
        &catalogue,
        take(&mut memory.shelves),
        take(&mut memory.versions),
    );
    users.merge(&mut document, &mut memory, &mut merge)?;
    (memory.shelves, memory.versions) = users.into_shelves();
    catalogue.keep_what_is_used(&document, &mut merge);
    catalogue.settle(&mut document, &mut memory, &mut merge);
    Ok(Merged {
        document,
        ids: merge.ids,
        memory,
        report: merge.report,
    })
}

/// Loading the result would refuse these too, but could not say where in the seed they are.
fn refuse_taken_secrets(seed: &Document, data: &Data) -> Result<(), Mistake> {
    each("users", &seed.users, |user| {
        let claim = |key, secret: &_| data.credentials.claim(secret).map_err(under(key));
        super::add_user::claim_secrets(user, claim).map(drop)
    })
}
