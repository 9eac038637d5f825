//! The equations against closed forms and slow second methods.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use shoal_lanes::{BLOCK, Block, Dual, InstructionSet, Kernel, Real, dispatch_on};
use shoal_model::age::{CatchSolver, Gear, Mortality, Recruitment, Stock, Weights, schedules::Ogive};
use shoal_model::{Curve, Step, continuous, likelihood, shape_from_peak};

const STEPS: [Step; 3] = [Step::Discrete, Step::CatchFirst, Step::Continuous];

fn curves<N: shoal_lanes::Number>(r: N, m: N) -> [Curve<N>; 3] {
    [Curve::Schaefer { r }, Curve::pella_tomlinson(r, m), Curve::Shepherd { resilience: m, natural_mortality: r }]
}

/// The midpoint rule in 20,000 steps.
fn fine_flow(curve: &Curve<f64>, mut p: f64, f: f64, removal: f64) -> (f64, f64) {
    let rate = |p: f64| p * (curve.per_capita(p, p.ln()) - f) - removal;
    let (dt, mut mean) = (5e-5, 0.0);
    for _ in 0..20_000 {
        let middle = p + 0.5 * dt * rate(p);
        mean += dt * middle;
        p += dt * rate(middle);
    }
    (p, mean)
}

fn weights() -> Weights {
    let start: Vec<f64> = (1..=8).map(|age| f64::from(age).powf(1.5)).collect();
    let spawning = start.iter().enumerate().map(|(age, w)| if age >= 2 { *w } else { 0.0 }).collect();
    Weights { mid: start.iter().map(|w| w * 1.1).collect(), start, spawning }
}

const OLD: [f64; 8] = [0.0, 0.1, 0.5, 1.0, 1.0, 1.0, 1.0, 1.0];
const YOUNG: [f64; 8] = [0.5, 1.0, 0.8, 0.3, 0.1, 0.0, 0.0, 0.0];

struct Advance(Step, usize, Block, Block);

impl Kernel for Advance {
    type Output = Block;

    fn run<R: Real>(self) -> Block {
        let mut next = [0.0; BLOCK];
        for at in (0..BLOCK).step_by(R::WIDTH) {
            let curve = curves(R::load(&self.2[at..]), R::load(&self.3[at..]))[self.1];
            self.0.advance(&curve, R::splat(-0.7), R::splat(0.2)).next.store(&mut next[at..]);
        }
        next
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn a_stock_at_msy_stays_there(r in 0.05..0.9f64, m in 0.4..4.0f64) {
        for (curve, step) in curves(r, m).into_iter().flat_map(|curve| STEPS.map(|step| (curve, step))) {
            let msy = step.reference_points(&curve);
            let year = step.advance(&curve, msy.bmsy_k.ln(), msy.msy_k);
            prop_assert!((year.next / msy.bmsy_k - 1.0).abs() < 1e-9);
            prop_assert!((year.harvest_rate / msy.umsy - 1.0).abs() < 1e-9);
            let production = |p: f64| p * curve.per_capita(p, p.ln());
            prop_assert!([0.999, 1.001].iter().all(|k| production(k * curve.peak().0) < msy.msy_k));
        }
    }

    #[test]
    fn the_peak_gives_back_the_shape(ln_m in -5.0..5.0f64) {
        let peak = Curve::pella_tomlinson(1.0, ln_m.exp()).peak().0;
        prop_assert!((shape_from_peak(peak).ln() - ln_m).abs() < 1e-9);
    }

    #[test]
    fn integration_is_accurate_up_to_fast_growth(r in 0.05..5.5f64, m in 0.5..3.0f64, p in 0.1..1.2f64, f in 0.0..3.0f64) {
        for curve in curves(r, m) {
            let closed = (0.0, continuous::flow(&curve, p.ln(), f));
            for (removal, flow) in [closed, (0.01, continuous::flow_with_removal(&curve, p.ln(), f, 0.01))] {
                let (end, mean) = fine_flow(&curve, p, f, removal);
                prop_assert!((flow.ln_end.exp() - end).abs() < 2e-5 && (flow.mean - mean).abs() < 2e-5);
            }
        }
    }

    #[test]
    fn solved_f_takes_the_catch_and_has_the_right_slope(r in 0.05..1.0f64, m in 0.5..3.0f64, catch in 0.01..0.4f64) {
        let solve = |r: f64| continuous::fishing_mortality(&Curve::pella_tomlinson(r, m), -0.7, catch);
        let f = solve(r);
        prop_assert!((f * continuous::flow(&Curve::pella_tomlinson(r, m), -0.7, f).mean - catch).abs() < 1e-11);
        let curve = Curve::<Dual<f64>>::pella_tomlinson(Dual::variable(r, 0), Dual::fixed(m));
        let slope = continuous::fishing_mortality(&curve, Dual::fixed(-0.7), Dual::fixed(catch)).slopes[0];
        prop_assert!((slope - (solve(r + 1e-6) - solve(r - 1e-6)) / 2e-6).abs() < 1e-5);
    }

    #[test]
    fn lanes_step_as_scalars_do(r in prop::array::uniform8(0.05..3.0f64), m in prop::array::uniform8(0.3..4.0f64)) {
        for (step, curve) in STEPS.into_iter().flat_map(|step| [0, 1, 2].map(|curve| (step, curve))) {
            let scalar = dispatch_on(InstructionSet::Scalar, Advance(step, curve, r, m));
            for set in InstructionSet::available() {
                let lanes = dispatch_on(set, Advance(step, curve, r, m));
                prop_assert!(lanes.iter().zip(scalar).all(|(a, b)| (a - b).abs() < 1e-11));
            }
        }
    }

    #[test]
    fn a_simulation_at_fmsy_settles_at_the_equilibrium(m in 0.15..0.5f64, steepness in 0.4..0.9f64, ricker: bool) {
        let (weights, natural) = (weights(), [m; 8]);
        let recruitment = if ricker { Recruitment::Ricker } else { Recruitment::BevertonHolt };
        let stock = Stock { weights: &weights, natural_mortality: &natural, recruitment, steepness };
        let (f, unfished) = (stock.f_msy(&OLD), stock.unfished_spawning());
        let msy = stock.equilibrium(f, &OLD, unfished);
        prop_assert!([0.999, 1.001].iter().all(|k| stock.equilibrium(f * k, &OLD, unfished).catch < msy.catch));
        prop_assert!((recruitment.recruits(steepness, 0.2) - steepness).abs() < 1e-12);
        let (gear, mut year, mut numbers) = (Gear::new(&[&OLD], &weights), Mortality::new(8), [0.0; 8]);
        stock.survivorship(0.0, &OLD, &mut numbers);
        for _ in 0..1000 {
            gear.fish(&natural, &numbers, &[f], &mut year);
            let recruits = stock.recruits(&numbers, unfished);
            year.age(&mut numbers, recruits);
        }
        prop_assert!((f * gear.catch_per_f(0, &year) / msy.catch - 1.0).abs() < 1e-8);
    }

    #[test]
    fn catches_give_back_the_mortalities_that_made_them(truth in prop::array::uniform2(0.0..2.0f64)) {
        let (gear, natural, numbers) = (Gear::new(&[&OLD, &YOUNG], &weights()), [0.3; 8], [1.0; 8]);
        let (mut year, mut f, mut solver) = (Mortality::new(8), [0.0; 2], CatchSolver::new(8, 2));
        gear.fish(&natural, &numbers, &truth, &mut year);
        let catch = [0, 1].map(|fleet| truth[fleet] * gear.catch_per_f(fleet, &year));
        solver.take(&gear, &natural, &numbers, &catch, &mut f, &mut year);
        prop_assert!((f[0] - truth[0]).abs() < 1e-8 && (f[1] - truth[1]).abs() < 1e-8);
        solver.take(&gear, &natural, &numbers, &[1000.0, 1.0], &mut f, &mut year);
        prop_assert!(f[0].is_nan());
    }
}

#[test]
fn the_family_passes_through_fox() {
    let fox = -0.3 * 0.4f64.ln();
    for m in [1.0, 1.0 + 1e-12, 1.0 - 1e-12] {
        assert!((Curve::pella_tomlinson(0.3, m).per_capita(0.4, 0.4f64.ln()) - fox).abs() < 1e-11);
    }
}

#[test]
fn no_step_takes_more_than_there_is() {
    for step in STEPS {
        assert!(!(step.advance(&Curve::Schaefer { r: 0.3 }, -1.0, 0.6).next > 0.0));
    }
}

#[test]
fn the_robust_density_has_unit_mass_and_the_stated_variance() {
    let moment = |k| {
        (-4000..4000)
            .map(|i| f64::from(i) / 100.0)
            .map(|x| x.powi(k) * likelihood::ln_robust(x).exp() / 100.0)
            .sum::<f64>()
    };
    assert!((moment(0) - 1.0).abs() < 1e-9 && (moment(2) - 1.4).abs() < 1e-9);
}

#[test]
fn ogives_pass_through_their_named_points() {
    let logistic = Ogive::Logistic { at_50: 3.0, width: 2.0 };
    assert_eq!([logistic.share(3.0), Ogive::KnifeEdge { at: 3.0 }.share(3.0)], [0.5, 1.0]);
    assert!((logistic.share(5.0) - 0.95).abs() < 1e-12);
    assert_eq!(Ogive::Dome { peak: 3.0, left_sd: 1.0, right_sd: 4.0 }.share(7.0), (-0.5f64).exp());
}
