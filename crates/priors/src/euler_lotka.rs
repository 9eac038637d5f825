//! The growth rate of a small stock, from the Euler-Lotka equation (McAllister, Pikitch and Babcock 2001).
//!
//! With `l(a)` for survival from the first age `a₀`, and `α` for the recruits per spawner at low stock, `r` solves
//!
//! ```text
//! Σ l(a) maturity(a) fecundity(a) α exp(-r (a - a₀ + max(a₀, 1))) = 1
//! ```
//!
//! Discounting by `exp(-r (a - a₀))` is the same as adding `r` to every natural mortality, so the sum, with its endless
//! plus group, is spawning biomass per recruit under a fishing mortality `r` on all ages.

use crate::biology::Biology;
use crate::failure::Failure;

/// No fish grows so fast. A stock that would has unbounded recruits per spawner.
const GREATEST_RATE: f64 = 16.0;
/// The search ends when its bounds differ by less than this share.
const PRECISION: f64 = 1e-9;
/// Or when the rate is as good as zero, where no share could be reached.
const LEAST_RATE: f64 = 1e-12;

/// Solves the equation by bisection.
pub(crate) fn growth_rate(biology: &Biology, first_age: u32) -> Result<f64, Failure> {
    let stock = biology.stock();
    let all_ages = vec![1.0; biology.selectivity.len()];
    let unfished = stock.unfished_spawning();
    // `1 / α`, as a share of the unfished spawning biomass per recruit.
    let replacement_spr = biology.recruitment.crash_spr(biology.steepness);

    // Recruits were born as many years ago as they are old. Those of age 0 enter in the year after spawning.
    let years_to_recruit = f64::from(first_age.max(1));
    let grows_faster_than = |r: f64| {
        let discounted_spr = stock.equilibrium(r, &all_ages, unfished).spr * (-r * years_to_recruit).exp();
        discounted_spr > replacement_spr
    };
    if grows_faster_than(GREATEST_RATE) {
        return Err(Failure::NoGrowthRate);
    }

    let mut low = 0.0;
    let mut high = GREATEST_RATE;
    while high - low > PRECISION * high && high > LEAST_RATE {
        let middle = 0.5 * (low + high);
        if grows_faster_than(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    Ok(0.5 * (low + high))
}
