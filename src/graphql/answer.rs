//! A GraphQL response body, with errors in Tray's envelope.

use async_graphql::{PathSegment, Pos, Response, ServerError, Value};
use serde::Serialize;

use super::check::Field;
use crate::store::view::AccountView;
use crate::tray::clock::with_millis;
use crate::tray::ids::{Id, Ids};
use crate::tray::refusal::{ErrorCode, Refusal};

#[derive(Default, Serialize)]
pub struct Answer {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub errors: Vec<TrayError>,
    /// Absent when the request was refused before anything ran.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub data: Option<Value>,
    #[serde(skip)]
    pub hint: Option<String>,
    #[serde(skip)]
    pub missing_id: Option<String>,
}

#[derive(Serialize)]
pub struct TrayError {
    message: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    locations: Vec<Pos>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    path: Vec<PathSegment>,
    extensions: Extensions,
}

#[derive(Serialize)]
#[serde(tag = "name")]
enum Extensions {
    #[serde(rename = "GraphQLError")]
    GraphQl,
    #[serde(rename = "PreconditionError")]
    Precondition {
        code: &'static str,
        time_thrown: String,
    },
    #[serde(rename = "InternalError", rename_all = "camelCase")]
    Internal { error_id: Id },
}

impl TrayError {
    fn new(message: impl Into<String>, extensions: Extensions) -> Self {
        Self {
            message: message.into(),
            locations: Vec::new(),
            path: Vec::new(),
            extensions,
        }
    }

    pub fn graphql(message: impl Into<String>, at: Option<Pos>) -> Self {
        let mut error = Self::new(message, Extensions::GraphQl);
        error.locations.extend(at);
        error
    }

    pub fn precondition(
        code: ErrorCode,
        message: impl Into<String>,
        account: &AccountView,
    ) -> Self {
        let time_thrown = with_millis(account.read(|data| data.clock.now()));
        let code = code.as_str();
        Self::new(message, Extensions::Precondition { code, time_thrown })
    }

    pub fn internal(account: &AccountView) -> Self {
        let error_id = match account.settings().id_seed {
            Some(_) => account.write(|data| data.ids.uuid()),
            None => Ids::random().uuid(),
        };
        Self::new("Internal server error", Extensions::Internal { error_id })
    }

    /// Its code, or its name if it has none.
    pub fn label(&self) -> &'static str {
        match self.extensions {
            Extensions::GraphQl => "GraphQLError",
            Extensions::Precondition { code, .. } => code,
            Extensions::Internal { .. } => "InternalError",
        }
    }
}

impl Answer {
    /// For a request that was refused before anything ran.
    pub fn refused(errors: Vec<TrayError>) -> Self {
        let hint = errors.first().map(|error| match error.locations.first() {
            Some(at) => format!("{} (line {}, column {})", error.message, at.line, at.column),
            None => error.message.clone(),
        });
        Self {
            errors,
            hint,
            ..Self::default()
        }
    }

    /// For a root field that fails without running.
    pub fn failed(mut error: TrayError, field: Option<&Field>) -> Self {
        if let Some(field) = field {
            error.path = vec![PathSegment::Field(field.key.to_string())];
            error.locations = vec![field.place.position()];
        }
        Self {
            hint: Some(error.message.clone()),
            errors: vec![error],
            data: Some(Value::Null),
            missing_id: None,
        }
    }

    pub fn executed(response: Response, account: &AccountView) -> Self {
        let first = response.errors.first();
        let refusal = first.and_then(|error| error.source::<Refusal>());
        let missing_id = refusal.and_then(|refusal| refusal.missing_id.clone());
        let hint = first.map(
            |error| match refusal.and_then(|refusal| refusal.hint.as_ref()) {
                Some(hint) => format!("{}. {hint}", error.message),
                None => error.message.clone(),
            },
        );
        let translate = |error: ServerError| {
            let translated = match error.source::<Refusal>().map(|refusal| refusal.code) {
                Some(Some(code)) => TrayError::precondition(code, error.message, account),
                Some(None) => TrayError::graphql(error.message, None),
                None => TrayError::internal(account),
            };
            TrayError {
                locations: error.locations,
                path: error.path,
                ..translated
            }
        };
        Self {
            errors: response.errors.into_iter().map(translate).collect(),
            data: Some(response.data),
            missing_id,
            hint,
        }
    }
}
