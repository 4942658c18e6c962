//! Stands in for the webhook where its feature is off.

use crate::error::Error;
use crate::tray::json::Value;

const OFF: &str = "the expiring-auth message needs tray-mock's Cargo feature `webhook`";

#[derive(Default)]
pub struct Webhook {}

impl Webhook {
    pub fn new(usual: Option<&str>) -> Result<Self, Error> {
        usual.map_or(Ok(Self {}), |_| Err(Error::invalid(OFF)))
    }

    pub async fn send(&self, _: Option<&str>, _: &Value) -> Result<u16, Error> {
        Err(Error::invalid(OFF))
    }
}
