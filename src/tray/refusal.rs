//! Tray's reasons to refuse an operation.

use crate::error::{Error, ErrorKind};

/// The codes that Tray documents for a `PreconditionError`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorCode {
    /// `user_does_not_exist`
    UserDoesNotExist,
    /// `user_already_exists`
    UserAlreadyExists,
    /// `resource_does_not_exist`
    ResourceDoesNotExist,
    /// `resource_already_exists`
    ResourceAlreadyExists,
    /// `access_not_allowed`
    AccessNotAllowed,
    /// `workflow_does_not_exist`
    WorkflowDoesNotExist,
}

impl ErrorCode {
    pub(crate) const ALL: [Self; 6] = [
        Self::UserDoesNotExist,
        Self::UserAlreadyExists,
        Self::ResourceDoesNotExist,
        Self::ResourceAlreadyExists,
        Self::AccessNotAllowed,
        Self::WorkflowDoesNotExist,
    ];

    /// The code as it appears in `extensions.code`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::UserDoesNotExist => "user_does_not_exist",
            Self::UserAlreadyExists => "user_already_exists",
            Self::ResourceDoesNotExist => "resource_does_not_exist",
            Self::ResourceAlreadyExists => "resource_already_exists",
            Self::AccessNotAllowed => "access_not_allowed",
            Self::WorkflowDoesNotExist => "workflow_does_not_exist",
        }
    }

    /// The code as a sentence, for a fault, which has no value to name.
    pub(crate) fn message(self) -> String {
        let mut message = self.as_str().replace('_', " ");
        message[..1].make_ascii_uppercase();
        message
    }
}

#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Refusal {
    /// `None` for a bad argument that none of Tray's codes fits.
    pub code: Option<ErrorCode>,
    pub message: String,
    /// Help that belongs to the mock, and so must stay out of Tray's response body.
    pub hint: Option<String>,
    /// The id that was not found. The server may know where else it is.
    pub missing_id: Option<String>,
}

impl Refusal {
    pub fn new(code: ErrorCode, message: String) -> Self {
        Self {
            code: Some(code),
            ..Self::bad_argument(message)
        }
    }

    pub fn bad_argument(message: String) -> Self {
        Self {
            code: None,
            message,
            hint: None,
            missing_id: None,
        }
    }

    pub fn not_found(kind: &str, id: &str) -> Self {
        Self {
            missing_id: Some(id.into()),
            ..Self::new(
                ErrorCode::ResourceDoesNotExist,
                format!("The {kind} {id:?} does not exist"),
            )
        }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        let hint = Some(hint.into());
        Self { hint, ..self }
    }
}

/// For a page, which shows it as a sentence.
impl From<Refusal> for Error {
    fn from(refusal: Refusal) -> Self {
        let kind = match refusal.code {
            Some(_) => ErrorKind::NotFound,
            None => ErrorKind::InvalidRequest,
        };
        Self::new(kind, refusal.message + ".")
    }
}

pub fn refuse_empty(field: &str, value: &str) -> Result<(), Refusal> {
    if value.is_empty() {
        Err(Refusal::bad_argument(format!("{field} must not be empty")))
    } else {
        Ok(())
    }
}
