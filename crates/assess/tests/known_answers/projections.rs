//! Projections of draws that are written by hand.

use shoal_assess::posterior::Posterior;
use shoal_assess::projection::{Aim, Goal, Plan, ProjectedYear, Projection, Rule, Scenario};
use shoal_assess::spec::*;
use shoal_sampler::{Draws, Facts, Seed};

use crate::support::*;

/// A posterior whose draws are these points, twenty times over.
fn posterior(spec: &Specification, points: &[Vec<f64>]) -> Posterior {
    let draws = Draws::from_rows(1, 20 * points.len(), points[0].len(), points.concat().repeat(20)).unwrap();
    Posterior::from_points(&checked(spec), draws, true, Facts::default()).unwrap()
}

/// Schaefer stocks with r = 0.4, which one year's catch of 70 has left with K - 70.
fn depleted(ks: &[f64]) -> Posterior {
    posterior(&schaefer(&[70.0]), &ks.iter().map(|&k| vec![0.4, k, 1.0, 0.0]).collect::<Vec<_>>())
}

fn plan(scenario: Scenario, years: i32) -> Plan {
    Plan::new(2001, 2000 + years, vec![scenario])
}

fn project(posterior: &Posterior, scenario: Scenario, years: i32) -> Vec<ProjectedYear> {
    Projection::of_posterior(posterior, &plan(scenario, years), Seed(1)).outlooks.remove(0).years
}

fn hockey_stick(limit: f64, trigger: f64, percentile: f64) -> Scenario {
    Scenario::Rule(Rule::HockeyStick {
        name: "own".into(),
        limit,
        trigger,
        rate: 0.8,
        percentile,
        biomass_percentile: 0.5,
        rate_percentile: 0.5,
    })
}

#[test]
fn the_hockey_stick_rises_in_a_straight_line_from_its_limit_to_its_trigger() {
    // B is 30, B/Bmsy is 0.6 and Umsy is 0.2.
    let stock = depleted(&[100.0]);
    let advice = |limit, trigger| project(&stock, hockey_stick(limit, trigger, 0.5), 1)[0].advice.unwrap();
    assert_near(advice(0.4, 1.0), 0.8 / 3.0 * 0.2 * 30.0, 1e-9);
    assert_near(advice(0.2, 0.5), 0.8 * 0.2 * 30.0, 1e-9);
    assert_eq!(advice(0.7, 1.0), 0.0);

    // It is applied anew to B = 30 + 8.4 - 1.6.
    let second_year = &project(&stock, hockey_stick(0.4, 1.0, 0.5), 2)[1];
    assert_near(second_year.biomass[2], 36.8, 1e-9);
    assert_near(second_year.advice.unwrap(), 0.8 * (0.736 - 0.4) / 0.6 * 0.2 * 36.8, 1e-9);
}

#[test]
fn the_median_status_sets_the_rate_and_the_percentile_picks_the_catch() {
    // The biomasses are 10, 30 and 70, and the median B/Bmsy is 0.6.
    let stocks = depleted(&[80.0, 100.0, 140.0]);
    let advice = |percentile| project(&stocks, hockey_stick(0.4, 1.0, percentile), 1)[0].advice.unwrap();
    assert_near(advice(0.1), 0.8 / 3.0 * 0.2 * 10.0, 1e-9);
    assert_near(advice(0.9), 0.8 / 3.0 * 0.2 * 70.0, 1e-9);

    // ICES's rule is at its full rate above 0.5, and takes the 35th percentile. A catch of 6 is a U of 0.6 for the first.
    let year = &project(&stocks, Scenario::Rule(Rule::Ices), 1)[0];
    assert_near(year.advice.unwrap(), 0.2 * 30.0, 1e-9);
    for risk in year.risks {
        assert_near(risk, 1.0 / 3.0, 1e-12);
    }
}

#[test]
fn a_goal_gets_the_catch_that_just_rebuilds_the_stock() {
    // From B = 45, a year's production is 0.4 × 45 × 70 / 115 = 10.957. Bmsy is 57.5, so a second year is needed.
    let stock = depleted(&[115.0]);
    let largest = |year| {
        let goal = Some(Goal { aim: Aim::Biomass, probability: 0.5, year });
        Projection::of_posterior(&stock, &Plan { goal, ..plan(Scenario::Catch(0.0), 3) }, Seed(1)).largest_catch
    };
    assert_eq!(largest(2002), None);

    let after = |biomass: f64, catch: f64| biomass + 0.4 * biomass * (1.0 - biomass / 115.0) - catch;
    let catch = largest(2003).unwrap();
    assert!(after(after(45.0, catch), catch) >= 57.5);
    assert!(after(after(45.0, catch + 0.02), catch + 0.02) < 57.5);
}

#[test]
fn the_limit_and_the_floor_hold_in_projections() {
    let mut spec = schaefer(&[70.0]);
    spec.limit_depletion = Some(0.4);
    spec.crash_floor = Some(0.2);
    let stock = posterior(&spec, &[vec![0.4, 100.0, 1.0, 0.0]]);

    assert_near(project(&stock, Scenario::Catch(0.0), 2)[1].biomass[2], 30.0 + 8.4 * 0.3 / 0.4, 1e-9);
    assert_near(project(&stock, Scenario::Catch(25.0), 2)[1].biomass[2], 20.0, 1e-9);
}

#[test]
fn autocorrelated_process_error_goes_on_from_the_last_deviation() {
    // With next to no new noise, the deviation of -0.2 into 2001 is followed by one of -0.1.
    let mut spec = schaefer(&[70.0]);
    spec.priors.insert(Key::ProcessSd, Prior::Fixed(1e-9));
    spec.priors.insert(Key::ProcessRho, Prior::Fixed(0.5));
    let depletion = 0.3 * (-0.2f64).exp();
    let stock = posterior(&spec, &[vec![0.4, 100.0, 1.0, 1e-9, 0.5, 0.0, depletion.ln()]]);

    let expected = 100.0 * (depletion + 0.4 * depletion * (1.0 - depletion)) * (-0.1f64).exp();
    assert_near(project(&stock, Scenario::Catch(0.0), 2)[1].biomass[2], expected, 1e-6);
}
