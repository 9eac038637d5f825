//! PROCEAN's robust errors of effort, against plain importance sampling with Schaefer's closed form.

use shoal_assess::spec::*;
use shoal_sampler::{Generator, normal, uniform};

use crate::support::*;

const EFFORT: [f64; 4] = [1.0, 2.0, 3.0, 2.0];
/// The third catch is far above what its effort suggests, so the wide part of the errors matters.
const CATCH: [f64; 4] = [9.0, 14.0, 38.0, 9.0];
const CATCH_SD: f64 = 0.2;
const EFFORT_SD: f64 = 0.25;
const R: f64 = 0.55;

/// K, and the last year's depletion and F.
fn draw(generator: &mut Generator) -> Option<Weighted<3>> {
    let k = 100.0 * (0.3 * normal(generator)).exp();
    let mut next = 1.0;
    let mut values = [k, 0.0, 0.0];
    let mut residuals = Vec::new();
    for (effort, catch) in EFFORT.into_iter().zip(CATCH) {
        let spread = if uniform(generator) < 0.05 { 3.0 } else { 1.0 };
        let f = 0.1 * effort * (EFFORT_SD * spread * normal(generator) - 0.5 * EFFORT_SD.powi(2)).exp();

        // Prager (1994), equations 4 and 5.
        let start = next;
        let crowding = 1.0 + R * start * (R - f).exp_m1() / (R - f);
        next = start * (R - f).exp() / crowding;
        residuals.push((catch / (f * k * crowding.ln() / R)).ln());
        values = [k, start, f];
    }
    Some(Weighted { weight: likelihood(&residuals, CATCH_SD), values })
}

#[test]
fn robust_errors_of_effort_have_the_posterior_of_their_equations() {
    let effort = Some(Effort::new(EFFORT.to_vec(), Prior::Fixed(0.1)));
    let fleets = vec![Fleet { effort, ..fleet(&CATCH, CATCH_SD) }];
    let mut spec = Specification::new(FIRST_YEAR, fleets, Model::Procean(CurveKind::Schaefer));
    spec.priors.insert(Key::R, Prior::Fixed(R));
    spec.priors.insert(Key::K, lognormal(100.0, 0.3));
    spec.priors.insert(Key::InitialDepletion, Prior::Fixed(1.0));
    spec.priors.insert(Key::EffortSd, Prior::Fixed(EFFORT_SD));

    assert_agrees(&sample(&spec), ["K", "B_K", "U_current"], &from_the_prior(400_000, draw), "effort_sd");
}
