//! From bytes, as people really save them, to a typed document.

use std::borrow::Cow;

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use serde_saphyr::budget::BudgetBreach;

use super::extensions::Extended;
use super::format::{Document, VERSION};
use super::{Mistake, comments, invalid, lint, saved_reply};
use crate::background::on_large_stack;
use crate::error::Error;
use crate::limits;
use crate::tray::json;

/// More levels than the format has above any free-form value.
const FORMAT_NESTING: usize = 16;

/// UTF-8, or the UTF-16 that PowerShell writes, which has a byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    let (text, _, is_damaged) = encoding_rs::UTF_8.decode(bytes);
    // Without its mark, UTF-16 reads as UTF-8 that is full of zeros.
    let first_bad =
        text.find(|character| character == '\0' || (is_damaged && character == '\u{fffd}'));
    let Some(first_bad) = first_bad else {
        return Ok(text);
    };
    let line = text[..first_bad].split('\n').count();
    Err(format!(
        "line {line}: the text is not UTF-8, nor UTF-16 with a byte-order mark; save it as UTF-8"
    ))
}

pub fn document(text: &str) -> Result<Document, String> {
    #[derive(Deserialize)]
    struct Header {
        version: Option<u64>,
    }
    let document = match parse::<Option<Extended>>(text) {
        Ok((read, mut warnings)) => {
            let document = read.unwrap_or_default().0;
            warnings.extend(saved_reply::pasted_warning(&document.solutions));
            Ok(Document {
                warnings,
                ..document
            })
        }
        Err(cause) => saved_reply::document(text).unwrap_or(Err(cause)),
    };
    // A newer format may well have keys that we do not know, but its version is the real cause.
    let version = match &document {
        Ok(document) => document.version,
        Err(_) => parse::<Header>(text)
            .ok()
            .and_then(|(header, _)| header.version),
    };
    match version {
        None | Some(VERSION) => document,
        Some(0) => Err(format!("version 0 does not exist; use version {VERSION}")),
        Some(newer) => Err(format!(
            "format version {newer} is from a newer tray-mock; this one reads version {VERSION}"
        )),
    }
}

/// Reads a part of a seed, such as one user, and places a mistake that `add` finds in it.
pub fn part<Part: DeserializeOwned + Send, Added>(
    bytes: &[u8],
    add: impl FnOnce(Part) -> Result<Added, Mistake>,
) -> Result<(Added, Vec<String>), Error> {
    let text = decode(bytes).map_err(invalid)?;
    let text = comments::blanked(&text);
    let (part, warnings) = parse(&text).map_err(invalid)?;
    let added = add(part).map_err(|mistake| mistake.located_in(&text))?;
    Ok((added, warnings))
}

pub fn looks_like_json(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

/// The value, and warnings about how it was read.
///
/// The content decides the format, not a file's name. JSON is tried first because that parser is
/// several times faster; what it refuses may still be YAML, such as an id without quotes.
pub fn parse<T: DeserializeOwned + Send>(text: &str) -> Result<(T, Vec<String>), String> {
    let syntax = looks_like_json(text).then(|| serde_json::from_str::<IgnoredAny>(text));
    if let Some(Ok(_)) = syntax {
        match json::parse(text) {
            Some(value) => return Ok((value, Vec::new())),
            None if limits::json_nesting(text) > 2 * limits::VALUE_NESTING => {
                return Err(too_deep());
            }
            None => {}
        }
    }
    // Whoever quotes the first key means JSON, and YAML would read their slip as some other value.
    let first_key = text.trim_start_matches(['{', ' ', '\t', '\r', '\n']);
    let read = match syntax {
        Some(Err(error)) if first_key.starts_with('"') => Err(describe_json(&error)),
        _ => on_large_stack(|| from_yaml(text).map_err(|error| describe_yaml(&error)))?,
    };
    let value = read.map_err(|cause| with_no_break_space(cause, text))?;
    Ok((value, lint::warnings(text, |typed| from_yaml(typed).ok())))
}

/// Text that is pasted from a web page often has one, and no editor shows it.
fn with_no_break_space(cause: String, text: &str) -> String {
    let has_one = |line: &str| {
        line.trim_start_matches([' ', '-']).starts_with('\u{a0}')
            || line.contains(":\u{a0}")
            || line.contains("\u{a0}:")
    };
    match text.lines().position(has_one) {
        Some(index) => format!(
            "{cause}; line {} has a no-break space, which does not count as a space",
            index + 1
        ),
        None => cause,
    }
}

pub fn too_deep() -> String {
    let limit = limits::VALUE_NESTING;
    format!("a value is nested deeper than the limit of {limit} levels")
}

fn from_yaml<T: DeserializeOwned>(text: &str) -> Result<T, serde_saphyr::Error> {
    let options = serde_saphyr::options! {
        with_snippet: false,
        // In a free-form value, `no` and `0042` are text.
        strict_booleans: true,
        leading_zero_numbers_as_strings: true,
        // Aliases may add a bounded amount to what the text itself holds.
        budget: serde_saphyr::budget! {
            max_events: 2 * text.len() + 100_000,
            max_nodes: text.len() + 50_000,
            max_total_scalar_bytes: 2 * text.len() + 64 * limits::MIB,
            max_depth: limits::VALUE_NESTING + FORMAT_NESTING,
            enforce_alias_anchor_ratio: false,
        },
    };
    serde_saphyr::from_str_with_options(text, options)
}

fn describe_json(error: &serde_json::Error) -> String {
    let line = error.line();
    let column = error.column();
    let suffix = format!(" at line {line} column {column}");
    let cause = error.to_string().replace(&suffix, "");
    format!("line {line}, column {column}: {cause}")
}

fn describe_yaml(error: &serde_saphyr::Error) -> String {
    let cause = match error {
        serde_saphyr::Error::Budget {
            breach: BudgetBreach::Depth { .. },
            ..
        } => too_deep(),
        _ => error.render_with_formatter(&serde_saphyr::UserMessageFormatter),
    };
    match error.location() {
        Some(at) => {
            let place = format!("line {}, column {}", at.line(), at.column());
            let cause = cause.replace(&format!(" at {place}"), "");
            format!("{place}: {}", in_plain_words(&cause))
        }
        None => cause,
    }
}

/// The parser names a wrong type by its own events and by Rust's types.
fn in_plain_words(cause: &str) -> &str {
    match cause {
        "expected sequence start" => "expected a list",
        "expected mapping start" => "expected keys with values, as in `name: value`",
        "expected string scalar" => "expected text",
        "invalid boolean" => "expected true or false, without quotes",
        "invalid u16" | "invalid u32" | "invalid u64" | "invalid i64" => {
            "expected a whole number in range, without quotes or a point"
        }
        other => other,
    }
}
