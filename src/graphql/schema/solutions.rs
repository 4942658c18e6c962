//! Solutions and their slots.

use std::sync::Arc;

use async_graphql::{ID, InputObject, Object, SimpleObject};

use super::common::{Json, PageInfo};
use crate::tray::catalogue;
use crate::tray::paging::{Page, cursor};

/// A filter for `solutions`.
#[derive(InputObject)]
pub struct SolutionSearchCriteria {
    /// Matches a solution with any one of these. An empty list matches all.
    pub tags: Option<Vec<String>>,
}

/// A page of solutions.
#[derive(SimpleObject)]
pub struct SolutionConnection {
    /// The solutions on this page.
    edges: Vec<SolutionConnectionEdge>,
    /// Where the page lies.
    page_info: PageInfo,
}

impl From<Page<catalogue::Solution>> for SolutionConnection {
    fn from(page: Page<catalogue::Solution>) -> Self {
        let page_info = PageInfo::from(&page);
        let edges = page.rows.into_iter().map(|row| SolutionConnectionEdge {
            cursor: cursor(&row.id),
            node: Solution(row),
        });
        let edges = edges.collect();
        Self { edges, page_info }
    }
}

/// A solution in a page.
#[derive(SimpleObject)]
struct SolutionConnectionEdge {
    /// The solution.
    node: Solution,
    /// The solution's place, for `after` and `before`.
    cursor: String,
}

pub struct Solution(pub Arc<catalogue::Solution>);

/// An integration that end users can instantiate, as last published.
#[Object]
impl Solution {
    /// Pass it as `solutionId` to create an instance.
    pub async fn id(&self) -> ID {
        ID::from(&*self.0.id)
    }

    /// Its name.
    async fn title(&self) -> &str {
        &self.0.title
    }

    /// What it does.
    async fn description(&self) -> Option<&str> {
        self.0.description.as_deref()
    }

    /// Labels to filter by.
    async fn tags(&self) -> &[String] {
        &self.0.tags
    }

    /// Keys and values that its builder attached.
    async fn custom_fields(&self) -> Vec<CustomField> {
        let fields = self.0.custom_fields.iter().map(|(key, value)| CustomField {
            key: key.clone(),
            value: value.clone(),
        });
        fields.collect()
    }

    /// The settings that each instance fills in.
    async fn config_slots(&self) -> Vec<ConfigSlot> {
        let slots = self.0.config_slots.iter().map(|slot| ConfigSlot {
            external_id: slot.external_id.clone(),
            title: slot.title.clone(),
            default_value: Json(slot.default_value.to_string()),
        });
        slots.collect()
    }

    /// The authentications that each instance supplies.
    async fn auth_slots(&self) -> Vec<AuthSlot> {
        let slots = self.0.auth_slots.iter().map(|slot| AuthSlot {
            external_id: slot.external_id.clone(),
            title: slot.title.clone(),
        });
        slots.collect()
    }
}

/// A key and a value on a solution.
#[derive(SimpleObject)]
struct CustomField {
    /// The key.
    key: String,
    /// The value.
    value: String,
}

/// A setting of a solution.
#[derive(SimpleObject)]
struct ConfigSlot {
    /// Names the slot in `configValues`.
    external_id: String,
    /// Its label in the wizard.
    title: String,
    /// What applies until a value is set; the text `null` if nothing does.
    default_value: Json,
}

/// A place in a solution for an authentication.
#[derive(SimpleObject)]
struct AuthSlot {
    /// Names the slot in `authValues`.
    external_id: String,
    /// Its label in the wizard.
    title: String,
}
