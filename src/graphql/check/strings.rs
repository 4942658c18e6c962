//! The value of a GraphQL string literal.

use std::borrow::Cow;

/// Decodes the text between a string's quotes. An error is the offset of a bad escape.
pub fn unescape(raw: &str) -> Result<Cow<'_, str>, usize> {
    if !raw.contains('\\') {
        return Ok(Cow::Borrowed(raw));
    }
    let mut value = String::with_capacity(raw.len());
    let mut rest = raw;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        let (character, length) = escape(escaped).ok_or(raw.len() - escaped.len() - 1)?;
        value.push_str(plain);
        value.push(character);
        rest = &escaped[length..];
    }
    Ok(Cow::Owned(value + rest))
}

/// The character that the text after a backslash stands for, and how much of the text that took.
fn escape(text: &str) -> Option<(char, usize)> {
    let number = |digits: &str| {
        let all_hex = digits.bytes().all(|byte| byte.is_ascii_hexdigit());
        u32::from_str_radix(digits, 16).ok().filter(|_| all_hex)
    };
    match text.as_bytes() {
        [b'u', b'{', rest @ ..] => {
            let digits = rest.iter().take(9).position(|byte| *byte == b'}')?;
            Some((char::from_u32(number(&text[2..2 + digits])?)?, digits + 3))
        }
        [b'u', ..] => {
            let unit = |at: usize| number(text.get(at..at + 4)?).map(|unit| unit as u16);
            let trailing = unit(7).filter(|_| text.get(5..7) == Some("\\u"));
            let mut decoded = char::decode_utf16([unit(1)?].into_iter().chain(trailing));
            let character = decoded.next()?.ok()?;
            Some((character, character.len_utf16() * 6 - 1))
        }
        [byte, ..] => {
            let index = b"\"\\/bfnrt".iter().position(|known| known == byte)?;
            Some((b"\"\\/\x08\x0c\n\r\t"[index].into(), 1))
        }
        [] => None,
    }
}

/// Decodes the text between a block string's quotes: common indentation and outer blank lines go.
pub fn dedent(raw: &str) -> String {
    let text = raw.replace("\\\"\"\"", "\"\"\"").replace("\r\n", "\n");
    let lines: Vec<&str> = text.split(['\n', '\r']).collect();
    let indent = |line: &&str| line.find(|character| !matches!(character, ' ' | '\t'));
    let common = lines.iter().skip(1).filter_map(indent).min().unwrap_or(0);
    let first = lines.iter().position(|line| indent(line).is_some());
    let last = lines.iter().rposition(|line| indent(line).is_some());
    let (Some(first), Some(last)) = (first, last) else {
        return String::new();
    };
    let mut kept = Vec::new();
    for (index, line) in lines.iter().enumerate().take(last + 1).skip(first) {
        // The first line follows the quotes, so it has no indentation to lose.
        let indentation = if index == 0 { 0 } else { common };
        kept.push(line.get(indentation..).unwrap_or(""));
    }
    kept.join("\n")
}
