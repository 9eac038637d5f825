//! Quantiles that interpolate at position `1 + p (n - 1)` of the sorted values, found without sorting.

/// The probabilities that every summary reports.
pub const PROBABILITIES: [f64; 5] = [0.025, 0.1, 0.5, 0.9, 0.975];

/// The quantiles at [`PROBABILITIES`].
pub type Quantiles = [f64; 5];

/// An integer that sorts as the number does.
#[inline]
pub(super) fn key(value: f64) -> i64 {
    flip(value.to_bits() as i64)
}

#[inline]
fn flip(bits: i64) -> i64 {
    bits ^ (((bits >> 63) as u64) >> 1) as i64
}

/// The two ranks, from 0, that a quantile lies between, and how far along it lies.
pub(super) fn position(p: f64, count: usize) -> (usize, usize, f64) {
    let at = p * (count - 1) as f64;
    (at as usize, (at as usize + 1).min(count - 1), at.fract())
}

pub(super) fn between(low: f64, high: f64, share: f64) -> f64 {
    if share == 0.0 || low == high { low } else { low + share * (high - low) }
}

/// The quantiles at rising probabilities. They are NaN if there are no values.
pub fn quantiles<const K: usize>(values: &[f64], probabilities: [f64; K]) -> [f64; K] {
    select(values.iter().map(|&value| key(value)).collect(), probabilities, |key| f64::from_bits(flip(key) as u64))
}

/// The same for values in single precision.
pub fn narrow_quantiles<const K: usize>(values: &[f32], probabilities: [f64; K]) -> [f64; K] {
    let flip = |bits: i32| bits ^ (((bits >> 31) as u32) >> 1) as i32;
    let value = |key: i32| f64::from(f32::from_bits(flip(key) as u32));
    let mut keys: Vec<i32> = values.iter().map(|value| flip(value.to_bits() as i32)).collect();
    if keys.len() < BINS {
        return select(keys, probabilities, value);
    }
    let places = probabilities.map(|p| position(p, keys.len()));
    sieve(&mut keys, places).map(|(low, share)| {
        let (_, &mut at, above) = keys.select_nth_unstable(low);
        between(value(at), value(above.iter().copied().min().unwrap_or(at)), share)
    })
}

const BINS: usize = 2048;

/// Counts the keys into bins, and keeps only the bins that hold the wanted ranks. Gives each lower rank among the kept.
fn sieve<const K: usize>(keys: &mut Vec<i32>, places: [(usize, usize, f64); K]) -> [(usize, f64); K] {
    let (least, greatest) =
        keys.iter().fold((i32::MAX, i32::MIN), |(least, greatest), &key| (least.min(key), greatest.max(key)));
    let shift = (u32::BITS - greatest.abs_diff(least).leading_zeros()).saturating_sub(BINS.ilog2());
    let bin = |key: i32| (key.wrapping_sub(least) as u32 >> shift) as usize % BINS;
    let mut counts = [0u32; BINS];
    keys.iter().for_each(|&key| counts[bin(key)] += 1);
    let (mut kept, mut ranks, mut passed, mut dropped, mut next) = ([false; BINS], [(0, 0.0); K], 0, 0, 0);
    for (bin, &count) in counts.iter().enumerate() {
        passed += count as usize;
        let unfinished = next > 0 && places[next - 1].1 >= passed - count as usize;
        kept[bin] = unfinished || next < K && places[next].0 < passed;
        while next < K && places[next].0 < passed {
            ranks[next] = (places[next].0 - dropped, places[next].2);
            next += 1;
        }
        dropped += if kept[bin] { 0 } else { count as usize };
    }
    keys.retain(|&key| kept[bin(key)]);
    ranks
}

fn select<T: Copy + Ord, const K: usize>(
    mut keys: Vec<T>,
    probabilities: [f64; K],
    value: impl Fn(T) -> f64,
) -> [f64; K] {
    let (mut found, mut done, count) = ([f64::NAN; K], 0, keys.len());
    for (quantile, p) in found.iter_mut().zip(probabilities).filter(|_| count > 0) {
        let (low, _, share) = position(p, count);
        let (_, &mut at, above) = keys[done..].select_nth_unstable(low - done);
        (*quantile, done) = (between(value(at), value(above.iter().copied().min().unwrap_or(at)), share), low);
    }
    found
}

/// One quantile.
pub fn quantile(values: &[f64], p: f64) -> f64 {
    quantiles(values, [p])[0]
}

/// The median.
pub fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

/// For each probability, the smallest value whose cumulative weight reaches it.
pub fn weighted_quantiles<const K: usize>(values: &[f64], weights: &[f64], probabilities: [f64; K]) -> [f64; K] {
    let (order, total) = (super::order(values), weights.iter().sum::<f64>());
    probabilities.map(|p| {
        let mut sum = 0.0;
        let reached = order.iter().find(|&&index| {
            sum += weights[index];
            sum >= p * total * (1.0 - 1e-12)
        });
        reached.map_or(f64::NAN, |&index| values[index])
    })
}
