//! Quantiles that interpolate at position `1 + p (n - 1)` of the sorted values, as R's do by default (type 7 of Hyndman
//! and Fan 1996). They are found by selection, without sorting.

use shoal_lanes::{Kernel, Real, dispatch};

use super::order::{Key, order};

/// The probabilities that every summary reports.
pub const PROBABILITIES: [f64; 5] = [0.025, 0.1, 0.5, 0.9, 0.975];

/// The quantiles at [`PROBABILITIES`].
pub type Quantiles = [f64; 5];

/// The bins of the histogram that narrows a search: few enough for the nearest cache.
const BINS: usize = 1024;
const LAST_BIN: f32 = (BINS - 1) as f32;
/// So many keys set the span of the bins. About 1% of all then lie beyond it on each side, short of the usual quantiles.
const SAMPLED_KEYS: usize = 128;
/// Adding this rounds a small number to an integer, which then sits in the low bits.
const ROUNDER: f32 = (1 << 23) as f32;
/// A sum of weights that rounding leaves short of a probability by this share has still reached it.
const WEIGHT_SLACK: f64 = 1e-12;

/// Where a quantile lies among the sorted values.
#[derive(Clone, Copy)]
pub(super) struct Position {
    /// The rank, from 0, of the value at or below it.
    pub lower: usize,
    /// The next rank, if there is one.
    pub upper: usize,
    /// How far it lies from the one to the other.
    share: f64,
}

impl Position {
    pub fn of(p: f64, count: usize) -> Self {
        let last = count - 1;
        let rank = p * last as f64;
        let lower = rank as usize;
        Self { lower, upper: (lower + 1).min(last), share: rank.fract() }
    }

    /// The quantile, from the values at its two ranks.
    pub fn interpolate(self, low: f64, high: f64) -> f64 {
        // The formula would give NaN for infinite values.
        if self.share == 0.0 || low == high { low } else { low + self.share * (high - low) }
    }
}

/// The quantiles at rising probabilities. They are NaN if there are no values.
pub fn quantiles<const K: usize>(values: &[f64], probabilities: [f64; K]) -> [f64; K] {
    if values.is_empty() {
        return [f64::NAN; K];
    }
    let mut keys: Vec<i64> = values.iter().map(|&value| i64::of(value)).collect();
    select(&mut keys, probabilities.map(|p| Position::of(p, values.len())))
}

/// The same for values in single precision.
pub fn narrow_quantiles<const K: usize>(values: &[f32], probabilities: [f64; K]) -> [f64; K] {
    if values.is_empty() {
        return [f64::NAN; K];
    }
    let mut positions = probabilities.map(|p| Position::of(p, values.len()));
    let mut keys = if values.len() >= BINS {
        keys_near(values, &mut positions)
    } else {
        values.iter().map(|&value| i32::of(value)).collect()
    };
    select(&mut keys, positions)
}

/// One quantile.
pub fn quantile(values: &[f64], p: f64) -> f64 {
    let [quantile] = quantiles(values, [p]);
    quantile
}

/// The middle value, or the mean of the middle two.
pub fn median(values: &[f64]) -> f64 {
    quantile(values, 0.5)
}

/// For each probability, the smallest value whose cumulative weight reaches it.
pub fn weighted_quantiles<const K: usize>(values: &[f64], weights: &[f64], probabilities: [f64; K]) -> [f64; K] {
    let rising = order(values);
    let total_weight: f64 = weights.iter().sum();

    probabilities.map(|p| {
        let needed = p * total_weight * (1.0 - WEIGHT_SLACK);
        let mut cumulative = 0.0;
        for &index in &rising {
            cumulative += weights[index];
            if cumulative >= needed {
                return values[index];
            }
        }
        f64::NAN
    })
}

/// Quickselect for each of some rising positions. Each search leaves the lower keys in front, so the next skips them.
fn select<T: Key, const K: usize>(keys: &mut [T], positions: [Position; K]) -> [f64; K] {
    let mut skipped = 0;
    positions.map(|position| {
        let (_, &mut low, above) = keys[skipped..].select_nth_unstable(position.lower - skipped);
        let high = above.iter().copied().min().unwrap_or(low);
        skipped = position.lower;
        position.interpolate(low.value(), high.value())
    })
}

/// Counts the values into bins, and gives the keys of only the bins that hold a rank of one of the rising positions. Each
/// position is then moved to its rank among those keys.
fn keys_near(values: &[f32], positions: &mut [Position]) -> Vec<i32> {
    let bins = bins_of(values);
    let mut counts = [0u32; BINS];
    for &bin in &bins {
        // The remainder only spares a bounds check, and no count can wrap.
        let count = &mut counts[bin as usize % BINS];
        *count = count.wrapping_add(1);
    }

    let mut is_kept = [false; BINS];
    let mut waiting = positions.iter_mut().peekable();
    let mut first_rank = 0;
    let mut dropped = 0;
    // A position's upper rank may lie in a later bin than its lower one.
    let mut needed_until = 0;
    for (bin, &count) in counts.iter().enumerate() {
        let end_rank = first_rank + count as usize;
        while let Some(position) = waiting.next_if(|position| position.lower < end_rank) {
            needed_until = position.upper + 1;
            position.lower -= dropped;
            position.upper -= dropped;
        }

        is_kept[bin] = first_rank < needed_until;
        if !is_kept[bin] {
            dropped += count as usize;
        }
        first_rank = end_rank;
    }

    // Each value is written, and the next writes over it unless it is kept. The processor could not predict a branch.
    let mut kept = vec![0.0; values.len() - dropped + 1];
    let mut count = 0;
    for (&bin, &value) in bins.iter().zip(values) {
        kept[count] = value;
        count += usize::from(is_kept[bin as usize % BINS]);
    }
    kept[..count].iter().map(|&value| i32::of(value)).collect()
}

/// A bin for each value, which rises with its key. The bins span a sample of the keys, and the outer two hold the rest.
///
/// The keys are scaled as floating-point numbers, since every processor has vector instructions for those.
fn bins_of(values: &[f32]) -> Vec<u32> {
    let sample = values.iter().step_by(values.len() / SAMPLED_KEYS).map(|&value| rounded_key(value));
    let least = sample.clone().fold(f32::MAX, f32::min);
    let greatest = sample.fold(f32::MIN, f32::max);
    let bins_per_key = LAST_BIN / (greatest - least).max(1.0);

    let mut bins = vec![0; values.len()];
    dispatch(Binning { values, least, bins_per_key, bins: &mut bins });
    bins
}

#[inline(always)]
fn rounded_key(value: f32) -> f32 {
    i32::of(value) as f32
}

/// Has no lanes of its own. It is a kernel so that the compiler may use the widest vector instructions for its loop.
struct Binning<'a> {
    values: &'a [f32],
    /// The key at which the first bin lies.
    least: f32,
    bins_per_key: f32,
    bins: &'a mut [u32],
}

impl Kernel for Binning<'_> {
    type Output = ();

    #[inline(always)]
    fn run<R: Real>(self) {
        let Self { values, least, bins_per_key, bins } = self;
        for i in 0..values.len().min(bins.len()) {
            let place = ((rounded_key(values[i]) - least) * bins_per_key).clamp(0.0, LAST_BIN);
            bins[i] = (place + ROUNDER).to_bits() % BINS as u32;
        }
    }
}
