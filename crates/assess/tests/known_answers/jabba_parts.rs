//! Each of JABBA's parts, alone and in mixes, against plain importance sampling of its equations.

use shoal_assess::checks::Constraints;
use shoal_assess::posterior::{Posterior, prior_draws};
use shoal_assess::spec::*;
use shoal_sampler::statistics::{mean, normal_cdf};
use shoal_sampler::{Family, Generator, Method, Options, Seed, Silent, normal};

use crate::curves_and_steps::assert_standard_error_of_k;
use crate::support::*;

const CATCH: [f64; 8] = [8.0, 12.0, 16.0, 18.0, 14.0, 9.0, 6.0, 12.0];
const CPUE: [f64; 8] = [f64::NAN, f64::NAN, f64::NAN, 0.75, 0.5, 0.42, 0.55, 0.5];
const CPUE_SD: f64 = 0.2;
const SERIES_SD: f64 = 0.35;
const PROCESS_SD: f64 = 0.12;

#[derive(Clone, Copy, Debug, Default)]
struct Parts {
    catch_sd: f64,
    is_under_reported: bool,
    floor: Option<f64>,
    limit: Option<f64>,
    early_sd: Option<f64>,
    rho: f64,
    /// The median of a lognormal prior on the trend of the CPUE's q.
    trend: Option<f64>,
    depletion_bounds: Option<[f64; 2]>,
    /// A second series, with its lag.
    series: Option<(Sees, usize)>,
    has_uniform_q: bool,
}

/// Made-up values, near what the stock would show.
fn series_values(sees: Sees) -> [f64; 8] {
    let rising = [0.1, 0.12, 0.2, 0.25, 0.3, 0.22, 0.15, 0.2];
    let falling = [0.95, 0.85, 0.8, 0.6, 0.55, 0.5, 0.45, 0.5];
    match sees {
        Sees::Effort | Sees::FishingMortality => rising,
        Sees::TotalMortality => rising.map(|u| u + 0.12),
        Sees::UOverUmsy => rising.map(|u| u / 0.15),
        Sees::BOverBmsy => falling.map(|p| 2.0 * p),
        _ => falling,
    }
}

fn specification(parts: Parts) -> Specification {
    let mut spec = schaefer(&CATCH);
    spec.fleets[0] = fleet(&CATCH, parts.catch_sd);
    spec.priors.insert(Key::R, lognormal(0.3, 0.4));
    spec.priors.insert(Key::K, lognormal(100.0, 0.4));
    spec.priors.insert(Key::InitialDepletion, Prior::Fixed(0.9));
    spec.priors.insert(Key::ProcessSd, Prior::Fixed(PROCESS_SD));
    spec.priors.insert(Key::ProcessRho, Prior::Fixed(parts.rho));
    spec.priors.extend(parts.early_sd.map(|sd| (Key::EarlyProcessSd, Prior::Fixed(sd))));
    spec.is_under_reported = parts.is_under_reported;
    spec.crash_floor = parts.floor;
    spec.limit_depletion = parts.limit;
    spec.soft_bounds.depletion = parts.depletion_bounds.map(|[lower, upper]| SoftBound { lower, upper });

    let q = if parts.has_uniform_q { Prior::On(defaults::jabba::Q.into()) } else { Prior::Flat };
    let q_trend = parts.trend.map(|median| Shared { group: 0, prior: lognormal(median, 0.3) });
    spec.indices.push(Index { q_trend, ..index(0, &CPUE, q, CPUE_SD) });
    if let Some((sees, lag)) = parts.series {
        let q = if sees.is_absolute() { Prior::Fixed(1.0) } else { Prior::Flat };
        spec.indices.push(Index { sees, lag, ..index(1, &series_values(sees), q, SERIES_SD) });
    }
    spec
}

/// K, and the last year's depletion and harvest rate.
fn draw(parts: Parts, generator: &mut Generator) -> Option<Weighted<3>> {
    let r = 0.3 * (0.4 * normal(generator)).exp();
    let k = 100.0 * (0.4 * normal(generator)).exp();
    let trend = parts.trend.map_or(0.0, |median| median * (0.3 * normal(generator)).exp());
    // A second series of biomass starts in the first year.
    let early_years = if matches!(parts.series, Some((Sees::Biomass, _))) { 0 } else { 3 };

    let mut depletions = Vec::new();
    let mut harvests = Vec::new();
    let mut expected = 0.9;
    let mut deviation = 0.0;
    for (t, reported) in CATCH.into_iter().enumerate() {
        let sd = parts.early_sd.filter(|_| t < early_years).unwrap_or(PROCESS_SD);
        let rho = if t < 2 { 0.0 } else { parts.rho };
        deviation = rho * deviation + sd * (1.0 - rho * rho).sqrt() * normal(generator);
        let p = expected * deviation.exp();

        let error = parts.catch_sd * normal(generator);
        let catch = reported / k * if parts.is_under_reported { error.abs() } else { error }.exp();
        let production = r * p * (1.0 - p) * parts.limit.map_or(1.0, |limit| (p / limit).min(1.0));
        expected = Some((p + production - catch).max(parts.floor.unwrap_or(0.0))).filter(|&next| next > 0.0)?;
        depletions.push(p);
        harvests.push(catch / p);
    }

    let cpue_residual = |t: usize| (CPUE[t] / (k * depletions[t] * (1.0 + trend).powi(t as i32 - 3))).ln();
    let residuals: Vec<f64> = (3..8).map(cpue_residual).collect();
    let mut weight = likelihood_with_flat_q(&residuals, CPUE_SD);
    if parts.has_uniform_q {
        weight *= mean(&residuals).exp();
    }
    if let Some([lower, upper]) = parts.depletion_bounds {
        weight *=
            depletions.iter().map(|&p| (-500.0 * (p / p.clamp(lower, upper)).ln().powi(2)).exp()).product::<f64>();
    }
    if let Some((sees, lag)) = parts.series {
        let x = |t: usize| match sees {
            Sees::Biomass => k * depletions[t],
            Sees::Effort => harvests[t],
            Sees::FishingMortality => -(1.0 - harvests[t].min(0.99)).ln(),
            Sees::TotalMortality => (1.0 - (1.0 - 0.5 * r) * (1.0 - harvests[t])).max(0.001),
            Sees::UOverUmsy => harvests[t] / (0.5 * r),
            Sees::BOverBmsy => 2.0 * depletions[t],
            _ => depletions[t],
        };
        let seen = |t: usize| match lag {
            0 => x(t),
            _ if t < lag => x(0),
            _ => (t - lag..t).map(x).sum::<f64>() / lag as f64,
        };
        let residuals: Vec<f64> = (0..8).map(|t| (series_values(sees)[t] / seen(t)).ln()).collect();
        weight *= if sees.is_absolute() { likelihood } else { likelihood_with_flat_q }(&residuals, SERIES_SD);
    }
    Some(Weighted { weight, values: [k, depletions[7], harvests[7]] })
}

fn assert_posterior(parts: Parts, method: Method) -> Posterior {
    let options = Options { method, draws: 1500, ..Options::default() };
    let posterior = Posterior::sample(&checked(&specification(parts)), &options, &Silent).unwrap();
    let reference = from_the_prior(150_000, |generator| draw(parts, generator));
    assert_agrees(&posterior, ["K", "B_K", "U_current"], &reference, &format!("{parts:?} {method:?}"));
    posterior
}

#[test]
fn each_part_alone_has_the_posterior_of_its_equations() {
    let plain = Parts::default();
    for parts in [
        Parts { catch_sd: 0.4, is_under_reported: true, ..plain },
        Parts { floor: Some(0.001), depletion_bounds: Some([0.1, 2.0]), ..plain },
        Parts { limit: Some(0.8), ..plain },
        Parts { early_sd: Some(0.01), ..plain },
        Parts { rho: 0.8, ..plain },
        Parts { rho: -0.6, catch_sd: 0.3, ..plain },
        Parts { trend: Some(0.08), ..plain },
        Parts { depletion_bounds: Some([0.4, 0.95]), ..plain },
        Parts { has_uniform_q: true, ..plain },
    ] {
        assert_posterior(parts, Method::Sir);
    }
}

#[test]
fn each_kind_of_series_has_the_posterior_of_its_equations() {
    use Sees::*;
    let mut lags = [0, 1, 3].into_iter().cycle();
    for sees in [Biomass, Effort, FishingMortality, TotalMortality, UOverUmsy, BOverBmsy, Depletion] {
        for catch_sd in [0.0, 0.3] {
            let series = Some((sees, lags.next().unwrap()));
            assert_posterior(Parts { series, catch_sd, ..Parts::default() }, Method::Sir);
        }
    }
}

fn all_parts() -> Parts {
    Parts {
        catch_sd: 0.25,
        is_under_reported: true,
        floor: Some(0.001),
        limit: Some(0.5),
        early_sd: Some(0.03),
        rho: 0.5,
        trend: Some(0.03),
        depletion_bounds: Some([0.02, 0.95]),
        series: Some((Sees::Effort, 2)),
        has_uniform_q: true,
    }
}

#[test]
fn every_sampler_finds_the_posterior_of_all_parts_together() {
    for method in [Method::Auto, Method::Metropolis, Method::Nuts] {
        assert_posterior(all_parts(), method);
    }
}

#[test]
fn a_fit_of_the_smooth_parts_has_the_standard_error_of_finite_differences() {
    let mut spec = specification(Parts { depletion_bounds: None, limit: None, has_uniform_q: false, ..all_parts() });
    spec.priors.insert(Key::R, Prior::Fixed(0.25));
    spec.indices[0].q_trend = Some(Shared { group: 0, prior: Prior::Fixed(0.03) });
    assert_standard_error_of_k(&spec);
}

#[test]
fn a_fixed_trend_equals_dividing_the_index() {
    let mut with_trend = specification(Parts::default());
    with_trend.priors.insert(Key::ProcessSd, Prior::Fixed(0.0));
    with_trend.priors.insert(Key::R, Prior::Fixed(0.25));
    let mut divided = with_trend.clone();
    with_trend.indices[0].q_trend = Some(Shared { group: 0, prior: Prior::Fixed(0.05) });
    for (n, seen) in divided.indices[0].observations.iter_mut().enumerate() {
        seen.value /= 1.05f64.powi(n as i32);
    }

    let options = crate::curves_and_steps::maximum_likelihood();
    let fit = |spec| shoal_assess::fit::Fit::new(&checked(spec), &options, &Silent).unwrap();
    for name in ["K", "q[index 0]"] {
        assert_near(
            fit(&with_trend).variable(name).unwrap().value / fit(&divided).variable(name).unwrap().value,
            1.0,
            1e-6,
        );
    }
}

#[test]
fn reweighting_a_uniform_q_gives_the_posterior_of_a_flat_one() {
    let uniform = sample(&specification(Parts { has_uniform_q: true, ..Parts::default() }));
    let flat = sample(&specification(Parts::default()));

    let shift = Constraints::of(&uniform).flat_q.unwrap().shifts[0];
    assert_near(shift.flat / flat.variable("K").unwrap().summary.median(), 1.0, 0.025);
    assert!(shift.uniform < 0.93 * shift.flat, "{shift:?}");
    assert!(Constraints::of(&flat).flat_q.is_none());
}

#[test]
fn the_share_on_the_floor_is_that_of_the_stocks_too_small_for_the_catch() {
    // One year from K with no growth: the stock is on the floor if K - 100 < 0.2 K, or K < 125.
    let mut spec = schaefer(&[100.0]);
    spec.priors.insert(Key::K, lognormal(200.0, 0.5));
    spec.crash_floor = Some(0.2);

    let constraints = Constraints::of(&sample(&spec));
    assert_near(constraints.touches[0].share, normal_cdf((125f64 / 200.0).ln() / 0.5), 0.015);
    assert!(constraints.warnings()[0].contains("`model.crash_floor`"));
}

#[test]
fn a_soft_bound_leaves_a_half_normal_tail_in_the_prior_and_the_posterior() {
    let mut spec = schaefer(&[1.0; 3]);
    spec.priors.insert(Key::K, Prior::On(Family::LogUniform { min: 100.0, max: 1e6 }.into()));
    spec.soft_bounds.k = Some(SoftBound { lower: 0.0, upper: 120.0 });
    let tail = 0.5 * (std::f64::consts::PI / 500.0).sqrt();
    let share_beyond = tail / (tail + 1.2f64.ln());

    let prior = prior_draws(&checked(&spec), 1, 20_000, Seed(1));
    let draws = &prior.iter().find(|variable| variable.name == "K").unwrap().draws;
    assert_near(draws.iter().filter(|&&k| k > 120.0).count() as f64 / 20_000.0, share_beyond, 0.01);

    let constraints = Constraints::of(&sample(&spec));
    let touch = constraints.notable().next().unwrap();
    assert_eq!(touch.subject, "K upper");
    assert_near(touch.share, share_beyond, 0.02);
}
