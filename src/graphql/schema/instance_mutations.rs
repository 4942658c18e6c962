//! Creating, changing, upgrading and removing a solution instance.

use async_graphql::{Context, ID, InputObject, Object, Result, SimpleObject};

use super::Access;
use super::instances::SolutionInstance;
use super::scalars::{Json, Text};
use crate::tray::instances::{InstanceChange, Values};

#[derive(Default)]
pub struct InstanceMutations;

#[Object]
impl InstanceMutations {
    /// Gives the user a disabled instance of a solution. Needs a user's token.
    async fn create_solution_instance(
        &self,
        ctx: &Context<'_>,
        input: CreateSolutionInstanceInput,
    ) -> Result<CreateSolutionInstancePayload> {
        let solution = &input.solution_id;
        let name = &input.instance_name;
        let values = values(input.config_values, input.auth_values);
        let created =
            ctx.write(|data| data.create_instance(ctx.caller(), solution, name, values))?;
        Ok(CreateSolutionInstancePayload {
            solution_instance: SolutionInstance((created, ctx.urls())),
            client_mutation_id: input.client_mutation_id,
        })
    }

    /// Renames, configures, enables or disables an instance. Needs its owner's token.
    async fn update_solution_instance(
        &self,
        ctx: &Context<'_>,
        input: UpdateSolutionInstanceInput,
    ) -> Result<UpdateSolutionInstancePayload> {
        let id = &input.solution_instance_id;
        let change = InstanceChange {
            name: input.instance_name,
            enabled: input.enabled,
            values: values(input.config_values, input.auth_values),
            refuse_missing_values: input.error_on_enabling_with_missing_values == Some(true),
        };
        let updated = ctx.write(|data| data.update_instance(ctx.caller(), id, change))?;
        Ok(UpdateSolutionInstancePayload {
            solution_instance: SolutionInstance((updated, ctx.urls())),
            client_mutation_id: input.client_mutation_id,
        })
    }

    /// Fills the slots that a newer version added, and moves to it once none is left empty. Needs
    /// the owner's token.
    async fn upgrade_solution_instance(
        &self,
        ctx: &Context<'_>,
        input: UpgradeSolutionInstanceInput,
    ) -> Result<UpgradeSolutionInstancePayload> {
        let id = &input.solution_instance_id;
        let change = InstanceChange {
            name: input.instance_name,
            values: values(input.config_values, input.auth_values),
            ..InstanceChange::default()
        };
        let upgraded = ctx.write(|data| data.upgrade_instance(ctx.caller(), id, change))?;
        Ok(UpgradeSolutionInstancePayload {
            solution_instance: SolutionInstance((upgraded, ctx.urls())),
            client_mutation_id: input.client_mutation_id,
        })
    }

    /// Removes an instance. Needs its owner's token.
    async fn remove_solution_instance(
        &self,
        ctx: &Context<'_>,
        input: RemoveSolutionInstanceInput,
    ) -> Result<RemoveSolutionInstancePayload> {
        ctx.write(|data| data.remove_instance(ctx.caller(), &input.solution_instance_id))?;
        Ok(RemoveSolutionInstancePayload {
            client_mutation_id: input.client_mutation_id,
        })
    }
}

fn values(config: Option<Vec<ConfigValue>>, auth: Option<Vec<AuthValue>>) -> Values {
    let config = config.into_iter().flatten();
    let auth = auth.into_iter().flatten();
    let config = config.map(|given| (given.external_id, given.value.map(|json| json.0)));
    let auth = auth.map(|given| (given.external_id, given.auth_id.as_str().into()));
    Values {
        config: config.collect(),
        auth: auth.collect(),
    }
}

/// A value for a config slot.
#[derive(InputObject)]
struct ConfigValue {
    /// The slot.
    external_id: String,
    /// The value, stringified. Null empties the slot.
    value: Option<Json>,
}

/// An authentication for an auth slot.
#[derive(InputObject)]
struct AuthValue {
    /// The slot.
    external_id: String,
    /// The id of one of the user's authentications.
    auth_id: String,
}

/// A new instance.
#[derive(InputObject)]
struct CreateSolutionInstanceInput {
    /// The solution to copy.
    solution_id: ID,
    /// Any name; it need not be unique.
    instance_name: String,
    /// Authentications to start with.
    auth_values: Option<Vec<AuthValue>>,
    /// Settings to start with.
    config_values: Option<Vec<ConfigValue>>,
    /// Comes back unchanged in the payload.
    client_mutation_id: Option<Text>,
}

/// The created instance.
#[derive(SimpleObject)]
struct CreateSolutionInstancePayload {
    /// The instance, still disabled.
    solution_instance: SolutionInstance,
    /// As sent in the input.
    client_mutation_id: Option<Text>,
}

/// Changes to an instance. What is not given stays as it is.
#[derive(InputObject)]
struct UpdateSolutionInstanceInput {
    /// The instance.
    solution_instance_id: ID,
    /// A new name.
    instance_name: Option<String>,
    /// Switches it on or off.
    enabled: Option<bool>,
    /// Merged into its authentications by `externalId`.
    auth_values: Option<Vec<AuthValue>>,
    /// Merged into its settings by `externalId`.
    config_values: Option<Vec<ConfigValue>>,
    /// Refuses to enable it while a slot has neither a value nor a default.
    error_on_enabling_with_missing_values: Option<bool>,
    /// Comes back unchanged in the payload.
    client_mutation_id: Option<Text>,
}

/// The changed instance.
#[derive(SimpleObject)]
struct UpdateSolutionInstancePayload {
    /// The instance after the change.
    solution_instance: SolutionInstance,
    /// As sent in the input.
    client_mutation_id: Option<Text>,
}

/// Values for the latest version of an instance's solution.
#[derive(InputObject)]
struct UpgradeSolutionInstanceInput {
    /// The instance.
    solution_instance_id: ID,
    /// Authentications for the latest version's slots.
    auth_values: Option<Vec<AuthValue>>,
    /// Settings for the latest version's slots.
    config_values: Option<Vec<ConfigValue>>,
    /// Comes back unchanged in the payload.
    client_mutation_id: Option<Text>,
    /// A new name.
    instance_name: Option<String>,
}

/// The upgraded instance.
#[derive(SimpleObject)]
struct UpgradeSolutionInstancePayload {
    /// The instance. Its version flags tell whether anything is still missing.
    solution_instance: SolutionInstance,
    /// As sent in the input.
    client_mutation_id: Option<Text>,
}

/// The instance to remove.
#[derive(InputObject)]
struct RemoveSolutionInstanceInput {
    /// The instance.
    solution_instance_id: ID,
    /// Comes back unchanged in the payload.
    client_mutation_id: Option<Text>,
}

/// Confirms that the instance is gone.
#[derive(SimpleObject)]
struct RemoveSolutionInstancePayload {
    /// As sent in the input.
    client_mutation_id: Option<Text>,
}
