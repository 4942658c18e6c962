//! What a page's URL asks for.

use percent_encoding::percent_decode_str;

use super::{Connect, NO_CODE, Task};
use crate::error::{Error, ErrorKind};
use crate::tray::hosts::Region;
use crate::tray::ids::Id;

pub struct Address {
    pub task: Task,
    pub code: String,
    pub region: Option<Region>,
    /// Whether the wizard asks the app to check its values.
    pub validates: bool,
    /// Whether the dialog shows its field for a name.
    pub asks_name: bool,
}

impl Address {
    pub fn parse(host: &str, path: &str, query: &str) -> Result<Self, Error> {
        let all = |wanted: &'static str| {
            let pairs = form_urlencoded::parse(query.as_bytes());
            let found = pairs.filter(move |(name, value)| name == wanted && !value.is_empty());
            found.map(|(_, value)| value.into_owned())
        };
        let is_set = |name| all(name).any(|value| value == "true");
        let connect = |slot| {
            let id = |name| all(name).next().map(|id| Id::from(&*id));
            Task::Connect(Connect {
                service: id("serviceId"),
                environment: id("serviceEnvironmentId"),
                scopes: all("scopes[]").collect(),
                slot,
            })
        };

        let within = path.strip_prefix("/external/").ok_or_else(no_such_page)?;
        let segments = within.strip_suffix('/').unwrap_or(within).split('/');
        let segments: Vec<_> = segments
            .map(|text| percent_decode_str(text).decode_utf8_lossy())
            .collect();
        let segments: Vec<&str> = segments.iter().map(AsRef::as_ref).collect();
        let task = match segments[..] {
            _ if segments.contains(&"") => return Err(no_such_page()),
            ["solutions", _partner, "configure", id] => Task::Configure {
                instance: id.into(),
                shown: None,
            },
            ["auth", "create", _partner] => connect(None),
            ["auth", "create", _partner, id, slot] => connect(Some((id.into(), slot.into()))),
            ["auth", "edit", _partner, id] => Task::Reconnect(id.into()),
            _ => return Err(no_such_page()),
        };
        let no_code = Error::new(ErrorKind::CodeUnknown, NO_CODE);
        Ok(Self {
            task,
            region: Region::of(host),
            code: all("code").next().ok_or(no_code)?,
            validates: is_set("customValidation"),
            asks_name: !is_set("skipTitleField"),
        })
    }

    /// Of a whole URL, or of one that starts at its path.
    pub fn of_url(url: &str) -> Result<Self, Error> {
        let url = url.split('#').next().unwrap_or_default();
        let (start, query) = url.split_once('?').unwrap_or((url, ""));
        let (host, path) = match start.split_once("://") {
            Some((_, rest)) => rest.split_at(rest.find('/').unwrap_or(rest.len())),
            None => ("", start),
        };
        Self::parse(host.split(':').next().unwrap_or_default(), path, query)
    }

    pub fn is_wizard(&self) -> bool {
        matches!(self.task, Task::Configure { .. })
    }
}

fn no_such_page() -> Error {
    let message = "Tray has no page at this path. The wizard is at \
        /external/solutions/{partner}/configure/{instanceId}, and the auth dialog at \
        /external/auth/create/{partner} or /external/auth/edit/{partner}/{authId}.";
    Error::new(ErrorKind::NotFound, message)
}
