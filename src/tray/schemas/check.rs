//! Checks a value against a schema, within a bound on the work.

use ahash::{HashMap, HashSet};

use super::patterns::{self, Compiled};
use super::rules::{fields, has_type, missing, number_keyword, within_count};
use super::verdict::{Fit, Stop, Verdict, all, failed, require, sure};
use super::{one_or_many, resolve};
use crate::limits;
use crate::tray::json::{self, Value};

/// Deeper than this, a schema is following its own references without reading the value.
const DEEPEST: usize = 8 * limits::NESTING;

pub fn check(root: &Value, value: &Value) -> Result<(), String> {
    let mut checker = Checker {
        root,
        steps_left: limits::SCHEMA_STEPS,
        depth: 0,
        patterns: HashMap::default(),
    };
    match checker.schema(root, value) {
        Ok(_) => Ok(()),
        Err(Stop::Failed(failure)) => Err(failure.describe()),
        Err(Stop::TooCostly) => Err(format!(
            "checking it is over the mock's limit of {} steps; simplify the schema or its patterns",
            limits::SCHEMA_STEPS
        )),
    }
}

struct Checker<'a> {
    root: &'a Value,
    steps_left: usize,
    depth: usize,
    patterns: HashMap<&'a str, Compiled>,
}

impl<'a> Checker<'a> {
    fn spend(&mut self, steps: usize) -> Result<(), Stop<'a>> {
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Stop::TooCostly)?;
        Ok(())
    }

    fn schema(&mut self, schema: &'a Value, value: &'a Value) -> Verdict<'a> {
        let keywords = match schema {
            Value::Object(keywords) if self.depth < DEEPEST => keywords,
            Value::Bool(is_allowed) => {
                return self
                    .spend(1)
                    .and(require(*is_allowed, "false", schema, value));
            }
            _ => return self.spend(1).map(|()| Fit::Maybe),
        };
        self.spend(1 + keywords.len())?;
        self.depth += 1;
        let verdict = match schema["$ref"].as_str() {
            // The keywords beside a reference do not count.
            Some(reference) => self.follow(reference, value),
            None => all(keywords
                .iter()
                .map(|(keyword, rule)| self.keyword(keyword.as_str(), rule, schema, value))),
        };
        self.depth -= 1;
        verdict
    }

    fn follow(&mut self, reference: &str, value: &'a Value) -> Verdict<'a> {
        self.spend(reference.len() / 4)?;
        match resolve(self.root, reference) {
            Some(target) => self.schema(target, value),
            None => Ok(Fit::Maybe),
        }
    }

    /// As `schema`, but a failure is `None`.
    fn try_schema(&mut self, schema: &'a Value, value: &'a Value) -> Result<Option<Fit>, Stop<'a>> {
        match self.schema(schema, value) {
            Ok(fit) => Ok(Some(fit)),
            Err(Stop::Failed(_)) => Ok(None),
            Err(Stop::TooCostly) => Err(Stop::TooCostly),
        }
    }

    /// As `schema`, for a part of the current value.
    fn part(&mut self, schema: &'a Value, part: &'a Value, key: impl ToString) -> Verdict<'a> {
        let mut verdict = self.schema(schema, part);
        if let Err(Stop::Failed(failure)) = &mut verdict {
            failure.path.push(key.to_string());
        }
        verdict
    }

    fn keyword(
        &mut self,
        keyword: &'a str,
        rule: &'a Value,
        schema: &'a Value,
        value: &'a Value,
    ) -> Verdict<'a> {
        let fit = match keyword {
            "type" => {
                sure(rule == "" || one_or_many(rule).iter().any(|name| has_type(value, name)))
            }
            "const" => sure(self.is_among(std::slice::from_ref(rule), value)?),
            "enum" => sure(self.is_among(one_or_many(rule), value)?),
            "allOf" => {
                return all(one_or_many(rule)
                    .iter()
                    .map(|branch| self.schema(branch, value)));
            }
            "anyOf" => self.best(one_or_many(rule).iter().map(|branch| (branch, value)))?,
            "oneOf" => self.one_of(one_or_many(rule), value)?,
            "not" => match self.try_schema(rule, value)? {
                Some(Fit::Sure) => None,
                Some(Fit::Maybe) => Some(Fit::Maybe),
                None => Some(Fit::Sure),
            },
            "if" => {
                let branch = match self.try_schema(rule, value)? {
                    Some(Fit::Sure) => schema.get("then"),
                    Some(Fit::Maybe) => return Ok(Fit::Maybe),
                    None => schema.get("else"),
                };
                return branch.map_or(Ok(Fit::Sure), |branch| self.schema(branch, value));
            }
            _ => match value {
                Value::Number(number) => number_keyword(keyword, rule, schema, number),
                Value::String(text) => self.text_keyword(keyword, rule, text.as_str())?,
                Value::Array(_) => return self.list_keyword(keyword, rule, schema, value),
                Value::Object(_) => return self.object_keyword(keyword, rule, schema, value),
                Value::Null | Value::Bool(_) => Some(Fit::Sure),
            },
        };
        fit.ok_or_else(|| failed(keyword, rule, value))
    }

    fn is_among(&mut self, allowed: &[Value], value: &Value) -> Result<bool, Stop<'a>> {
        let index = allowed.iter().position(|one| json::same(one, value));
        // A comparison of texts or numbers is much quicker than a step.
        let size = if value.is_array() || value.is_object() {
            value.to_string().len()
        } else {
            1
        };
        self.spend(
            index
                .map_or(allowed.len(), |index| index + 1)
                .saturating_mul(size)
                / 8,
        )?;
        Ok(index.is_some())
    }

    /// The best fit among pairs of a schema and a value.
    fn best(
        &mut self,
        pairs: impl Iterator<Item = (&'a Value, &'a Value)>,
    ) -> Result<Option<Fit>, Stop<'a>> {
        let mut best = None;
        for (schema, value) in pairs {
            best = best.max(self.try_schema(schema, value)?);
            if best == Some(Fit::Sure) {
                break;
            }
        }
        Ok(best)
    }

    fn one_of(&mut self, branches: &'a [Value], value: &'a Value) -> Result<Option<Fit>, Stop<'a>> {
        let mut sure_fits = 0;
        let mut may_fit = false;
        for branch in branches {
            match self.try_schema(branch, value)? {
                Some(Fit::Sure) => sure_fits += 1,
                Some(Fit::Maybe) => may_fit = true,
                None => {}
            }
        }
        Ok(if may_fit && sure_fits <= 1 {
            Some(Fit::Maybe)
        } else {
            sure(sure_fits == 1)
        })
    }

    fn text_keyword(
        &mut self,
        keyword: &str,
        rule: &'a Value,
        text: &str,
    ) -> Result<Option<Fit>, Stop<'a>> {
        match (keyword, rule.as_str()) {
            ("minLength" | "maxLength", _) => {
                self.spend(text.len() / 256)?;
                Ok(within_count(keyword, rule, text.chars().count()))
            }
            ("pattern", Some(pattern)) => self.matches(pattern, text),
            _ => Ok(Some(Fit::Sure)),
        }
    }

    fn matches(&mut self, pattern: &'a str, text: &str) -> Result<Option<Fit>, Stop<'a>> {
        let is_new = !self.patterns.contains_key(pattern);
        let regex = match self
            .patterns
            .entry(pattern)
            .or_insert_with(|| patterns::compile(pattern))
        {
            Compiled::Ready(regex) => regex,
            Compiled::Unsupported => return Ok(Some(Fit::Maybe)),
            Compiled::TooLarge => return Err(Stop::TooCostly),
        };
        // Compiling takes time and memory by the pattern's size, and matching time by both sizes.
        let size = regex.memory_usage();
        let compiling = if is_new { size / 2 } else { 0 };
        let steps = compiling + (1 + text.len()).saturating_mul(1 + size / 4096);
        self.steps_left = self.steps_left.checked_sub(steps).ok_or(Stop::TooCostly)?;
        Ok(sure(regex.is_match(text)))
    }

    fn list_keyword(
        &mut self,
        keyword: &'a str,
        rule: &'a Value,
        schema: &'a Value,
        list: &'a Value,
    ) -> Verdict<'a> {
        let items = one_or_many(list);
        let numbered = items.iter().enumerate();
        let fit = match (keyword, rule) {
            ("minItems" | "maxItems", _) => within_count(keyword, rule, items.len()),
            ("uniqueItems", Value::Bool(true)) => {
                let texts: HashSet<_> = items.iter().map(json::canonical).collect();
                self.spend(items.len() + texts.iter().map(String::len).sum::<usize>())?;
                sure(texts.len() == items.len())
            }
            ("contains", _) => self.best(items.iter().map(|item| (rule, item)))?,
            ("items", Value::Array(schemas)) => {
                return all(numbered
                    .zip(schemas)
                    .map(|((index, item), schema)| self.part(schema, item, index)));
            }
            ("items", _) => return all(numbered.map(|(index, item)| self.part(rule, item, index))),
            ("additionalItems", _) => {
                let covered = schema["items"].as_array().map_or(items.len(), Vec::len);
                return all(numbered
                    .skip(covered)
                    .map(|(index, item)| self.part(rule, item, index)));
            }
            _ => Some(Fit::Sure),
        };
        fit.ok_or_else(|| failed(keyword, rule, list))
    }

    fn object_keyword(
        &mut self,
        keyword: &'a str,
        rule: &'a Value,
        schema: &'a Value,
        object: &'a Value,
    ) -> Verdict<'a> {
        let count = object.as_object().map_or(0, |fields| fields.len());
        match keyword {
            "minProperties" | "maxProperties" => {
                within_count(keyword, rule, count).ok_or_else(|| failed(keyword, rule, object))
            }
            "required" => self.has_all(rule, object),
            "properties" => {
                self.spend(count)?;
                all(fields(object)
                    .filter_map(|(name, field)| Some(self.part(rule.get(name)?, field, name))))
            }
            "patternProperties" => all(fields(rule)
                .flat_map(|pair| fields(object).map(move |field| (pair, field)))
                .map(
                    |((pattern, schema), (name, field))| match self.matches(pattern, name)? {
                        Some(Fit::Sure) => self.part(schema, field, name),
                        Some(Fit::Maybe) => self.spend(1).map(|()| Fit::Maybe),
                        None => Ok(Fit::Sure),
                    },
                )),
            "additionalProperties" => {
                all(
                    fields(object).map(|(name, field)| match self.is_declared(name, schema)? {
                        Some(fit) => Ok(fit),
                        None => self.part(rule, field, name),
                    }),
                )
            }
            "propertyNames" => all(fields(object).map(|(name, _)| self.name(rule, name, object))),
            "dependencies" => {
                self.spend(count)?;
                all(fields(object).filter_map(|(name, _)| rule.get(name)).map(
                    |needed| match needed {
                        Value::Array(_) => self.has_all(needed, object),
                        _ => self.schema(needed, object),
                    },
                ))
            }
            _ => Ok(Fit::Sure),
        }
    }

    fn has_all(&mut self, names: &'a Value, object: &'a Value) -> Verdict<'a> {
        self.spend(one_or_many(names).len())?;
        require(
            missing(names, object).next().is_none(),
            "required",
            names,
            object,
        )
    }

    /// Whether `properties` or `patternProperties` covers a name.
    fn is_declared(&mut self, name: &str, schema: &'a Value) -> Result<Option<Fit>, Stop<'a>> {
        self.spend(1)?;
        let mut best = sure(schema["properties"].get(name).is_some());
        for (pattern, _) in fields(&schema["patternProperties"]) {
            self.spend(1)?;
            best = best.max(self.matches(pattern, name)?);
        }
        Ok(best)
    }

    /// A name is no part of the value that a failure could borrow, so it gets a checker of its own.
    fn name(&mut self, rule: &'a Value, name: &str, object: &'a Value) -> Verdict<'a> {
        let name = Value::from(name);
        let mut checker = Checker {
            root: self.root,
            steps_left: self.steps_left,
            depth: self.depth,
            patterns: HashMap::default(),
        };
        let fit = checker
            .try_schema(rule, &name)
            .map_err(|_| Stop::TooCostly)?;
        self.steps_left = checker.steps_left;
        fit.ok_or_else(|| failed("propertyNames", rule, object))
    }
}
