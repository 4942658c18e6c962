//! What `compare` found, for a terminal and for a program.

use std::fmt;

use serde::Serialize;

use super::baseline::Baseline;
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
    /// Whether the baseline lists this difference.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    known: bool,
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
            known: false,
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

    pub fn accept(&mut self, baseline: &Baseline) {
        for difference in self.schema.iter_mut().flatten() {
            difference.known |= baseline.lists(difference);
        }
        for finding in &mut self.probes {
            finding.known =
                matches!(finding.verdict, Verdict::Different { .. }) && baseline.lists(finding);
        }
    }

    /// Those that are not known.
    pub fn differences(&self) -> usize {
        let in_schema = self
            .schema
            .iter()
            .flatten()
            .filter(|difference| !difference.known);
        let probes = self.probes.iter().filter(|finding| !finding.known);
        in_schema.count()
            + probes
                .filter(|finding| matches!(finding.verdict, Verdict::Different { .. }))
                .count()
    }

    pub fn unknown(&self) -> usize {
        let probes = self.probes.iter();
        probes
            .filter(|finding| matches!(finding.verdict, Verdict::Unknown { .. }))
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
            known,
        } in &self.probes
        {
            match verdict {
                Verdict::Same => writeln!(f, "  same     {name}")?,
                Verdict::Unknown { cause } => writeln!(f, "  unknown  {name}: {cause}")?,
                Verdict::Different { .. } if *known => writeln!(f, "  known    {name}")?,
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
    let heading_of = |difference: &Difference| match difference.effect {
        _ if difference.known => "Known, and not counted",
        Effect::PassesHereFailsThere => "A test can pass here and fail there",
        Effect::EitherWay => "A test can pass on either side and fail on the other",
        Effect::FailsHerePassesThere => "A test can fail here and pass there",
    };
    let mut sorted: Vec<_> = differences.iter().collect();
    sorted.sort_by_key(|difference| (difference.known, difference.effect));
    for group in sorted.chunk_by(|one, next| heading_of(one) == heading_of(next)) {
        writeln!(f, "  {}:", heading_of(group[0]))?;
        for Difference {
            path, here, there, ..
        } in group
        {
            let [here, there] = [here, there].map(|side| side.as_deref().unwrap_or("absent"));
            writeln!(f, "    {path}: {here} here, {there} there")?;
        }
    }
    Ok(())
}
