//! Sets of round values that an axis could be labelled with, from the finest to the coarsest.

use crate::chart::axis::{Kind, Scale};
use crate::format::{decimals_down_to, exponent, fixed, scientific};

/// The steps within each power of ten.
const ROUND_DIGITS: [f64; 3] = [1.0, 2.0, 5.0];
/// The finest step cuts a linear axis into 10 to 100 parts, and so many powers of ten later the steps outgrow it.
const POWERS_TRIED: i32 = 3;
/// So no set has more values than this, unless rounding has gone wrong.
const MOST_VALUES: usize = 101;
/// A multiple that misses the end of an axis by this share of a step, through rounding, is still on it.
const STEP_SLACK: f64 = 1e-6;

/// On a log axis, the decades from one label to the next. The last serves the widest axis that numbers allow.
const DECADE_STRIDES: [f64; 10] = [1.0, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0, 100.0, 200.0, 500.0];
/// No axis has room for more labelled decades than this.
const MOST_DECADES: f64 = 30.0;

/// A linear axis is labelled in full if its largest value has one of these powers of ten, and else scientifically.
const POSITIONAL_POWERS: std::ops::RangeInclusive<i32> = -4..=6;
/// A log axis is labelled in full if it lies within these powers of ten.
const POSITIONAL_LOG_POWERS: std::ops::Range<f64> = -5.0..7.0;
/// A larger number is no year or age, and is labelled as any other.
const YEARS_LIMIT: f64 = 1e6;

#[derive(Clone, Debug)]
pub(super) struct RoundValue {
    pub value: f64,
    pub label: String,
}

pub(super) fn candidates(kind: &Kind, Scale { start, end, .. }: Scale) -> Vec<Vec<RoundValue>> {
    match kind {
        Kind::Log if end - start >= 1.0 => logarithmic(start, end),
        // Less than a decade may hold no power of ten at all.
        Kind::Log => linear(10_f64.powf(start), 10_f64.powf(end)),
        Kind::Years if start.abs().max(end.abs()) < YEARS_LIMIT => years(start, end),
        Kind::Years | Kind::Linear | Kind::Categories(_) => linear(start, end),
    }
}

fn linear(low: f64, high: f64) -> Vec<Vec<RoundValue>> {
    let is_positional = POSITIONAL_POWERS.contains(&exponent(low.abs().max(high.abs())));

    // Each label has the digits down to the power of its step, so that no two are the same.
    let label = |value: f64, power: i32| {
        if value == 0.0 {
            "0".to_owned()
        } else if is_positional {
            fixed(value, decimals_down_to(power))
        } else {
            scientific(value, decimals_down_to(power - exponent(value)))
        }
    };
    in_round_steps(low, high, exponent(high - low) - 1, label)
}

/// Whole numbers, with no commas.
fn years(low: f64, high: f64) -> Vec<Vec<RoundValue>> {
    let finest_power = (exponent(high - low) - 1).max(0);
    in_round_steps(low, high, finest_power, |year, _| format!("{year:.0}"))
}

/// `label` is given a value and the power of ten of its step.
fn in_round_steps(low: f64, high: f64, finest_power: i32, label: impl Fn(f64, i32) -> String) -> Vec<Vec<RoundValue>> {
    let mut sets = Vec::new();
    for power in finest_power..finest_power + POWERS_TRIED {
        for digit in ROUND_DIGITS {
            let values = multiples(low, high, digit * 10_f64.powi(power));
            sets.push(values.map(|value| RoundValue { value, label: label(value, power) }).collect());
        }
    }
    sets
}

/// Subdivided decades, then whole ones, then every few, for the axis from `10^start` to `10^end`.
fn logarithmic(start: f64, end: f64) -> Vec<Vec<RoundValue>> {
    let mut sets = Vec::new();
    if end - start <= MOST_DECADES {
        sets.push(in_decades(start, end, 1.0, &ROUND_DIGITS));
        sets.push(in_decades(start, end, 1.0, &[1.0, 3.0]));
    }

    for stride in DECADE_STRIDES {
        if (end - start) / stride <= MOST_DECADES {
            sets.push(in_decades(start, end, stride, &[1.0]));
        }
    }
    sets
}

/// Each of `digits`, times every `stride`-th power of ten.
fn in_decades(start: f64, end: f64, stride: f64, digits: &[f64]) -> Vec<RoundValue> {
    let is_positional = POSITIONAL_LOG_POWERS.contains(&start) && POSITIONAL_LOG_POWERS.contains(&end);
    let label = |value: f64| {
        if is_positional {
            fixed(value, decimals_down_to(exponent(value)))
        } else {
            scientific(value, 0).trim_start_matches("1×").to_owned()
        }
    };

    let mut set = Vec::new();
    for power in multiples(start.floor(), end, stride) {
        for digit in digits {
            let value = digit * 10_f64.powf(power);
            if value.is_normal() {
                set.push(RoundValue { value, label: label(value) });
            }
        }
    }
    set
}

fn multiples(low: f64, high: f64, step: f64) -> impl Iterator<Item = f64> {
    let first = (low / step - STEP_SLACK).ceil() as i64;
    let last = (high / step + STEP_SLACK).floor() as i64;
    (first..=last).take(MOST_VALUES).map(move |count| count as f64 * step)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(set: &[RoundValue]) -> Vec<&str> {
        set.iter().map(|round| round.label.as_str()).collect()
    }

    #[test]
    fn rounding_does_not_lose_the_value_at_an_end() {
        // Three tenths are less than three times one tenth.
        assert_eq!(multiples(0.1, 0.3, 0.1).count(), 3);
    }

    #[test]
    fn linear_sets_grow_coarser_and_keep_the_digits_of_their_step() {
        let sets = linear(0.0, 2.5);

        assert_eq!(sets.iter().map(Vec::len).collect::<Vec<_>>(), [26, 13, 6, 3, 2, 1, 1, 1, 1]);
        assert_eq!(labels(&sets[2]), ["0", "0.5", "1.0", "1.5", "2.0", "2.5"]);
        assert_eq!(labels(&sets[3]), ["0", "1", "2"]);
        assert_eq!(labels(&linear(1e9, 1.2e9)[3]), ["1.0×10⁹", "1.1×10⁹", "1.2×10⁹"]);
    }

    #[test]
    fn decades_are_first_subdivided_and_then_skipped() {
        let sets = logarithmic(-1.0, 1.0);

        assert_eq!(labels(&sets[0]), ["0.1", "0.2", "0.5", "1", "2", "5", "10", "20", "50"]);
        assert_eq!(labels(&sets[2]), ["0.1", "1", "10"]);
        assert_eq!(labels(&sets[3]), ["1"]);
    }
}
