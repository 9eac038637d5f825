//! The map from deviates to latent values, and its use in finding their mode.

use nalgebra::{DMatrix, DVector};

use super::peak::Peak;
use super::slopes::Slopes;
use super::spread::{Shape, Spread, rescaled_root};
use super::surface::Surface;
use crate::mixture::Ellipsoid;
use crate::progress::Stopped;

/// The most steps towards a mode. The root is nearly that of the Hessian, so each gains a digit or so.
const MOST_STEPS: usize = 6;
/// A search ends with a step that promises less than this in log density, which it takes untried.
const LEAST_GAIN: f64 = 0.2;
/// A search is given up once its density lies so far below the highest, even after three times what its step promises.
const HOPELESS_DEPTH: f64 = 30.0;
const HOPED_SHARE_OF_PROMISE: f64 = 3.0;
/// A step that does not climb is tried again at this share of its length.
const SHORTENING: f64 = 0.4;

#[derive(Clone)]
pub(super) struct Map {
    pub surface: Surface,
    pub spread: Spread,
}

/// The best latent values that were found for one value of the leading coordinates.
pub(super) struct Mode {
    pub latents: DVector<f64>,
    /// The log of Laplace's approximation to the density of the leading coordinates, up to a constant.
    pub ln_margin: f64,
    /// What the last step promised in log density. It is near zero if the search converged.
    pub promised_gain: f64,
}

impl Map {
    /// That of the normal distribution at the peak, whose margin is the `frame`.
    pub fn at_peak(peak: &Peak, frame: &Ellipsoid) -> Option<Self> {
        let leading = frame.mean.len();
        let count = peak.point.len() - leading;
        let own_precision = peak.precision.view((leading, leading), (count, count)).into_owned();
        let root = rescaled_root(&DMatrix::identity(count, count), own_precision)?;

        let slopes = -(&root * root.tr_mul(&peak.precision.view((leading, 0), (count, leading))));
        let latents = peak.point.rows(leading, count) + &slopes * (&frame.mean - peak.point.rows(0, leading));
        Some(Self {
            surface: Surface::plane(frame, &latents, &slopes),
            spread: Spread::constant(frame, Shape::new(root, DVector::zeros(count))),
        })
    }

    /// Climbs from the surface at each point, by Newton steps on the map's own curvature. `None` where the surface gives
    /// an impossible point.
    pub fn find_modes(&self, slopes: &Slopes, points: &[DVector<f64>]) -> Result<Vec<Option<Mode>>, Stopped> {
        let mut climbs: Vec<Climb> = points.iter().map(|leading| Climb::new(self, leading)).collect();
        for _ in 0..MOST_STEPS {
            let highest = climbs.iter().map(Climb::ln_margin).fold(f64::NEG_INFINITY, f64::max);
            let going_on: Vec<&mut Climb> = climbs.iter_mut().filter(|climb| climb.goes_on(highest)).collect();
            self.advance(slopes, going_on)?;
        }
        Ok(climbs.into_iter().map(Climb::finish).collect())
    }

    /// Tries each climb's step, and gives it the next.
    fn advance(&self, slopes: &Slopes, climbs: Vec<&mut Climb>) -> Result<(), Stopped> {
        let trials: Vec<DVector<f64>> = climbs.iter().map(|climb| joined(climb.leading, &climb.trial())).collect();
        let mut risen = Vec::new();
        let mut gradients = Vec::new();
        for (climb, slope) in climbs.into_iter().zip(slopes.at(&trials)?) {
            if let Some(slope) = slope.filter(|slope| slope.ln_density > climb.ln_density) {
                climb.best = climb.trial();
                climb.ln_density = slope.ln_density;
                gradients.push(slope.gradient.rows(climb.leading.len(), climb.best.len()).into_owned());
                risen.push(climb);
            } else if climb.ln_density.is_finite() {
                climb.step *= SHORTENING;
            } else {
                climb.promised_gain = 0.0;
            }
        }
        if risen.is_empty() {
            return Ok(());
        }

        let points: Vec<&DVector<f64>> = risen.iter().map(|climb| climb.leading).collect();
        let steps = self.spread.newton_steps(&points, &DMatrix::from_columns(&gradients));
        for ((climb, step), gradient) in risen.into_iter().zip(steps.column_iter()).zip(gradients) {
            climb.promised_gain = 0.5 * step.dot(&gradient);
            climb.step = step.into_owned();
        }
        Ok(())
    }
}

/// All coordinates of a point.
pub(super) fn joined(leading: &DVector<f64>, latents: &DVector<f64>) -> DVector<f64> {
    DVector::from_iterator(leading.len() + latents.len(), leading.iter().chain(latents).copied())
}

/// One search for a mode.
struct Climb<'a> {
    leading: &'a DVector<f64>,
    /// Of the root there.
    ln_determinant: f64,
    best: DVector<f64>,
    ln_density: f64,
    /// From the best point to the next that will be tried.
    step: DVector<f64>,
    promised_gain: f64,
}

impl<'a> Climb<'a> {
    fn new(map: &Map, leading: &'a DVector<f64>) -> Self {
        let best = map.surface.at(leading);
        Self {
            leading,
            ln_determinant: map.spread.ln_determinant_at(leading),
            ln_density: f64::NEG_INFINITY,
            step: DVector::zeros(best.len()),
            promised_gain: f64::INFINITY,
            best,
        }
    }

    fn trial(&self) -> DVector<f64> {
        &self.best + &self.step
    }

    fn ln_margin(&self) -> f64 {
        self.ln_density + self.ln_determinant
    }

    fn goes_on(&self, highest: f64) -> bool {
        let is_hopeless = self.ln_margin() + HOPED_SHARE_OF_PROMISE * self.promised_gain < highest - HOPELESS_DEPTH;
        self.promised_gain >= LEAST_GAIN && !is_hopeless
    }

    fn finish(self) -> Option<Mode> {
        let mode = Mode { latents: self.trial(), ln_margin: self.ln_margin(), promised_gain: self.promised_gain };
        self.ln_density.is_finite().then_some(mode)
    }
}
