//! Runs the probes against one server, and keeps the ids and tokens that it returns.

use std::cell::Cell;

use serde_json::{Value, json};

use super::probes::Probe;
use super::shape::{self, Known};
use crate::cli::remote::{Bearer, Remote};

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
        let unknown_token = hex::encode(rand::random::<[u8; 32]>());
        let mut known = Known::from([
            ("name".into(), name.into()),
            ("NAME".into(), name.to_uppercase()),
            ("unknownId".into(), unknown_id.to_string()),
            ("unknownToken".into(), unknown_token),
        ]);
        known.extend((1..=3).map(|n| (format!("external{n}"), format!("{name}-{n}"))));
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
            let bearer = match bearer {
                Bearer::Other(word) => self.known.get(*word).map(|token| Bearer::Other(token)),
                plain => Some(*plain),
            };
            let Some((bearer, document)) = bearer.zip(self.filled(template)) else {
                let cause = "an earlier probe did not get what this one needs";
                return Ok(Err(cause.into()));
            };
            let is_mutation = document.starts_with("mutation");
            self.has_written |= is_mutation;
            if document.contains("createExternalUser") {
                let (_, rest) = document.split_once("externalUserId: ").unwrap_or_default();
                self.uncertain_user = rest.split(',').next().map(String::from);
            }
            let answer = self.remote.send(bearer, &document, json!({})).await?;
            if let Some(outage) = answer.outage() {
                self.met_outage = true;
                self.mutation_failed = is_mutation;
                return Ok(Err(format!("the server failed with {outage}")));
            }
            if bearer == Bearer::Master {
                answer.check()?;
            }
            self.uncertain_user = None;
            shapes.push(shape::of(&answer, template, &self.known));
            self.keep(&answer.body["data"], &document);
        }
        Ok(Ok(shapes))
    }

    /// In one pass, so that a server's own text is never taken for a word.
    fn filled(&self, template: &str) -> Option<String> {
        let mut parts = template.split(['<', '>']);
        let mut document = parts.next()?.to_owned();
        while let Some(word) = parts.next() {
            document += &json!(self.known.get(word)?).to_string();
            document += parts.next()?;
        }
        Some(document)
    }

    fn keep(&mut self, data: &Value, document: &str) {
        let fields = data.as_object().into_iter().flatten();
        for (name, root) in fields.filter(|(name, _)| document.contains(*name)) {
            for (kind, pointer) in KEPT {
                if let Some(value) = root.pointer(pointer).and_then(Value::as_str) {
                    let earlier = self.known.keys().filter(|word| word.starts_with(kind));
                    let word = format!("{kind}{}", earlier.count() + 1);
                    self.known.insert(word, value.into());
                }
            }
            if name == "createExternalUser" {
                self.users.extend(root["userId"].as_str().map(String::from));
            } else if name == "removeExternalUser" && root.is_object() {
                let is_named = |id: &String| document.contains(&json!(id).to_string());
                self.users.retain(|id| !is_named(id));
            }
        }
    }
}
