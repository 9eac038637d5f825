//! Standard normal deviates in vector lanes, by the transform of Box and Muller (1958).
//!
//! Two uniform numbers `u` and `v` give two independent deviates:
//!
//! ```text
//! radius = √(-2 ln u),   angle = 2π (v - ½),   deviates = radius cos(angle), radius sin(angle)
//! ```
//!
//! A proposal can take over a hundred deviates, and one at a time they would cost as much as its evaluation.

use std::f64::consts::FRAC_PI_2;

use rand::RngExt;
use shoal_lanes::{BLOCK, Block, Kernel, Real, dispatch};

use crate::seed::{Generator, normal};

/// One random word gives a pair of deviates. So many of its bits set their radius, which can then reach 7.5.
const RADIUS_BITS: u32 = 40;
/// The rest set their angle.
const ANGLE_BITS: u32 = u64::BITS - RADIUS_BITS;
/// The bits of an `f64` that tell apart the numbers from 1 to 2.
const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

/// The Taylor series of `sin(x) / x` in `x²`, good to 1e-14 up to π/4.
const SINE: [f64; 7] =
    [1.0, -1.0 / 6.0, 1.0 / 120.0, -1.0 / 5040.0, 1.0 / 362_880.0, -1.0 / 39_916_800.0, 1.0 / 6_227_020_800.0];

/// Fills the blocks with independent standard normal deviates.
pub(crate) fn fill(blocks: &mut [Block], generator: &mut Generator) {
    let (pairs, unpaired) = blocks.as_chunks_mut::<2>();

    // A copy of the generator can stay in registers.
    let mut local = generator.clone();
    for [radii, angles] in pairs.iter_mut() {
        for lane in 0..BLOCK {
            let word: u64 = local.random();
            radii[lane] = one_plus_uniform(word >> ANGLE_BITS, RADIUS_BITS);
            angles[lane] = one_plus_uniform(word & ((1 << ANGLE_BITS) - 1), ANGLE_BITS);
        }
    }
    unpaired.as_flattened_mut().fill_with(|| normal(&mut local));
    *generator = local;

    dispatch(BoxMuller { pairs });
}

/// The middle of the numbered one of `2^bits` equal parts of the interval from 1 to 2. It is put together from its
/// bits, which is faster than a conversion.
#[inline(always)]
fn one_plus_uniform(part: u64, bits: u32) -> f64 {
    let half_parts = 2 * part + 1;
    let fraction = half_parts << (FRACTION_BITS - bits - 1);
    f64::from_bits(1f64.to_bits() | fraction)
}

/// Turns `1 + u` and `1 + v` into their two deviates, in place.
struct BoxMuller<'a> {
    pairs: &'a mut [[Block; 2]],
}

impl Kernel for BoxMuller<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real>(self) {
        for [first, second] in self.pairs {
            for lane in (0..BLOCK).step_by(R::WIDTH) {
                let radius = ((R::load(&first[lane..]) - 1.0).ln() * -2.0).sqrt();
                let quarter_angle = (R::load(&second[lane..]) - 1.5) * FRAC_PI_2;

                // The series is short only for a small angle, so that angle is then doubled twice.
                let mut sine = small_sine(quarter_angle);
                let mut cosine = (-sine.square() + 1.0).sqrt();
                for _ in 0..2 {
                    let doubled_sine = sine * cosine * 2.0;
                    cosine = (cosine - sine) * (cosine + sine);
                    sine = doubled_sine;
                }

                (radius * cosine).store(&mut first[lane..]);
                (radius * sine).store(&mut second[lane..]);
            }
        }
    }
}

/// The sine of an angle of at most π/4, by Horner's rule.
#[inline(always)]
fn small_sine<R: Real>(angle: R) -> R {
    let last = SINE.len() - 1;
    let mut series = R::splat(SINE[last]);
    for term in (0..last).rev() {
        series = series.times_plus(angle.square(), R::splat(SINE[term]));
    }
    series * angle
}

#[test]
fn deviates_are_standard_normal_and_independent() {
    use crate::seed::Seed;
    use crate::statistics::{correlation, normal_cdf};

    let mut blocks = vec![[0.0; BLOCK]; 100_001];
    fill(&mut blocks, &mut Seed(1).generator());
    let (pairs, _) = blocks.as_chunks::<2>();
    let cosines: Vec<f64> = pairs.iter().flat_map(|[first, _]| *first).collect();
    let sines: Vec<f64> = pairs.iter().flat_map(|[_, second]| *second).collect();

    for values in [&cosines, &sines] {
        for limit in [-3.0, -1.0, 0.0, 0.5, 2.0] {
            let count = values.len() as f64;
            let share = values.iter().filter(|&&value| value < limit).count() as f64 / count;
            let expected = normal_cdf(limit);
            assert!((share - expected).abs() < 4.0 * (expected * (1.0 - expected) / count).sqrt());
        }
    }

    let squares = |values: &[f64]| values.iter().map(|value| value * value).collect::<Vec<_>>();
    assert!(correlation(&cosines, &sines).abs() < 0.006);
    assert!(correlation(&squares(&cosines), &squares(&sines)).abs() < 0.006);
}
