//! Targets with many coordinates, a narrow mode or a like target nearby, whose margins are known exactly.

use shoal_lanes::Number;
use shoal_sampler::statistics::{Summariser, normal_cdf};
use shoal_sampler::{
    Coordinate, Draws, Hierarchy, Input, Layout, Method, Options, Outcome, Seed, Silent, Target, sample,
};

fn run(target: &impl Target, method: Method, seed: u64) -> Outcome<()> {
    let judge = |draws: &Draws| {
        let summariser = Summariser::new(draws.chains(), draws.per_chain());
        ((), (0..draws.width()).all(|column| summariser.summarise(&draws.column(column)).converged()))
    };
    let outcome = sample(target, &Options { method, seed: Seed(seed), ..Options::default() }, &Silent, judge).unwrap();
    assert!(outcome.converged, "{:?}", outcome.facts);
    outcome
}

/// The share of a column that is below a limit must be within 4.5 standard errors of what is expected.
#[track_caller]
fn assert_share(draws: &Draws, column: usize, limit: f64, expected: f64) {
    let below: Vec<f64> = draws.column(column).iter().map(|&value| f64::from(value < limit)).collect();
    let summary = Summariser::new(draws.chains(), draws.per_chain()).summarise(&below);
    let error = summary.mcse_mean.unwrap();
    assert!((summary.mean - expected).abs() < 4.5 * error, "column {column}: {} for {expected}", summary.mean);
}

fn guess(centre: f64, spread: f64, defended: bool) -> Coordinate {
    Coordinate { centre, spread, defended }
}

/// A walk of 40 steps, whose drift bends with one standard normal coordinate and whose spread grows with another. The
/// record holds those two, and the last step in its own standard deviations.
struct DriftingWalk {
    /// Makes the drift jump by this much where the first coordinate passes 1, which no smooth map can follow.
    jump: f64,
}

impl Target for DriftingWalk {
    type Scratch<N: Number> = ();

    fn layout(&self) -> Layout {
        let mut layout = Layout::new([vec![guess(0.5, 2.0, true)], vec![guess(1.5, 1.0, false); 41]].concat());
        layout.record = 3;
        layout
    }

    fn hierarchy(&self) -> Hierarchy {
        let mut hierarchy = Hierarchy::default();
        hierarchy.latents = 40;
        hierarchy.spreads = vec![1];
        hierarchy
    }

    fn scratch<N: Number>(&self) {}

    fn ln_weight<N: Number>(&self, input: Input<N>, record: &mut [N], _: &mut ()) -> N {
        let [trend, spread] = [input.point[0], input.point[1]];
        let drift = trend.square() * 0.05 + N::select(trend.above(1.0), N::constant(self.jump), N::constant(0.0));
        let ln_sd = spread * 0.3 - 1.0;

        let mut ln_density = (trend.square() + spread.square()) * -0.5;
        let mut last = N::constant(0.0);
        for &state in &input.point[2..] {
            let step = (state - last - drift) * (-ln_sd).exp();
            ln_density -= step.square() * 0.5 + ln_sd;
            record.copy_from_slice(&[trend, spread, step]);
            last = state;
        }
        ln_density
    }
}

#[test]
fn a_map_of_the_latent_values_spares_nuts_and_keeps_the_posterior() {
    for method in [Method::Auto, Method::Sir, Method::Metropolis] {
        let outcome = run(&DriftingWalk { jump: 0.0 }, method, 1);

        assert!(outcome.facts.nuts.is_none() && outcome.facts.proposals < 100_000, "{:?}", outcome.facts);
        for (column, limit) in [0, 1, 2].into_iter().flat_map(|column| [-2.0, 0.3, 2.0].map(|limit| (column, limit))) {
            assert_share(&outcome.draws, column, limit, normal_cdf(limit));
        }
    }
}

#[test]
fn a_map_that_fails_over_a_part_of_the_posterior_is_not_used() {
    let options = Options { draws: 50, ..Options::default() };

    let outcome = sample(&DriftingWalk { jump: 1.0 }, &options, &Silent, |_| ((), true)).unwrap();

    assert_eq!(outcome.facts.attempts, ["importance resampling: no normal approximation serves the whole posterior"]);
    assert!(outcome.facts.method.starts_with("NUTS"));
}

#[test]
fn a_map_does_not_depend_on_the_thread_count() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| run(&DriftingWalk { jump: 0.0 }, Method::Auto, 2).draws)
    });
    assert_eq!(one.values(), three.values());
}

/// Independent logarithms of gamma variables with a shape of 3. Each is skewed, as the logarithm of a variance is.
struct Skewed {
    count: usize,
    nearby: Vec<Vec<f64>>,
}

impl Target for Skewed {
    type Scratch<N: Number> = ();

    fn layout(&self) -> Layout {
        Layout::new(vec![guess(-2.0, 3.0, false); self.count])
    }

    fn points_nearby(&self) -> Vec<Vec<f64>> {
        self.nearby.clone()
    }

    fn scratch<N: Number>(&self) {}

    fn ln_weight<N: Number>(&self, input: Input<N>, record: &mut [N], _: &mut ()) -> N {
        record.copy_from_slice(input.point);
        input.point.iter().fold(N::constant(0.0), |sum, &value| sum + value * 3.0 - value.exp())
    }
}

#[track_caller]
fn assert_gamma(draws: &Draws) {
    for x in [0.6f64, 2.5, 7.0] {
        assert_share(draws, 0, x.ln(), 1.0 - (-x).exp() * (1.0 + x + 0.5 * x * x));
    }
}

#[test]
fn many_skewed_coordinates_need_no_nuts() {
    for method in [Method::Auto, Method::Metropolis] {
        let outcome = run(&Skewed { count: 32, nearby: Vec::new() }, method, 1);

        assert!(outcome.facts.nuts.is_none(), "{:?}", outcome.facts);
        assert_gamma(&outcome.draws);
    }
}

#[test]
fn points_nearby_shorten_the_warm_up_and_wrong_ones_do_no_harm() {
    let cold = run(&Skewed { count: 12, nearby: Vec::new() }, Method::Auto, 1);
    let shifted = |shift: f64| -> Vec<Vec<f64>> {
        cold.draws.values().chunks(12).step_by(4).map(|row| row.iter().map(|value| value + shift).collect()).collect()
    };

    let warm = run(&Skewed { count: 12, nearby: shifted(0.05) }, Method::Auto, 2);
    let misled = run(&Skewed { count: 12, nearby: shifted(-3.0) }, Method::Auto, 3);

    assert!(warm.facts.warmup_proposals * 2 < cold.facts.warmup_proposals, "{:?}, {:?}", warm.facts, cold.facts);
    assert_gamma(&warm.draws);
    assert_gamma(&misled.draws);
}

/// A standard normal in six dimensions, beside a mode at 6 that holds 4% of the mass and is 20 times as narrow.
struct NarrowMode;

impl Target for NarrowMode {
    type Scratch<N: Number> = ();

    fn layout(&self) -> Layout {
        Layout::new(vec![guess(0.0, 2.0, true); 6])
    }

    fn other_guesses(&self, _found: &[f64]) -> Vec<Vec<Coordinate>> {
        vec![[vec![guess(6.1, 0.15, true)], vec![guess(0.0, 0.15, true); 5]].concat()]
    }

    fn scratch<N: Number>(&self) {}

    fn ln_weight<N: Number>(&self, input: Input<N>, record: &mut [N], _: &mut ()) -> N {
        record.copy_from_slice(input.point);
        let others = input.point[1..].iter().fold(N::constant(0.0), |sum, &value| sum + value.square());
        let broad = (input.point[0].square() + others) * -0.5 + 0.96f64.ln();
        let narrow = ((input.point[0] - 6.0).square() + others) * -200.0 + (0.04 * 20f64.powi(6)).ln();
        broad + (narrow - broad).softplus()
    }
}

#[test]
fn a_narrow_mode_that_a_search_has_found_is_never_lost() {
    for seed in 0..12 {
        assert_share(&run(&NarrowMode, Method::Auto, seed).draws, 0, 5.0, 0.96);
    }
}

#[test]
fn resampling_that_runs_on_keeps_the_distribution() {
    let mut judged = 0;
    let content_at_third = |_: &Draws| {
        judged += 1;
        ((), judged == 3)
    };
    let options = Options { draws: 3001, ..Options::default() };

    let outcome = sample(&Skewed { count: 3, nearby: Vec::new() }, &options, &Silent, content_at_third).unwrap();

    assert_eq!(outcome.facts.method, "importance resampling, run on to 4 times its length");
    assert_gamma(&outcome.draws);
    assert!(outcome.draws.column(0).windows(2).filter(|pair| pair[0] == pair[1]).count() < 12);
}

/// Thirty standard normal coordinates, of which the first lies about -4 or about 4 with equal chances.
struct TwoPeaks;

impl Target for TwoPeaks {
    type Scratch<N: Number> = ();

    fn layout(&self) -> Layout {
        Layout::new([vec![guess(0.0, 4.0, true)], vec![guess(0.0, 1.0, false); 29]].concat())
    }

    fn scratch<N: Number>(&self) {}

    fn ln_weight<N: Number>(&self, input: Input<N>, record: &mut [N], _: &mut ()) -> N {
        record.copy_from_slice(input.point);
        let first = input.point[0];
        input.point.iter().fold((first * 8.0).softplus() - first * 4.0, |sum, &value| sum - value.square() * 0.5)
    }
}

#[test]
fn one_of_two_peaks_is_not_taken_for_the_posterior() {
    for seed in 0..5 {
        let options = Options { draws: 50, seed: Seed(seed), ..Options::default() };
        let facts = sample(&TwoPeaks, &options, &Silent, |_| ((), true)).unwrap().facts;
        assert_eq!(facts.attempts, ["importance resampling: no normal approximation serves the whole posterior"]);
    }
}
