//! How a check ends, and what a failure says.

use super::one_or_many;
use super::rules::{missing, type_of};
use crate::tray::json::Value;

/// A value that breaks no rule is valid for sure, unless a rule could not be checked. `not` and
/// `oneOf` need the difference, so that they never refuse what may be valid.
#[derive(Clone, Copy, PartialEq, PartialOrd, Eq, Ord)]
pub enum Fit {
    Maybe,
    Sure,
}

pub enum Stop<'a> {
    Failed(Failure<'a>),
    TooCostly,
}

pub type Verdict<'a> = Result<Fit, Stop<'a>>;

/// Most failures are of one branch among several, so the message is written only at the end.
pub struct Failure<'a> {
    keyword: &'a str,
    rule: &'a Value,
    value: &'a Value,
    /// The keys and indexes that lead to the value, innermost first.
    pub path: Vec<String>,
}

/// The worst fit, or the first failure.
pub fn all<'a>(verdicts: impl Iterator<Item = Verdict<'a>>) -> Verdict<'a> {
    let mut worst = Fit::Sure;
    for verdict in verdicts {
        worst = worst.min(verdict?);
    }
    Ok(worst)
}

pub fn sure(holds: bool) -> Option<Fit> {
    holds.then_some(Fit::Sure)
}

pub fn require<'a>(
    holds: bool,
    keyword: &'a str,
    rule: &'a Value,
    value: &'a Value,
) -> Verdict<'a> {
    sure(holds).ok_or_else(|| failed(keyword, rule, value))
}

pub fn failed<'a>(keyword: &'a str, rule: &'a Value, value: &'a Value) -> Stop<'a> {
    Stop::Failed(Failure {
        keyword,
        rule,
        value,
        path: Vec::new(),
    })
}

impl Failure<'_> {
    pub fn describe(&self) -> String {
        let listed = || one_or_many(self.rule).iter();
        let cause = match self.keyword {
            "required" => {
                let names: Vec<_> = missing(self.rule, self.value)
                    .map(|name| format!("'{name}'"))
                    .collect();
                format!("missing properties {}", names.join(", "))
            }
            "type" => {
                let names: Vec<_> = listed()
                    .filter_map(Value::as_str)
                    .filter(|name| !name.is_empty())
                    .collect();
                format!(
                    "want {}, but got {}",
                    names.join(" or "),
                    type_of(self.value)
                )
            }
            "enum" => {
                let allowed: Vec<_> = listed().take(20).map(Value::to_string).collect();
                format!("value must be one of {}", allowed.join(", "))
            }
            "anyOf" | "oneOf" => "it must fit one of the allowed forms".into(),
            "false" => "it is not allowed".into(),
            keyword => format!("it does not meet {keyword}"),
        };
        if self.path.is_empty() {
            return cause;
        }
        let keys: Vec<_> = self.path.iter().rev().map(String::as_str).collect();
        format!("at /{}: {cause}", keys.join("/"))
    }
}
