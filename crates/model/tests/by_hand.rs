//! Each equation at a point whose value is worked out by hand, and what must hold of any curve.

use shoal_lanes::Dual;
use shoal_model::age::schedules::{self, Ogive};
use shoal_model::age::{CatchSolver, Gear, Mortality, Recruitment, Stock, Weights};
use shoal_model::curves::AnyCurve;
use shoal_model::diffusion::{Diffusion, season_basis};
use shoal_model::likelihood::{autoregress, ln_normal};
use shoal_model::{CurveKind, Production, Step};

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-7 * (1.0 + expected.abs()), "{found} is not {expected}");
}

fn slope_of(function: impl Fn(f64) -> f64, at: f64) -> f64 {
    (function(at + 1e-5) - function(at - 1e-5)) / 2e-5
}

#[test]
fn every_curve_peaks_where_it_says_and_gives_nothing_at_k() {
    for (&kind, &word) in CurveKind::ALL.iter().zip(CurveKind::WORDS) {
        let curve = AnyCurve::new(kind, &[0.6, 1.4, 0.8]);
        let production = |p: f64| p * curve.per_capita(p, p.ln());
        let peak = curve.peak();
        assert_near(slope_of(production, peak.depletion), 0.0);
        assert_near(production(peak.depletion), peak.depletion * peak.rate);
        assert_near(production(1.0), 0.0);

        let closed = curve.flow(-0.8, 0.3);
        let stepped = curve.flow_with_removal(-0.8, 0.3, 0.0);
        assert!((closed.ln_end - stepped.ln_end).abs() < 1e-5 && (closed.mean - stepped.mean).abs() < 1e-5);
        assert_eq!([kind.word(), &kind.name().to_lowercase()], [word; 2]);
    }
}

#[test]
fn each_curve_has_its_published_equation_and_parameters() {
    let at_a_quarter = |kind, values: &[f64]| AnyCurve::new(kind, values).per_capita(0.25, 0.25f64.ln());
    assert_near(at_a_quarter(CurveKind::Schaefer, &[0.4]), 0.3);
    assert_near(at_a_quarter(CurveKind::Fox, &[0.4]), 0.4 * 4f64.ln());
    assert_near(at_a_quarter(CurveKind::PellaTomlinson, &[0.4, 3.0]), 0.2 * (1.0 - 0.0625));
    assert_near(at_a_quarter(CurveKind::Shepherd, &[4.0, 0.3]), 1.2 * 0.75 / 2.0);

    let kinds = [CurveKind::Schaefer, CurveKind::Fox, CurveKind::PellaTomlinson, CurveKind::Shepherd];
    assert_eq!(kinds.map(|kind| AnyCurve::new(kind, &[0.4, 3.0]).shape()), [Some(2.0), Some(1.0), Some(3.0), None]);
    assert_eq!(CurveKind::PellaTomlinson.parameters(), ["r", "m"]);
}

#[test]
fn below_its_limit_a_curve_loses_in_proportion() {
    let whole = AnyCurve::new(CurveKind::Schaefer, &[0.4]);
    let limited = whole.with_limit(0.5);
    assert_near(limited.per_capita(0.25, f64::NAN), 0.15);
    assert_near(limited.per_capita(0.75, f64::NAN), 0.1);
    assert_near(limited.flow(-2.0, 0.1).ln_end, limited.flow_with_removal(-2.0, 0.1, 0.0).ln_end);
    assert!(limited.flow(-2.0, 0.1).ln_end < whole.flow(-2.0, 0.1).ln_end - 0.2);
}

#[test]
fn each_step_has_its_own_mean_and_takes_the_catch_of_its_rate() {
    let curve = AnyCurve::new(CurveKind::Schaefer, &[0.4]);
    let ln_depletion = 0.6f64.ln();
    let seen = |step| {
        let year = Production::new(curve, step).advance(ln_depletion, 0.2);
        assert_near(Production::new(curve, step).catch_at(ln_depletion, year.harvest_rate), 0.2);
        step.mean_depletion(year.mean, year.next.ln())
    };
    assert_near(seen(Step::Discrete), (0.6 + 0.496) / 2.0);
    assert_near(seen(Step::CatchFirst), 0.5);
    assert_near(seen(Step::Continuous) * curve.fishing_mortality(ln_depletion, 0.2), 0.2);
}

#[test]
fn a_diffusion_steps_and_corrects_its_reference_points_as_the_paper_does() {
    let diffusion = Diffusion::new(3.0, 0.2, 0.25);
    assert_near(diffusion.expected(-0.5, 0.3, 0.1), -0.5 + 0.25 * (0.3 - 0.1 - 0.02));

    // Fmsy is 0.4 with no noise.
    let points = diffusion.stochastic_points(1.2);
    let peak = 3f64.sqrt().recip();
    assert_near(points.bmsy_k, peak * (1.0 - 0.04 * 1.2 / (0.4 * 2.56)));
    assert_near(points.umsy, 0.4 - 0.04 * 2.0 * 0.6 / 2.56);
    assert_near(points.msy_k, 0.4 * peak * (1.0 - 0.12 / (0.8 * 1.6)));
    assert_eq!(season_basis(0.4375), [0.03125, 0.6875, 0.28125]);
}

#[test]
fn densities_and_schedules_have_their_textbook_values() {
    assert_near(ln_normal(3.0, 4.0), -1.125 - (8.0 * std::f64::consts::PI).sqrt().ln());
    assert_near(autoregress(None, 0.6, 0.4, 3.0), 1.5);
    assert_near(autoregress(Some(3.0), 0.6, 0.4, 3.0), 3.0);
    assert_near(schedules::length(2.5, 80.0, 0.2, -0.5), 80.0 * (1.0 - (-0.6f64).exp()));
    assert_near(schedules::weight(3.0, 0.5, 3.0), 13.5);
    assert_near(Ogive::Dome { peak: 3.0, left_sd: 0.5, right_sd: 4.0 }.share(2.0), (-2f64).exp());
    assert_eq!(Recruitment::BevertonHolt.steepness_range(), (0.2, 1.0));
    assert_eq!(Recruitment::Ricker.steepness_range(), (0.2, f64::INFINITY));
}

fn two_ages() -> Weights {
    Weights { start: vec![2.0, 5.0], mid: vec![3.0, 6.0], spawning: vec![0.0, 4.0] }
}

#[test]
fn an_equilibrium_of_two_ages_adds_up() {
    // Half of the young survive. Of the old, half do with no fishing, and a quarter with it.
    let ln_2 = 2f64.ln();
    let weights = two_ages();
    let stock = Stock {
        weights: &weights,
        natural_mortality: &[ln_2; 2],
        recruitment: Recruitment::BevertonHolt,
        steepness: 0.5,
    };
    assert_near(stock.unfished_spawning(), 4.0);

    let found = stock.equilibrium(2.0 * ln_2, &[0.0, 0.5], 4.0);
    let old = 0.5 / 0.75;
    let recruits = (old - 0.25) / 0.75 / old;
    assert_near(found.spr, old);
    assert_near(found.spawning, recruits * old * 4.0);
    assert_near(found.total, recruits * (2.0 + old * 5.0));
    assert_near(found.exploitable, recruits * old * 2.5);
    assert_near(found.catch, recruits * old * 0.75 * 0.5 * 6.0);
}

#[test]
fn fmsy_and_solved_mortalities_have_the_slopes_of_finite_differences() {
    let weights = two_ages();
    let f_msy = |steepness: Dual<f64>| {
        let natural_mortality = &[Dual::fixed(0.3); 2];
        let stock = Stock { weights: &weights, natural_mortality, recruitment: Recruitment::Ricker, steepness };
        stock.f_msy(&[0.7, 1.0].map(Dual::fixed))
    };
    assert_near(f_msy(Dual::variable(0.6, 0)).slopes[0], slope_of(|at| f_msy(Dual::fixed(at)).value, 0.6));

    let gear = Gear::new(&[&[1.0, 0.4], &[0.2, 0.9]], &weights);
    let first_f = |young: Dual<f64>| {
        let mut f = [Dual::fixed(0.0); 2];
        let numbers = [young, Dual::fixed(1.5)];
        let catch = [2.0, 3.0].map(Dual::fixed);
        CatchSolver::new(2, 2).take(&gear, &[Dual::fixed(0.3); 2], &numbers, &catch, &mut f, &mut Mortality::new(2));
        f[0]
    };
    let slope = slope_of(|at| first_f(Dual::fixed(at)).value, 2.0);
    assert!((first_f(Dual::variable(2.0, 0)).slopes[0] / slope - 1.0).abs() < 1e-5);
}

#[test]
fn a_stock_that_spawns_before_it_is_fished_may_have_no_peak() {
    let weights = Weights { spawning: vec![4.0, 0.0], ..two_ages() };
    let stock =
        Stock { weights: &weights, natural_mortality: &[0.3f64; 2], recruitment: Recruitment::Ricker, steepness: 0.6 };
    assert!(stock.f_msy(&[0.0, 1.0]).is_nan());
}

#[test]
fn the_catches_of_three_fleets_give_exact_slopes() {
    // With more than two fleets, every term of the Jacobian and of its factors counts.
    let weights = Weights { start: vec![1.0; 4], mid: vec![1.0, 2.0, 3.0, 5.0], spawning: vec![1.0; 4] };
    let gear = Gear::new(&[&[1.0, 0.6, 0.2, 0.1], &[0.3, 1.0, 0.9, 0.4], &[0.1, 0.5, 0.8, 1.0]], &weights);
    let solve = |catch: Dual<f64>| {
        let mut f = [Dual::fixed(0.0); 3];
        let catches = [catch, Dual::fixed(2.0), Dual::fixed(2.5)];
        let [natural, numbers] = &[0.3, 1.0].map(|value| [Dual::fixed(value); 4]);
        CatchSolver::new(4, 3).take(&gear, natural, numbers, &catches, &mut f, &mut Mortality::new(4));
        f
    };
    for (fleet, found) in solve(Dual::variable(1.0, 0)).into_iter().enumerate() {
        let slope = slope_of(|at| solve(Dual::fixed(at))[fleet].value, 1.0);
        assert!((found.slopes[0] / slope - 1.0).abs() < 1e-5, "{fleet}: {found:?}, {slope}");
    }
}

#[test]
fn a_fished_cohort_dies_of_both_causes() {
    let weights = two_ages();
    let stock =
        Stock { weights: &weights, natural_mortality: &[0.1; 2], recruitment: Recruitment::Ricker, steepness: 0.6 };
    let mut numbers = [0.0; 2];
    stock.survivorship(0.6, &[0.5, 1.0], &mut numbers);
    assert_near(numbers[1], (-0.4f64).exp() / (1.0 - (-0.7f64).exp()));
}

#[test]
fn a_saved_curve_opens_as_itself() {
    use serde::Deserialize;
    use serde::de::value::{Error, StrDeserializer};

    for &kind in CurveKind::ALL {
        assert_eq!(CurveKind::deserialize(StrDeserializer::<Error>::new(kind.word())), Ok(kind));
    }
}
