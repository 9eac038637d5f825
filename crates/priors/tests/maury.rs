//! Maury's prior beside a slow and plain second method, and on different numbers of threads.

use nalgebra::{DMatrix, DVector};
use shoal_model::age::Recruitment;
use shoal_priors::{
    Basis, Effort, EffortHistory, Growth, Input, LifeHistory, Method, Options, Schedule, Size, Source, Value, build,
};
use shoal_sampler::optimise::{Local, Objective, Stopping, minimise};
use shoal_sampler::{Family, Silent};

/// Stocks from slow to fast, which are caught before or after they mature.
fn varied_stock(recruitment: Recruitment) -> LifeHistory {
    let ranges =
        [("k", 0.08, 0.4), ("maturity", 2.0, 7.0), ("selection", 1.5, 7.0), ("M", 0.08, 0.4), ("steepness", 0.3, 0.9)];
    let inputs = ranges.map(|(name, min, max)| Input {
        name: name.to_owned(),
        source: Source::Distribution(Family::Uniform { min, max }.into()),
    });
    let [k, maturity, selection, mortality, steepness] = std::array::from_fn(Value::Uncertain);
    let logistic = |at_50| Schedule::LogisticWidth { by: Basis::Age, at_50, width: Value::Fixed(1.5) };
    let [l_inf, t0, a, b] = [100.0, -0.2, 1e-5, 3.0].map(Value::Fixed);

    LifeHistory {
        first_age: 1,
        size: Size::Growth(Growth { l_inf, k, t0, a, b }),
        fecundity: None,
        maturity: logistic(maturity),
        fleets: vec![(Value::Fixed(1.0), logistic(selection))],
        mortality_at_age: vec![1.0; 25],
        mortality,
        steepness,
        recruitment,
        inputs: inputs.to_vec(),
    }
}

/// The sum of squares in `(ln r, ln m, ln q)`, by small Runge-Kutta steps, with its derivatives by differences.
struct PlainFit<'a> {
    efforts: &'a [f64],
    catches: &'a [f64],
}

impl Objective for PlainFit<'_> {
    fn value(&mut self, point: &[f64]) -> f64 {
        const STEPS: usize = 8;
        let width = 1.0 / STEPS as f64;
        let [r, m, q] = std::array::from_fn(|i| point[i].exp());

        let mut depletion = 1.0;
        let mut residuals = Vec::new();
        for (effort, catch) in self.efforts.iter().zip(self.catches) {
            let f = q * effort;
            let rate = |p: f64| -r * p * ((m - 1.0) * p.ln()).exp_m1() / (m - 1.0) - f * p;
            let mut taken = 0.0;
            for _ in 0..STEPS {
                let first = depletion;
                let second = depletion + 0.5 * width * rate(first);
                let third = depletion + 0.5 * width * rate(second);
                let fourth = depletion + width * rate(third);
                taken += width * f * (first + 2.0 * second + 2.0 * third + fourth) / 6.0;
                depletion += width * (rate(first) + 2.0 * rate(second) + 2.0 * rate(third) + rate(fourth)) / 6.0;
            }
            residuals.push((taken / catch).ln());
        }

        let mean = residuals.iter().sum::<f64>() / residuals.len() as f64;
        residuals.iter().map(|residual| (residual - mean).powi(2)).sum()
    }

    fn local(&mut self, point: &[f64]) -> Local {
        const STEP: f64 = 1e-5;
        let value = self.value(point);
        let mut moved = |i: usize, along_i: f64, j: usize, along_j: f64| {
            let mut point = point.to_vec();
            point[i] += along_i * STEP;
            point[j] += along_j * STEP;
            self.value(&point)
        };

        let gradient = DVector::from_fn(3, |i, _| (moved(i, 1.0, i, 0.0) - moved(i, -1.0, i, 0.0)) / (2.0 * STEP));
        let curvature = DMatrix::from_fn(3, 3, |i, j| {
            let together = moved(i, 1.0, j, 1.0) + moved(i, -1.0, j, -1.0);
            let apart = moved(i, 1.0, j, -1.0) + moved(i, -1.0, j, 1.0);
            (together - apart) / (4.0 * STEP * STEP)
        });
        Local { value, gradient, curvature: Some(curvature) }
    }
}

#[test]
fn each_draw_is_the_fit_that_a_plain_method_finds() {
    for recruitment in [Recruitment::BevertonHolt, Recruitment::Ricker] {
        for effort in [Effort::Effective, Effort::Nominal] {
            let life = varied_stock(recruitment);
            let options = Options { method: Method::Maury, effort, draws: 100, ..Options::default() };
            let prior = build(&life, &options, &Silent).unwrap();

            for draw in 0..10 {
                let drawn = |name: &str| prior.column(name).unwrap()[draw];
                let inputs: Vec<f64> = life.inputs.iter().map(|input| drawn(&input.name)).collect();
                let biology = life.biology(&inputs).unwrap();
                let history = EffortHistory::new(&biology).unwrap();
                let efforts = if effort == Effort::Nominal { &history.nominal } else { &history.effective };

                let [r, m] = biology.maunder(drawn("Fmsy"), effort.biomass()).unwrap();
                let mut fit = PlainFit { efforts, catches: &history.catch };
                let stopping = Stopping { tolerance: 1e-9, floor: 1e-6, iterations: 200 };
                let best = minimise(&mut fit, &[r.ln(), m.ln(), 0.0], &[(-10.0, 10.0); 3], stopping).unwrap();

                assert!(best.converged, "{inputs:?}");
                assert!((drawn("r").ln() - best.point[0]).abs() < 1e-3, "{inputs:?}");
                assert!((drawn("m").ln() - best.point[1]).abs() < 1e-3, "{inputs:?}");
            }
        }
    }
}

#[test]
fn the_draws_do_not_depend_on_the_threads() {
    let life = varied_stock(Recruitment::BevertonHolt);
    let options = Options { method: Method::Maury, draws: 300, ..Options::default() };

    let [alone, shared] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| build(&life, &options, &Silent)).unwrap()
    });

    assert_eq!(alone.columns, shared.columns);
}
