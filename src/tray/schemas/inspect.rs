//! Finds the mistakes in a schema, and compiles its patterns, when its seed is read.

use std::sync::Arc;

use ahash::HashMap;

use super::patterns::Pattern;
use super::rules::fields;
use super::{one_or_many, resolve};
use crate::limits;
use crate::tray::json::Value;

/// Some of Tray's own schemas have an empty name among their types.
const TYPES: [&str; 8] = [
    "array", "boolean", "integer", "null", "number", "object", "string", "",
];
const COUNTS: [&str; 6] = [
    "minLength",
    "maxLength",
    "minItems",
    "maxItems",
    "minProperties",
    "maxProperties",
];
const HOLD_SCHEMAS: [&str; 7] = [
    "items",
    "additionalItems",
    "additionalProperties",
    "allOf",
    "anyOf",
    "oneOf",
    "not",
];
const HOLD_NAMED_SCHEMAS: [&str; 3] = ["properties", "patternProperties", "dependencies"];
/// Draft 4 ignores these, so a mistake under one is only a warning.
const NEWER: [&str; 5] = ["contains", "propertyNames", "if", "then", "else"];

#[derive(Debug, Default)]
pub struct Findings {
    /// By their text, with `None` for one that cannot be checked.
    pub patterns: HashMap<String, Option<Arc<Pattern>>>,
    /// Whether it declares a draft after 7.
    pub is_newer: bool,
    pub is_after_draft_4: bool,
    /// About the parts that cannot be checked.
    pub warnings: Vec<String>,
}

pub fn inspect(root: &Value) -> Result<Findings, String> {
    if !root.is_object() {
        return Err("a schema has keys with values, such as `type: object`".into());
    }
    let mut inspector = Inspector {
        root,
        references: Vec::new(),
        parts: 0,
        newer: Vec::new(),
        findings: Findings::default(),
    };
    inspector.schema(root, "", 0)?;
    while let Some((place, schema)) = inspector.newer.pop() {
        if let Err(mistake) = inspector.schema(schema, &place, 0) {
            let warning = format!("{mistake}, so {place} may not be checked");
            inspector.findings.warnings.push(warning);
            break;
        }
    }
    Ok(inspector.findings)
}

struct Inspector<'a> {
    root: &'a Value,
    /// The references that led to the current schema.
    references: Vec<&'a str>,
    parts: usize,
    /// What the newer keywords hold, with its place. It is inspected last.
    newer: Vec<(String, &'a Value)>,
    findings: Findings,
}

impl<'a> Inspector<'a> {
    fn schema(&mut self, schema: &'a Value, place: &str, depth: usize) -> Result<(), String> {
        self.parts += 1;
        if depth > limits::SCHEMA_NESTING || self.parts > limits::SCHEMA_PARTS {
            return Err(format!(
                "the schema is over the limit of {} levels or {} parts",
                limits::SCHEMA_NESTING,
                limits::SCHEMA_PARTS
            ));
        }
        if !(schema.is_object() || schema.is_boolean()) {
            return Err(invalid(place, "a schema"));
        }
        self.note_draft(schema["$schema"].as_str().unwrap_or_default());
        if let Some(reference) = schema["$ref"].as_str() {
            return self.follow(reference, depth);
        }
        for (keyword, value) in fields(schema) {
            self.keyword(keyword, value, &format!("{place}/{keyword}"), depth)?;
        }
        Ok(())
    }

    fn note_draft(&mut self, address: &str) {
        let later = ["draft-06", "draft-07", "2019-09", "2020-12"];
        self.findings.is_after_draft_4 |= later.iter().any(|draft| address.contains(draft));
        let mut newer = ["2019-09", "2020-12"].into_iter();
        if let Some(draft) = newer.find(|draft| address.contains(draft))
            && !self.findings.is_newer
        {
            self.findings.is_newer = true;
            self.findings.warnings.push(format!(
                "the schema is of draft {draft}, but is read as draft 7, so newer keywords such as \
                 prefixItems and unevaluatedProperties are not checked"
            ));
        }
    }

    fn follow(&mut self, reference: &'a str, depth: usize) -> Result<(), String> {
        if self.references.contains(&reference) {
            return Ok(());
        }
        let Some(target) = resolve(self.root, reference) else {
            let cause = match reference.strip_prefix('#') {
                Some(pointer) if pointer.starts_with('/') => "is not in this schema",
                Some(_) => {
                    "names an anchor, and the mock follows only pointers such as #/definitions/name"
                }
                None => "is not in this schema: none is fetched, and the mock follows no $id",
            };
            return Err(format!("the $ref {reference:?} {cause}"));
        };
        self.references.push(reference);
        for schema in one_or_many(target) {
            self.schema(schema, &reference[1..], depth + 1)?;
        }
        self.references.pop();
        Ok(())
    }

    fn keyword(
        &mut self,
        keyword: &str,
        value: &'a Value,
        place: &str,
        depth: usize,
    ) -> Result<(), String> {
        if let Some(wanted) = wrong_kind(keyword, value) {
            return Err(invalid(place, wanted));
        }
        if HOLD_SCHEMAS.contains(&keyword) {
            for schema in one_or_many(value) {
                self.schema(schema, place, depth + 1)?;
            }
        } else if HOLD_NAMED_SCHEMAS.contains(&keyword) {
            for (name, schema) in fields(value) {
                let place = format!("{place}/{name}");
                if keyword == "patternProperties" {
                    self.pattern(name, &place);
                }
                if !(keyword == "dependencies" && schema.is_array()) {
                    self.schema(schema, &place, depth + 1)?;
                }
            }
        } else if NEWER.contains(&keyword) {
            self.newer.push((place.into(), value));
        } else if let ("pattern", Some(pattern)) = (keyword, value.as_str()) {
            self.pattern(pattern, place);
        }
        Ok(())
    }

    fn pattern(&mut self, pattern: &str, place: &str) {
        if self.findings.patterns.contains_key(pattern) {
            return;
        }
        let compiled = Pattern::of(pattern).map_err(|cause| {
            let start: String = pattern.chars().take(200).collect();
            let warning = format!("the pattern {start:?} at {place} {cause}, so it is not checked");
            self.findings.warnings.push(warning);
        });
        self.findings.patterns.insert(pattern.into(), compiled.ok());
    }
}

/// What a keyword must hold, if it holds something else. Tray's schemas also have `required: true`.
fn wrong_kind(keyword: &str, value: &Value) -> Option<&'static str> {
    let is_type = |name: &Value| name.as_str().is_some_and(|name| TYPES.contains(&name));
    let number = value.as_f64();
    let all = |is_right: &dyn Fn(&Value) -> bool| one_or_many(value).iter().all(is_right);
    let is_count = number.is_some_and(|number| number >= 0.0 && number.fract() == 0.0);
    let is_bound = value.is_number() || value.is_boolean();
    Some(match keyword {
        "type" if !all(&is_type) => "array, boolean, integer, null, number, object or string",
        "enum" | "allOf" | "anyOf" | "oneOf" if !value.is_array() => "a list",
        "required" if value.is_array() && !all(&Value::is_string) => "a list of names",
        "pattern" if !value.is_string() => "text",
        "minimum" | "maximum" if !value.is_number() => "a number",
        "exclusiveMinimum" | "exclusiveMaximum" if !is_bound => "a number, true or false",
        "multipleOf" if number.is_none_or(|number| number <= 0.0) => "a number above 0",
        "uniqueItems" if !value.is_boolean() => "true or false",
        _ if COUNTS.contains(&keyword) && !is_count => "a whole number from 0",
        _ if HOLD_NAMED_SCHEMAS.contains(&keyword) && !value.is_object() => "keys with values",
        _ => return None,
    })
}

fn invalid(place: &str, wanted: &str) -> String {
    format!("the schema is not valid: at {place}: it must be {wanted}")
}
