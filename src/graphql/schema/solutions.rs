//! Solutions and their slots.

use std::sync::Arc;

use async_graphql::{Context, InputObject, Object, SimpleObject};

use super::common::PageInfo;
use super::scalars::{Id, Json, Text};
use crate::graphql::budget;
use crate::tray::paging::{Page, cursor};
use crate::tray::solutions;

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

impl SolutionConnection {
    pub fn new(ctx: &Context<'_>, page: Page<solutions::Solution>) -> Self {
        let page_info = PageInfo::from(&page);
        let edges = page.rows.into_iter().map(|row| SolutionConnectionEdge {
            cursor: Text(cursor(&row.id)),
            node: Solution(row),
        });
        let edges = budget::list(ctx, edges);
        Self { edges, page_info }
    }
}

/// A solution in a page.
#[derive(SimpleObject)]
struct SolutionConnectionEdge {
    /// The solution.
    node: Solution,
    /// The solution's place, for `after` and `before`.
    cursor: Text,
}

pub struct Solution(pub Arc<solutions::Solution>);

/// An integration that end users can instantiate, as last published.
#[Object]
impl Solution {
    /// Pass it as `solutionId` to create an instance.
    pub async fn id(&self) -> Id {
        Id::of(&self.0.id)
    }

    /// Its name.
    async fn title(&self) -> Text {
        Text::of(&self.0.title)
    }

    /// What it does.
    async fn description(&self) -> Option<Text> {
        self.0.description.as_deref().map(Text::of)
    }

    /// Labels to filter by.
    async fn tags(&self, ctx: &Context<'_>) -> Vec<Text> {
        budget::list(ctx, self.0.tags.iter().map(|tag| Text::of(tag)))
    }

    /// Keys and values that its builder attached.
    async fn custom_fields(&self, ctx: &Context<'_>) -> Vec<CustomField> {
        let fields = self.0.custom_fields.iter().map(|field| CustomField {
            key: Text::of(&field.key),
            value: Text::of(&field.value),
        });
        budget::list(ctx, fields)
    }

    /// The settings that each instance fills in.
    async fn config_slots(&self, ctx: &Context<'_>) -> Vec<ConfigSlot> {
        let slots = self.0.config_slots.iter().map(|slot| ConfigSlot {
            external_id: Text::of(&slot.external_id),
            title: Text::of(&slot.title),
            default_value: Json(slot.default_text()),
        });
        budget::list(ctx, slots)
    }

    /// The authentications that each instance supplies.
    async fn auth_slots(&self, ctx: &Context<'_>) -> Vec<AuthSlot> {
        let slots = self.0.auth_slots.iter().map(|slot| AuthSlot {
            external_id: Text::of(&slot.external_id),
            title: Text::of(&slot.title),
        });
        budget::list(ctx, slots)
    }
}

/// A key and a value on a solution.
#[derive(SimpleObject)]
struct CustomField {
    /// The key.
    key: Text,
    /// The value.
    value: Text,
}

/// A setting of a solution.
#[derive(SimpleObject)]
struct ConfigSlot {
    /// Names the slot in `configValues`.
    external_id: Text,
    /// Its label in the wizard.
    title: Text,
    /// What applies until a value is set; the text `null` if nothing does.
    default_value: Json,
}

/// A place in a solution for an authentication.
#[derive(SimpleObject)]
struct AuthSlot {
    /// Names the slot in `authValues`.
    external_id: Text,
    /// Its label in the wizard.
    title: Text,
}
