//! Standard normal deviates in vector lanes, by the transform of Box and Muller (1958).
//!
//! A proposal can take over a hundred deviates, and one at a time they would cost as much as its evaluation.

use rand::RngExt;
use shoal_lanes::{BLOCK, Block, Kernel, Real, dispatch};

use crate::Generator;

/// One random word gives a pair of deviates: so many bits set their radius, which can reach 7.5, and the rest their angle.
const RADIUS_BITS: u32 = 40;

/// The Taylor series of `sin(x) / x` in `x²`, good to 1e-14 up to π/4.
const SINE: [f64; 7] =
    [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0, 1.0 / 6_227_020_800.0];

/// Fills the blocks with independent standard normal deviates.
pub(crate) fn fill(blocks: &mut [Block], generator: &mut Generator) {
    // The middle of one of 2^bits equal parts of the interval from 1 to 2.
    let between_one_and_two = |value: u64, bits: u32| f64::from_bits(1f64.to_bits() | (2 * value + 1) << (51 - bits));
    let (pairs, rest) = blocks.as_chunks_mut::<2>();
    let mut local = generator.clone();
    for [radii, angles] in pairs.iter_mut() {
        for lane in 0..BLOCK {
            let word: u64 = local.random();
            radii[lane] = between_one_and_two(word >> (64 - RADIUS_BITS), RADIUS_BITS);
            angles[lane] = between_one_and_two(word << RADIUS_BITS >> RADIUS_BITS, 64 - RADIUS_BITS);
        }
    }
    rest.as_flattened_mut().fill_with(|| crate::normal(&mut local));
    *generator = local;
    dispatch(Transform(pairs));
}

struct Transform<'a>(&'a mut [[Block; 2]]);

impl Kernel for Transform<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real>(self) {
        for [first, second] in self.0 {
            for lane in (0..BLOCK).step_by(R::WIDTH) {
                let radius = ((R::load(&first[lane..]) - 1.0).ln() * -2.0).sqrt();
                let quarter_angle = (R::load(&second[lane..]) - 1.5) * std::f64::consts::FRAC_PI_2;
                let mut series = R::splat(SINE[6]);
                for term in (0..6).rev() {
                    series = series.times_plus(quarter_angle.square(), R::splat(SINE[term]));
                }
                let mut sine = series * quarter_angle;
                let mut cosine = (-sine.square() + 1.0).sqrt();
                for _ in 0..2 {
                    (sine, cosine) = (sine * cosine * 2.0, (cosine - sine) * (cosine + sine));
                }
                (radius * cosine).store(&mut first[lane..]);
                (radius * sine).store(&mut second[lane..]);
            }
        }
    }
}

#[test]
fn deviates_are_standard_normal_and_independent() {
    use crate::statistics::{correlation, normal_cdf};
    let mut blocks = vec![[0.0; BLOCK]; 100_001];
    fill(&mut blocks, &mut crate::Seed(1).generator());
    let [first, second] =
        [0, 1].map(|side| blocks[side..100_000].iter().step_by(2).flatten().copied().collect::<Vec<f64>>());
    for (values, limit) in
        [&first, &second].into_iter().flat_map(|values| [-3.0, -1.0, 0.0, 0.5, 2.0].map(|limit| (values, limit)))
    {
        let (share, expected) = (values.iter().filter(|&&x| x < limit).count() as f64 / 4e5, normal_cdf(limit));
        assert!((share - expected).abs() < 4.0 * (expected * (1.0 - expected) / 4e5).sqrt());
    }
    let squares = |values: &[f64]| values.iter().map(|x| x * x).collect::<Vec<_>>();
    assert!(
        correlation(&first, &second).abs() < 0.006 && correlation(&squares(&first), &squares(&second)).abs() < 0.006
    );
}
