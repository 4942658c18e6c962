//! Says what apollo-compiler found in graphql-js's words, which are the ones that users know.
//!
//! Its public API gives an error's place and text, but not its kind, so this file matches texts. A
//! test here fails for each text that it no longer produces.

use apollo_compiler::diagnostic::ToCliReport;
use apollo_compiler::validation::DiagnosticList;

use super::tokens::Tokens;
use super::{MOST_ERRORS, Problem};

/// `{}` matches any text. `{0}` is the first such text, and `{field}` the field at fault.
#[rustfmt::skip]
const WORDING: &[(&str, &str)] = &[
    ("syntax error: expected {}, got EOF", "Syntax Error: expected {0}, got the end of the document"),
    ("syntax error: {}", "Syntax Error: {0}"),
    ("type `{}` does not have a field `{}`", r#"Cannot query field "{1}" on type "{0}"."#),
    ("field selection of {} type `{}` must", r#"Field "{field}" must not have a selection since type "{1}" has no subfields"#),
    ("type condition `{}` of", r#"Unknown type "{0}"."#),
    ("the argument `{}` is provided multiple", r#"There can be only one argument named "{0}"."#),
    ("the argument `{}` is not supported by `{}`", r#"Unknown argument "{0}" on field "{1}"."#),
    ("the {} `{}` is defined multiple", r#"There can be only one {0} named "{1}"."#),
    ("cannot find {} `{}` in", r#"Unknown {0} "{1}"."#),
    ("{} directive is not supported for {} location", r#"Directive "@{0}" may not be used on {1}."#),
    ("non-repeatable directive {} can", r#"The directive "@{0}" can only be used once at this location."#),
    ("fragment `{}` must be used", r#"Fragment "{0}" is never used."#),
    ("fragment `{}` with type condition `{}` cannot be applied to `{}`", r#"Fragment "{0}" cannot be spread here as objects of type "{2}" can never be of type "{1}"."#),
    ("inline fragment with type condition `{}` cannot be applied to `{}`", r#"Fragment cannot be spread here as objects of type "{1}" can never be of type "{0}"."#),
    ("anonymous operation cannot", "This anonymous operation must be the only defined operation."),
    ("`{}` root operation type", r#"The schema has no "{0}" root type defined"#),
    ("operation must not provide conflicting{}`{}`", r#"Fields "{1}" conflict because they have differing arguments. Use different aliases on the fields to fetch both if this was intentional."#),
    ("cannot select different fields{}`{}`", r#"Fields "{1}" conflict because they are different fields. Use different aliases on the fields to fetch both if this was intentional."#),
];

/// The parser's names for marks and for parts of its grammar.
#[rustfmt::skip]
const PARSER_NAMES: &[(&str, &str)] = &[
    ("R_CURLY", r#""}""#), ("R_PAREN", r#"")""#), ("R_BRACK", r#""]""#),
    ("a StringValue, Name or OperationDefinition", "an operation or a fragment"),
    ("at least one Selection in Selection Set", "at least one field"),
    ("a Selection Set", "a selection in braces"), ("Selection Set", "a selection in braces"),
];

const EXPECTED: &str = "syntax error: expected ";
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
        let text = diagnostic.error.to_string();
        if text.starts_with(MISSING_SUBFIELDS) || (has_dropped && text.ends_with(UNUSED_FRAGMENT)) {
            continue;
        }
        let location = diagnostic.error.location();
        let source = location.and_then(|span| shape.get(span.offset()..));
        let message = reword(in_plain_words(text), source.unwrap_or_default());
        problems.push(Problem::new(message, location));
        if problems.len() == MOST_ERRORS {
            break;
        }
    }
    problems
}

/// `source` is the document from the error's place on.
fn reword(text: String, source: &str) -> String {
    for (pattern, template) in WORDING {
        if let Some(parts) = captures(pattern, &text) {
            let mut message = template.replace("{field}", field_name(source));
            for (number, part) in parts.into_iter().enumerate() {
                message = message.replace(&format!("{{{number}}}"), part);
            }
            return message;
        }
    }
    text
}

fn in_plain_words(text: String) -> String {
    if let Some(expected) = text.strip_prefix(EXPECTED) {
        for (name, plain) in PARSER_NAMES {
            if let Some(rest) = expected.strip_prefix(name) {
                return format!("{EXPECTED}{plain}{rest}");
            }
        }
    }
    text
}

/// What stands for each `{}`, if the text starts as the pattern does.
fn captures<'a>(pattern: &str, text: &'a str) -> Option<Vec<&'a str>> {
    let mut literals = pattern.split("{}");
    let mut rest = text.strip_prefix(literals.next()?)?;
    let mut parts = Vec::new();
    for literal in literals {
        // A `{}` at the end of the pattern takes all that is left.
        let (part, after) = if literal.is_empty() {
            (rest, "")
        } else {
            rest.split_once(literal)?
        };
        parts.push(part);
        rest = after;
    }
    Some(parts)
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

#[cfg(test)]
mod tests {
    use apollo_compiler::ExecutableDocument;

    use super::super::SCHEMA;
    use super::*;

    /// Between them, these draw every text that this file matches.
    const DOCUMENTS: &[&str] = &[
        "{ viewer {",
        "{ viewer { } }",
        "{ users(first: 1 { a } }",
        "query ($a: [Int) { a }",
        "query ($a Int) { a }",
        "query ($a: Int) 5",
        "query Q",
        "{ ... on Query }",
        "fragment F on Query",
        "5",
        "{ nope }",
        "{ viewer }",
        "{ __typename { a } }",
        "{ ... on Nope { a } }",
        "{ users(first: 1, first: 1, nope: 1) { __typename } }",
        "query A { __typename } query A { __typename } { __typename }",
        "query @skip(if: true) { __typename @nope @skip(if: true) @skip(if: true) }",
        "{ __typename } fragment F on Query { __typename }",
        "{ ...F ... on Viewer { __typename } } fragment F on Viewer { __typename }",
        "subscription { a }",
        "{ users(first: 1) { __typename } users(first: 2) { __typename } }",
        "{ viewer { details { a: name a: email } } }",
    ];

    #[test]
    fn apollo_compiler_still_produces_every_text_that_is_matched() {
        let mut texts = Vec::new();
        for document in DOCUMENTS {
            let flawed =
                ExecutableDocument::parse_and_validate(&SCHEMA, *document, "").unwrap_err();
            texts.extend(flawed.errors.iter().map(|found| found.error.to_string()));
        }
        let patterns = WORDING.iter().map(|(pattern, _)| pattern.to_string());
        let names = PARSER_NAMES
            .iter()
            .map(|(name, _)| format!("{EXPECTED}{name}"));
        let starts = DROPS_SELECTION
            .into_iter()
            .chain([MISSING_SUBFIELDS])
            .map(String::from);
        let unseen: Vec<_> = patterns
            .chain(names)
            .chain(starts)
            .chain([format!("{{}}{UNUSED_FRAGMENT}")])
            .filter(|pattern| texts.iter().all(|text| captures(pattern, text).is_none()))
            .collect();
        assert!(unseen.is_empty(), "{unseen:#?} are not among {texts:#?}");
    }
}
