//! The log density and its gradient at many points, with the target's own deviates at zero.

use std::sync::atomic::{AtomicUsize, Ordering};

use nalgebra::DVector;
use rayon::prelude::*;
use shoal_lanes::BLOCK;

use crate::evaluation::{Differentiator, SmoothTarget, lane_of, write_lane};
use crate::progress::{Progress, Stopped, check_for_stop};
use crate::proposal::Proposal;

pub(super) struct Slope {
    pub ln_density: f64,
    pub gradient: DVector<f64>,
}

pub(crate) struct Slopes<'a> {
    pub(super) target: &'a dyn SmoothTarget,
    pub(super) progress: &'a dyn Progress,
    /// It straightens nothing and gives no hints, so that points are in the target's own coordinates.
    first_guess: Proposal,
    count: AtomicUsize,
}

impl<'a> Slopes<'a> {
    pub fn new(target: &'a dyn SmoothTarget, progress: &'a dyn Progress) -> Self {
        Self { target, progress, first_guess: Proposal::first_guess(target.layout()), count: AtomicUsize::new(0) }
    }

    /// How many gradients have been taken.
    pub fn count(&self) -> usize {
        self.count.load(Ordering::Relaxed)
    }

    /// `None` for each point that is impossible, or has no finite gradient.
    pub(super) fn at(&self, points: &[DVector<f64>]) -> Result<Vec<Option<Slope>>, Stopped> {
        self.count.fetch_add(points.len(), Ordering::Relaxed);
        let new_differentiator = || self.target.differentiator(&self.first_guess);
        let by_block: Result<Vec<_>, Stopped> = points
            .par_chunks(BLOCK)
            .map_init(new_differentiator, |differentiator, points| self.at_block(differentiator.as_mut(), points))
            .collect();
        Ok(by_block?.into_iter().flatten().collect())
    }

    fn at_block(
        &self,
        differentiator: &mut dyn Differentiator,
        points: &[DVector<f64>],
    ) -> Result<Vec<Option<Slope>>, Stopped> {
        check_for_stop(self.progress)?;
        let layout = self.target.layout();
        let mut position = vec![[0.0; BLOCK]; layout.dimension() + layout.deviates];
        let mut gradients = position.clone();
        // Spare lanes repeat points, since one at zero could keep a solver busy for long.
        for (lane, point) in points.iter().cycle().take(BLOCK).enumerate() {
            write_lane(&mut position, lane, point.as_slice());
        }

        let ln_densities = differentiator.differentiate(&position, &mut gradients);
        let slope_in = |lane: usize| {
            let gradient = DVector::from_vec(lane_of(&gradients[..layout.dimension()], lane).collect());
            let ln_density = ln_densities[lane];
            (ln_density + gradient.sum()).is_finite().then_some(Slope { ln_density, gradient })
        };
        Ok((0..points.len()).map(slope_in).collect())
    }
}
