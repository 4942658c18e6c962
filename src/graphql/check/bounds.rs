//! Measures each operation as if its fragments were written out, without writing them out.

use ahash::HashMap;
use apollo_compiler::ast::{Definition, Document, FragmentDefinition, FragmentSpread, Selection};
use apollo_compiler::{Name, Node};

use super::{Problem, SCHEMA};
use crate::graphql::budget;
use crate::limits;

/// The introspection lists that lead back to types. graphql-js refuses three inside each other.
const TYPE_LISTS: [&str; 4] = ["fields", "interfaces", "possibleTypes", "inputFields"];

/// async-graphql resolves introspection itself, outside our budget. So its size is estimated here,
/// with each list as long as the schema's longest. A description counts as several fields.
fn most_copies(field: &str) -> usize {
    match field {
        "types" => SCHEMA.types.len(),
        "fields" | "enumValues" => 20,
        "inputFields" | "possibleTypes" | "directives" => 8,
        "args" | "interfaces" | "locations" | "description" => 5,
        _ => 1,
    }
}

pub fn too_deep() -> String {
    let limit = limits::NESTING;
    format!("The request is over the nesting limit of {limit}.")
}

pub fn too_large() -> String {
    let limit = limits::EXPANDED / limits::MIB;
    format!("The request is over the limit of {limit} MiB, with fragments and variables expanded.")
}

#[derive(Clone, Copy, Default)]
struct Size {
    fields: usize,
    depth: usize,
    type_lists: usize,
    /// The text that spreads bring in.
    spread_bytes: usize,
    result_bytes: usize,
}

struct Measurer<'a> {
    fragments: HashMap<&'a Name, &'a Node<FragmentDefinition>>,
    /// `None` while a fragment is being measured: meeting it then is a cycle.
    measured: HashMap<&'a Name, Option<Size>>,
}

pub fn check(document: &Document) -> Result<(), Problem> {
    // In reverse, so that the first of two fragments with one name wins, as it does in validation.
    let fragments = document.definitions.iter().rev();
    let fragments = fragments.filter_map(Definition::as_fragment_definition);
    let mut measurer = Measurer {
        fragments: fragments
            .map(|fragment| (&fragment.name, fragment))
            .collect(),
        measured: HashMap::default(),
    };
    let mut bytes = 0;
    for operation in document
        .definitions
        .iter()
        .filter_map(Definition::as_operation_definition)
    {
        let size = measurer.selections(&operation.selection_set, 1)?;
        bytes += size.spread_bytes;
        let refuse = |message| Err(Problem::new(message, operation.location()));
        if size.type_lists >= 3 {
            return refuse("Maximum introspection depth exceeded".into());
        }
        if bytes > limits::EXPANDED {
            return refuse(too_large());
        }
        if size.result_bytes > limits::RESULT {
            return refuse(budget::exceeded(limits::RESULT));
        }
    }
    Ok(())
}

impl<'a> Measurer<'a> {
    fn selections(&mut self, selections: &'a [Selection], level: usize) -> Result<Size, Problem> {
        let mut total = Size::default();
        for selection in selections {
            let refuse = |message| Err(Problem::new(message, selection.location()));
            if level > limits::NESTING {
                return refuse(too_deep());
            }
            let size = match selection {
                Selection::Field(field) => {
                    let mut size = self.selections(&field.selection_set, level + 1)?;
                    size.fields += 1;
                    size.type_lists += usize::from(TYPE_LISTS.contains(&field.name.as_str()));
                    let own =
                        budget::FIELD_BYTES + field.alias.as_ref().unwrap_or(&field.name).len();
                    size.result_bytes = size
                        .result_bytes
                        .saturating_add(own)
                        .saturating_mul(most_copies(&field.name));
                    size
                }
                Selection::InlineFragment(inline) => {
                    self.selections(&inline.selection_set, level + 1)?
                }
                Selection::FragmentSpread(spread) => self.spread(spread, level + 1)?,
            };
            total.fields += size.fields;
            total.depth = total.depth.max(size.depth + 1);
            total.type_lists = total.type_lists.max(size.type_lists);
            total.spread_bytes = total.spread_bytes.saturating_add(size.spread_bytes);
            total.result_bytes = total.result_bytes.saturating_add(size.result_bytes);
            if level + size.depth > limits::NESTING {
                return refuse(too_deep());
            }
            if total.fields > limits::FIELDS {
                let limit = limits::FIELDS;
                return refuse(format!(
                    "The operation is over the limit of {limit} fields, with its fragments expanded."
                ));
            }
        }
        Ok(total)
    }

    fn spread(&mut self, spread: &'a Node<FragmentSpread>, level: usize) -> Result<Size, Problem> {
        let name = &spread.fragment_name;
        let refuse = |message| Err(Problem::new(message, spread.location()));
        match (self.measured.get(name), self.fragments.get(name)) {
            (Some(Some(size)), _) => Ok(*size),
            (Some(None), _) => refuse(format!("Cannot spread fragment \"{name}\" within itself.")),
            (None, None) => refuse(format!("Unknown fragment \"{name}\".")),
            (None, Some(&fragment)) => {
                self.measured.insert(name, None);
                let mut size = self.selections(&fragment.selection_set, level)?;
                size.spread_bytes += fragment.location().map_or(0, |span| span.node_len());
                self.measured.insert(name, Some(size));
                Ok(size)
            }
        }
    }
}
