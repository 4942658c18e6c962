//! A place in a request's text. Only an error needs its line and column.

use std::sync::Arc;

use async_graphql::Pos;

#[derive(Clone)]
pub struct Place {
    pub text: Arc<str>,
    pub offset: usize,
}

impl Place {
    /// Counted from 1, with columns in UTF-16 units, as graphql-js has it.
    pub fn position(&self) -> Pos {
        let before = self.text.get(..self.offset).unwrap_or(&self.text);
        let breaks = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let last_line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
        (breaks + 1, last_line.encode_utf16().count() + 1).into()
    }
}
