//! Reading solution instances.

use std::sync::Arc;

use async_graphql::{InputObject, SimpleObject};
use chrono::SecondsFormat;

use super::common::PageInfo;
use super::rows::{Rows, row};
use super::scalars::{DateTime, Id, Json, Text};
use super::solutions::Solution;
use crate::tray::instances::{self, Instance, InstanceCriteria};
use crate::tray::paging::cursor;
use crate::tray::triggers::UrlForm;
use crate::tray::{Caller, ids};

/// Filters for `solutionInstances`. Each is exact, and all must match.
#[derive(Default, InputObject)]
pub struct SolutionInstanceSearchCriteria {
    /// The instance's id.
    id: Option<String>,
    /// The instance's whole name.
    name: Option<String>,
    /// The id of the user who owns it.
    owner: Option<String>,
    /// The id of its solution.
    solution_id: Option<String>,
}

impl From<SolutionInstanceSearchCriteria> for InstanceCriteria {
    fn from(criteria: SolutionInstanceSearchCriteria) -> Self {
        Self {
            id: criteria.id,
            name: criteria.name,
            owner: criteria.owner.map(|id| Caller::User(id.as_str().into())),
            solution_id: criteria.solution_id,
        }
    }
}

/// A page of instances.
#[derive(SimpleObject)]
pub struct SolutionInstanceConnection {
    /// The instances on this page.
    pub edges: Rows<SolutionInstanceConnectionEdge>,
    /// Where the page lies.
    pub page_info: PageInfo,
    /// How many instances match, on all pages together.
    pub total_count: i32,
}

/// An instance, and the form in which this client gets its trigger URLs.
pub type Seen = (Arc<Instance>, UrlForm);

row! {
    /// An instance in a page.
    SolutionInstanceConnectionEdge(seen: Seen) {
        /// The instance.
        node as "node": SolutionInstance = SolutionInstance(seen.clone()),
        /// The instance's place, for `after` and `before`.
        cursor as "cursor": Text = Text(cursor(&seen.0.id)),
    }
}

row! {
    /// An end user's configured copy of a solution.
    SolutionInstance((instance, urls): Seen) {
        /// Called `solutionInstanceId` in inputs.
        id as "id": Id = Id::of(&instance.id),
        /// The solution that it is a copy of.
        solution as "solution": Solution = Solution(instance.latest.clone()),
        /// Its name.
        name as "name": Text = Text::of(&instance.name),
        /// Whether its workflows run. A new instance is disabled.
        enabled as "enabled": bool = instance.enabled,
        /// The auth slots that have been filled.
        auth_values as "authValues": Rows<AuthSlotValue> = instance.values.auth.iter()
            .map(|(slot, id)| AuthSlotValue((slot.clone(), id.clone()))).collect(),
        /// The config slots that have been set.
        config_values as "configValues": Rows<ConfigSlotValue> = instance.values.config.iter()
            .map(|(slot, value)| ConfigSlotValue((slot.clone(), value.clone()))).collect(),
        /// Its copies of the solution's workflows.
        workflows as "workflows": WorkflowInstanceConnection =
            WorkflowInstanceConnection((instance.clone(), urls.clone())),
        /// Whether a newer version of the solution is waiting, and for what.
        flags as "solutionVersionFlags": SolutionInstanceSolutionVersionFlags =
            SolutionInstanceSolutionVersionFlags(instance.clone()),
        /// When it was created.
        created as "created": DateTime =
            DateTime::of(&instance.created.to_rfc3339_opts(SecondsFormat::Micros, true)),
        /// The id of the user who owns it.
        owner as "owner": Text = Text::of(instance.owner.username()),
    }
}

row! {
    /// The authentication in an auth slot.
    AuthSlotValue((slot, id): (String, ids::Id)) {
        /// The slot.
        external_id as "externalId": Text = Text::of(slot),
        /// The authentication's id.
        auth_id as "authId": Text = Text::of(id),
    }
}

row! {
    /// The value of a config slot.
    ConfigSlotValue((slot, text): (String, Option<String>)) {
        /// The slot.
        external_id as "externalId": Text = Text::of(slot),
        /// The value, as it was sent.
        value as "value": Option<Json> = text.as_deref().map(Json::of),
    }
}

row! {
    /// What stands between an instance and the latest version of its solution.
    SolutionInstanceSolutionVersionFlags(instance: Arc<Instance>) {
        /// The instance runs an older version.
        is_older as "hasNewerVersion": bool = instance.has_newer_version(),
        /// A new slot that the wizard shows needs a value.
        awaits_user as "requiresUserInputToUpdateVersion": bool = instance.awaited_slots().contains(&false),
        /// A new hidden slot needs a value, from `upgradeSolutionInstance`.
        awaits_app as "requiresSystemInputToUpdateVersion": bool = instance.awaited_slots().contains(&true),
    }
}

row! {
    /// All of an instance's workflows.
    WorkflowInstanceConnection((instance, urls): Seen) {
        /// The workflows.
        edges as "edges": Rows<WorkflowInstanceConnectionEdge> = instance.workflows.iter()
            .map(|copy| WorkflowInstanceConnectionEdge((copy.clone(), urls.clone()))).collect(),
    }
}

row! {
    /// A workflow in a list.
    WorkflowInstanceConnectionEdge(seen: (instances::WorkflowInstance, UrlForm)) {
        /// The workflow.
        node as "node": WorkflowInstance = WorkflowInstance(seen.clone()),
    }
}

row! {
    /// An instance's copy of one of the solution's workflows.
    WorkflowInstance((copy, urls): (instances::WorkflowInstance, UrlForm)) {
        /// The id of the copy.
        id as "id": Id = Id::of(&copy.id),
        /// The id of the solution's workflow.
        source_id as "sourceWorkflowId": Text = Text::of(&copy.source_id),
        /// The name of the solution's workflow.
        source_name as "sourceWorkflowName": Text = Text::of(&copy.source_name),
        /// The address that starts it, if a webhook does.
        trigger_url as "triggerUrl": Option<Text> = copy.trigger_url_as(urls).map(Text),
    }
}
