//! Runs the probes against one server, and keeps the ids and tokens that it returns.

use std::cell::Cell;

use serde_json::{Value, json};

use super::probes::{Bearer, Probe};
use super::shape::{self, Known};
use crate::cli::remote::{JSON, Remote};

/// What a reply's values are called in later steps, by where they stand in its one root field.
const KEPT: [(&str, &str); 3] = [
    ("user", "/userId"),
    ("token", "/accessToken"),
    ("cursor", "/pageInfo/endCursor"),
];

pub struct Trial {
    pub remote: Remote,
    known: Known,
    /// The ids of the users that it made, and has not removed.
    pub users: Vec<String>,
    pub has_written: bool,
    /// A mutation failed, and may or may not have run. Later differences would then mean nothing.
    mutation_failed: bool,
    pub met_outage: bool,
    /// The externalUserId of a create that got no clear answer. It may still take effect, even after
    /// the clean-up.
    pub uncertain_user: Option<String>,
}

/// The shape of each step's reply, or why the server's rule could not be seen.
pub type Observed = Result<Vec<String>, String>;

impl Trial {
    pub fn new(remote: Remote, name: &str) -> Self {
        let unknown_id = uuid::Builder::from_random_bytes(rand::random()).into_uuid();
        let mut known = vec![
            ("<name>".into(), name.into()),
            ("<NAME>".into(), name.to_uppercase()),
            ("<unknownId>".into(), unknown_id.to_string()),
            (
                "<unknownToken>".into(),
                hex::encode(rand::random::<[u8; 32]>()),
            ),
        ];
        known.extend((1..=3).map(|n| (format!("<external{n}>"), format!("{name}-{n}"))));
        Self {
            remote,
            known,
            users: Vec::new(),
            has_written: false,
            mutation_failed: false,
            met_outage: false,
            uncertain_user: None,
        }
    }

    /// A request is never cut short, since a user that it made could then appear after the clean-up.
    pub async fn run(&mut self, probe: &Probe, stopped: &Cell<bool>) -> Result<Observed, String> {
        if self.mutation_failed {
            return Ok(Err("not tried, since an earlier mutation failed".into()));
        }
        let mut shapes = Vec::new();
        for (bearer, template) in probe.steps {
            if stopped.get() {
                return Err("interrupted".into());
            }
            let token = match bearer {
                Bearer::Master | Bearer::MasterAsPlainText => {
                    Some(Some(self.remote.master_token.clone()))
                }
                Bearer::Nobody => Some(None),
                Bearer::Other(word) => self.value(word).map(|token| Some(token.into())),
            };
            let Some((token, document)) = token.zip(self.filled(template)) else {
                return Ok(Err(
                    "an earlier probe did not get what this one needs".into()
                ));
            };
            let is_mutation = document.starts_with("mutation");
            self.has_written |= is_mutation;
            if document.contains("createExternalUser") {
                let (_, rest) = document.split_once("externalUserId: ").unwrap_or_default();
                self.uncertain_user = rest.split(',').next().map(String::from);
            }
            let media_type = match bearer {
                Bearer::MasterAsPlainText => "text/plain",
                _ => JSON,
            };
            let answer = self
                .remote
                .send_as(media_type, token.as_deref(), &document, json!({}))
                .await?;
            if let Some(outage) = answer.outage() {
                self.met_outage = true;
                self.mutation_failed = is_mutation;
                return Ok(Err(format!("the server failed with {outage}")));
            }
            if matches!(bearer, Bearer::Master) {
                answer.check()?;
            }
            self.uncertain_user = None;
            shapes.push(shape::of(&answer, template, &self.known));
            self.keep(&answer.body["data"], &document);
        }
        Ok(Ok(shapes))
    }

    fn value(&self, word: &str) -> Option<&str> {
        let (_, value) = self.known.iter().find(|(known, _)| known == word)?;
        Some(value)
    }

    /// In one pass, so that a server's own text is never taken for a word.
    fn filled(&self, template: &str) -> Option<String> {
        let fill = |part: &str| match part.find('<') {
            Some(at) => Some(format!(
                "{}{}",
                &part[..at],
                json!(self.value(&part[at..])?)
            )),
            None => Some(part.into()),
        };
        template.split_inclusive('>').map(fill).collect()
    }

    fn keep(&mut self, data: &Value, document: &str) {
        let fields = data.as_object().into_iter().flatten();
        for (_, root) in fields.filter(|(name, _)| document.contains(*name)) {
            for (kind, pointer) in KEPT {
                let Some(value) = root.pointer(pointer).and_then(Value::as_str) else {
                    continue;
                };
                let earlier = self
                    .known
                    .iter()
                    .filter(|(word, _)| word[1..].starts_with(kind));
                self.known
                    .push((format!("<{kind}{}>", earlier.count() + 1), value.into()));
            }
        }
        if data["removeExternalUser"].is_object() && document.contains("removeExternalUser") {
            self.users
                .retain(|id| !document.contains(&json!(id).to_string()));
        }
        let created = data["createExternalUser"]["userId"].as_str();
        self.users.extend(
            created
                .filter(|_| document.contains("createExternalUser"))
                .map(String::from),
        );
    }
}
