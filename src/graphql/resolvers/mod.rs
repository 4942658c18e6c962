//! What each field of `schema.graphql` answers. A resolver translates, and the rule is in `tray`.

mod cell;
mod input;
mod mutations;
mod objects;
mod queries;

use async_graphql::{Error, PathSegment, ServerError, ServerResult, Value};

use super::budget;
use super::check::Field;
use crate::store::view::Identity;
use crate::tray::refusal::Refusal;
use crate::tray::triggers::UrlForm;
use cell::Cell;

/// Who asks, and the form in which they get trigger URLs.
pub struct Context {
    pub identity: Identity,
    pub urls: UrlForm,
}

impl Context {
    /// The whole value of a field of `Query` or `Mutation`.
    pub fn resolve(&self, field: &Field) -> ServerResult<Value> {
        let mut whole = cell::blank(field);
        let value = &mut whole;
        let cell = Cell { field, value };
        match field.name.as_str() {
            "viewer" => {
                for (_, inner) in cell.fields() {
                    run(&[field, inner.field], || self.query(inner))?;
                }
            }
            "users" => run(&[field], || self.query(cell))?,
            _ => run(&[field], || self.mutate(cell))?,
        }
        Ok(whole)
    }
}

/// Runs a field that can fail, unless the result is too large already. `path` ends with that field.
fn run(path: &[&Field], resolver: impl FnOnce() -> Result<(), Refusal>) -> ServerResult<()> {
    if budget::is_exhausted() {
        return Err(ServerError::new("too large", None));
    }
    resolver().map_err(|refusal| {
        let key = |field: &&Field| PathSegment::Field(field.key.to_string());
        let place = path[path.len() - 1].place.position();
        ServerError {
            path: path.iter().map(key).collect(),
            ..Error::new_with_source(refusal).into_server_error(place)
        }
    })
}
