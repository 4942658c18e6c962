//! Accepts and refuses what graphql-js does, before anything runs.
//!
//! Left to itself, async-graphql lets several kinds of invalid request through, runs a merged
//! mutation twice, and can be made to overflow its stack. So it only ever sees a [`Plan`]:
//!
//! 1. `source` bounds the nesting and lifts the strings out, leaving the document's *shape*.
//! 2. apollo-compiler and `syntax` parse the shape, and `bounds` measures it, fragments expanded.
//! 3. `selections` and `inputs` validate it. Steps 2 and 3 happen once per shape: see `cache`.
//! 4. `variables` coerces the variables.
//! 5. `plan` merges the fields, applies `@skip` and `@include`, and fills in every argument.

mod bounds;
mod cache;
mod fill;
mod inputs;
mod place;
mod plan;
mod scalars;
mod selections;
mod source;
mod strings;
mod syntax;
pub mod tokens;
mod variables;
mod wording;

use std::sync::LazyLock;

use apollo_compiler::parser::SourceSpan;
use apollo_compiler::validation::Valid;
use apollo_compiler::{ExecutableDocument, Schema, ast};

use super::answer::TrayError;
pub use plan::{Field, Plan};
use source::Source;

/// Locating an error takes a pass over the text, and nobody reads past the first few.
const MOST_ERRORS: usize = 20;

/// Tray's mutations whose types are unpublished.
pub const LEFT_OUT: [&str; 5] = [
    "exportWorkflows",
    "importWorkflows",
    "exportProject",
    "importProject",
    "exportProjectConfig",
];

pub static SCHEMA: LazyLock<Valid<Schema>> = LazyLock::new(|| {
    // graphql-js and async-graphql both have this field; apollo-compiler does not.
    let text = format!(
        "{} extend type __Type {{ isOneOf: Boolean }}",
        super::SCHEMA
    );
    let schema = Schema::parse(text, "schema.graphql").expect("a test keeps the schema valid");
    Valid::assume_valid(schema)
});

/// One reason to refuse a request.
pub struct Problem {
    message: String,
    /// An offset into the shape.
    at: Option<usize>,
}

impl Problem {
    fn new(message: impl Into<String>, at: Option<SourceSpan>) -> Self {
        let message = message.into();
        let at = at.map(|span| span.offset());
        Self { message, at }
    }
}

/// A refused request.
pub struct Invalid {
    pub errors: Vec<TrayError>,
    /// The root fields that it seems to select, for the journal.
    pub fields: Vec<String>,
}

pub fn check(
    query: &str,
    operation_name: Option<&str>,
    variables: Option<&str>,
) -> Result<Plan, Invalid> {
    let source = Source::scan(query).map_err(|error| Invalid {
        errors: vec![error],
        fields: Vec::new(),
    })?;
    let document = cache::get_or_check(&source.shape, |shape| check_shape(shape, &source))?;
    let refuse = |problem: Problem, fields| Invalid {
        errors: vec![source.report(&problem.message, problem.at)],
        fields,
    };
    let operation = document.operations.get(operation_name).map_err(|_| {
        let message = match operation_name {
            Some(name) => format!("Unknown operation named {name:?}."),
            None => "Must provide operation name if query contains multiple operations.".into(),
        };
        refuse(Problem::new(message, None), Vec::new())
    })?;
    variables::coerce(operation, variables, &source)
        .and_then(|variables| plan::plan(&document, operation, &variables, &source))
        .map_err(|problem| {
            let fields = operation.root_fields(&document).take(MOST_ERRORS);
            let names = fields.map(|field| field.name.to_string());
            refuse(problem, names.collect())
        })
}

fn check_shape(shape: &str, source: &Source) -> Result<ExecutableDocument, Invalid> {
    let refuse = |syntax: &ast::Document, problems: &[Problem]| {
        let report = |one: &Problem| source.report(&source.restore(&one.message), one.at);
        Invalid {
            errors: problems.iter().take(MOST_ERRORS).map(report).collect(),
            fields: root_names(syntax),
        }
    };
    // Commas mean nothing in GraphQL, but they confuse the parser's look-ahead.
    let syntax = ast::Document::parse(shape.replace(',', " "), "request").map_err(|broken| {
        // What follows the first syntax error is the parser's guesswork.
        let mut problems = wording::problems(&broken.errors, shape);
        problems.truncate(1);
        refuse(&broken.partial, &problems)
    })?;
    syntax::check(shape)
        .and_then(|()| refuse_left_out(&syntax))
        .and_then(|()| bounds::check(&syntax))
        .map_err(|problem| refuse(&syntax, &[problem]))?;

    let mut problems = selections::check(&syntax, shape);
    let document = syntax
        .to_executable(&SCHEMA)
        .unwrap_or_else(|flawed| flawed.partial);
    problems.extend(inputs::check(&document, problems.is_empty()));
    problems.sort_by_key(|problem| problem.at);
    if problems.is_empty() {
        Ok(document)
    } else {
        Err(refuse(&syntax, &problems))
    }
}

fn refuse_left_out(syntax: &ast::Document) -> Result<(), Problem> {
    let mut names = root_names(syntax).into_iter();
    let Some(name) = names.find(|name| LEFT_OUT.contains(&name.as_str())) else {
        return Ok(());
    };
    let message = format!(
        "Cannot query field {name:?} on type \"Mutation\". Tray has it, but the mock leaves it out."
    );
    Err(Problem::new(message, None))
}

fn root_names(syntax: &ast::Document) -> Vec<String> {
    let operations = syntax.definitions.iter();
    let operations = operations.filter_map(|definition| definition.as_operation_definition());
    let selections = operations.flat_map(|operation| &operation.selection_set);
    let fields = selections
        .filter_map(|selection| selection.as_field())
        .take(MOST_ERRORS);
    fields.map(|field| field.name.to_string()).collect()
}
