//! Splits a document into its strings and its *shape*: the text with each string replaced by a
//! numbered placeholder.
//!
//! Whether a document is valid depends on which of its strings are equal, never on what they say,
//! and equal strings get the same number. So clients that write values inline share one checked
//! shape, and the cache never holds their data.

use std::borrow::Cow;
use std::fmt::Write;
use std::ops::Range;

use apollo_compiler::collections::IndexSet;
use async_graphql::Pos;

use super::bounds::{too_deep, too_many_fields};
use super::places::Places;
use super::strings;
use super::tokens::{Token, Tokens};
use crate::limits;

const PLACEHOLDER: &str = "§";

pub struct Source<'a> {
    text: &'a str,
    places: Places,
    pub shape: String,
    /// Each distinct string, and whether it is a block string.
    strings: IndexSet<(Cow<'a, str>, bool)>,
    /// Where each string ends, in the shape and in the text.
    ends: Vec<(usize, usize)>,
}

impl<'a> Source<'a> {
    /// Also refuses, in one cheap pass, most documents that are past a limit.
    pub fn scan(text: &'a str) -> Result<Self, (String, Pos)> {
        let mut source = Self {
            text,
            places: Places::of(text),
            shape: String::with_capacity(text.len()),
            strings: IndexSet::default(),
            ends: Vec::new(),
        };
        let fail = |message: String, offset| (message, Places::of(text).at(offset));
        let mut size = RoughSize::default();
        for (token, range) in Tokens::new(text) {
            (size.add(token, &text[range.clone()])).map_err(|it| fail(it, range.start))?;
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
                _ => {}
            }
        }
        source.copy_up_to(text.len());
        Ok(source)
    }

    fn lift(&mut self, range: Range<usize>, block: bool) -> Result<(), usize> {
        let quotes = if block { 3 } else { 1 };
        let raw = &self.text[range.start + quotes..range.end - quotes];
        let value = match block {
            true => strings::dedent(raw).into(),
            false => strings::unescape(raw).map_err(|offset| range.start + quotes + offset)?,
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
    pub fn locate(&self, offset: usize) -> Pos {
        let passed = self
            .ends
            .partition_point(|(in_shape, _)| *in_shape <= offset);
        let (in_shape, in_text) = self.ends[..passed].last().copied().unwrap_or_default();
        self.places.at(offset - in_shape + in_text)
    }

    pub fn report(&self, message: &str, offset: Option<usize>) -> (String, Option<Pos>) {
        (message.into(), offset.map(|offset| self.locate(offset)))
    }
}

/// Keeps a quoted value from swamping the message around it.
pub fn shorten(text: &str) -> Cow<'_, str> {
    match text.char_indices().nth(200) {
        Some((end, _)) => format!("{}...", &text[..end]).into(),
        None => text.into(),
    }
}

/// The nesting and the fields of the current definition, before its fragments are known.
#[derive(Default)]
struct RoughSize {
    depth: usize,
    parentheses: usize,
    fields: usize,
    /// The next word names a fragment, a type or a directive, or the field of a counted alias.
    skip_word: bool,
}

impl RoughSize {
    fn add(&mut self, token: Token, text: &str) -> Result<(), String> {
        let skip_word = std::mem::take(&mut self.skip_word);
        match token {
            Token::Mark(b'{' | b'[') => self.depth += 1,
            Token::Mark(b'}' | b']') => self.depth = self.depth.saturating_sub(1),
            Token::Mark(b'(') => self.parentheses += 1,
            Token::Mark(b')') => self.parentheses = self.parentheses.saturating_sub(1),
            Token::Mark(b'.' | b'@' | b':') => self.skip_word = true,
            Token::Word if skip_word => self.skip_word = text == "on",
            Token::Word if self.parentheses == 0 => self.fields += 1,
            _ => {}
        }
        if self.depth == 0 {
            self.fields = 0;
        }
        match (self.depth > limits::NESTING, self.fields > limits::FIELDS) {
            (true, _) => Err(too_deep()),
            (_, true) => Err(too_many_fields()),
            _ => Ok(()),
        }
    }
}
