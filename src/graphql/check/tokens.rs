//! Just enough of a lexer to tell strings, words and punctuation apart. It accepts any text.

use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Token {
    /// A name or a number.
    Word,
    Mark(u8),
    /// A string with its quotes. One that is not `closed` runs to the end of the document.
    Text {
        block: bool,
        closed: bool,
    },
}

pub struct Tokens<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        let bytes = text.as_bytes();
        Self { bytes, at: 0 }
    }

    fn skip_while(&mut self, goes_on: impl Fn(u8) -> bool) {
        while self.bytes.get(self.at).copied().is_some_and(&goes_on) {
            self.at += 1;
        }
    }

    /// Reads on from just after a string's first quote.
    fn text(&mut self) -> Token {
        let block = self.bytes[self.at..].starts_with(b"\"\"");
        self.at += if block { 2 } else { 0 };
        let closed = loop {
            self.skip_while(|byte| !matches!(byte, b'"' | b'\\' | b'\n' | b'\r'));
            let (step, closes) = match (block, &self.bytes[self.at..]) {
                (_, []) | (false, [b'\n' | b'\r', ..]) => break false,
                (true, [b'\\', b'"', b'"', b'"', ..]) => (4, false),
                (true, [b'"', b'"', b'"', ..]) => (3, true),
                (false, [b'\\', b'"' | b'\\', ..]) => (2, false),
                (false, [b'"', ..]) => (1, true),
                _ => (1, false),
            };
            self.at += step;
            if closes {
                break true;
            }
        };
        if !closed {
            self.at = self.bytes.len();
        }
        Token::Text { block, closed }
    }
}

impl Iterator for Tokens<'_> {
    type Item = (Token, Range<usize>);

    fn next(&mut self) -> Option<Self::Item> {
        let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
        loop {
            let start = self.at;
            let byte = *self.bytes.get(start)?;
            self.at += 1;
            let token = match byte {
                b'"' => self.text(),
                b'#' => {
                    self.skip_while(|byte| !matches!(byte, b'\n' | b'\r'));
                    continue;
                }
                // Outside ASCII there is only the byte-order mark, or an error for the parser.
                b' ' | b'\t' | b'\n' | b'\r' | b',' | 0x80.. => continue,
                _ if is_word(byte) => {
                    self.skip_while(is_word);
                    Token::Word
                }
                _ => Token::Mark(byte),
            };
            return Some((token, start..self.at));
        }
    }
}
