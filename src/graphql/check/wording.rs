//! Says what apollo-compiler found in graphql-js's words, which are the ones that users know.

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
    ("L_CURLY", r#""{""#), ("R_CURLY", r#""}""#), ("L_PAREN", r#""(""#), ("R_PAREN", r#"")""#),
    ("L_BRACK", r#""[""#), ("R_BRACK", r#""]""#), ("COLON", r#"":""#), ("DOLLAR", r#""$""#),
    ("SPREAD", r#""...""#), ("AT", r#""@""#), ("EQ", r#""=""#),
    ("a StringValue, Name or OperationDefinition", "an operation or a fragment"),
    ("at least one Selection in Selection Set", "at least one field"),
    ("an Operation Type or a Selection Set", "query, mutation or a selection in braces"),
    ("a Selection Set", "a selection in braces"), ("Selection Set", "a selection in braces"),
    ("a definition after this StringValue", "a definition after this string"),
];

/// apollo-compiler's message for missing subfields names too little, so `inputs` finds that again.
const FOUND_AGAIN: &str = "interface, union and object types";
/// It drops a selection that it cannot type, then takes the fragments in it for unused.
const DROPS: [&str; 3] = ["type `", "type condition", "field selection of"];

pub fn problems(list: &DiagnosticList, shape: &str) -> Vec<Problem> {
    let found = || (list.iter()).map(|it| (it.error.to_string(), it.error.location()));
    let gaps = found().any(|(text, _)| DROPS.iter().any(|it| text.starts_with(it)));
    let is_false = |text: &str| gaps && text.ends_with("must be used in an operation");
    let real = found().filter(|(text, _)| !text.starts_with(FOUND_AGAIN) && !is_false(text));
    let problems = real.take(MOST_ERRORS).map(|(text, at)| {
        let place = at
            .and_then(|at| shape.get(at.offset()..))
            .unwrap_or_default();
        let text = in_plain_words(text);
        let reworded = WORDING.iter().find_map(|(pattern, template)| {
            let template = template.replace("{field}", field_name(place));
            let parts = captures(pattern, &text)?.into_iter().enumerate();
            Some(parts.fold(template, |it, (n, part)| {
                it.replace(&format!("{{{n}}}"), part)
            }))
        });
        Problem::new(reworded.unwrap_or(text), at)
    });
    problems.collect()
}

fn in_plain_words(text: String) -> String {
    const START: &str = "syntax error: expected ";
    let plain = text.strip_prefix(START).and_then(|wanted| {
        let mut names = PARSER_NAMES.iter();
        names
            .find_map(|(name, plain)| Some(format!("{START}{plain}{}", wanted.strip_prefix(name)?)))
    });
    plain.unwrap_or(text)
}

/// What stands for each `{}`, if the text starts as the pattern does.
fn captures<'a>(pattern: &str, text: &'a str) -> Option<Vec<&'a str>> {
    let mut literals = pattern.split("{}");
    let mut rest = text.strip_prefix(literals.next()?)?;
    let parts = literals.map(|literal| {
        let part;
        (part, rest) = match literal {
            "" => (rest, ""),
            _ => rest.split_once(literal)?,
        };
        Some(part)
    });
    parts.collect()
}

fn field_name(field: &str) -> &str {
    let mut words = Tokens::new(field).map(|(_, at)| &field[at]);
    match [words.next(), words.next(), words.next()] {
        [_, Some(":"), name] | [name, ..] => name.unwrap_or_default(),
    }
}
