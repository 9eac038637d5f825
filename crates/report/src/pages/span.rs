//! A central value between limits.

use shoal_assess::Coverage;
use shoal_assess::posterior::Variable;
use shoal_sampler::statistics::Quantiles;

use crate::format::{level, number};

/// The coverage of the intervals that are taken from the summaries of draws.
pub const POSTERIOR_COVERAGE: f64 = Coverage::USUAL.0;

/// Limits that differ by less than this share of the centre differ only by rounding.
const ROUNDING: f64 = 1e-12;
/// Limits further apart than this ratio would give a table and a curve that say nothing.
const VAGUE_RATIO: f64 = 1e12;

/// A median or an estimate, and its interval. What is not known is NaN.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub centre: f64,
    pub lower: f64,
    pub upper: f64,
}

impl Span {
    pub const UNKNOWN: Self = Self::without_limits(f64::NAN);

    pub const fn without_limits(centre: f64) -> Self {
        Self { centre, lower: f64::NAN, upper: f64::NAN }
    }

    /// The median and the outer interval.
    pub fn of_quantiles(quantiles: &Quantiles) -> Self {
        let [lower, _, centre, _, upper] = *quantiles;
        Self { centre, lower, upper }
    }

    /// The same, from a quantile function.
    pub fn of_distribution(coverage: Coverage, quantile: impl Fn(f64) -> f64) -> Self {
        Self::of_quantiles(&coverage.probabilities().map(quantile))
    }

    /// The same, from draws.
    pub fn of_draws(variable: &Variable, coverage: Coverage) -> Self {
        let is_in_summary = coverage == Coverage::USUAL;
        let quantiles = if is_in_summary { variable.summary.quantiles } else { coverage.quantiles(&variable.draws) };
        Self::of_quantiles(&quantiles)
    }

    /// The span of a rising function of this quantity.
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self { centre: function(self.centre), lower: function(self.lower), upper: function(self.upper) }
    }

    /// Whether it has limits, and they differ.
    pub fn varies(self) -> bool {
        self.upper - self.lower > ROUNDING * self.centre.abs()
    }

    /// Whether it covers too many powers of ten to be shown.
    pub fn is_vague(self) -> bool {
        self.lower >= 0.0 && self.upper > VAGUE_RATIO * self.lower
    }

    /// Such as "0.82 (0.61 to 1.10)".
    pub fn text(self) -> String {
        self.text_parted_by(' ')
    }

    /// With the interval on a second line, which keeps a table narrow.
    pub fn text_on_two_lines(self) -> String {
        self.text_parted_by('\n')
    }

    fn text_parted_by(self, gap: char) -> String {
        if self.varies() {
            format!("{}{gap}({} to {})", number(self.centre), number(self.lower), number(self.upper))
        } else {
            number(self.centre)
        }
    }

    /// The interval alone, such as "95%: 0.61 to 1.10".
    pub fn limits_text(self, coverage: f64) -> String {
        if self.varies() {
            format!("{}: {} to {}", level(coverage), number(self.lower), number(self.upper))
        } else {
            "no interval".to_owned()
        }
    }
}

impl From<[f64; 3]> for Span {
    fn from([centre, lower, upper]: [f64; 3]) -> Self {
        Self { centre, lower, upper }
    }
}

/// The middle one of the quantiles that every summary has.
pub fn median(quantiles: &Quantiles) -> f64 {
    Span::of_quantiles(quantiles).centre
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_outer_quantiles_are_the_limits() {
        let span = Span::of_quantiles(&[0.61, 0.7, 0.82, 0.9, 1.1]);

        assert_eq!(span.text(), "0.820 (0.610 to 1.10)");
        assert_eq!(span.text_on_two_lines(), "0.820\n(0.610 to 1.10)");
        assert_eq!(span.limits_text(0.95), "95%: 0.610 to 1.10");
    }

    #[test]
    fn limits_that_are_unknown_or_differ_only_by_rounding_are_not_shown() {
        for span in [Span::without_limits(2.0), Span::from([2.0, 2.0, 2f64.next_up()])] {
            assert_eq!(span.text(), "2.00");
            assert_eq!(span.limits_text(0.95), "no interval");
        }
    }

    #[test]
    fn only_a_positive_span_of_over_twelve_powers_of_ten_is_vague() {
        assert!(Span::from([1.0, 1e-7, 1e6]).is_vague());
        assert!(!Span::from([1.0, 1e-5, 1e6]).is_vague());
        assert!(!Span::from([0.0, -1.0, 1.0]).is_vague());
    }
}
