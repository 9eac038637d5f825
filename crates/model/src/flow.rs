//! What a year of continuous fishing leaves, and how finely it is integrated.

use shoal_lanes::{Mask, Real};

/// Where a year leaves the stock.
#[derive(Clone, Copy, Debug)]
pub struct Flow<N> {
    /// `ln P` at the year's end.
    pub ln_end: N,
    /// The integral of `P` over the year.
    pub mean: N,
}

/// The number of equal pieces into which a year is cut. It follows the rates lane by lane, so that a lane's result never
/// depends on its neighbours.
pub(crate) struct Pieces<R> {
    /// Each lane's own number.
    pub count: R,
    /// The largest over the lanes, which is how often a loop must run.
    pub largest: usize,
}

impl<R: Real> Pieces<R> {
    /// The least whole number, up to `most`, that is at least `wanted`.
    #[inline(always)]
    pub fn new(wanted: R, most: usize) -> Self {
        let mut count = R::splat(1.0);
        let mut largest = 1;
        while largest < most && wanted.above(largest as f64).any() {
            count = R::select(wanted.above(largest as f64), count + 1.0, count);
            largest += 1;
        }
        Self { count, largest }
    }
}
