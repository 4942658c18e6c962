//! Finishing the wizard or the auth dialog without a browser.

use std::collections::BTreeMap;

use axum::Json;
use axum::http::request::Parts;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::extract::{Body, Master, Reply};
use crate::error::Error;
use crate::http::wire::error::HttpError;
use crate::seed::export;
use crate::seed::format::SeedInstance;
use crate::tray::credentials::Kind;
use crate::tray::ids::Id;
use crate::tray::json::Value;
use crate::tray::pages::{Account, Address, Choices};

/// A page's URL, and what a person enters there.
#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Visit {
    /// As the app built it, with its code. Its host counts only for its region.
    url: String,
    /// For the wizard: values by each slot's external id, not stringified.
    #[schema(value_type = Option<Object>)]
    config: Option<BTreeMap<String, Value>>,
    /// For the wizard: by each slot's external id, an authentication's id, or `{"name"}` for a new one.
    #[schema(value_type = Option<Object>)]
    auth: Option<BTreeMap<String, Option<Account>>>,
    /// For the auth dialog: the authentication's name.
    name: Option<String>,
}

/// The wizard's instance, or the dialog's authentication.
#[derive(Serialize, ToSchema)]
#[serde(untagged)]
pub enum Finished {
    #[schema(no_recursion)]
    Wizard(Box<SeedInstance>),
    Dialog {
        #[serde(rename = "authId")]
        auth_id: Id,
    },
}

/// Open the wizard or the auth dialog at an app's URL, and finish it as an end user would
///
/// Opening the page spends its code, even if it cannot finish.
#[utoipa::path(post, path = "/_mock/pages/finish", tag = "data", request_body = Visit, responses(
    (status = 200, description = "The page has saved.", body = Finished),
    (status = 403, description = "`code_foreign`.", body = HttpError),
    (status = 404, description = "`code_unknown` or `not_found`.", body = HttpError),
    (status = 410, description = "`code_used` or `code_expired`.", body = HttpError),
))]
pub async fn finish_page(
    master: Master,
    head: Parts,
    Body(visit): Body<Visit>,
) -> Reply<Json<Finished>> {
    let urls = master.trigger_urls(&head);
    let has_choices = visit.config.is_some() || visit.auth.is_some();
    if has_choices && visit.name.is_some() {
        let message = "config and auth are for the wizard, and name is for the auth dialog";
        return Err(HttpError::malformed(message));
    }
    let finished = master.write(|data| -> Result<_, Error> {
        let address = Address::of_url(&visit.url)?;
        master.enter_region(address.region, Kind::Code)?;
        if visit.name.is_some() || !(has_choices || address.is_wizard()) {
            let auth_id = data.play_dialog(address, visit.name)?;
            return Ok(Finished::Dialog { auth_id });
        }
        let choices = Choices {
            config: visit.config.unwrap_or_default(),
            auth: visit.auth.unwrap_or_default(),
        };
        let instance = data.play_wizard(address, choices)?;
        Ok(Finished::Wizard(export::instance(&instance, &urls).into()))
    });
    Ok(Json(finished?))
}
