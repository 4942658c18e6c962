//! JavaScript's characters and classes, written as items of a class in Rust's syntax.

use super::translate::Mode;

const SURROGATES: u32 = 0xD800;
const AFTER_SURROGATES: u32 = 0xE000;
/// How far a surrogate's stand-in lies from it.
const SHIFT: u32 = 0x10000 - SURROGATES;

/// The Unicode categories, by the short names that JavaScript and Rust spell alike.
const CATEGORIES: &str = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No P Pc Pd Ps Pe Pi Pf Po S Sm Sc Sk So \
    Z Zs Zl Zp C Cc Cf Co Cn Letter Lowercase_Letter Uppercase_Letter Mark Number Decimal_Number \
    digit Punctuation Symbol Separator Alphabetic Lowercase Uppercase White_Space ASCII Any Emoji";

/// Without the `u` flag, JavaScript sees an emoji as two surrogates, which are no characters to Rust.
/// Each gets a stand-in from above U+FFFF, where nothing else is in that mode.
pub fn stand_in(unit: u16) -> char {
    let unit = u32::from(unit);
    let character = char::from_u32(unit).or(char::from_u32(unit + SHIFT));
    character.unwrap_or(char::REPLACEMENT_CHARACTER)
}

/// The number that JavaScript has for a character, or for the surrogate that it stands in for.
pub fn code_of(character: char, mode: Mode) -> u32 {
    match u32::from(character) {
        stand_in @ 0x10000.. if mode == Mode::Legacy => stand_in - SHIFT,
        code => code,
    }
}

pub fn range(first: u32, last: u32, mode: Mode) -> String {
    let mut parts = vec![
        (first, last.min(SURROGATES - 1)),
        (first.max(AFTER_SURROGATES), last),
    ];
    if mode == Mode::Legacy {
        let surrogates = (first.max(SURROGATES), last.min(AFTER_SURROGATES - 1));
        parts.push((surrogates.0 + SHIFT, surrogates.1 + SHIFT));
    }
    let parts = parts.into_iter().filter(|(first, last)| first <= last);
    parts
        .map(|(first, last)| format!(r"\x{{{first:X}}}-\x{{{last:X}}}"))
        .collect()
}

/// Rust has no empty class, as JavaScript's `[]` and `[^]` are.
pub fn bracketed(items: &str, is_negated: bool) -> String {
    match (items, is_negated) {
        ("", false) => r"[^\s\S]".into(),
        ("", true) => r"[\s\S]".into(),
        (_, false) => format!("[{items}]"),
        (_, true) => format!("[^{items}]"),
    }
}

/// What `\d` and its like stand for. JavaScript's digits and words are ASCII.
pub fn shorthand(letter: char) -> Option<String> {
    let items = match letter.to_ascii_lowercase() {
        'd' => "0-9",
        'w' => "0-9A-Za-z_",
        's' => r"\t-\r\p{Zs}\x{2028}\x{2029}\x{FEFF}",
        _ => return None,
    };
    Some(bracketed(items, letter.is_ascii_uppercase()))
}

/// Rust takes more spellings in `\p{…}` than JavaScript does.
pub fn is_property(name: &str) -> bool {
    match name.split_once('=') {
        Some(("Script" | "sc" | "Script_Extensions" | "scx", script)) => {
            script.split('_').all(is_capitalised)
        }
        Some(_) => false,
        None => CATEGORIES.split_whitespace().any(|known| known == name),
    }
}

fn is_capitalised(word: &str) -> bool {
    let mut letters = word.chars();
    letters
        .next()
        .is_some_and(|first| first.is_ascii_uppercase())
        && letters.all(|letter| letter.is_ascii_lowercase())
}
