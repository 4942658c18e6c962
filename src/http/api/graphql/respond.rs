//! A GraphQL answer as an HTTP response.

use async_graphql_axum::GraphQLResponse;
use axum::http::header::{ALLOW, CONTENT_TYPE};
use axum::http::{HeaderMap, HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};

use crate::graphql::answer::{Answer, TrayError};
use crate::http::explain::outcome::Outcome;
use crate::http::wire::error::HttpError;
use crate::http::wire::media;
use crate::http::wire::reply;

/// The media type that the client asked for.
#[derive(Clone, Copy)]
pub enum Format {
    Json,
    GraphQlResponse,
}

impl Format {
    pub fn accepted_by(headers: &HeaderMap) -> Self {
        if media::prefers(headers, "application/graphql-response+json") {
            Self::GraphQlResponse
        } else {
            Self::Json
        }
    }

    pub fn respond(self, status: StatusCode, answer: Answer) -> Response {
        const GRAPHQL_RESPONSE: HeaderValue =
            HeaderValue::from_static("application/graphql-response+json; charset=utf-8");
        let mut response = if answer.errors.is_empty() {
            let data = answer.data.unwrap_or_default();
            GraphQLResponse::from(async_graphql::Response::new(data)).into_response()
        } else {
            // async-graphql-axum would sort the keys of Tray's errors, and add `data` to a request
            // that never ran.
            let mut response = reply::json(status, &answer);
            let outcome = Outcome::of(&mut response);
            outcome.error_codes = answer.errors.iter().map(TrayError::label).collect();
            outcome.hint = answer.hint;
            outcome.missing_id = answer.missing_id;
            response
        };
        let media_type = match self {
            Self::Json => reply::JSON,
            Self::GraphQlResponse => GRAPHQL_RESPONSE,
        };
        response.headers_mut().insert(CONTENT_TYPE, media_type);
        response
    }

    /// For a document or variables that are not valid.
    pub fn invalid(self, errors: Vec<TrayError>) -> Response {
        let status = match self {
            Self::Json => StatusCode::OK,
            Self::GraphQlResponse => StatusCode::BAD_REQUEST,
        };
        self.respond(status, Answer::refused(errors))
    }

    /// `methods` are the ones to name, if the method was at fault.
    pub fn bad_request(self, bad: HttpError, methods: &'static str) -> Response {
        let error = TrayError::graphql(bad.message(), None);
        let mut response = self.respond(bad.status, Answer::refused(vec![error]));
        if bad.status == StatusCode::METHOD_NOT_ALLOWED {
            response
                .headers_mut()
                .insert(ALLOW, HeaderValue::from_static(methods));
        }
        response
    }
}
