//! The parts of `/_mock/openapi.json` that belong to no one handler.

use utoipa::openapi::request_body::RequestBody;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{Content, OpenApi, Ref, RefOr, ResponseBuilder, Schema};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "tray-mock control API",
        description = "Each route acts on the account whose master token it bears.",
    ),
    security(("masterToken" = [])),
)]
struct Outline;

pub fn outline() -> OpenApi {
    <Outline as utoipa::OpenApi>::openapi()
}

pub fn completed(mut api: OpenApi) -> OpenApi {
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    let components = api.components.get_or_insert_default();
    components.add_security_scheme("masterToken", bearer);
    let error = Content::new(Some(Ref::from_schema_name("Error")));
    let refusal = ResponseBuilder::new()
        .description("A missing or wrong token, or a mistake in the request.")
        .content("application/json", error)
        .build();
    for it in api.paths.paths.values_mut() {
        let operations = [&mut it.get, &mut it.post, &mut it.put, &mut it.delete];
        for operation in operations.into_iter().flatten() {
            let responses = &mut operation.responses.responses;
            responses.insert("default".into(), refusal.clone().into());
            if let Some(RefOr::T(body)) = &mut operation.request_body {
                forbid_null(body);
            }
        }
    }
    api
}

/// utoipa lets an optional body be null too. Ours can only be left out.
fn forbid_null(body: &mut RequestBody) {
    for content in body.content.values_mut() {
        if let RefOr::T(content) = content
            && let Some(RefOr::T(Schema::OneOf(either))) = &content.schema
        {
            content.schema = either.items.first().cloned();
        }
    }
}
