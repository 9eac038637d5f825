//! The mode of a target in all its coordinates, by Newton's method. The Hessian is from differences of exact gradients.

use nalgebra::{DMatrix, DVector};

use super::slopes::Slopes;
use crate::mixture::Ellipsoid;
use crate::optimise::{Local, Objective, Stopping, minimise};
use crate::progress::{Stopped, check_for_stop};
use crate::seed::{Seed, normal};
use crate::settings::warmup::NEGLIGIBLE_MASS;

/// The search starts at the best of so many points of the first guess. Some of them will avoid the crash of a stock.
const TRIAL_STARTS: usize = 48;
/// It ends when less than a tenth of a unit of log density is left to gain: a small part of a standard deviation.
const STOPPING: Stopping = Stopping { tolerance: 1e-7, floor: 1e6, iterations: 60 };
/// The step of a difference, in spreads of the first guess. The posterior is seldom a thousand times as narrow.
const DIFFERENCE_STEP: f64 = 1e-5;
/// A coordinate that was held is taken to have at most this standard deviation. That of a log spread is seldom larger.
const HELD_SD: f64 = 0.3;
/// Searches that end within so many standard deviations have found one peak. Each may stop half of one short of it.
const SAME_PEAK: f64 = 4.0;

pub(crate) struct Peak {
    pub(super) point: DVector<f64>,
    /// Minus the Hessian. In it, each coordinate that was held is independent of all others.
    pub(super) precision: DMatrix<f64>,
    /// By Laplace's approximation, up to a constant.
    ln_mass: f64,
}

impl Peak {
    /// Searches from `start`, or else from the first guess, and leaves the `held` coordinates as they start. It then
    /// searches from far away, and from the target's other guesses. `None` if it finds no mode, or several that matter.
    pub fn find(slopes: &Slopes, start: Option<Vec<f64>>, held: &[usize], seed: Seed) -> Result<Option<Self>, Stopped> {
        let starts = possible_starts(slopes, start, seed)?;
        let Some(best) = starts.first() else { return Ok(None) };
        let Some(first) = Self::climb(slopes, best, held)? else { return Ok(None) };

        let by_distance = |a: &&DVector<f64>, b: &&DVector<f64>| first.distance(a).total_cmp(&first.distance(b));
        let mut others = Vec::from_iter(starts[..starts.len().div_ceil(2)].iter().max_by(by_distance).cloned());
        for guess in slopes.target.other_guesses(first.point.as_slice()) {
            others.push(DVector::from_iterator(guess.len(), guess.iter().map(|guess| guess.centre)));
        }

        let mut peaks = vec![first];
        for start in &others {
            peaks.extend(Self::climb(slopes, start, held)?);
        }
        peaks.sort_by(|a, b| b.ln_mass.total_cmp(&a.ln_mass));
        let heaviest = peaks.remove(0);
        let is_rival = |other: &Self| {
            heaviest.distance(&other.point) > SAME_PEAK && other.ln_mass > heaviest.ln_mass + NEGLIGIBLE_MASS.ln()
        };
        Ok(if peaks.iter().any(is_rival) { None } else { Some(heaviest) })
    }

    fn climb(slopes: &Slopes, start: &DVector<f64>, held: &[usize]) -> Result<Option<Self>, Stopped> {
        let guesses = &slopes.target.layout().coordinates;
        let mut bounds = vec![(f64::NEG_INFINITY, f64::INFINITY); start.len()];
        for &coordinate in held {
            bounds[coordinate] = (start[coordinate], start[coordinate]);
        }

        let mut loss = Loss { slopes, hessian: DMatrix::zeros(0, 0) };
        let found = minimise(&mut loss, start.as_slice(), &bounds, STOPPING);
        check_for_stop(slopes.progress)?;
        let Some(found) = found.filter(|found| found.converged) else { return Ok(None) };

        let mut precision = loss.hessian;
        for &coordinate in held {
            precision.row_mut(coordinate).fill(0.0);
            precision.column_mut(coordinate).fill(0.0);
            precision[(coordinate, coordinate)] = guesses[coordinate].spread.min(HELD_SD).powi(-2);
        }
        let Some(factor) = precision.clone().cholesky() else { return Ok(None) };
        let ln_mass = -found.value - 0.5 * factor.ln_determinant();
        Ok(Some(Self { point: DVector::from_vec(found.point), precision, ln_mass }))
    }

    /// In its own standard deviations.
    fn distance(&self, point: &DVector<f64>) -> f64 {
        let offset = point - &self.point;
        offset.dot(&(&self.precision * &offset)).sqrt()
    }

    /// The margin of the first `count` coordinates, in the normal distribution that has this mode and curvature.
    pub fn margin(&self, count: usize) -> Option<Ellipsoid> {
        let leading_axes = DMatrix::identity(self.point.len(), count);
        let covariances = self.precision.clone().cholesky()?.solve(&leading_axes);
        Some(Ellipsoid::new(1.0, self.point.rows(0, count).into_owned(), covariances.rows(0, count).into_owned()))
    }
}

/// The given start and some draws of the defended coordinates, as far as they are possible, from the highest density down.
fn possible_starts(slopes: &Slopes, given: Option<Vec<f64>>, seed: Seed) -> Result<Vec<DVector<f64>>, Stopped> {
    let guesses = &slopes.target.layout().coordinates;
    let centre = given.unwrap_or_else(|| guesses.iter().map(|guess| guess.centre).collect());
    let mut generator = seed.generator();

    let mut trials = vec![DVector::from_vec(centre); TRIAL_STARTS];
    for trial in &mut trials[1..] {
        for (value, guess) in trial.iter_mut().zip(guesses).filter(|(_, guess)| guess.defended) {
            *value = guess.centre + guess.spread * normal(&mut generator);
        }
    }

    let heights = slopes.at(&trials)?.into_iter().map(|slope| slope.map(|slope| slope.ln_density));
    let mut possible: Vec<_> = trials.into_iter().zip(heights).filter_map(|(at, height)| Some((at, height?))).collect();
    possible.sort_by(|(_, a), (_, b)| b.total_cmp(a));
    Ok(possible.into_iter().map(|(trial, _)| trial).collect())
}

/// Minus the log density. Once the work is stopped, every point seems impossible, which soon ends the search.
struct Loss<'a> {
    slopes: &'a Slopes<'a>,
    /// The last one that was finite, which is that where the search stands.
    hessian: DMatrix<f64>,
}

impl Loss<'_> {
    fn try_local(&mut self, point: &[f64]) -> Option<Local> {
        let guesses = &self.slopes.target.layout().coordinates;
        let step = |coordinate: usize| DIFFERENCE_STEP * guesses[coordinate].spread;
        let mut points = vec![DVector::from_column_slice(point); point.len() + 1];
        for coordinate in 0..point.len() {
            points[coordinate][coordinate] += step(coordinate);
        }

        let mut beside: Vec<_> = self.slopes.at(&points).ok()?.into_iter().collect::<Option<_>>()?;
        let here = beside.pop()?;
        let change = |i: usize, j: usize| (here.gradient[i] - beside[j].gradient[i]) / step(j);
        self.hessian = DMatrix::from_fn(point.len(), point.len(), |i, j| 0.5 * (change(i, j) + change(j, i)));
        Some(Local { value: -here.ln_density, gradient: -here.gradient, curvature: Some(self.hessian.clone()) })
    }
}

impl Objective for Loss<'_> {
    fn value(&mut self, point: &[f64]) -> f64 {
        let slope = self.slopes.at(&[DVector::from_column_slice(point)]).ok().and_then(|mut one| one.pop()?);
        slope.map_or(f64::NAN, |slope| -slope.ln_density)
    }

    fn local(&mut self, point: &[f64]) -> Local {
        let impossible = || Local { value: f64::NAN, gradient: DVector::zeros(point.len()), curvature: None };
        self.try_local(point).unwrap_or_else(impossible)
    }
}
