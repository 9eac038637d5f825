//! Where tempering starts.

use std::ops::Range;

use crate::evaluation::Batch;
use crate::mixture::Ellipsoid;
use crate::proposal::Proposal;
use crate::settings::warmup::SEARCH_REACH;
use crate::target::Layout;

/// The density at `β = 0`, and the region within which tempering stays.
#[derive(Clone)]
pub(super) struct Guess {
    pub density: Proposal,
    /// In a search for another mode, the coordinates that set it apart stay near their guess. Otherwise the search
    /// would drain back into the mode that is known.
    bounds: Vec<Bound>,
    /// Whether it rests on earlier work, and not on the target's own guess.
    is_informed: bool,
}

#[derive(Clone)]
struct Bound {
    coordinate: usize,
    allowed: Range<f64>,
}

impl Guess {
    /// The guess in `layout`, bounded in each coordinate whose centre is not that of the target's `usual` layout.
    pub fn new(layout: &Layout, usual: &Layout) -> Self {
        let mut bounds = Vec::new();
        for (coordinate, guess) in layout.coordinates.iter().enumerate() {
            if guess.centre != usual.coordinates[coordinate].centre {
                let reach = SEARCH_REACH * guess.spread;
                bounds.push(Bound { coordinate, allowed: guess.centre - reach..guess.centre + reach });
            }
        }
        Self { density: Proposal::first_guess(layout), bounds, is_informed: false }
    }

    pub fn around(frame: &Ellipsoid) -> Self {
        Self { density: Proposal::around(frame), bounds: Vec::new(), is_informed: true }
    }

    /// A guess that cannot share the blind spots of earlier work.
    pub fn without_memory(&self, layout: &Layout) -> Self {
        if self.is_informed { Self::new(layout, layout) } else { self.clone() }
    }

    /// Whether an evaluated proposal is possible and within the bounds.
    pub fn allows(&self, batch: &Batch, lane: usize) -> bool {
        let is_within = |bound: &Bound| bound.allowed.contains(&batch.coordinates[bound.coordinate][lane]);
        batch.ln_weight(lane).is_finite() && self.bounds.iter().all(is_within)
    }
}
