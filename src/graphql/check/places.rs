//! From an offset in a text to its line and column: counted from 1, with columns in UTF-16 units, as
//! graphql-js has it.

use async_graphql::Pos;

pub struct Places {
    /// The offset and position of the start, and of each place after a line break or a character of
    /// several bytes. Between two of these, a byte is a column.
    known: Vec<(usize, Pos)>,
}

impl Places {
    pub fn of(text: &str) -> Self {
        let known = vec![(0, Pos { line: 1, column: 1 })];
        let mut places = Self { known };
        // Bytes are quicker to search than characters, and a wide one starts with 0xC0 or more.
        let is_special = |(_, byte): &(usize, u8)| matches!(byte, b'\n' | b'\r' | 0xC0..);
        for (offset, _) in text.bytes().enumerate().filter(is_special) {
            let character = text[offset..].chars().next().unwrap_or_default();
            let Pos { line, column } = places.at(offset);
            let next = match character {
                '\n' if text[..offset].ends_with('\r') => (line, 1),
                '\n' | '\r' => (line + 1, 1),
                _ => (line, column + character.len_utf16()),
            };
            places
                .known
                .push((offset + character.len_utf8(), next.into()));
        }
        places
    }

    pub fn at(&self, offset: usize) -> Pos {
        let passed = self.known.partition_point(|(start, _)| *start <= offset);
        let (start, position) = self.known[passed - 1];
        Pos {
            line: position.line,
            column: position.column + offset - start,
        }
    }
}
