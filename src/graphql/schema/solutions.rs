//! Solutions and their slots.

use std::sync::Arc;

use async_graphql::{InputObject, SimpleObject};

use super::common::PageInfo;
use super::rows::{Rows, row};
use super::scalars::{Id, Json, Text};
use crate::tray::paging::cursor;
use crate::tray::solutions;

/// A filter for `solutions`.
#[derive(Default, InputObject)]
pub struct SolutionSearchCriteria {
    /// Matches a solution with any one of these. An empty list matches all.
    pub tags: Option<Vec<String>>,
}

/// A page of solutions.
#[derive(SimpleObject)]
pub struct SolutionConnection {
    /// The solutions on this page.
    pub edges: Rows<SolutionConnectionEdge>,
    /// Where the page lies.
    pub page_info: PageInfo,
}

row! {
    /// A solution in a page.
    SolutionConnectionEdge(solution: Arc<solutions::Solution>) {
        /// The solution.
        node as "node": Solution = Solution(solution.clone()),
        /// The solution's place, for `after` and `before`.
        cursor as "cursor": Text = Text(cursor(&solution.id)),
    }
}

row! {
    /// An integration that end users can instantiate, as last published.
    Solution(solution: Arc<solutions::Solution>) {
        /// Pass it as `solutionId` to create an instance.
        id as "id": Id = Id::of(&solution.id),
        /// Its name.
        title as "title": Text = Text::of(&solution.title),
        /// What it does.
        description as "description": Option<Text> = solution.description.clone().map(Text),
        /// Labels to filter by.
        tags as "tags": Rows<Text> = solution.tags.iter().cloned().map(Text).collect(),
        /// Keys and values that its builder attached.
        custom_fields as "customFields": Rows<CustomField> =
            solution.custom_fields.iter().cloned().map(CustomField).collect(),
        /// The settings that each instance fills in.
        config_slots as "configSlots": Rows<ConfigSlot> =
            solution.config_slots.iter().cloned().map(ConfigSlot).collect(),
        /// The authentications that each instance supplies.
        auth_slots as "authSlots": Rows<AuthSlot> =
            solution.auth_slots.iter().cloned().map(AuthSlot).collect(),
    }
}

row! {
    /// A key and a value on a solution.
    CustomField(field: solutions::CustomField) {
        /// The key.
        key as "key": Text = Text::of(&field.key),
        /// The value.
        value as "value": Text = Text::of(&field.value),
    }
}

row! {
    /// A setting of a solution.
    ConfigSlot(slot: solutions::ConfigSlot) {
        /// Names the slot in `configValues`.
        external_id as "externalId": Text = Text::of(&slot.external_id),
        /// Its label in the wizard.
        title as "title": Text = Text::of(&slot.title),
        /// What applies until a value is set; the text `null` if nothing does.
        default_value as "defaultValue": Json = Json(slot.default_text()),
    }
}

row! {
    /// A place in a solution for an authentication.
    AuthSlot(slot: solutions::AuthSlot) {
        /// Names the slot in `authValues`.
        external_id as "externalId": Text = Text::of(&slot.external_id),
        /// Its label in the wizard.
        title as "title": Text = Text::of(&slot.title),
    }
}
