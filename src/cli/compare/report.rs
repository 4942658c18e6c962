//! What `compare` found, for a terminal and for a program.

use std::fmt;

use serde::Serialize;

use super::probes::Probe;
use super::schemas::{Difference, Effect};
use super::trial::Observed;

#[derive(Serialize)]
pub struct Report {
    version: &'static str,
    /// Null if the server has introspection off.
    schema: Option<Vec<Difference>>,
    pub probes: Vec<Finding>,
}

#[derive(Serialize)]
pub struct Finding {
    name: &'static str,
    rule: &'static str,
    #[serde(flatten)]
    verdict: Verdict,
}

#[derive(Serialize)]
#[serde(tag = "result", rename_all = "camelCase")]
enum Verdict {
    Same,
    Different {
        here: Vec<String>,
        there: Vec<String>,
    },
    Unknown {
        cause: String,
    },
}

impl Finding {
    pub fn new(probe: &Probe, here: Observed, there: Observed) -> Self {
        let verdict = match (here, there) {
            (Ok(here), Ok(there)) if here == there => Verdict::Same,
            (Ok(here), Ok(there)) => Verdict::Different { here, there },
            (Err(cause), _) | (_, Err(cause)) => Verdict::Unknown { cause },
        };
        let name = probe.name;
        let rule = probe.rule;
        Self {
            name,
            rule,
            verdict,
        }
    }
}

impl Report {
    pub fn new(schema: Option<Vec<Difference>>) -> Self {
        let version = env!("CARGO_PKG_VERSION");
        let probes = Vec::new();
        Self {
            version,
            schema,
            probes,
        }
    }

    pub fn differences(&self) -> usize {
        self.schema.as_ref().map_or(0, Vec::len)
            + self.count(|verdict| matches!(verdict, Verdict::Different { .. }))
    }

    pub fn unknown(&self) -> usize {
        self.count(|verdict| matches!(verdict, Verdict::Unknown { .. }))
    }

    fn count(&self, matches: fn(&Verdict) -> bool) -> usize {
        self.probes
            .iter()
            .filter(|finding| matches(&finding.verdict))
            .count()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "tray-mock {} (here) against the server (there)\n\nSchema",
            self.version
        )?;
        match self.schema.as_deref() {
            None => writeln!(f, "  Not compared: the server has introspection off.")?,
            Some([]) => writeln!(f, "  The same.")?,
            Some(differences) => write_schema(f, differences)?,
        }
        writeln!(f, "\nRules, as docs/fidelity.md has them")?;
        for Finding {
            name,
            rule,
            verdict,
        } in &self.probes
        {
            match verdict {
                Verdict::Same => writeln!(f, "  same     {name}")?,
                Verdict::Unknown { cause } => writeln!(f, "  unknown  {name}: {cause}")?,
                Verdict::Different { here, there } => {
                    writeln!(f, "  DIFFERS  {name}: {rule}")?;
                    for (here, there) in here.iter().zip(there).filter(|(a, b)| a != b) {
                        writeln!(f, "           here   {here}\n           there  {there}")?;
                    }
                }
            }
        }
        writeln!(
            f,
            "\nDifferences: {}. Unknown: {}.",
            self.differences(),
            self.unknown()
        )
    }
}

fn write_schema(f: &mut fmt::Formatter<'_>, differences: &[Difference]) -> fmt::Result {
    for (effect, heading) in [
        (
            Effect::PassesHereFailsThere,
            "A test can pass here and fail there",
        ),
        (
            Effect::EitherWay,
            "A test can pass on either side and fail on the other",
        ),
        (
            Effect::FailsHerePassesThere,
            "A test can fail here and pass there",
        ),
    ] {
        for (index, difference) in differences
            .iter()
            .filter(|difference| difference.effect == effect)
            .enumerate()
        {
            if index == 0 {
                writeln!(f, "  {heading}:")?;
            }
            let [here, there] = [&difference.here, &difference.there]
                .map(|side| side.as_deref().unwrap_or("absent"));
            writeln!(f, "    {}: {here} here, {there} there", difference.path)?;
        }
    }
    Ok(())
}
