//! Syntax errors that apollo-parser lets through. It silently drops an argument or input field that
//! has no value, so JavaScript's shorthand `{name}` would pass, and it can take a string for a
//! keyword.

use super::Problem;
use super::tokens::{Token, Tokens};

/// For a text that the parser accepted.
pub fn check(shape: &str) -> Result<(), Problem> {
    let mut tokens = Tokens::new(shape).peekable();
    // The brackets that are open, from the outermost parenthesis inwards.
    let mut open = Vec::new();
    let mut previous = Token::Word;
    while let Some((token, range)) = tokens.next() {
        let refuse = |message| {
            Err(Problem {
                message,
                at: Some(range.start),
            })
        };
        match (token, open.last()) {
            (Token::Mark(mark @ b'('), _) | (Token::Mark(mark @ (b'[' | b'{')), Some(_)) => {
                open.push(mark);
            }
            (Token::Mark(b')' | b']' | b'}'), _) => {
                open.pop();
            }
            (Token::Text { .. }, None) => return refuse("Syntax Error: Unexpected string.".into()),
            (Token::Word, Some(b'(' | b'{')) => {
                // After these marks a word is a value, a type, a name or a part of a number.
                let is_key = !matches!(previous, Token::Mark(mark) if b":=$@-+.".contains(&mark));
                if is_key
                    && tokens
                        .peek()
                        .is_none_or(|(next, _)| *next != Token::Mark(b':'))
                {
                    let name = &shape[range.clone()];
                    return refuse(format!(
                        "Syntax Error: Expected \":\" and a value after {name}."
                    ));
                }
            }
            _ => {}
        }
        previous = token;
    }
    Ok(())
}
