//! Has apollo-compiler validate everything but values and variables, which are left to `inputs`.
//!
//! Its rules for those differ from graphql-js's (a nullable variable passes in a non-null input
//! field, as does a repeated field), and take quadratic time in the number of variables. So it gets
//! a copy of the document in which each argument is one string, equal where the values are equal,
//! and a copy of the schema in which each argument takes an optional string.

use std::sync::LazyLock;

use apollo_compiler::ast::{
    Argument, Definition, DirectiveList, Document, InputValueDefinition, Selection, Value,
};
use apollo_compiler::schema::ExtendedType;
use apollo_compiler::validation::Valid;
use apollo_compiler::{Node, Schema, ty};

use super::{Problem, SCHEMA, wording};

static TAKES_STRINGS: LazyLock<Valid<Schema>> = LazyLock::new(|| {
    let retype = |arguments: &mut Vec<Node<InputValueDefinition>>| {
        for argument in arguments {
            argument.make_mut().ty = Node::new(ty!(String));
        }
    };
    let mut schema = Schema::clone(&SCHEMA);
    for directive in schema.directive_definitions.values_mut() {
        retype(&mut directive.make_mut().arguments);
    }
    for ty in schema.types.values_mut() {
        if let ExtendedType::Object(object) = ty {
            for field in object.make_mut().fields.values_mut() {
                retype(&mut field.make_mut().arguments);
            }
        }
    }
    Valid::assume_valid(schema)
});

pub fn check(syntax: &Document, shape: &str) -> Vec<Problem> {
    let mut copy = syntax.clone();
    for definition in &mut copy.definitions {
        match definition {
            Definition::OperationDefinition(operation) => {
                let operation = operation.make_mut();
                operation.variables.clear();
                flatten(&mut operation.directives, &mut operation.selection_set);
            }
            Definition::FragmentDefinition(fragment) => {
                let fragment = fragment.make_mut();
                flatten(&mut fragment.directives, &mut fragment.selection_set);
            }
            _ => {}
        }
    }
    match copy.to_executable_validate(&TAKES_STRINGS) {
        Ok(_) => Vec::new(),
        Err(flawed) => wording::problems(&flawed.errors, shape),
    }
}

fn flatten(directives: &mut DirectiveList, selections: &mut [Selection]) {
    for directive in directives.iter_mut() {
        flatten_arguments(&mut directive.make_mut().arguments);
    }
    for selection in selections {
        match selection {
            Selection::Field(field) => {
                let field = field.make_mut();
                flatten_arguments(&mut field.arguments);
                flatten(&mut field.directives, &mut field.selection_set);
            }
            Selection::InlineFragment(inline) => {
                let inline = inline.make_mut();
                flatten(&mut inline.directives, &mut inline.selection_set);
            }
            Selection::FragmentSpread(spread) => {
                flatten(&mut spread.make_mut().directives, &mut []);
            }
        }
    }
}

fn flatten_arguments(arguments: &mut [Node<Argument>]) {
    for argument in arguments {
        let value = &mut argument.make_mut().value;
        *value = value.same_location(Value::String(canonical(value)));
    }
}

/// The same text for values that differ only in the order of their fields.
fn canonical(value: &Value) -> String {
    match value {
        Value::List(items) => {
            let items: Vec<_> = items.iter().map(|item| canonical(item)).collect();
            format!("[{}]", items.join(","))
        }
        Value::Object(fields) => {
            let field = |(name, value): &(_, Node<Value>)| format!("{name}:{}", canonical(value));
            let mut fields: Vec<_> = fields.iter().map(field).collect();
            fields.sort();
            format!("{{{}}}", fields.join(","))
        }
        scalar => scalar.to_string(),
    }
}
