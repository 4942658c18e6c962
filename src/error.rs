//! The error of everything that controls the mock, as opposed to Tray's own errors.

/// Why the mock could not start, or refused a control call. It displays as one line that names the
/// cause.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    kind: ErrorKind,
    message: String,
    /// The option that kept the server from starting, without its dashes, such as `state-file`.
    pub(crate) option: Option<&'static str>,
}

/// The kind of an [`Error`]. In snake case it is the control API's error `code`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A setting or an argument has a value that cannot be used.
    InvalidRequest,
    /// A seed or state document has a mistake.
    InvalidSeed,
    /// The token or code belongs to another account.
    TokenTaken,
    /// The server holds as many accounts, or the account as many faults, as it may; or the journal
    /// has dropped requests that were asked for.
    LimitReached,
    /// The default account cannot be deleted.
    DefaultAccount,
    /// The authorization code was spent earlier.
    CodeUsed,
    /// The authorization code is 5 minutes old or more.
    CodeExpired,
    /// The account has no such authorization code.
    CodeUnknown,
    /// The authorization code is for another user than the one whose page it was to open.
    CodeForeign,
    /// A port or a file could not be used.
    Io,
    /// The account behind this handle was deleted.
    AccountDeleted,
    /// The account has nothing with this id.
    NotFound,
    /// The receiver of a message could not be reached, or did not answer in time.
    NotDelivered,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        let message = message.into();
        Self {
            kind,
            message,
            option: None,
        }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidRequest, message)
    }

    pub(crate) fn io(doing: impl std::fmt::Display, cause: &std::io::Error) -> Self {
        Self::new(ErrorKind::Io, format!("cannot {doing}: {cause}"))
    }

    pub(crate) fn account_deleted() -> Self {
        Self::new(ErrorKind::AccountDeleted, "the account was deleted")
    }

    pub(crate) fn crashed<T>(_: T) -> Self {
        Self::new(ErrorKind::Io, "a thread of the server crashed")
    }

    /// Names the option that is at fault, unless the error names one already.
    pub(crate) fn about(mut self, option: &'static str) -> Self {
        self.option.get_or_insert(option);
        self
    }

    /// What kind of failure this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}
