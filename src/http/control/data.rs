//! An account's data, in the seed format.

use std::collections::{BTreeMap, BTreeSet};

use axum::extract::Request;
use axum::http::StatusCode;
use axum::response::Response;
use serde_json::json;

use super::extract::{Master, Path, Reply};
use crate::error::Error;
use crate::http::wire::error::HttpError;
use crate::http::wire::{body, reply};
use crate::limits;
use crate::seed::{self, Seed};
use crate::tray::solutions::Solution;

/// Export the whole account, live tokens and codes included
#[utoipa::path(get, path = "/_mock/state", tag = "data", responses(
    (status = 200, description = "The account as a seed.", body = ref("#/components/schemas/Seed")),
))]
pub async fn export_state(master: Master) -> Response {
    reply::json(StatusCode::OK, &master.read(Seed::of))
}

/// Replace all of the account's data, or none of it
///
/// The body is JSON or YAML.
#[utoipa::path(put, path = "/_mock/state", tag = "data",
    request_body = ref("#/components/schemas/Seed"),
    responses(
        (status = 204, description = "The account now holds this."),
        (status = 409, description = "`token_taken`.", body = HttpError),
    ),
)]
pub async fn import_state(master: Master, request: Request) -> Reply<Response> {
    let bytes = body::read(request.into_body(), limits::SEED).await?;
    // An empty seed is valid, but an empty body is more likely a slip that would wipe the account.
    if matches!(bytes.trim_ascii(), b"" | b"null") {
        return Err(Error::invalid("the body is empty; send {} to empty the account").into());
    }
    let state = Seed::parse(bytes)?;
    master.restore(&state)?;
    Ok(reply::with_warnings(
        StatusCode::NO_CONTENT,
        state.warnings(),
    ))
}

/// Publish a solution, or a new version of one
#[utoipa::path(put, path = "/_mock/solutions/{id}", tag = "data", request_body = Solution,
    params(("id" = String, Path, description = "The solution's id.")),
    responses(
        (status = 200, description = "A new version.", body = Solution),
        (status = 201, description = "A new solution.", body = Solution),
    ),
)]
pub async fn publish_solution(
    master: Master,
    Path(id): Path<String>,
    request: Request,
) -> Reply<Response> {
    let bytes = body::read(request.into_body(), limits::BODY).await?;
    master.write(|data| {
        let status = match data.solutions.get(&id) {
            Some(_) => StatusCode::OK,
            None => StatusCode::CREATED,
        };
        let (solution, warnings) = seed::publish(data, &id, &bytes)?;
        Ok(reply::with_warnings(
            reply::json(status, &solution),
            &warnings,
        ))
    })
}

/// What the dashboard shows of the catalogue. The route is internal.
pub async fn outline_catalogue(master: Master) -> Response {
    master.read(|data| {
        let mut connectors = BTreeMap::<&str, BTreeSet<&str>>::new();
        for entry in &data.connectors {
            let names = connectors.entry(&entry.connector).or_default();
            names.insert(&entry.operation);
        }
        for described in &data.connector_versions {
            let names = connectors.entry(&described.name).or_default();
            names.extend(described.operations.iter().map(|one| one.name.as_str()));
        }
        let solutions = data.solutions.to_vec();
        let mut services = data.services.to_vec();
        // The dashboard asks often, and shows no schema.
        for environment in services.iter_mut().flat_map(|one| &mut one.environments) {
            environment.user_data_schema = None;
            environment.credentials_schema = None;
        }
        let outline =
            json!({"solutions": solutions, "services": services, "connectors": connectors});
        reply::json(StatusCode::OK, &outline)
    })
}
