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
mod places;
mod plan;
mod scalars;
mod selections;
mod source;
mod strings;
mod syntax;
pub mod tokens;
mod variables;
mod wording;

use std::sync::{Arc, LazyLock};

use apollo_compiler::parser::SourceSpan;
use apollo_compiler::schema::{ExtendedType, FieldDefinition};
use apollo_compiler::validation::Valid;
use apollo_compiler::{ExecutableDocument, Schema, ast, name, ty};

use super::answer::TrayError;
pub use plan::{Plan, fields_of, selects};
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
    let mut schema =
        Schema::parse(super::SCHEMA, "schema.graphql").expect("a test keeps the schema valid");
    // graphql-js and async-graphql both have this field; apollo-compiler does not.
    if let Some(ExtendedType::Object(meta)) = schema.types.get_mut("__Type") {
        let field = FieldDefinition {
            description: None,
            name: name!(isOneOf),
            arguments: Vec::new(),
            ty: ty!(Boolean),
            directives: Default::default(),
        };
        meta.make_mut()
            .fields
            .insert(field.name.clone(), field.into());
    }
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
    let (source, document) = check_document(query)?;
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
            refuse(
                problem,
                fields.map(|field| field.name.to_string()).collect(),
            )
        })
}

fn check_document(query: &str) -> Result<(Source<'_>, Arc<ExecutableDocument>), Invalid> {
    let source = Source::scan(query).map_err(|(message, at)| Invalid {
        errors: vec![TrayError::graphql(message, Some(at))],
        fields: Vec::new(),
    })?;
    let document =
        cache::get_or_check(&source.shape, check_shape).map_err(|(problems, fields)| {
            let problems = problems.into_iter().take(MOST_ERRORS);
            let errors = problems
                .map(|problem| source.report(&source.restore(&problem.message), problem.at));
            let errors = errors.collect();
            Invalid { errors, fields }
        })?;
    Ok((source, document))
}

type Refused = (Vec<Problem>, Vec<String>);

fn check_shape(shape: &str) -> Result<ExecutableDocument, Refused> {
    // Commas mean nothing in GraphQL, but they confuse the parser's look-ahead.
    let syntax = ast::Document::parse(shape.replace(',', " "), "request").map_err(|broken| {
        // What follows the first syntax error is the parser's guesswork.
        let mut problems = wording::problems(&broken.errors, shape);
        problems.truncate(1);
        (problems, root_names(&broken.partial))
    })?;
    let refuse = |problems| (problems, root_names(&syntax));
    syntax::check(shape).map_err(|problem| refuse(vec![problem]))?;
    if let Some(name) = root_names(&syntax)
        .iter()
        .find(|name| LEFT_OUT.contains(&name.as_str()))
    {
        let message = format!(
            "Cannot query field {name:?} on type \"Mutation\". Tray has it, but the mock leaves it out."
        );
        return Err(refuse(vec![Problem::new(message, None)]));
    }
    bounds::check(&syntax).map_err(|problem| refuse(vec![problem]))?;

    let mut problems = selections::check(&syntax, shape);
    let document = syntax
        .to_executable(&SCHEMA)
        .unwrap_or_else(|flawed| flawed.partial);
    problems.extend(inputs::check(&document, problems.is_empty()));
    problems.sort_by_key(|problem| problem.at);
    if problems.is_empty() {
        Ok(document)
    } else {
        Err(refuse(problems))
    }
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
