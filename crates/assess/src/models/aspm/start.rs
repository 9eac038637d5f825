//! A start at equilibrium recruitment (Nishida and Shono 2005, after equation 12).
//!
//! At equilibrium, a spawning depletion `x` gives the recruitment `R(x)` of the curve, so each recruit must spawn the
//! share `x / R(x)` of what it would unfished. Newton's method finds the steady fishing mortality that leaves this
//! share. The fleets divide that mortality so that their catches stand in the ratios of the first fished year.

use shoal_lanes::Number;
use shoal_model::age::{Recruitment, Stock};

use super::detail::AspmDetail;
use super::fishery::FishingYear;

/// The logarithm of spawning per recruit is convex and falls with F, so Newton's steps from zero cannot overshoot. The
/// number of rounds is fixed, which keeps the result smooth in the parameters.
const ROUNDS: usize = 16;
/// The fleets' shares are settled in the first rounds, so that the last ones have a fixed target.
const SHARING_ROUNDS: usize = 12;
/// A depletion that is still missed by this share cannot be reached by fishing, as when fish spawn before they are caught.
const GREATEST_MISS: f64 = 1e-6;

/// Turns the unfished numbers in `detail` into those at equilibrium, or into NaN if there is none.
///
/// No fishing leaves more than the unfished stock, so above a depletion of 1 every age is scaled alike.
#[inline(always)]
pub(super) fn at_equilibrium<N: Number>(
    fishing: &FishingYear,
    recruitment: Recruitment,
    steepness: N,
    depletion: N,
    detail: &mut AspmDetail<N>,
) {
    N::outlined(
        #[inline(always)]
        || {
            let AspmDetail { natural_mortality, numbers, mortality, pattern, catch, unfished_spawning, .. } = detail;
            let stock = Stock { weights: &fishing.weights, natural_mortality, recruitment, steepness };
            let spr = depletion / recruitment.recruits(steepness, depletion);
            let wanted = N::select(depletion.below(1.0), spr, N::constant(1.0)) * *unfished_spawning;

            let zero = N::constant(0.0);
            let shares = &mut catch[..fishing.catch.len()];
            let mut f = zero;
            pattern.fill(zero);
            for round in 0..ROUNDS {
                if round < SHARING_ROUNDS {
                    for age in 0..numbers.len() {
                        mortality.set(age, natural_mortality[age] + f * pattern[age], numbers[age]);
                    }
                    let mut total = zero;
                    for (gear, share) in shares.iter_mut().enumerate() {
                        *share = fishing.gear.catch_per_f(gear, mortality).recip() * fishing.catch[gear];
                        total += *share;
                    }
                    for (age, selected) in pattern.iter_mut().enumerate() {
                        *selected = fishing.gear.fishing_at(age, shares) / total;
                    }
                    stock.survivorship(f, pattern, numbers);
                }

                let spawning = stock.spawning_biomass(numbers);
                let step = (spawning / wanted).ln() * spawning / loss_of_spawning(&stock, f, pattern, numbers);
                f = (f + step).larger(zero);
                stock.survivorship(f, pattern, numbers);
            }

            let spawning = stock.spawning_biomass(numbers);
            let is_reached = (spawning / wanted - 1.0).magnitude().below(GREATEST_MISS);
            let recruits = N::select(is_reached, depletion * *unfished_spawning / spawning, N::constant(f64::NAN));
            for at_age in numbers {
                *at_age = *at_age * recruits;
            }
        },
    );
}

/// How fast spawning per recruit falls as `f` rises. Each age loses by the selectivity that it has passed through.
#[inline(always)]
fn loss_of_spawning<N: Number>(stock: &Stock<N>, f: N, pattern: &[N], numbers: &[N]) -> N {
    let last = numbers.len() - 1;
    let mut loss = N::constant(0.0);
    let mut passed = N::constant(0.0);
    for age in 0..last {
        loss += numbers[age] * passed * stock.weights.spawning[age];
        passed += pattern[age];
    }

    // The fish of the plus group have spent 1 / (exp(Z) - 1) years in it, on average.
    passed += pattern[last] / ((stock.natural_mortality[last] + f * pattern[last]).exp() - 1.0);
    loss + numbers[last] * passed * stock.weights.spawning[last]
}
