//! How a GraphQL request ends, and how that looks on the wire.

use async_graphql_axum::GraphQLResponse;
use axum::Extension;
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderValue, StatusCode};
use axum::response::{IntoResponse, Response};

use crate::graphql::answer::{Answer, TrayError};
use crate::http::body::BadRequest;
use crate::http::reply::{self, Disconnect};
use crate::store::account::Identity;

pub enum Outcome {
    /// Tray's gateway answers, and the text is the hint.
    Gateway(StatusCode, String),
    GraphQl(StatusCode, Answer),
    Disconnect,
}

impl Outcome {
    pub fn outlived_reset() -> Self {
        Self::Gateway(StatusCode::SERVICE_UNAVAILABLE, Identity::OUTLIVED.into())
    }

    pub fn status(&self) -> Option<StatusCode> {
        match self {
            Self::Gateway(status, _) | Self::GraphQl(status, _) => Some(*status),
            Self::Disconnect => None,
        }
    }

    pub fn hint(&self) -> Option<&str> {
        match self {
            Self::Gateway(_, hint) => Some(hint),
            Self::GraphQl(_, answer) => answer.hint.as_deref(),
            Self::Disconnect => None,
        }
    }

    pub fn error_codes(&self) -> Vec<&'static str> {
        match self {
            Self::GraphQl(_, answer) => answer.errors.iter().map(TrayError::label).collect(),
            _ => Vec::new(),
        }
    }

    /// `modern` clients asked for `application/graphql-response+json`.
    pub fn into_response(self, modern: bool) -> Response {
        const MODERN: HeaderValue =
            HeaderValue::from_static("application/graphql-response+json; charset=utf-8");
        match self {
            Self::Gateway(status, hint) => reply::tray_status(status, &hint),
            Self::GraphQl(status, mut answer) => {
                let hint = answer.hint.take();
                // async-graphql-axum writes a success. It would sort the keys of Tray's errors, and
                // add `data` to a request that never ran.
                let mut response = match answer.data.take_if(|_| answer.errors.is_empty()) {
                    Some(data) => {
                        GraphQLResponse::from(async_graphql::Response::new(data)).into_response()
                    }
                    None => reply::json(status, &answer),
                };
                let headers = response.headers_mut();
                headers.insert(CONTENT_TYPE, if modern { MODERN } else { reply::JSON });
                reply::with_hint(response, hint.as_deref())
            }
            Self::Disconnect => Extension(Disconnect).into_response(),
        }
    }
}

impl From<Answer> for Outcome {
    fn from(answer: Answer) -> Self {
        Self::GraphQl(StatusCode::OK, answer)
    }
}

impl From<BadRequest> for Outcome {
    fn from(bad: BadRequest) -> Self {
        let error = TrayError::graphql(bad.message, None);
        Self::GraphQl(bad.status, Answer::refused(vec![error]))
    }
}
