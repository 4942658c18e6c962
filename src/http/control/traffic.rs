//! Faults, the journal and deliveries.

use axum::Json;
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::extract::{Body, Master, Nothing, Query, Reply};
use crate::http::api::fault_check;
use crate::http::explain::journal;
use crate::http::long_work;
use crate::http::wire::error::HttpError;
use crate::store::deliveries::Deliveries;
use crate::store::faults::Fault;
use crate::store::journal::RecordedRequests;

#[derive(Serialize, ToSchema)]
pub struct FaultList {
    /// Oldest first. A request meets the oldest one that matches it.
    faults: Vec<Fault>,
    /// Those of them that no request has met yet. It is left out if there are none.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    #[schema(required = false)]
    unfired: Vec<Fault>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct JournalQuery {
    /// Only requests that selected this root field, or took this REST route.
    field: Option<String>,
    /// Only this many of the newest.
    last: Option<usize>,
}

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub struct DeliveryQuery {
    /// Also lists the requests that were refused, as for a disabled instance.
    #[serde(default)]
    refused: bool,
    /// Only this many of the newest.
    last: Option<usize>,
}

/// List the faults that are waiting
#[utoipa::path(get, path = "/_mock/faults", tag = "traffic", responses(
    (status = 200, description = "Each with the `times` that it has left.", body = FaultList),
))]
pub async fn list_faults(master: Master) -> Json<FaultList> {
    Json(master.traffic(|traffic| FaultList {
        faults: traffic.faults.list(),
        unfired: traffic.faults.unfired(),
    }))
}

/// Add a fault
#[utoipa::path(post, path = "/_mock/faults", tag = "traffic", request_body = Fault, responses(
    (status = 201, description = "The fault, with its defaults filled in.", body = Fault),
    (status = 409, description = "`limit_reached`.", body = HttpError),
))]
pub async fn add_fault(
    master: Master,
    Body(fault): Body<Fault>,
) -> Reply<(StatusCode, Json<Fault>)> {
    master.read(|data| fault_check::check_fault(&fault, data))?;
    master.traffic(|traffic| traffic.faults.add(fault.clone()))?;
    Ok((StatusCode::CREATED, Json(fault)))
}

/// Remove all faults
#[utoipa::path(delete, path = "/_mock/faults", tag = "traffic", responses((status = 204, description = "Done.")))]
pub async fn clear_faults(master: Master, _: Query<Nothing>) -> StatusCode {
    master.traffic(|traffic| traffic.faults.clear());
    StatusCode::NO_CONTENT
}

/// Read the journal of GraphQL and REST requests
#[utoipa::path(get, path = "/_mock/requests", tag = "traffic", params(JournalQuery), responses(
    (status = 200, description = "Oldest first.", body = RecordedRequests),
))]
pub async fn list_requests(
    master: Master,
    Query(query): Query<JournalQuery>,
) -> Reply<Json<RecordedRequests>> {
    let field = query.field.as_deref();
    field.map(fault_check::check_field).transpose()?;
    let listed = master.traffic(|traffic| traffic.journal.list(field, query.last));
    if listed.requests.is_empty() {
        return Ok(Json(listed));
    }
    // This reads each entry's document again.
    let complete = async { journal::completed(listed, master.whole(), &master.server.store) };
    Ok(Json(long_work::run(complete).await))
}

/// Empty the journal
#[utoipa::path(delete, path = "/_mock/requests", tag = "traffic", responses((status = 204, description = "Done.")))]
pub async fn clear_requests(master: Master, _: Query<Nothing>) -> StatusCode {
    master.traffic(|traffic| traffic.journal.clear());
    StatusCode::NO_CONTENT
}

/// Read what the trigger URLs received
#[utoipa::path(get, path = "/_mock/deliveries", tag = "traffic", params(DeliveryQuery), responses(
    (status = 200, description = "Oldest first.", body = Deliveries),
))]
pub async fn list_deliveries(
    master: Master,
    Query(query): Query<DeliveryQuery>,
) -> Json<Deliveries> {
    Json(master.traffic(|traffic| traffic.deliveries.list(query.refused, query.last)))
}

/// Forget the deliveries
#[utoipa::path(delete, path = "/_mock/deliveries", tag = "traffic", responses((status = 204, description = "Done.")))]
pub async fn clear_deliveries(master: Master, _: Query<Nothing>) -> StatusCode {
    master.traffic(|traffic| traffic.deliveries.clear());
    StatusCode::NO_CONTENT
}
