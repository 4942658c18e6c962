//! JSON as editors allow it: with comments and trailing commas.

use std::borrow::Cow;

use jsonc_parser::tokens::Token;
use jsonc_parser::{Scanner, ScannerOptions};
use serde::de::IgnoredAny;

/// The text with spaces in their place, if that makes it JSON. Every position stays as it was.
pub fn blanked(text: &str) -> Cow<'_, str> {
    let is_json = |text: &str| serde_json::from_str::<IgnoredAny>(text).is_ok();
    if !text.trim_start().starts_with(['{', '/']) || is_json(text) {
        return text.into();
    }
    match blank(text) {
        Some(plain) if is_json(&plain) => plain.into(),
        _ => text.into(),
    }
}

fn blank(text: &str) -> Option<String> {
    let mut scanner = Scanner::new(text, &ScannerOptions::default());
    let mut plain = String::new();
    let mut copied = 0;
    let mut last_comma = None;
    while let Some(token) = scanner.scan().ok()? {
        plain.push_str(text.get(copied..scanner.token_start())?);
        copied = scanner.token_end();
        let typed = text.get(scanner.token_start()..copied)?;
        if matches!(token, Token::CommentLine(_) | Token::CommentBlock(_)) {
            plain.extend(
                typed
                    .chars()
                    .map(|character| if character == '\n' { character } else { ' ' }),
            );
            continue;
        }
        if let (Token::CloseBrace | Token::CloseBracket, Some(at)) = (&token, last_comma) {
            plain.replace_range(at..=at, " ");
        }
        last_comma = (token == Token::Comma).then_some(plain.len());
        plain.push_str(typed);
    }
    Some(plain)
}
