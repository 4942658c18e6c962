//! Reduces a valid operation to what has to run: each field once, with no fragments, directives or
//! variables left. No field in Tray's schema has an abstract type, so all of that is known early.

use ahash::HashSet;
use apollo_compiler::ast::DirectiveList;
use apollo_compiler::collections::IndexMap;
use apollo_compiler::executable::{self, Operation, Selection, SelectionSet};
use apollo_compiler::{ExecutableDocument, Name, Node};
use async_graphql::Value;

use super::fill::Filler;
use super::place::Place;
use super::variables::Variables;
use super::{Problem, SCHEMA, Source};

#[derive(Clone)]
pub struct Plan {
    pub is_mutation: bool,
    pub roots: Vec<Field>,
}

#[derive(Clone)]
pub struct Field {
    /// Its alias, or else its name.
    pub key: async_graphql::Name,
    pub name: Name,
    /// The type that has it.
    pub parent: Name,
    pub place: Place,
    pub arguments: Vec<(Name, Value)>,
    pub fields: Vec<Field>,
}

impl Field {
    /// For a root field: its `input` argument, or else all of its arguments.
    pub fn input(&self) -> serde_json::Value {
        let json = |value| serde_json::to_value(value).unwrap_or_default();
        match self.arguments.as_slice() {
            [(name, input)] if name == "input" => json(input),
            all => all
                .iter()
                .map(|(name, value)| (name.as_str(), json(value)))
                .collect(),
        }
    }

    pub fn selects(&self, name: &str) -> bool {
        self.fields.iter().any(|field| field.name == name)
    }
}

pub fn plan(
    document: &ExecutableDocument,
    operation: &Operation,
    variables: &Variables,
    source: &Source,
) -> Result<Plan, Problem> {
    let mut planner = Planner {
        document,
        filler: Filler::new(variables, source),
        source,
    };
    Ok(Plan {
        is_mutation: operation.is_mutation(),
        roots: planner.merge(&operation.selection_set.ty, [&operation.selection_set])?,
    })
}

struct Planner<'a> {
    document: &'a ExecutableDocument,
    filler: Filler<'a>,
    source: &'a Source<'a>,
}

/// The fields of one selection set, grouped by response key.
#[derive(Default)]
struct Collected<'a> {
    groups: IndexMap<&'a str, Vec<&'a Node<executable::Field>>>,
    fragments: HashSet<&'a str>,
}

impl<'a> Planner<'a> {
    fn merge(
        &mut self,
        parent: &Name,
        sets: impl IntoIterator<Item = &'a SelectionSet>,
    ) -> Result<Vec<Field>, Problem> {
        let mut collected = Collected::default();
        for set in sets {
            self.collect(set, parent, &mut collected)?;
        }
        let groups = collected.groups.values();
        groups.map(|group| self.field(parent, group)).collect()
    }

    fn collect(
        &mut self,
        set: &'a SelectionSet,
        object: &str,
        into: &mut Collected<'a>,
    ) -> Result<(), Problem> {
        for selection in &set.selections {
            if !self.is_included(selection.directives())? {
                continue;
            }
            let inner = match selection {
                Selection::Field(field) => {
                    let group = into.groups.entry(field.response_key()).or_default();
                    group.push(field);
                    continue;
                }
                Selection::InlineFragment(inline) => &inline.selection_set,
                Selection::FragmentSpread(spread) => match spread.fragment_def(self.document) {
                    Some(fragment) if into.fragments.insert(&fragment.name) => {
                        &fragment.selection_set
                    }
                    _ => continue,
                },
            };
            if inner.ty == object || SCHEMA.is_subtype(&inner.ty, object) {
                self.collect(inner, object, into)?;
            }
        }
        Ok(())
    }

    fn is_included(&mut self, directives: &DirectiveList) -> Result<bool, Problem> {
        let mut included = true;
        for directive in directives {
            for condition in &directive.arguments {
                let holds = self
                    .filler
                    .value(&condition.value, &apollo_compiler::ty!(Boolean!))?;
                included &= holds == Some(Value::Boolean(directive.name == "include"));
            }
        }
        Ok(included)
    }

    /// Validation has shown that the fields of a group have one name and equal arguments.
    fn field(
        &mut self,
        parent: &Name,
        group: &[&'a Node<executable::Field>],
    ) -> Result<Field, Problem> {
        let field = group[0];
        let key = field.response_key();
        let at = field.location();
        let mut arguments = Vec::with_capacity(field.arguments.len());
        for argument in &field.arguments {
            if let Some(definition) = field.definition.argument_by_name(&argument.name)
                && let Some(value) = self.filler.value(&argument.value, &definition.ty)?
                // async-graphql cannot take the valid `includeDeprecated: null`.
                && (value != Value::Null || definition.default_value.is_none())
            {
                arguments.push((argument.name.clone(), value));
            }
        }
        self.filler.charge(key.len(), at)?;
        let sets = group.iter().map(|field| &field.selection_set);
        Ok(Field {
            key: async_graphql::Name::new(key),
            name: field.name.clone(),
            parent: parent.clone(),
            place: self.source.locate(at.map_or(0, |span| span.offset())),
            arguments,
            fields: self.merge(&field.selection_set.ty, sets)?,
        })
    }
}
