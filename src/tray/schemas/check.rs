//! Checks a value against a schema, within a bound on the work.
//!
//! This is not a crate because none bounds a check's work, which a small schema can make endless. The
//! `jsonschema` crate also refuses schemas that real connectors have, and two of the benchmark's
//! schemas exhaust its memory.

use std::iter::repeat;
use std::time::Instant;

use ahash::HashSet;
use parking_lot::Mutex;

use super::rules::{fields, has_type, number_keyword, within_count};
use super::verdict::Test;
use super::verdict::Verdict::{self, Invalid, Unknown, Valid};
use super::{Schema, one_or_many, resolve};
use crate::limits;
use crate::tray::json::{self, Value};

/// Deeper than this, a schema is following its own references without reading the value.
const DEEPEST: usize = 8 * limits::NESTING;

/// When a check must be done with its patterns, and which of them it came to last.
pub struct Timer {
    pub deadline: Instant,
    pub pattern: Mutex<String>,
}

impl Timer {
    pub fn too_slow(&self) -> String {
        format!(
            "the pattern /{:.200}/ is over the mock's limit of 1 second, on this value or on an \
             earlier one that it is still matching; simplify the pattern",
            self.pattern.lock()
        )
    }
}

/// `None` if that takes more steps than it has, or comes to a pattern without a timer. An error says which
/// rule the value breaks.
pub fn check(
    root: &Schema,
    value: &Value,
    steps: usize,
    timer: Option<&Timer>,
) -> Option<Result<(), String>> {
    let mut checker = Checker {
        root,
        timer,
        steps_left: steps,
        depth: 0,
        is_late: false,
    };
    match checker.schema(&root.declared, value) {
        _ if checker.is_late => timer.map(Timer::too_slow).map(Err),
        _ if checker.steps_left == 0 => None,
        Valid | Unknown => Some(Ok(())),
        Invalid(failure) => Some(Err(failure.describe())),
    }
}

struct Checker<'a> {
    root: &'a Schema,
    timer: Option<&'a Timer>,
    /// Once these are gone, every schema fails at once, so that the check ends soon.
    steps_left: usize,
    depth: usize,
    is_late: bool,
}

impl<'a> Checker<'a> {
    fn spend(&mut self, steps: usize) {
        self.steps_left = self.steps_left.saturating_sub(steps);
    }

    fn schema(&mut self, schema: &'a Value, value: &Value) -> Verdict<'a> {
        self.spend(1);
        let test = |keyword, rule| Test {
            keyword,
            rule,
            schema,
            value,
        };
        let keywords = match schema {
            _ if self.steps_left == 0 => return test("false", schema).passes_if(false),
            Value::Bool(is_allowed) => return test("false", schema).passes_if(*is_allowed),
            Value::Object(keywords) if self.depth < DEEPEST => keywords,
            _ => return Unknown,
        };
        self.spend(keywords.len());
        self.depth += 1;
        let verdict = match schema["$ref"].as_str() {
            // The keywords beside a reference do not count.
            Some(reference) => self.follow(reference, value),
            None => Verdict::all(fields(schema).map(|(key, rule)| self.keyword(test(key, rule)))),
        };
        self.depth -= 1;
        verdict
    }

    fn follow(&mut self, reference: &str, value: &Value) -> Verdict<'a> {
        self.spend(reference.len() / 4);
        match resolve(&self.root.declared, reference) {
            Some(target) => self.schema(target, value),
            None => Unknown,
        }
    }

    fn keyword(&mut self, test: Test<'a, '_>) -> Verdict<'a> {
        let Test { rule, value, .. } = test;
        let listed = one_or_many(rule);
        match test.keyword {
            "type" => {
                let fits = |name| has_type(value, name, self.root.findings.is_after_draft_4);
                test.passes_if(rule == "" || listed.iter().any(fits))
            }
            "const" => test.passes_if(self.is_among(std::slice::from_ref(rule), value)),
            "enum" => test.passes_if(self.is_among(listed, value)),
            "allOf" => Verdict::all(listed.iter().map(|one| self.schema(one, value))),
            "anyOf" => Verdict::any(test, listed.iter().map(|one| self.schema(one, value))),
            "oneOf" => self.one_of(test),
            "not" => match self.schema(rule, value) {
                Valid => Invalid(test.failure()),
                Unknown => Unknown,
                Invalid(_) => Valid,
            },
            "if" => {
                let branch = match self.schema(rule, value) {
                    Valid => test.schema.get("then"),
                    Unknown => return Unknown,
                    Invalid(_) => test.schema.get("else"),
                };
                branch.map_or(Valid, |branch| self.schema(branch, value))
            }
            _ => match value {
                Value::Number(number) => number_keyword(test, number),
                Value::String(text) => self.text_keyword(test, text.as_str()),
                Value::Array(items) => self.list_keyword(test, items),
                Value::Object(fields) => self.object_keyword(test, fields.len()),
                Value::Null | Value::Bool(_) => Valid,
            },
        }
    }

    fn is_among(&mut self, allowed: &[Value], value: &Value) -> bool {
        let index = allowed.iter().position(|one| json::same(one, value));
        let compared = index.map_or(allowed.len(), |index| index + 1);
        // A comparison of texts or numbers is much quicker than a step.
        let size = if value.is_array() || value.is_object() {
            value.to_string().len()
        } else {
            1
        };
        self.spend(compared.saturating_mul(size) / 8);
        index.is_some()
    }

    fn one_of(&mut self, test: Test<'a, '_>) -> Verdict<'a> {
        let mut valid = 0;
        let mut unknown = 0;
        for branch in one_or_many(test.rule) {
            match self.schema(branch, test.value) {
                Valid => valid += 1,
                Unknown => unknown += 1,
                Invalid(_) => {}
            }
        }
        if unknown > 0 && valid <= 1 {
            Unknown
        } else {
            test.passes_if(valid == 1)
        }
    }

    fn text_keyword(&mut self, test: Test<'a, '_>, text: &str) -> Verdict<'a> {
        match (test.keyword, test.rule.as_str()) {
            ("minLength" | "maxLength", _) => {
                self.spend(text.len() / 256);
                within_count(test, text.chars().count())
            }
            ("pattern", Some(pattern)) => self.matches(test, pattern, text),
            _ => Valid,
        }
    }

    fn matches(&mut self, test: Test<'a, '_>, source: &str, text: &str) -> Verdict<'a> {
        self.spend(1);
        let Some(Some(pattern)) = self.root.findings.patterns.get(source) else {
            return Unknown;
        };
        let mut found = None;
        if let Some(timer) = self.timer.filter(|_| self.steps_left > 0) {
            source.clone_into(&mut timer.pattern.lock());
            found = pattern.matches(text, timer.deadline);
            self.is_late = found.is_none();
        }
        if found.is_none() {
            self.steps_left = 0;
        }
        test.passes_if(found == Some(true))
    }

    fn list_keyword(&mut self, test: Test<'a, '_>, items: &[Value]) -> Verdict<'a> {
        match (test.keyword, test.rule) {
            ("minItems" | "maxItems", _) => within_count(test, items.len()),
            ("uniqueItems", Value::Bool(true)) => {
                let texts: HashSet<_> = items.iter().map(json::canonical).collect();
                self.spend(items.len() + texts.iter().map(String::len).sum::<usize>());
                test.passes_if(texts.len() == items.len())
            }
            ("contains", schema) => {
                Verdict::any(test, items.iter().map(|item| self.schema(schema, item)))
            }
            ("items", Value::Array(schemas)) => self.items_from(0, schemas, items),
            ("items", schema) => match test.schema["prefixItems"].as_array() {
                // In draft 2020-12, `items` is about those that follow.
                Some(prefix) if self.root.findings.is_newer => Verdict::all([
                    Unknown,
                    self.items_from(prefix.len(), repeat(schema), items),
                ]),
                _ => self.items_from(0, repeat(schema), items),
            },
            ("additionalItems", schema) => match test.schema["items"].as_array() {
                Some(covered) => self.items_from(covered.len(), repeat(schema), items),
                None => Valid,
            },
            _ => Valid,
        }
    }

    fn items_from(
        &mut self,
        first: usize,
        schemas: impl IntoIterator<Item = &'a Value>,
        items: &[Value],
    ) -> Verdict<'a> {
        let pairs = items.iter().enumerate().skip(first).zip(schemas);
        Verdict::all(pairs.map(|((index, item), schema)| self.schema(schema, item).under(index)))
    }

    fn object_keyword(&mut self, test: Test<'a, '_>, count: usize) -> Verdict<'a> {
        match test.keyword {
            "minProperties" | "maxProperties" => within_count(test, count),
            "required" => self.has_all(test),
            "properties"
            | "patternProperties"
            | "additionalProperties"
            | "propertyNames"
            | "dependencies" => Verdict::all(
                fields(test.value).map(|(name, field)| self.property(test, name, field)),
            ),
            _ => Valid,
        }
    }

    fn property(&mut self, test: Test<'a, '_>, name: &str, field: &Value) -> Verdict<'a> {
        self.spend(1);
        match (test.keyword, test.rule.get(name)) {
            _ if self.steps_left == 0 => test.passes_if(false),
            ("properties", Some(schema)) => self.schema(schema, field).under(name),
            ("patternProperties", _) => Verdict::all(fields(test.rule).map(|(pattern, schema)| {
                match self.matches(test, pattern, name) {
                    Valid => self.schema(schema, field).under(name),
                    Unknown => Unknown,
                    Invalid(_) => Valid,
                }
            })),
            ("additionalProperties", _) if test.schema["properties"].get(name).is_none() => {
                let patterns = fields(&test.schema["patternProperties"]);
                let matches = patterns.map(|(pattern, _)| self.matches(test, pattern, name));
                match Verdict::any(test, matches) {
                    Invalid(_) => self.schema(test.rule, field).under(name),
                    declared => declared,
                }
            }
            ("propertyNames", _) => match self.schema(test.rule, &name.into()) {
                Invalid(_) => Invalid(test.failure()),
                other => other,
            },
            ("dependencies", Some(rule @ Value::Array(_))) => self.has_all(Test { rule, ..test }),
            ("dependencies", Some(schema)) => self.schema(schema, test.value),
            _ => Valid,
        }
    }

    /// The rule is a list of names.
    fn has_all(&mut self, test: Test<'a, '_>) -> Verdict<'a> {
        self.spend(one_or_many(test.rule).len());
        let names = test.rule.as_array().into_iter().flatten();
        let names = names.filter_map(Value::as_str);
        let mut failure = test.failure();
        failure
            .missing
            .extend(names.filter(|name| test.value.get(*name).is_none()));
        if failure.missing.is_empty() {
            Valid
        } else {
            Invalid(failure)
        }
    }
}
