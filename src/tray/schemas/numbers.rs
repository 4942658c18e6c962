//! Numbers as they are written, in decimal. As doubles, 19.99 is no multiple of 0.01.

use std::cmp::Ordering;

use serde_json::Number;

pub fn compare(left: &Number, right: &Number) -> Option<Ordering> {
    match (left.as_i128(), right.as_i128()) {
        (Some(left), Some(right)) => Some(left.cmp(&right)),
        _ => left.as_f64()?.partial_cmp(&right.as_f64()?),
    }
}

pub fn is_multiple(number: &Number, step: &Number) -> Option<bool> {
    let (digits, exponent) = decimal(number)?;
    let (step_digits, step_exponent) = decimal(step)?;
    if digits == 0 {
        return Some(true);
    }
    // The digits end in no zero, so this number has a finer last digit than any multiple.
    if exponent < step_exponent {
        return Some(false);
    }
    let mut remainder = digits.checked_rem(step_digits)?;
    for _ in step_exponent..exponent {
        remainder = remainder * 10 % step_digits;
    }
    Some(remainder == 0)
}

/// Its digits without a sign or final zeros, and the power of ten that they count.
fn decimal(number: &Number) -> Option<(u128, i32)> {
    let text = match number.as_i128() {
        Some(whole) => format!("{:e}", whole.unsigned_abs()),
        None => format!("{:e}", number.as_f64()?.abs()),
    };
    let (mantissa, exponent) = text.split_once('e')?;
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}").parse().ok()?;
    Some((
        digits,
        exponent.parse::<i32>().ok()? - fraction.len() as i32,
    ))
}
