//! What the samplers' shortcuts must do for an assessment: leave its posterior as it is, and spend few proposals.

use shoal_assess::checks::Checks;
use shoal_assess::spec::*;
use shoal_sampler::{Options, Seed, Silent, normal};

use crate::support::*;

/// A simulated stock that falls to a quarter of K, with three indices that overlap.
fn depleted_stock() -> Specification {
    let mut generator = Seed(11).generator();
    let mut catch = Vec::new();
    let mut biomass = vec![100.0];
    for year in 0..50 {
        let last: f64 = biomass[year];
        catch.push(0.3 * last);
        biomass.push((last + 0.4 * last * (1.0 - last / 100.0) - catch[year]) * (0.1 * normal(&mut generator)).exp());
    }

    let mut spec = schaefer(&catch);
    spec.priors.insert(Key::R, lognormal(0.4, 0.2));
    spec.priors.insert(Key::K, lognormal(100.0, 0.3));
    spec.priors.insert(Key::ProcessSd, Prior::Fixed(0.15));
    for (group, years) in [0..30, 10..39, 25..50].into_iter().enumerate() {
        let mut seen = |year| biomass[year] * (0.1 * normal(&mut generator)).exp();
        let values: Vec<f64> = (0..50).map(|year| if years.contains(&year) { seen(year) } else { f64::NAN }).collect();
        spec.indices.push(index(group, &values, Prior::Flat, 0.1));
    }
    spec
}

/// The catchabilities are drawn with the states, and must not be drawn as if the stock were nearer to K.
#[test]
fn several_indices_of_a_depleted_stock_cost_little_efficiency() {
    let facts = sample(&depleted_stock()).facts;

    assert!(facts.attempts.is_empty() && facts.efficiency.unwrap() > 0.5, "{facts:?}");
}

#[test]
fn a_refit_that_starts_from_the_full_fit_finds_what_a_fresh_one_does() {
    let spec = depleted_stock();
    let posterior = sample(&spec);

    let checks = Checks::new(&posterior, &posterior.fits(Seed(1)), 0, &Options::default(), &Silent).unwrap();

    assert_eq!(checks.without_index.len(), 3);
    for (number, refit) in checks.without_index.iter().enumerate() {
        let mut fewer = spec.clone();
        fewer.indices.remove(number);
        let fresh = sample(&fewer).variable("B_Bmsy").unwrap().summary.quantiles;
        let found = refit.quantiles("B_Bmsy").unwrap();
        assert!(refit.converged);
        for at in 1..4 {
            assert_near(found[at], fresh[at], 0.05 * (fresh[4] - fresh[0]));
        }
    }
}
