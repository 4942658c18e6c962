//! Reduces a valid operation to what has to run: each field once, with no fragments, directives or
//! variables left. No field in Tray's schema has an abstract type, so all of that is known early.

use ahash::HashSet;
use apollo_compiler::ast::DirectiveList;
use apollo_compiler::collections::IndexMap;
use apollo_compiler::executable::{Field, Operation, Selection, SelectionSet};
use apollo_compiler::{ExecutableDocument, Node};
use async_graphql::parser::types::{self as planned, OperationType};
use async_graphql::{Name, Pos, Positioned, Value};

use super::fill::Filler;
use super::variables::Variables;
use super::{Problem, SCHEMA, Source};

#[derive(Clone)]
pub struct Plan {
    pub is_mutation: bool,
    selections: Positioned<planned::SelectionSet>,
}

impl Plan {
    pub fn into_document(self) -> planned::ExecutableDocument {
        let ty = if self.is_mutation {
            OperationType::Mutation
        } else {
            OperationType::Query
        };
        let operation = planned::OperationDefinition {
            ty,
            variable_definitions: Vec::new(),
            directives: Vec::new(),
            selection_set: self.selections,
        };
        planned::ExecutableDocument {
            operations: planned::DocumentOperations::Single(unplaced(operation)),
            fragments: Default::default(),
        }
    }

    pub fn root_names(&self) -> Vec<String> {
        let names = self.roots().map(|root| root.name.node.as_str());
        names.map(String::from).collect()
    }

    /// The response key and the position of the first root field, or of the first with this name.
    pub fn root(&self, name: Option<&str>) -> Option<(String, Pos)> {
        let mut roots = self.roots();
        let root = roots.find(|root| name.is_none_or(|name| root.name.node == name))?;
        Some((root.response_key().to_string(), root.name.pos))
    }

    /// For each root field, its `input` argument, or else all of its arguments.
    pub fn inputs(&self) -> Vec<serde_json::Value> {
        let mut inputs = Vec::new();
        for root in self.roots() {
            let mut arguments = serde_json::Map::new();
            for (name, value) in &root.arguments {
                let value = serde_json::to_value(&value.node).unwrap_or_default();
                arguments.insert(name.node.to_string(), value);
            }
            inputs.push(arguments.remove("input").unwrap_or(arguments.into()));
        }
        inputs
    }

    pub fn roots(&self) -> impl Iterator<Item = &planned::Field> {
        fields_of(&self.selections.node)
    }
}

/// A plan's selections are all fields.
pub fn fields_of(set: &planned::SelectionSet) -> impl Iterator<Item = &planned::Field> {
    let selections = set.items.iter();
    selections.filter_map(|selection| match &selection.node {
        planned::Selection::Field(field) => Some(&field.node),
        _ => None,
    })
}

pub fn selects(field: &planned::Field, name: &str) -> bool {
    fields_of(&field.selection_set.node).any(|inner| inner.name.node == name)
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
        selections: planner.merge([&operation.selection_set].into_iter())?,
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
    groups: IndexMap<&'a str, Vec<&'a Node<Field>>>,
    fragments: HashSet<&'a str>,
}

impl<'a> Planner<'a> {
    fn merge(
        &mut self,
        sets: impl Iterator<Item = &'a SelectionSet>,
    ) -> Result<Positioned<planned::SelectionSet>, Problem> {
        let mut collected = Collected::default();
        for set in sets {
            self.collect(set, &set.ty, &mut collected)?;
        }
        let items = collected.groups.values().map(|group| self.field(group));
        let items = items.collect::<Result<_, _>>()?;
        Ok(unplaced(planned::SelectionSet { items }))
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
        group: &[&'a Node<Field>],
    ) -> Result<Positioned<planned::Selection>, Problem> {
        let field = group[0];
        let pos = self
            .source
            .locate(field.location().map_or(0, |span| span.offset()));
        let mut arguments = Vec::with_capacity(field.arguments.len());
        for argument in &field.arguments {
            if let Some(definition) = field.definition.argument_by_name(&argument.name)
                && let Some(value) = self.filler.value(&argument.value, &definition.ty)?
                // async-graphql cannot take the valid `includeDeprecated: null`.
                && (value != Value::Null || definition.default_value.is_none())
            {
                let name = unplaced(Name::new(&argument.name));
                arguments.push((name, Positioned::new(value.into_value(), pos)));
            }
        }
        self.filler
            .charge(field.response_key().len(), field.location())?;
        let planned = planned::Field {
            alias: field.alias.as_ref().map(|alias| unplaced(Name::new(alias))),
            name: Positioned::new(Name::new(&field.name), pos),
            arguments,
            directives: Vec::new(),
            selection_set: if field.selection_set.is_empty() {
                Positioned::default()
            } else {
                self.merge(group.iter().map(|field| &field.selection_set))?
            },
        };
        let planned = planned::Selection::Field(Positioned::new(planned, pos));
        Ok(Positioned::new(planned, pos))
    }
}

fn unplaced<T>(node: T) -> Positioned<T> {
    Positioned::new(node, Pos::default())
}
