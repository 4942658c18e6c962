//! Reads a pattern by JavaScript's grammar, and writes one that means the same to Rust. Every
//! character is written as a number, so that none can mean something else there.

use super::class::{self, bracketed, range};

#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// With the `u` flag: the grammar is strict, and text is made of code points.
    Unicode,
    /// Without it: an odd escape or brace stands for itself, and text is made of UTF-16 units.
    Legacy,
}

pub enum Untranslatable {
    Brackets,
    /// Any other mistake, or a part that Rust's engine lacks.
    Other,
}

use Untranslatable::{Brackets, Other};

enum Atom {
    /// A code point, or in legacy mode a UTF-16 unit.
    Character(u32),
    /// In Rust's syntax.
    Class(String),
}

pub fn translate(pattern: &str, mode: Mode) -> Result<String, Untranslatable> {
    let units: String;
    let rest = match mode {
        Mode::Unicode => pattern,
        Mode::Legacy => {
            units = pattern.encode_utf16().map(class::stand_in).collect();
            &units
        }
    };
    let mut reader = Reader {
        rest,
        mode,
        group_names: Vec::new(),
    };
    reader.pattern()
}

struct Reader<'a> {
    rest: &'a str,
    mode: Mode,
    group_names: Vec<&'a str>,
}

impl<'a> Reader<'a> {
    fn pattern(&mut self) -> Result<String, Untranslatable> {
        let mut translated = String::new();
        let mut open_groups = 0_usize;
        let mut can_repeat = false;
        while !self.rest.is_empty() {
            let (text, is_repeatable): (String, _) = if let Some(repeat) = self.repeat() {
                if !can_repeat {
                    return Err(Other);
                }
                // Whether a repeat is lazy does not change whether there is a match.
                self.take("?");
                (repeat.into(), false)
            } else if self.take("(") {
                self.group_kind()?;
                open_groups += 1;
                ("(?:".into(), false)
            } else if self.take(")") {
                open_groups = open_groups.checked_sub(1).ok_or(Brackets)?;
                (")".into(), true)
            } else if let Some(mark) = self.mark() {
                (mark.into(), false)
            } else {
                (self.one_character()?, true)
            };
            translated += &text;
            can_repeat = is_repeatable;
        }
        if open_groups > 0 {
            return Err(Brackets);
        }
        Ok(translated)
    }

    fn take(&mut self, start: &str) -> bool {
        let rest = self.rest.strip_prefix(start);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn take_character(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    /// Takes `open`, a text that passes the test, and `close`, or else nothing.
    fn take_between(&mut self, open: &str, close: char, test: fn(char) -> bool) -> Option<&'a str> {
        let after = self.rest.strip_prefix(open)?;
        let (inner, rest) = after.split_at(after.find(|character| !test(character))?);
        self.rest = rest.strip_prefix(close).filter(|_| !inner.is_empty())?;
        Some(inner)
    }

    /// `*`, `+`, `?`, `{2}`, `{2,}` or `{2,3}`, which Rust writes alike.
    fn repeat(&mut self) -> Option<&'a str> {
        let start = self.rest;
        if !(self.take("*") || self.take("+") || self.take("?")) {
            let counts = self.take_between("{", '}', |part| matches!(part, '0'..='9' | ','))?;
            if counts.starts_with(',') || counts.matches(',').count() > 1 {
                self.rest = start;
                return None;
            }
        }
        Some(&start[..start.len() - self.rest.len()])
    }

    /// Reads what follows a group's `(`. Of the kinds that start with `?`, only two can be translated.
    fn group_kind(&mut self) -> Result<(), Untranslatable> {
        if self.take("?:") || !self.rest.starts_with('?') {
            return Ok(());
        }
        let is_in_name = |part: char| part.is_ascii_alphanumeric() || part == '_' || part == '$';
        let name = self.take_between("?<", '>', is_in_name).ok_or(Other)?;
        if name.starts_with(char::is_numeric) || self.group_names.contains(&name) {
            return Err(Other);
        }
        self.group_names.push(name);
        Ok(())
    }

    /// A part that matches no character.
    fn mark(&mut self) -> Option<&'static str> {
        let marks = [
            ("|", "|"),
            ("^", "^"),
            ("$", "$"),
            (r"\b", r"(?-u:\b)"),
            (r"\B", r"(?-u:\B)"),
        ];
        let (_, translated) = marks.into_iter().find(|(mark, _)| self.take(mark))?;
        Some(translated)
    }

    /// A part that matches one character.
    fn one_character(&mut self) -> Result<String, Untranslatable> {
        if self.take(".") {
            return Ok(r"[^\n\r\x{2028}\x{2029}]".into());
        }
        if self.take("[") {
            return self.class();
        }
        if self.mode == Mode::Unicode && self.rest.starts_with(['{', '}', ']']) {
            return Err(Other);
        }
        let atom = self.atom()?;
        Ok(bracketed(&self.item(atom), false))
    }

    fn class(&mut self) -> Result<String, Untranslatable> {
        let is_negated = self.take("^");
        let mut items = String::new();
        while !self.take("]") {
            let first = self.class_atom()?;
            if self.rest.starts_with("-]") || !self.take("-") {
                items += &self.item(first);
                continue;
            }
            items += &match (first, self.class_atom()?) {
                (Atom::Character(first), Atom::Character(last)) if first <= last => {
                    range(first, last, self.mode)
                }
                (Atom::Character(_), Atom::Character(_)) => return Err(Other),
                _ if self.mode == Mode::Unicode => return Err(Other),
                // Beside `\d` or its like, a hyphen stands for itself.
                (first, last) => format!(r"{}\-{}", self.item(first), self.item(last)),
            };
        }
        Ok(bracketed(&items, is_negated))
    }

    fn item(&self, atom: Atom) -> String {
        match atom {
            Atom::Character(code) => range(code, code, self.mode),
            Atom::Class(class) => class,
        }
    }

    fn class_atom(&mut self) -> Result<Atom, Untranslatable> {
        if self.take(r"\b") {
            Ok(Atom::Character(8))
        } else if self.take(r"\-") {
            Ok(Atom::Character('-'.into()))
        } else {
            self.atom()
        }
    }

    fn atom(&mut self) -> Result<Atom, Untranslatable> {
        let is_escape = self.take("\\");
        let character = self.take_character().ok_or(Brackets)?;
        if !is_escape {
            return Ok(Atom::Character(class::code_of(character, self.mode)));
        }
        if let Some(class) = class::shorthand(character) {
            return Ok(Atom::Class(class));
        }
        if matches!(character, 'p' | 'P') && self.rest.starts_with('{') {
            let name = self.take_between("{", '}', |part| part != '}');
            let name = name.filter(|name| self.mode == Mode::Unicode && class::is_property(name));
            let name = name.ok_or(Other)?;
            return Ok(Atom::Class(format!(r"\{character}{{{name}}}")));
        }
        self.escaped(character).map(Atom::Character).ok_or(Other)
    }

    /// The character that a backslash and this one stand for.
    fn escaped(&mut self, character: char) -> Option<u32> {
        let as_itself = Some(class::code_of(character, self.mode));
        let if_legacy = as_itself.filter(|_| self.mode == Mode::Legacy);
        match character {
            't' => Some(9),
            'n' => Some(10),
            'v' => Some(11),
            'f' => Some(12),
            'r' => Some(13),
            '0' if !self.rest.starts_with(|next: char| next.is_ascii_digit()) => Some(0),
            // These refer back to a group, or are old ways to write a character.
            '0'..='9' | 'k' => None,
            'c' => {
                let letter = self.take_character().filter(char::is_ascii_alphabetic)?;
                Some(u32::from(letter) % 32)
            }
            'x' => self.hex_digits(2).or(if_legacy),
            'u' if self.rest.starts_with('{') => {
                let digits = self.take_between("{", '}', |part| part.is_ascii_hexdigit())?;
                let code = u32::from_str_radix(digits, 16).ok()?;
                (self.mode == Mode::Unicode && code <= char::MAX.into()).then_some(code)
            }
            'u' => self.utf16_escape().or(if_legacy),
            _ if r"^$\.*+?()[]{}|/".contains(character) => as_itself,
            _ => if_legacy,
        }
    }

    fn hex_digits(&mut self, count: usize) -> Option<u32> {
        let (digits, rest) = self.rest.split_at_checked(count)?;
        let code = u32::from_str_radix(digits, 16).ok();
        self.rest = code.filter(|_| !digits.starts_with('+')).and(Some(rest))?;
        code
    }

    /// With the `u` flag, the escapes of a surrogate pair are one character.
    fn utf16_escape(&mut self) -> Option<u32> {
        let first = self.hex_digits(4)?;
        let after_first = self.rest;
        if self.mode == Mode::Unicode
            && (0xD800..0xDC00).contains(&first)
            && self.take(r"\u")
            && let Some(second @ 0xDC00..0xE000) = self.hex_digits(4)
        {
            return Some(0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00));
        }
        self.rest = after_first;
        Some(first)
    }
}
