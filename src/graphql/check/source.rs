//! Splits a document into its strings and its *shape*: the text with each string replaced by a
//! numbered placeholder.
//!
//! Whether a document is valid depends on which of its strings are equal, never on what they say,
//! and equal strings get the same number. So clients that write values inline share one checked
//! shape, and the cache never holds their data.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;
use std::sync::Arc;

use apollo_compiler::collections::IndexSet;

use super::bounds::too_deep;
use super::place::Place;
use super::strings;
use super::tokens::{Token, Tokens};
use crate::graphql::answer::TrayError;
use crate::limits;
use crate::log::shorten;

const PLACEHOLDER: &str = "§";

pub struct Source<'a> {
    text: &'a str,
    /// The same, for the places that outlive this.
    shared: Arc<str>,
    pub shape: String,
    /// Each distinct string, and whether it is a block string.
    strings: IndexSet<(Cow<'a, str>, bool)>,
    /// Where each string ends, in the shape and in the text.
    ends: Vec<(usize, usize)>,
}

impl<'a> Source<'a> {
    /// Also refuses a text that nests too deeply, before any parser recurses into it.
    pub fn scan(text: &'a str) -> Result<Self, TrayError> {
        let mut source = Self {
            text,
            shared: text.into(),
            shape: String::with_capacity(text.len()),
            strings: IndexSet::default(),
            ends: Vec::new(),
        };
        let fail = |message: String, offset| {
            let text = text.into();
            TrayError::graphql(message, Some(Place { text, offset }.position()))
        };
        let mut depth = 0_usize;
        for (token, range) in Tokens::new(text) {
            match token {
                Token::Text { closed: false, .. } => {
                    let message = "Syntax Error: Unterminated string.";
                    return Err(fail(message.into(), range.start));
                }
                Token::Text { block, .. } => source.lift(range, block).map_err(|offset| {
                    let escape: String = text[offset..].chars().take(6).collect();
                    let message = format!("Syntax Error: Invalid escape sequence at {escape}");
                    fail(message, offset)
                })?,
                Token::Mark(b'{' | b'[') if depth == limits::NESTING => {
                    return Err(fail(too_deep(), range.start));
                }
                Token::Mark(b'{' | b'[') => depth += 1,
                Token::Mark(b'}' | b']') => depth = depth.saturating_sub(1),
                _ => {}
            }
        }
        source.copy_up_to(text.len());
        Ok(source)
    }

    fn lift(&mut self, range: Range<usize>, block: bool) -> Result<(), usize> {
        let quotes = if block { 3 } else { 1 };
        let raw = &self.text[range.start + quotes..range.end - quotes];
        let value = if block {
            strings::dedent(raw).into()
        } else {
            strings::unescape(raw).map_err(|offset| range.start + quotes + offset)?
        };
        let (number, _) = self.strings.insert_full((value, block));
        self.copy_up_to(range.start);
        let _infallible = write!(self.shape, "\"{PLACEHOLDER}{number}\"");
        self.ends.push((self.shape.len(), range.end));
        Ok(())
    }

    fn copy_up_to(&mut self, end: usize) {
        let copied = self.ends.last().map_or(0, |(_, in_text)| *in_text);
        self.shape.push_str(&self.text[copied..end]);
    }

    /// The string that a placeholder stands for.
    pub fn string<'s>(&'s self, placeholder: &'s str) -> &'s str {
        let number = placeholder.strip_prefix(PLACEHOLDER);
        let found = number.and_then(|number| self.strings.get_index(number.parse().ok()?));
        found.map_or(placeholder, |(value, _)| value)
    }

    /// Puts the client's strings back into a message that quotes the shape.
    pub fn restore(&self, message: &str) -> String {
        let parts = message.split('"').map(|part| match self.string(part) {
            same if same == part => part.to_owned(),
            value => shorten(value).escape_debug().to_string(),
        });
        parts.collect::<Vec<_>>().join("\"")
    }

    /// Where in the client's text an offset into the shape lies.
    pub fn locate(&self, offset: usize) -> Place {
        let passed = self.ends.partition_point(|end| end.0 <= offset);
        let (in_shape, in_text) = self.ends[..passed].last().copied().unwrap_or_default();
        let text = self.shared.clone();
        let offset = offset - in_shape + in_text;
        Place { text, offset }
    }

    pub fn report(&self, message: &str, offset: Option<usize>) -> TrayError {
        TrayError::graphql(message, offset.map(|offset| self.locate(offset).position()))
    }
}
