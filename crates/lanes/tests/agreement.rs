//! Lanes against scalar code, and our derivatives against those of `num-dual`.

use num_dual::{Dual3_64, DualNum};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use shoal_lanes::{BLOCK, Block, Dual, InstructionSet, Kernel, Number, Real, dispatch_on, gradient};

struct Elementary(Block);

impl Kernel for Elementary {
    type Output = [Block; 5];

    fn run<R: Real>(self) -> Self::Output {
        let mut out = [[0.0; BLOCK]; 5];
        for at in (0..BLOCK).step_by(R::WIDTH) {
            let x = R::load(&self.0[at..]);
            for (block, value) in out.iter_mut().zip([x.exp(), x.ln(), x.exp_rel(), x.ln_rel(), x.sqrt()]) {
                value.store(&mut block[at..]);
            }
        }
        out
    }
}

fn assert_matches_std(block: Block) {
    for set in InstructionSet::available() {
        let found = dispatch_on(set, Elementary(block));
        for (lane, x) in block.into_iter().enumerate() {
            let over_x = |value: f64| if x == 0.0 { 1.0 } else { value / x };
            let expected = [x.exp(), x.ln(), over_x(x.exp_m1()), over_x(x.ln_1p()), x.sqrt()];
            for (function, want) in expected.into_iter().enumerate() {
                let got = found[function][lane];
                let same = got == want || (got.is_nan() && want.is_nan()) || (got - want).abs() <= 3e-15 * want.abs();
                assert!(same, "{set:?}: function {function} at {x} gives {got}, not {want}");
            }
        }
    }
}

#[test]
fn special_values_match_std() {
    assert_matches_std([0.0, 1.0, -1.0, f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, -1e300]);
}

fn mixed<N: Number>(x: N, y: N) -> N {
    let z = (x * y).exp_rel() + (x.square() * 0.5).ln_rel() * y.sqrt();
    N::dot(&[2.0, -3.0], &[z / (y + 1.0), (y.ln() - x).exp()]) + x.softplus()
}

fn mixed_reference(x: Dual3_64, y: Dual3_64) -> Dual3_64 {
    let z = (x * y).exp_m1() / (x * y) + (x * x * 0.5).ln_1p() / (x * x * 0.5) * y.sqrt();
    z / (y + 1.0) * 2.0 - (y.ln() - x).exp() * 3.0 + x.exp().ln_1p()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn lanes_match_std(block in prop::array::uniform8(-1.0..1.0f64), power in -20.0..2.84f64) {
        assert_matches_std(block.map(|x| x * 10f64.powf(power)));
    }

    #[test]
    fn three_orders_of_derivative_match_num_dual(x in prop_oneof![-2.0..-0.05f64, 0.05..2.0f64], y in 0.1..3.0f64) {
        let want = mixed_reference(Dual3_64::from_re(x).derivative(), Dual3_64::from_re(y));
        let mut slopes = [0.0; 2];
        gradient(&[x, y], &mut slopes, |v| mixed(v[0], v[1]));
        prop_assert!((slopes[0] - want.v1).abs() < 1e-9);
        let forward = mixed::<Dual<f64, 2>>(Dual::variable(x, 0), Dual::variable(y, 1));
        prop_assert!((forward.slopes[1] - slopes[1]).abs() < 1e-10);
        let second = gradient(&[x, y], &mut slopes, |v| {
            let x: Dual<Dual<_>> = Dual::variable(Dual::variable(v[0], 0), 0);
            mixed(x, Dual::fixed(Dual::fixed(v[1]))).slopes[0].slopes[0]
        });
        prop_assert!((second - want.v2).abs() < 1e-7);
        prop_assert!((slopes[0] - want.v3).abs() < 1e-6);
    }
}

#[test]
fn quotients_have_exact_slopes_at_zero() {
    let mut slope = [0.0];
    gradient(&[0.0], &mut slope, |v| v[0].exp_rel() + v[0].ln_rel() * 3.0);
    assert_eq!(slope, [0.5 - 1.5]);
}
