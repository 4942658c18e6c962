//! What `compare` found, for a terminal and for a program.

use std::fmt;

use serde::Serialize;

use super::baseline::Baseline;
use super::schemas::{Difference, Effect};
use super::trial::Observed;

#[derive(Serialize)]
pub struct Report {
    pub version: &'static str,
    /// Null if the server has introspection off.
    pub schema: Option<Vec<Difference>>,
    pub probes: Vec<Finding>,
}

#[derive(Serialize)]
pub struct Finding {
    pub name: &'static str,
    pub rule: &'static str,
    #[serde(flatten)]
    pub verdict: Verdict,
    /// Whether the baseline lists this difference.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub known: bool,
}

#[derive(Serialize)]
#[serde(tag = "result", rename_all = "camelCase")]
pub enum Verdict {
    Same,
    Different {
        here: Vec<String>,
        there: Vec<String>,
    },
    Unknown {
        cause: String,
    },
}

impl Verdict {
    pub fn of(here: Observed, there: Observed) -> Self {
        match (here, there) {
            (Ok(here), Ok(there)) if here == there => Self::Same,
            (Ok(here), Ok(there)) => Self::Different { here, there },
            (Err(cause), _) | (_, Err(cause)) => Self::Unknown { cause },
        }
    }
}

impl Report {
    pub fn accept(&mut self, baseline: &Baseline) {
        for difference in self.schema.iter_mut().flatten() {
            difference.known |= baseline.lists(difference);
        }
        for finding in &mut self.probes {
            finding.known =
                matches!(finding.verdict, Verdict::Different { .. }) && baseline.lists(finding);
        }
    }

    /// How many differences are not known, and how many probes could not tell.
    pub fn counts(&self) -> (usize, usize) {
        let schema = self.schema.iter().flatten();
        let mut differences = schema.filter(|difference| !difference.known).count();
        let mut unknown = 0;
        for finding in &self.probes {
            match finding.verdict {
                Verdict::Different { .. } if !finding.known => differences += 1,
                Verdict::Unknown { .. } => unknown += 1,
                _ => {}
            }
        }
        (differences, unknown)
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
        for finding in &self.probes {
            let Finding { name, rule, .. } = finding;
            match &finding.verdict {
                Verdict::Same => writeln!(f, "  same     {name}")?,
                Verdict::Unknown { cause } => writeln!(f, "  unknown  {name}: {cause}")?,
                Verdict::Different { .. } if finding.known => writeln!(f, "  known    {name}")?,
                Verdict::Different { here, there } => {
                    writeln!(f, "  DIFFERS  {name}: {rule}")?;
                    for (here, there) in here.iter().zip(there).filter(|(a, b)| a != b) {
                        writeln!(f, "           here   {here}\n           there  {there}")?;
                    }
                }
            }
        }
        let (differences, unknown) = self.counts();
        writeln!(f, "\nDifferences: {differences}. Unknown: {unknown}.")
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
