//! Which headers and query parameters of a delivery are taken to hold a credential.

/// A name that has one of these as a whole word.
const WORDS: [&str; 13] = [
    "auth",
    "authentication",
    "authorization",
    "credential",
    "credentials",
    "jwt",
    "key",
    "oauth",
    "passwd",
    "pwd",
    "session",
    "cookies",
    "keys",
];
/// A name with a word that ends in one of these. Headers lose their capitals, so `X-AuthToken` has no
/// word `token`.
const ENDINGS: [&str; 10] = [
    "accesskey",
    "apikey",
    "authkey",
    "cookie",
    "password",
    "privatekey",
    "secret",
    "secretkey",
    "sessionid",
    "token",
];

pub fn is_secret(name: &str, value: &str) -> bool {
    let (scheme, _) = value.split_once(' ').unwrap_or_default();
    if scheme.eq_ignore_ascii_case("bearer") || scheme.eq_ignore_ascii_case("basic") {
        return true;
    }
    let words = words(name);
    let is_secret_word = |word: &String| {
        WORDS.contains(&word.as_str()) || ENDINGS.iter().any(|ending| word.ends_with(ending))
    };
    words.iter().any(is_secret_word) && !words.iter().any(|word| word == "idempotency")
}

/// In lower case. A word ends at anything but a letter, and before a capital that follows a small letter.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut is_after_small = false;
    for character in name.chars() {
        if is_after_small && character.is_ascii_uppercase() {
            spaced.push(' ');
        }
        is_after_small = character.is_ascii_lowercase();
        spaced.push(if character.is_ascii_alphabetic() {
            character.to_ascii_lowercase()
        } else {
            ' '
        });
    }
    spaced.split_whitespace().map(String::from).collect()
}
