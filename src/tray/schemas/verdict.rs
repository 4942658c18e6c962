//! What a check finds, and what a failure says.

use super::one_or_many;
use crate::tray::json::{Value, type_name};

pub enum Verdict<'a> {
    Valid,
    /// The value breaks no rule that could be checked, but some rule could not be. `not` and `oneOf`
    /// need this case, so that they never refuse what may be valid.
    Unknown,
    Invalid(Failure<'a>),
}

/// Most failures are of one branch among several, so the message is written only at the end.
pub struct Failure<'a> {
    keyword: &'a str,
    rule: &'a Value,
    found_type: &'static str,
    /// For `required`.
    pub missing: Vec<&'a str>,
    /// The keys and indexes that lead to the value, innermost first.
    pub path: Vec<String>,
}

/// One keyword of a schema, with the value that it is applied to.
#[derive(Clone, Copy)]
pub struct Test<'a, 'v> {
    pub keyword: &'a str,
    /// What the keyword holds.
    pub rule: &'a Value,
    /// The schema that it stands in.
    pub schema: &'a Value,
    pub value: &'v Value,
}

impl<'a> Test<'a, '_> {
    pub fn failure(self) -> Failure<'a> {
        Failure {
            keyword: self.keyword,
            rule: self.rule,
            found_type: type_name(self.value),
            missing: Vec::new(),
            path: Vec::new(),
        }
    }

    pub fn passes_if(self, holds: bool) -> Verdict<'a> {
        if holds {
            Verdict::Valid
        } else {
            Verdict::Invalid(self.failure())
        }
    }
}

impl<'a> Verdict<'a> {
    /// For rules that must all hold. After a failure, the next is not checked.
    pub fn all(verdicts: impl IntoIterator<Item = Self>) -> Self {
        let mut worst = Self::Valid;
        for verdict in verdicts {
            match verdict {
                Self::Valid => {}
                Self::Unknown => worst = verdict,
                Self::Invalid(_) => return verdict,
            }
        }
        worst
    }

    /// For rules of which one must hold. After one that holds, the next is not checked.
    pub fn any(test: Test<'a, '_>, verdicts: impl IntoIterator<Item = Self>) -> Self {
        let mut best = test.passes_if(false);
        for verdict in verdicts {
            match verdict {
                Self::Valid => return verdict,
                Self::Unknown => best = verdict,
                Self::Invalid(_) => {}
            }
        }
        best
    }

    /// Places a failure under a key or an index of the enclosing value.
    pub fn under(mut self, key: impl ToString) -> Self {
        if let Self::Invalid(failure) = &mut self {
            failure.path.push(key.to_string());
        }
        self
    }
}

impl Failure<'_> {
    pub fn describe(&self) -> String {
        let listed = || one_or_many(self.rule).iter();
        let cause = match self.keyword {
            "required" | "dependencies" => {
                format!("missing properties '{}'", self.missing.join("', '"))
            }
            "type" => {
                let names: Vec<_> = listed()
                    .filter_map(Value::as_str)
                    .filter(|name| !name.is_empty())
                    .collect();
                format!("want {}, but got {}", names.join(" or "), self.found_type)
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
