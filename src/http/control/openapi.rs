//! `/_mock/openapi.json`, generated from the handlers and their types.

use axum::Json;
use utoipa::OpenApi;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{self, Content, Ref, ResponseBuilder};

use super::{accounts, data, time, traffic};

#[derive(OpenApi)]
#[openapi(
    info(
        title = "tray-mock control API",
        description = "Each route acts on the account whose master token it bears.",
    ),
    security(("masterToken" = [])),
    paths(
        accounts::check_health,
        accounts::create_account,
        accounts::delete_account,
        accounts::reset_account,
        time::read_clock,
        time::move_clock,
        time::redeem_code,
        data::export_state,
        data::import_state,
        data::publish_solution,
        data::list_users,
        traffic::list_faults,
        traffic::add_fault,
        traffic::clear_faults,
        traffic::list_requests,
        traffic::clear_requests,
    ),
)]
struct Api;

pub async fn describe_api() -> Json<openapi::OpenApi> {
    let mut api = Api::openapi();
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    api.components
        .get_or_insert_default()
        .add_security_scheme("masterToken", bearer);
    let refusal = ResponseBuilder::new()
        .description("A missing or wrong token, or a mistake in the request.")
        .content(
            "application/json",
            Content::new(Some(Ref::from_schema_name("Error"))),
        )
        .build();
    for path in api.paths.paths.values_mut() {
        let operations = [
            &mut path.get,
            &mut path.post,
            &mut path.put,
            &mut path.delete,
        ];
        for operation in operations.into_iter().flatten() {
            operation
                .responses
                .responses
                .insert("default".into(), refusal.clone().into());
        }
    }
    Json(api)
}
