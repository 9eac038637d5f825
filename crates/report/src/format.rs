//! Numbers as a reader wants to see them.

/// Stands in for a value that is missing or not finite.
const DASH: &str = "–";

/// A number to three significant digits, or four from 1,000 up.
///
/// Thousands are grouped, extreme magnitudes are scientific, and a value that is not finite is a dash.
///
/// ```
/// use shoal_report::number;
///
/// assert_eq!(number(0.41237), "0.412");
/// assert_eq!(number(123_456.0), "123,500");
/// assert_eq!(number(1.07e13), "1.07×10¹³");
/// ```
pub fn number(value: f64) -> String {
    if !value.is_finite() {
        return DASH.to_owned();
    }
    if value == 0.0 {
        return "0".to_owned();
    }
    let digits = if value.abs() >= 999.5 { 3 } else { 2 };
    let rounded: f64 = format!("{value:.digits$e}").parse().unwrap_or(value);
    if (1e-4..1e9).contains(&rounded.abs()) {
        fixed(rounded, usize::try_from(2 - exponent(rounded)).unwrap_or(0))
    } else {
        scientific(value, 2)
    }
}

/// A share from 0 to 1 as a whole percentage that never claims a false certainty.
///
/// ```
/// use shoal_report::percent;
///
/// assert_eq!([0.0, 0.004, 0.5, 0.996, 1.0].map(percent), ["0%", "<1%", "50%", ">99%", "100%"]);
/// ```
pub fn percent(share: f64) -> String {
    if !share.is_finite() {
        DASH.to_owned()
    } else if share > 0.0 && share < 0.01 {
        "<1%".to_owned()
    } else if share > 0.99 && share < 1.0 {
        ">99%".to_owned()
    } else {
        format!("{}%", fixed(100.0 * share, 0))
    }
}

/// A number that someone chose, such as a catch limit, with all its digits.
pub(crate) fn exact(value: f64) -> String {
    let decimals = value.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
    if decimals <= 6 && value.abs() < 1e12 { fixed(value, decimals) } else { number(value) }
}

/// A count, with grouped thousands.
pub(crate) fn count(count: usize) -> String {
    fixed(count as f64, 0)
}

/// A chosen probability, such as the coverage of an interval, as a percentage with all its digits.
pub fn level(share: f64) -> String {
    format!("{}%", exact((1e6 * share).round() / 1e4))
}

/// A number to so many decimals, or a dash. One too large for that to be readable is left to [`number`].
pub(crate) fn decimals(value: f64, decimals: usize) -> String {
    if value.abs() < 1e9 { fixed(value, decimals) } else { number(value) }
}

/// The power of ten of a number's leading digit; 0 for zero.
pub(crate) fn exponent(value: f64) -> i32 {
    format!("{value:.12e}").split_once('e').and_then(|(_, power)| power.parse().ok()).unwrap_or(0)
}

/// Positional notation with grouped thousands and a true minus sign.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let plain = format!("{:.decimals$}", value.abs());
    let whole_digits = plain.find('.').unwrap_or(plain.len());
    let mut text = String::new();
    if value < 0.0 && plain.contains(|digit| matches!(digit, '1'..='9')) {
        text.push('−');
    }
    for (place, symbol) in plain.chars().enumerate() {
        if place > 0 && place < whole_digits && (whole_digits - place).is_multiple_of(3) {
            text.push(',');
        }
        text.push(symbol);
    }
    text
}

/// Scientific notation, as in `2.5×10⁻⁹`.
pub(crate) fn scientific(value: f64, decimals: usize) -> String {
    let plain = format!("{value:.decimals$e}");
    let (mantissa, power) = plain.split_once('e').unwrap_or((&plain, "0"));
    format!("{}×10{}", mantissa.replace('-', "−"), power.chars().map(superscript).collect::<String>())
}

fn superscript(symbol: char) -> char {
    symbol.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_carries_into_the_next_magnitude() {
        assert_eq!([0.9996, 99.96, 999.6, 9_999.6].map(number), ["1.00", "100", "1,000", "10,000"]);
    }

    #[test]
    fn extremes_and_signs_are_readable() {
        assert_eq!([-1234.4, -0.0, 2.5e-9, f64::MAX].map(number), ["−1,234", "0", "2.50×10⁻⁹", "1.80×10³⁰⁸"]);
        assert_eq!([number(f64::NAN), number(f64::INFINITY), percent(f64::NAN)], [DASH; 3]);
    }

    #[test]
    fn a_value_that_rounds_to_zero_has_no_sign() {
        assert_eq!(fixed(-1e-17, 1), "0.0");
    }
}
