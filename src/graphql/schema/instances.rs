//! Reading solution instances.

use std::sync::Arc;

use async_graphql::{Context, InputObject, Object, SimpleObject};

use super::common::PageInfo;
use super::rows::{Rows, row};
use super::scalars::{DateTime, Id, Json, Text};
use super::solutions::Solution;
use crate::graphql::budget;
use crate::tray::Caller;
use crate::tray::ids;
use crate::tray::instances::{self, Instance, InstanceCriteria};
use crate::tray::paging::{Page, cursor};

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

pub struct SolutionInstanceConnection {
    pub page: Page<Instance>,
    pub total: usize,
}

/// A page of instances.
#[Object]
impl SolutionInstanceConnection {
    /// The instances on this page.
    async fn edges(&self, ctx: &Context<'_>) -> Vec<SolutionInstanceConnectionEdge> {
        let edge = |row: &Arc<Instance>| SolutionInstanceConnectionEdge {
            cursor: Text(cursor(&row.id)),
            node: SolutionInstance(row.clone()),
        };
        budget::list(ctx, self.page.rows.iter().map(edge))
    }

    /// Where the page lies.
    async fn page_info(&self) -> PageInfo {
        (&self.page).into()
    }

    /// How many instances match, on all pages together.
    async fn total_count(&self) -> i32 {
        self.total.try_into().unwrap_or(i32::MAX)
    }
}

/// An instance in a page.
#[derive(SimpleObject)]
struct SolutionInstanceConnectionEdge {
    /// The instance.
    node: SolutionInstance,
    /// The instance's place, for `after` and `before`.
    cursor: Text,
}

pub struct SolutionInstance(pub Arc<Instance>);

/// An end user's configured copy of a solution.
#[Object]
impl SolutionInstance {
    /// Called `solutionInstanceId` in inputs.
    pub async fn id(&self) -> Id {
        Id::of(&self.0.id)
    }

    /// The solution that it is a copy of.
    async fn solution(&self) -> Solution {
        Solution(self.0.latest.clone())
    }

    /// Its name.
    async fn name(&self) -> Text {
        Text::of(&self.0.name)
    }

    /// Whether its workflows run. A new instance is disabled.
    async fn enabled(&self) -> bool {
        self.0.enabled
    }

    /// The auth slots that have been filled.
    async fn auth_values(&self, ctx: &Context<'_>) -> Rows<AuthSlotValue> {
        let values = self.0.values.auth.clone().into_iter();
        Rows(budget::list(ctx, values.map(AuthSlotValue)))
    }

    /// The config slots that have been set.
    async fn config_values(&self, ctx: &Context<'_>) -> Rows<ConfigSlotValue> {
        let values = self.0.values.config.clone().into_iter();
        Rows(budget::list(ctx, values.map(ConfigSlotValue)))
    }

    /// Its copies of the solution's workflows.
    async fn workflows(&self, ctx: &Context<'_>) -> WorkflowInstanceConnection {
        let nodes = self.0.workflows.iter().cloned().map(WorkflowInstance);
        let edges = nodes.map(|node| WorkflowInstanceConnectionEdge { node });
        let edges = budget::list(ctx, edges);
        WorkflowInstanceConnection { edges }
    }

    /// Whether a newer version of the solution is waiting, and for what.
    async fn solution_version_flags(&self) -> SolutionInstanceSolutionVersionFlags {
        let awaited = self.0.awaited_slots();
        SolutionInstanceSolutionVersionFlags {
            has_newer_version: self.0.has_newer_version(),
            requires_user_input_to_update_version: awaited.contains(&false),
            requires_system_input_to_update_version: awaited.contains(&true),
        }
    }

    /// When it was created.
    async fn created(&self) -> DateTime {
        DateTime(self.0.created)
    }

    /// The id of the user who owns it.
    async fn owner(&self) -> Text {
        Text::of(self.0.owner_id())
    }
}

#[derive(Clone)]
struct AuthSlotValue((String, ids::Id));

row! {
    /// The authentication in an auth slot.
    AuthSlotValue(pair) {
        /// The slot.
        external_id as "externalId": Text = Text::of(&pair.0),
        /// The authentication's id.
        auth_id as "authId": Text = Text::of(&pair.1),
    }
}

#[derive(Clone)]
struct ConfigSlotValue((String, Option<String>));

row! {
    /// The value of a config slot.
    ConfigSlotValue(pair) {
        /// The slot.
        external_id as "externalId": Text = Text::of(&pair.0),
        /// The value, as it was sent.
        value as "value": Option<Json> = pair.1.as_deref().map(Json::of),
    }
}

/// What stands between an instance and the latest version of its solution.
#[derive(SimpleObject)]
struct SolutionInstanceSolutionVersionFlags {
    /// The instance runs an older version.
    has_newer_version: bool,
    /// A new slot that the wizard shows needs a value.
    requires_user_input_to_update_version: bool,
    /// A new hidden slot needs a value, from `upgradeSolutionInstance`.
    requires_system_input_to_update_version: bool,
}

/// All of an instance's workflows.
#[derive(SimpleObject)]
struct WorkflowInstanceConnection {
    /// The workflows.
    edges: Vec<WorkflowInstanceConnectionEdge>,
}

/// A workflow in a list.
#[derive(SimpleObject)]
struct WorkflowInstanceConnectionEdge {
    /// The workflow.
    node: WorkflowInstance,
}

pub struct WorkflowInstance(instances::WorkflowInstance);

/// An instance's copy of one of the solution's workflows.
#[Object]
impl WorkflowInstance {
    /// The id of the copy.
    pub async fn id(&self) -> Id {
        Id::of(&self.0.id)
    }

    /// The id of the solution's workflow.
    async fn source_workflow_id(&self) -> Text {
        Text::of(&self.0.source_id)
    }

    /// The name of the solution's workflow.
    async fn source_workflow_name(&self) -> Text {
        Text::of(&self.0.source_name)
    }

    /// The address that starts it, if a webhook does.
    async fn trigger_url(&self, ctx: &Context<'_>) -> Option<Text> {
        self.0.trigger_url_as(ctx.data_unchecked()).map(Text)
    }
}
