//! From an offset in a text to its line and column: counted from 1, with columns in UTF-16 units, as
//! graphql-js has it.

use async_graphql::Pos;

/// The start, and each place after a line break or a wide character. In between, a byte is a column.
pub struct Places(Vec<(usize, Pos)>);

impl Places {
    pub fn of(text: &str) -> Self {
        let mut places = Self(vec![(0, Pos { line: 1, column: 1 })]);
        // Bytes are quicker to search than characters, and a wide one starts with 0xC0 or more.
        let is_special = |(_, byte): &(usize, u8)| matches!(byte, b'\n' | b'\r' | 0xC0..);
        for (offset, _) in text.bytes().enumerate().filter(is_special) {
            let found = text[offset..].chars().next().unwrap_or_default();
            let Pos { line, column } = places.at(offset);
            let next = match found {
                '\n' if text[..offset].ends_with('\r') => (line, 1),
                '\n' | '\r' => (line + 1, 1),
                _ => (line, column + found.len_utf16()),
            };
            places.0.push((offset + found.len_utf8(), next.into()));
        }
        places
    }

    pub fn at(&self, offset: usize) -> Pos {
        let (start, at) = self.0[self.0.partition_point(|(start, _)| *start <= offset) - 1];
        (at.line, at.column + offset - start).into()
    }
}
