//! The largest constant catch that meets a goal, by bisection. Every trial catch meets the same process errors.

use super::plan::Goal;
use super::stocks::Stocks;

/// The catch is found to this many significant digits, and rounded down so that it still meets the goal.
const DIGITS: i32 = 3;
/// Bisection ends when the bracket is narrower than this share of its upper end.
const TOLERANCE: f64 = 1e-3;
/// Enough doublings and halvings to span twelve orders of magnitude.
const MOST_STEPS: usize = 40;

/// `noise` holds the deviates of each year up to that of the goal. `None` if not even a closed fishery meets it.
pub(super) fn largest_catch(stocks: &Stocks, goal: &Goal, noise: &[Vec<f64>]) -> Option<f64> {
    let (last_deviates, earlier_noise) = noise.split_last()?;
    let meets_goal = |catch: f64| {
        let mut stocks = stocks.clone();
        for deviates in earlier_noise {
            stocks.take_catch(catch, deviates);
        }
        stocks.chance_under(catch, last_deviates, goal.aim) >= goal.probability
    };

    let msy = stocks.each(|stock| stock.msy.msy_k * stock.k);
    let median_msy = stocks.quantile(&msy, 0.5);
    largest_safe_catch(meets_goal, median_msy)
}

/// The same for any test of a catch. `first_trial` is doubled until it is too much.
pub(super) fn largest_safe_catch(meets_goal: impl Fn(f64) -> bool, first_trial: f64) -> Option<f64> {
    if !meets_goal(0.0) {
        return None;
    }
    if meets_goal(f64::INFINITY) {
        return Some(f64::INFINITY);
    }

    let mut safe = 0.0;
    let mut too_much = first_trial;
    for _ in 0..MOST_STEPS {
        if !meets_goal(too_much) {
            break;
        }
        safe = too_much;
        too_much *= 2.0;
    }

    for _ in 0..MOST_STEPS {
        let middle = 0.5 * (safe + too_much);
        if meets_goal(middle) {
            safe = middle;
        } else {
            too_much = middle;
        }
        if too_much - safe < TOLERANCE * too_much {
            break;
        }
    }
    Some(rounded_down(safe))
}

fn rounded_down(catch: f64) -> f64 {
    if catch <= 0.0 {
        return 0.0;
    }
    // Only whole powers of ten are exact, so a large catch is divided where a small one is multiplied.
    let decimals = DIGITS - 1 - catch.log10().floor() as i32;
    let power = 10f64.powi(decimals.abs());
    if decimals > 0 { (catch * power).floor() / power } else { (catch / power).floor() * power }
}

#[test]
fn a_catch_is_rounded_down_to_three_digits() {
    assert_eq!([0.012_349, 27.29, 999.9, 123_999.0, 0.0].map(rounded_down), [0.0123, 27.2, 999.0, 123_000.0, 0.0]);
}
