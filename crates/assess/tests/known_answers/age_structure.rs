//! The ASPM's recruitment deviations and normal errors, on a stock that is hardly fished.

use shoal_assess::fit::Fit;
use shoal_assess::projection::{Plan, Projection, Scenario};
use shoal_assess::spec::*;
use shoal_model::age::{Recruitment, Weights};
use shoal_sampler::statistics::{mean, variance};
use shoal_sampler::{Seed, Silent};

use crate::curves_and_steps::maximum_likelihood;
use crate::support::*;

const YEARS: usize = 5;
const K: f64 = 1000.0;

/// Only the recruits have weight, and a steepness of 1 makes them independent of the spawners. So biomass is K times the
/// exponential of the year's deviation.
fn stock_of_recruits() -> Specification {
    let weights = Weights { start: vec![1.0, 0.0], mid: vec![1.0, 0.0], spawning: vec![1.0, 0.0] };
    let biology = AgeStructure {
        first_age: 1,
        weights,
        mortality_at_age: vec![0.3; 2],
        recruitment: Recruitment::BevertonHolt,
        recruitment_weight: 1.0,
        initial_weight: 1.0,
        options: Default::default(),
    };
    let fleets = vec![Fleet { selectivity: all_ages(), ..fleet(&[1e-6; YEARS], 0.0) }];
    let mut spec = Specification::new(FIRST_YEAR, fleets, Model::Aspm(biology));
    let known = [(Key::K, K), (Key::Steepness, 1.0), (Key::InitialDepletion, 1.0)];
    spec.priors = known.map(|(key, value)| (key, Prior::Fixed(value))).into();
    spec
}

fn all_ages() -> Selectivity {
    Selectivity(vec![(FIRST_YEAR, vec![1.0, 1.0])])
}

#[test]
fn recruitment_deviations_are_a_stationary_series_that_projections_carry_on() {
    const SD: f64 = 0.3;
    const RHO: f64 = 0.7;
    const SEEN: f64 = 0.8;
    let mut spec = stock_of_recruits();
    spec.priors.insert(Key::Steepness, Prior::Fixed(0.999_999));
    spec.priors.insert(Key::RecruitmentSd, Prior::Fixed(SD));
    spec.priors.insert(Key::RecruitmentRho, Prior::Fixed(RHO));
    // The last year's deviation is seen with an error of 0.2.
    let mut values = [f64::NAN; YEARS];
    values[YEARS - 1] = K * SEEN.exp();
    spec.indices.push(Index { selectivity: all_ages(), ..index(0, &values, Prior::Fixed(1.0), 0.2) });
    let posterior = shoal_assess::posterior::Posterior::sample(&checked(&spec), &Default::default(), &Silent).unwrap();

    // A deviation n years from the observed one has the covariance ρⁿ v with it.
    let stationary = SD * SD / (1.0 - RHO * RHO);
    let gain = |years: i32| RHO.powi(years) * stationary / (stationary + 0.04);
    for years_before in [0, 1, 4] {
        let draws = posterior.yearly_draws("recruitment_deviation", 2004 - years_before).unwrap();
        assert_near(mean(&draws), gain(years_before) * SEEN, 0.02);
        assert_near(variance(&draws) / stationary, 1.0 - gain(years_before) * RHO.powi(years_before), 0.06);
    }

    let scenarios = vec![Scenario::Catch(0.0)];
    let plan = Plan::new(2005, 2007, scenarios);
    let projection = Projection::of_posterior(&posterior, &plan, Seed(1));
    for (year, years_after) in projection.outlooks[0].years.iter().zip(1..) {
        assert_near((year.biomass[2] / K).ln(), gain(years_after) * SEEN, 0.025);
    }
}

#[test]
fn normal_errors_give_the_arithmetic_mean_and_the_normal_likelihood() {
    const VALUES: [f64; YEARS] = [20.0, 90.0, 35.0, 60.0, 45.0];
    let mut spec = stock_of_recruits();
    spec.priors.insert(Key::Steepness, Prior::Fixed(0.8));
    let mut survey = Index { normal_errors: true, selectivity: all_ages(), ..index(0, &VALUES, Prior::Flat, 1.0) };
    survey.sd.prior = Prior::Flat;
    spec.indices.push(survey);
    let fit = Fit::new(&checked(&spec), &maximum_likelihood(), &Silent).unwrap();

    // The mean is 50, and the squared deviations add up to 2850.
    let variance: f64 = 2850.0 / 5.0;
    let q = fit.variable("q[index 0]").unwrap();
    assert_near(q.value, 50.0 / K, 1e-8);
    assert_near(q.se.unwrap(), (variance / 5.0).sqrt() / K, 1e-7);
    assert_near(fit.variable("index_sd[index 0]").unwrap().value, variance.sqrt(), 1e-4);
    assert_near(fit.scores[0].value.unwrap(), 2.5 * ((std::f64::consts::TAU * variance).ln() + 1.0), 1e-6);
}
