//! Numbers as a reader wants to see them.

/// Stands in for a value that is missing or not finite.
const DASH: &str = "–";
/// Smaller magnitudes are written in scientific notation, since their zeros would have to be counted.
const LEAST_POSITIONAL: f64 = 1e-4;
/// So are those from this one up.
const POSITIONAL_LIMIT: f64 = 1e9;
/// From here up a number rounds to 1,000 or more, and gets a fourth digit.
const FOUR_DIGITS_FROM: f64 = 999.5;
/// A number with more decimals than this was worked out, and not chosen by someone.
const MOST_CHOSEN_DECIMALS: usize = 6;
/// Nor does anyone write out one as large as this.
const CHOSEN_LIMIT: f64 = 1e12;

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

    // The notation is chosen after rounding, which may carry into the next power of ten.
    let digits_after_first = if value.abs() >= FOUR_DIGITS_FROM { 3 } else { 2 };
    let rounded: f64 = format!("{value:.digits_after_first$e}").parse().unwrap_or(value);
    if (LEAST_POSITIONAL..POSITIONAL_LIMIT).contains(&rounded.abs()) {
        let power_of_third_digit = exponent(rounded) - 2;
        fixed(rounded, decimals_down_to(power_of_third_digit))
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

/// A relative change as a percentage with its sign, unless it rounds to nothing.
pub fn change(share: f64) -> String {
    if !share.is_finite() {
        return DASH.to_owned();
    }
    let text = decimals(100.0 * share, 1);
    let sign = if share > 0.0 && text != "0.0" { "+" } else { "" };
    format!("{sign}{text}%")
}

/// A number that someone chose, such as a catch limit, with all its digits.
pub(crate) fn exact(value: f64) -> String {
    let decimals = value.to_string().split_once('.').map_or(0, |(_, decimals)| decimals.len());
    if decimals <= MOST_CHOSEN_DECIMALS && value.abs() < CHOSEN_LIMIT { fixed(value, decimals) } else { number(value) }
}

/// A count, with grouped thousands.
pub(crate) fn count(count: usize) -> String {
    fixed(count as f64, 0)
}

/// A chosen probability, such as the coverage of an interval, as a percentage with all its digits.
pub fn level(share: f64) -> String {
    // Rounding to millionths takes off the error of binary fractions, by which 100 times 0.57 is not 57.
    let percentage = (1e6 * share).round() / 1e4;
    format!("{}%", exact(percentage))
}

/// A number to so many decimals, or a dash. One too large for that to be readable is left to [`number`].
pub(crate) fn decimals(value: f64, decimals: usize) -> String {
    if value.abs() < POSITIONAL_LIMIT { fixed(value, decimals) } else { number(value) }
}

/// The power of ten of a number's leading digit; 0 for zero.
pub(crate) fn exponent(value: f64) -> i32 {
    // Twelve decimals round up a value that falls short of a power of ten only by the error of its arithmetic.
    let text = format!("{value:.12e}");
    text.split_once('e').and_then(|(_, power)| power.parse().ok()).unwrap_or(0)
}

/// The decimals that it takes to show the digit of a power of ten.
pub(crate) fn decimals_down_to(power: i32) -> usize {
    usize::try_from(-power).unwrap_or(0)
}

/// Positional notation with grouped thousands and a true minus sign.
pub(crate) fn fixed(value: f64, decimals: usize) -> String {
    let plain = format!("{:.decimals$}", value.abs());
    let whole_digits = plain.find('.').unwrap_or(plain.len());
    let rounds_to_zero = !plain.contains(|digit| matches!(digit, '1'..='9'));

    let mut text = String::new();
    if value < 0.0 && !rounds_to_zero {
        text.push('−');
    }
    for (place, symbol) in plain.chars().enumerate() {
        let starts_a_group = place > 0 && place < whole_digits && (whole_digits - place).is_multiple_of(3);
        if starts_a_group {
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
    let power: String = power.chars().map(superscript).collect();
    format!("{}×10{power}", mantissa.replace('-', "−"))
}

/// Raises a digit or a minus sign.
fn superscript(symbol: char) -> char {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    match symbol.to_digit(10) {
        Some(digit) => DIGITS[digit as usize],
        None => '⁻',
    }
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
    fn the_notation_changes_at_its_limits() {
        assert_eq!([9.99e-5, 9.996e-5, 9.999e8, 1e9].map(number), ["9.99×10⁻⁵", "0.000100", "999,900,000", "1.00×10⁹"]);
    }

    #[test]
    fn a_chosen_number_keeps_its_digits_and_a_computed_one_does_not() {
        assert_eq!([1234.5, 20.0, 0.000_125, 1.0 / 3.0].map(exact), ["1,234.5", "20", "0.000125", "0.333"]);
        assert_eq!([0.57, 0.975, 0.8].map(level), ["57%", "97.5%", "80%"]);
    }

    #[test]
    fn fixed_decimals_give_way_only_to_what_they_cannot_show() {
        let shown = [-1234.567, 2e10, f64::NAN].map(|value| decimals(value, 2));
        assert_eq!(shown, ["−1,234.57", "2.00×10¹⁰", DASH]);
    }

    #[test]
    fn the_exponent_is_that_of_the_leading_digit() {
        assert_eq!([0.0, 0.05, -999.0, 1000f64.next_down()].map(exponent), [0, -2, 2, 3]);
    }

    #[test]
    fn a_value_that_rounds_to_zero_has_no_sign() {
        assert_eq!(fixed(-1e-17, 1), "0.0");
        assert_eq!([-1e-5, 1e-5, 0.25, -1.0, f64::NAN].map(change), ["0.0%", "0.0%", "+25.0%", "−100.0%", DASH]);
    }
}
