//! Finds the minimum of a criterion, from several starts.

use rayon::prelude::*;
use shoal_sampler::optimise::{Minimum, Stopping, minimise};

use super::criterion::Criterion;
use super::laplace::Marginal;
use super::options::Method;
use super::starts::Start;

/// Newton and Gauss-Newton steps are exact and cheap, so they go on to nearly the last digit. The floor is that of a sum
/// of squares, which may be near zero.
const DIRECT: Stopping = Stopping { tolerance: 1e-13, floor: 1e-3, iterations: 600 };
/// Each value of a marginal loss holds the rounding of an inner search, and costs as much as a whole direct fit.
const MARGINAL: Stopping = Stopping { tolerance: 1e-10, floor: 1.0, iterations: 200 };
/// So a marginal search takes only the best few starts.
const MARGINAL_STARTS: usize = 2;

/// The smoothing of absolute values is divided by this factor between searches.
const SHARPENING: f64 = 5.0;
/// The searches end once the smoothing is no more than this.
const LAST_SMOOTHING: f64 = 1e-6;
/// Near a kink, a sharpened objective cannot be minimised to the full tolerance.
const SHARPENED: Stopping = Stopping { tolerance: 1e-10, ..DIRECT };

/// Two minima are the same if their values differ by less than this share.
const SAME_MINIMUM: f64 = 1e-7;

pub(super) struct Search {
    pub minimum: Minimum,
    /// How many starts reached it.
    pub agreeing_starts: usize,
}

impl Criterion {
    /// The minimum nearest to some coordinates. Its point holds the latent values too.
    pub fn descend(&self, start: &[f64]) -> Option<Minimum> {
        let bounds = self.bounds();
        if self.integrates() {
            let (parameters, latents) = start.split_at(self.searched.len());
            let mut marginal = Marginal::new(self, latents);
            let found = minimise(&mut marginal, parameters, &bounds, MARGINAL)?;
            return Some(Minimum { point: marginal.coordinates(&found.point)?, ..found });
        }

        let mut found = minimise(&mut &*self, start, &bounds, DIRECT)?;
        if self.method == Method::LeastAbsolute {
            let mut sharper = self.clone();
            while sharper.smoothing > LAST_SMOOTHING {
                sharper.smoothing /= SHARPENING;
                let closer = minimise(&mut &sharper, &found.point, &bounds, SHARPENED)?;
                found = Minimum { iterations: found.iterations + closer.iterations, ..closer };
            }
        }
        Some(found)
    }

    /// The best minimum from all starts. `None` if the stock crashes at each of them.
    pub fn search(&self) -> Option<Search> {
        let guesses = self.guesses();
        let mut starts: Vec<Start> = guesses.iter().filter_map(|values| self.start_at_best_size(values)).collect();
        starts.sort_by(|a, b| a.objective.total_cmp(&b.objective));
        if self.integrates() {
            starts.truncate(MARGINAL_STARTS);
        } else {
            // The user's own values are a start too, at the size that they give.
            starts.extend(self.start_without_errors(guesses[0].clone()));
        }

        let minima: Vec<Minimum> = starts.par_iter().filter_map(|start| self.descend(&start.coordinates)).collect();
        let least = minima.iter().map(|minimum| minimum.value).fold(f64::INFINITY, f64::min);
        let highest_alike = least + SAME_MINIMUM * (DIRECT.floor + least.abs());
        let best: Vec<Minimum> = minima.into_iter().filter(|minimum| minimum.value <= highest_alike).collect();

        let minimum = best.iter().find(|minimum| minimum.converged).or(best.first())?.clone();
        Some(Search { minimum, agreeing_starts: best.len() })
    }
}
