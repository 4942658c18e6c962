//! A schema's patterns, which are written for JavaScript. Rust's engine takes linear time, and for
//! that has no look-around and no back-reference.

use regex_automata::meta::Regex;
use regex_automata::util::syntax;

use crate::limits;

pub enum Unreadable {
    /// JavaScript would refuse it too.
    Broken,
    Unsupported,
}

/// This is much cheaper than compiling, which waits until a value needs the pattern.
pub fn check_syntax(pattern: &str) -> Result<(), Unreadable> {
    let (translated, is_balanced) = translate(pattern);
    match syntax::parse(&translated) {
        Ok(_) => Ok(()),
        Err(_) if is_balanced => Err(Unreadable::Unsupported),
        Err(_) if syntax::parse(pattern).is_ok() => Err(Unreadable::Unsupported),
        Err(_) => Err(Unreadable::Broken),
    }
}

pub enum Compiled {
    Ready(Regex),
    Unsupported,
    TooLarge,
}

pub fn compile(pattern: &str) -> Compiled {
    let config = Regex::config()
        .nfa_size_limit(Some(limits::PATTERN))
        .hybrid(false)
        .onepass(false);
    match Regex::builder()
        .configure(config)
        .build(&translate(pattern).0)
    {
        Ok(regex) => Compiled::Ready(regex),
        Err(error) if error.size_limit().is_some() => Compiled::TooLarge,
        Err(_) => Compiled::Unsupported,
    }
}

/// The pattern in Rust's syntax, and whether its brackets match.
fn translate(pattern: &str) -> (String, bool) {
    let mut translated = String::new();
    let mut is_in_class = false;
    let mut open_groups = 0;
    let mut is_balanced = true;
    let mut characters = pattern.chars();
    while let Some(character) = characters.next() {
        match character {
            '\\' => match characters.next() {
                Some('c')
                    if characters
                        .as_str()
                        .starts_with(|letter: char| letter.is_ascii_alphabetic()) =>
                {
                    translated.extend(
                        characters
                            .next()
                            .map(|letter| char::from(letter as u8 % 32)),
                    );
                }
                Some(escaped) => translated += &escape(escaped, is_in_class),
                None => is_balanced = false,
            },
            // In a class, these are operators to Rust alone.
            '[' | '&' | '~' if is_in_class => translated.extend(['\\', character]),
            '-' if is_in_class && translated.ends_with('-') => translated += r"\-",
            '.' if !is_in_class => translated += r"[^\n\r\u{2028}\u{2029}]",
            // To JavaScript, `[]` is an empty class and `[^]` a full one.
            '[' if characters.as_str().starts_with(']') => {
                characters.next();
                translated += r"[^\s\S]";
            }
            '[' if characters.as_str().starts_with("^]") => {
                characters.nth(1);
                translated += r"[\s\S]";
            }
            _ => {
                match character {
                    '[' => is_in_class = true,
                    ']' => is_in_class = false,
                    '(' if !is_in_class => open_groups += 1,
                    ')' if !is_in_class => open_groups -= 1,
                    _ => {}
                }
                is_balanced &= open_groups >= 0;
                translated.push(character);
            }
        }
    }
    (translated, is_balanced && open_groups == 0 && !is_in_class)
}

/// What stands for a backslash and this character. JavaScript's digits and words are ASCII.
fn escape(character: char, is_in_class: bool) -> String {
    let meaning = match character {
        'd' => "[0-9]",
        'D' => "[^0-9]",
        'w' => "[0-9A-Za-z_]",
        'W' => "[^0-9A-Za-z_]",
        's' => r"[\t-\r\p{Zs}\u{2028}\u{2029}\u{feff}]",
        'S' => r"[^\t-\r\p{Zs}\u{2028}\u{2029}\u{feff}]",
        'b' if is_in_class => r"\x08",
        'b' => r"(?-u:\b)",
        'B' => r"(?-u:\B)",
        '<' => "<",
        '>' => ">",
        _ => return format!("\\{character}"),
    };
    meaning.into()
}
