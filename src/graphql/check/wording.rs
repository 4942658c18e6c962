//! Says what apollo-compiler found in graphql-js's words, which are the ones that users know.
//!
//! Its public API gives an error's place and text, but not its kind, so this file matches texts. A
//! snapshot in `tests/api/graphql/wording.rs` has each message, and fails if a text changes.

use std::sync::LazyLock;

use apollo_compiler::diagnostic::ToCliReport;
use apollo_compiler::validation::DiagnosticList;
use regress::Regex;

use super::tokens::Tokens;
use super::{MOST_ERRORS, Problem};

/// Each pattern is replaced in turn. `{field}` stands for the field at fault.
#[rustfmt::skip]
const WORDING: &[(&str, &str)] = &[
    ("expected R_CURLY", r#"expected "}""#),
    ("expected R_PAREN", r#"expected ")""#),
    ("expected R_BRACK", r#"expected "]""#),
    ("expected a StringValue, Name or OperationDefinition", "expected an operation or a fragment"),
    ("expected at least one Selection in Selection Set", "expected at least one field"),
    ("expected (a )?Selection Set", "expected a selection in braces"),
    (", got EOF$", ", got the end of the document"),
    ("^syntax error:", "Syntax Error:"),
    ("^type `(.*?)` does not have a field `(.*?)`.*", r#"Cannot query field "$2" on type "$1"."#),
    ("^field selection of .*? type `(.*?)` must.*", r#"Field "{field}" must not have a selection since type "$1" has no subfields"#),
    ("^type condition `(.*?)` of.*", r#"Unknown type "$1"."#),
    ("^the argument `(.*?)` is provided multiple.*", r#"There can be only one argument named "$1"."#),
    ("^the argument `(.*?)` is not supported by `(.*?)`.*", r#"Unknown argument "$1" on field "$2"."#),
    ("^the (.*?) `(.*?)` is defined multiple.*", r#"There can be only one $1 named "$2"."#),
    ("^cannot find (.*?) `(.*?)` in.*", r#"Unknown $1 "$2"."#),
    ("^(.*?) directive is not supported for (.*?) location.*", r#"Directive "@$1" may not be used on $2."#),
    ("^non-repeatable directive (.*?) can.*", r#"The directive "@$1" can only be used once at this location."#),
    ("^fragment `(.*?)` must be used.*", r#"Fragment "$1" is never used."#),
    ("^fragment `(.*?)` with type condition `(.*?)` cannot be applied to `(.*?)`.*", r#"Fragment "$1" cannot be spread here as objects of type "$3" can never be of type "$2"."#),
    ("^inline fragment with type condition `(.*?)` cannot be applied to `(.*?)`.*", r#"Fragment cannot be spread here as objects of type "$2" can never be of type "$1"."#),
    ("^anonymous operation cannot.*", "This anonymous operation must be the only defined operation."),
    ("^`(.*?)` root operation type.*", r#"The schema has no "$1" root type defined"#),
    ("^operation must not provide conflicting.*?`(.*?)`.*", r#"Fields "$1" conflict because they have differing arguments. Use different aliases on the fields to fetch both if this was intentional."#),
    ("^cannot select different fields.*?`(.*?)`.*", r#"Fields "$1" conflict because they are different fields. Use different aliases on the fields to fetch both if this was intentional."#),
];

static COMPILED: LazyLock<Vec<(Regex, &str)>> = LazyLock::new(|| {
    let compile = |(pattern, words): &(&str, _)| (pattern.parse().expect("it is valid"), *words);
    WORDING.iter().map(compile).collect()
});

/// This message does not name the field, so `inputs` reports missing subfields instead.
const MISSING_SUBFIELDS: &str = "interface, union and object types";
/// After these errors apollo-compiler drops the selection, and takes the fragments in it for unused.
const DROPS_SELECTION: [&str; 3] = ["type `", "type condition", "field selection of"];
const UNUSED_FRAGMENT: &str = "must be used in an operation";

pub fn problems(list: &DiagnosticList, shape: &str) -> Vec<Problem> {
    let has_dropped = list.iter().any(|diagnostic| {
        let text = diagnostic.error.to_string();
        DROPS_SELECTION.iter().any(|start| text.starts_with(start))
    });
    let mut problems = Vec::new();
    for diagnostic in list.iter() {
        let mut text = diagnostic.error.to_string();
        if text.starts_with(MISSING_SUBFIELDS) || (has_dropped && text.ends_with(UNUSED_FRAGMENT)) {
            continue;
        }
        let location = diagnostic.error.location();
        let source = location.and_then(|span| shape.get(span.offset()..));
        for (pattern, words) in COMPILED.iter() {
            text = pattern.replace(&text, words);
        }
        let message = text.replace("{field}", field_name(source.unwrap_or_default()));
        problems.push(Problem::new(message, location));
        if problems.len() == MOST_ERRORS {
            break;
        }
    }
    problems
}

/// The name of the field that `source` starts with, after its alias if it has one.
fn field_name(source: &str) -> &str {
    let mut words = Tokens::new(source).map(|(_, range)| &source[range]);
    let first = words.next();
    let name = if words.next() == Some(":") {
        words.next()
    } else {
        first
    };
    name.unwrap_or_default()
}
