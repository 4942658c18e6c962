//! What a pattern's text tells about the worst case of a backtracking match.

pub struct Cost {
    length: usize,
    /// Repeats that may take more or less of the text. Where the match starts is one more.
    loops: u32,
    /// Alternatives and optional parts.
    forks: i32,
    /// Each look-around reads the text again.
    look_arounds: u32,
    forced_repeats: u64,
}

impl Cost {
    /// `None` if a match can take exponential time: a group with a choice is repeated, or one is referred to.
    pub fn of(source: &str, forced_repeats: u64) -> Option<Self> {
        let mut cost = Self {
            length: source.len(),
            loops: u32::from(!source.starts_with('^') || source.contains('|')),
            forks: 0,
            look_arounds: 0,
            forced_repeats,
        };
        let mut choices_at_opening = Vec::new();
        let mut rest = source.chars().peekable();
        while let Some(character) = rest.next() {
            let choices = (cost.loops, cost.forks, cost.look_arounds);
            match character {
                '\\' if matches!(rest.next()?, '1'..='9' | 'k') => return None,
                '[' => {
                    while let Some(inside) = rest.next().filter(|inside| *inside != ']') {
                        rest.next_if(|_| inside == '\\');
                    }
                }
                '(' => {
                    choices_at_opening.push(choices);
                    let is_special = rest.next_if_eq(&'?').is_some();
                    cost.look_arounds += u32::from(is_special && rest.peek() != Some(&':'));
                }
                ')' if choices_at_opening.pop()? != choices
                    && matches!(rest.peek(), Some('*' | '+' | '{')) =>
                {
                    return None;
                }
                // The comma is that of `{2,5}`.
                '*' | '+' | ',' => cost.loops += 1,
                '?' | '|' => cost.forks += 1,
                _ => {}
            }
        }
        Some(cost)
    }

    /// The ways to take the forks and to share a text among the loops, times the work of one way.
    pub fn most_moves(&self, text: &str) -> f64 {
        let read = text.len() as f64 * f64::from(self.look_arounds + 1);
        let mut ways = 2_f64.powi(self.forks);
        for count in (1..=self.loops).map(f64::from) {
            ways *= (read + count) / count;
        }
        ways * (self.length as f64 + read) * self.forced_repeats as f64
    }
}

/// The least counts of all repeated groups and back-references, multiplied. Each turn of one that matches
/// nothing takes memory, so `(|a){2000000000}` would fill the machine while it runs away.
pub fn forced_repeats(source: &str) -> u64 {
    let mut product = 1_u64;
    for (at, _) in source.match_indices('{') {
        let follows_group = source[..at].ends_with(|last: char| ")>0123456789".contains(last));
        let least = source[at + 1..]
            .split([',', '}'])
            .next()
            .unwrap_or_default();
        if follows_group && let Ok(least) = least.parse::<f64>() {
            product = product.saturating_mul(least.max(1.0) as u64);
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_match_that_is_short_counts_as_short() {
        let text = "a".repeat(30);
        let is_short = |source: &str| {
            Cost::of(source, forced_repeats(source))
                .is_some_and(|cost| cost.most_moves(&text) < 5e6)
        };
        for short in [r"^\S+@\S+\.\w{2,}$", r"^a(-[+*]{4}){3}$", r"^(?!\s*$).+"] {
            assert!(is_short(short), "{short}");
        }
        let (forks, loops) = ("(?:a|a)".repeat(30), "a{0,99}".repeat(9));
        for slow in ["(a+)+b", r"(?:[\])]|a|a){30}b", r"(a*)\1", &forks, &loops] {
            assert!(!is_short(slow), "{slow}");
        }
    }
}
