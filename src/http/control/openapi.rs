//! The parts of `/_mock/openapi.json` that belong to no one handler.
//!
//! The seed's schemas are among them. At launch utoipa builds a type's whole tree wherever a handler
//! names it, so handlers reach the two large ones, `Seed` and `SeedUser`, by `ref` or `no_recursion`.

use utoipa::openapi::request_body::RequestBody;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityScheme};
use utoipa::openapi::{Content, OpenApi, Ref, RefOr, Required, ResponseBuilder, Schema};

#[derive(utoipa::OpenApi)]
#[openapi(
    info(
        title = "tray-mock control API",
        description = "Each route acts on the account whose master token it bears.",
    ),
    security(("masterToken" = [])),
    components(schemas(crate::seed::format::Document)),
)]
struct Outline;

pub fn completed(routes: &OpenApi) -> OpenApi {
    let mut api = <Outline as utoipa::OpenApi>::openapi().merge_from(routes.clone());
    let bearer = SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer));
    let components = api.components.get_or_insert_default();
    components.add_security_scheme("masterToken", bearer);
    let error = Content::new(Some(Ref::from_schema_name("Error")));
    let refusal = ResponseBuilder::new()
        .description("A missing or wrong token, or a mistake in the request.")
        .content("application/json", error)
        .build();
    for path in api.paths.paths.values_mut() {
        let operations = [
            &mut path.get,
            &mut path.post,
            &mut path.put,
            &mut path.delete,
        ];
        for operation in operations.into_iter().flatten() {
            let responses = &mut operation.responses.responses;
            responses.insert("default".into(), refusal.clone().into());
            if let Some(RefOr::T(body)) = &mut operation.request_body {
                mend_presence(body);
            }
        }
    }
    api
}

/// utoipa takes a `ref` for an optional body, and lets an optional one be null too. Ours can only
/// be left out.
fn mend_presence(body: &mut RequestBody) {
    for content in body.content.values_mut() {
        let RefOr::T(content) = content else { continue };
        match &content.schema {
            Some(RefOr::T(Schema::OneOf(either))) => content.schema = either.items.first().cloned(),
            Some(RefOr::Ref(_)) => body.required = Some(Required::True),
            _ => {}
        }
    }
}
