//! `users`, and the fields of `viewer`.

use std::borrow::Borrow;
use std::sync::Arc;

use super::cell::Cell;
use super::input::Input;
use super::{Context, objects};
use crate::graphql::check::Field;
use crate::store::view::Identity;
use crate::tray::Caller;
use crate::tray::instances::InstanceCriteria;
use crate::tray::paging::{Page, Paging, cursor};
use crate::tray::refusal::Refusal;
use crate::tray::table::Row;
use crate::tray::users::UserFields;

impl Context {
    pub(super) fn query(&self, cell: Cell) -> Result<(), Refusal> {
        let Identity { account, caller } = &self.identity;
        let criteria = Input::of(cell.field, "criteria");
        let paging = &paging(cell.field);
        match cell.field.name.as_str() {
            "users" => {
                let id = criteria.get("userId").text();
                let wanted = user_fields(criteria);
                let page = account.read(|data| data.find_users(id, &wanted, paging))?;
                connection(&page, 0, cell, objects::user);
            }
            "solutions" => {
                let tags: Vec<_> = criteria.get("tags").items().flat_map(Input::text).collect();
                let page = account.read(|data| data.find_solutions(&tags, paging))?;
                connection(&page, 0, cell, objects::solution);
            }
            "solutionInstances" => {
                let owner = criteria.get("owner").text();
                let wanted = InstanceCriteria {
                    id: criteria.get("id").text(),
                    name: criteria.get("name").text(),
                    owner: owner.map(|id| Caller::User(id.into())),
                    solution_id: criteria.get("solutionId").text(),
                };
                // Counting visits every match, so only a request that asks pays for it.
                let is_counted = cell.field.selects("totalCount");
                let (page, total) = account.read(|data| {
                    let search = data.search_instances(caller, &wanted);
                    let total = if is_counted { search.count() } else { 0 };
                    (search.page(paging), total)
                });
                connection(&page?, total, cell, |instance, cell| {
                    objects::instance(instance, &self.urls, cell);
                });
            }
            "authentications" => {
                let page = account.read(|data| data.list_authentications(caller))?;
                connection(&page, 0, cell, objects::authentication);
            }
            "details" => {
                let name = match caller {
                    Caller::Master => "Account owner".into(),
                    Caller::User(id) => account.read(|data| data.user(id).cloned())?.name.clone(),
                };
                objects::details(caller.username(), &name, cell);
            }
            _ => {}
        }
        Ok(())
    }
}

pub fn user_fields(input: Input<'_>) -> UserFields<'_> {
    UserFields {
        name: input.get("name").text(),
        external_user_id: input.get("externalUserId").text(),
        is_test_user: input.get("isTestUser").flag(),
    }
}

fn paging(field: &Field) -> Paging<'_> {
    Paging {
        first: Input::of(field, "first").number(),
        last: Input::of(field, "last").number(),
        before: Input::of(field, "before").text(),
        after: Input::of(field, "after").text(),
    }
}

fn connection<T: Row>(page: &Page<T>, total: usize, cell: Cell, node: impl Fn(&T, Cell)) {
    for (field, cell) in cell.fields() {
        match field {
            "edges" => cell.list(page.rows.iter(), |row, cell| edge(&**row, cell, &node)),
            "pageInfo" => page_info(page, cell),
            "totalCount" => *cell.value = total.into(),
            _ => {}
        }
    }
}

fn edge<T: Row>(row: &T, cell: Cell, node: impl Fn(&T, Cell)) {
    for (field, cell) in cell.fields() {
        match field {
            "node" => node(row, cell),
            "cursor" => cell.text(&cursor(row.id().borrow())),
            _ => {}
        }
    }
}

fn page_info<T: Row>(page: &Page<T>, cell: Cell) {
    let cursor_of = |row: &Arc<T>| cursor(row.id().borrow());
    for (field, cell) in cell.fields() {
        match field {
            "startCursor" => cell.text_or_null(page.rows.first().map(cursor_of)),
            "endCursor" => cell.text_or_null(page.rows.last().map(cursor_of)),
            "hasPreviousPage" => cell.flag(page.has_previous),
            "hasNextPage" => cell.flag(page.has_next),
            _ => {}
        }
    }
}
