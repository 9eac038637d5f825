//! Fits a proposal to a weighted sample.
//!
//! A proposal that is too wide costs efficiency in proportion, but one that is too narrow gives weights of unbounded
//! variance. So each choice here errs on the wide side.

use nalgebra::{DMatrix, DVector};

use super::density::{GUESS_FREEDOM, Hints, Proposal};
use super::regression::{TRUSTED_DEVIATIONS, ridge_regression};
use super::sample::WeightedSample;
use super::shear::Shear;
use super::student::Student;
use super::warp::Warp;
use crate::mixture::{Ellipsoid, WeightedPoints, whiten};
use crate::target::Layout;

/// A component needs this many effective points, and so many more for each entry of its covariance matrix.
const POINTS_PER_COMPONENT: f64 = 14.0;
const POINTS_PER_COVARIANCE: f64 = 0.67;
/// Iterations of expectation-maximisation in one fit. Few are needed, since each fit carries on from the last.
const EM_ITERATIONS: usize = 2;
/// The penalty on a hint's slopes, in points. It keeps a component with few points from making wild predictions.
const HINT_PENALTY: f64 = 3.0;

/// A coordinate is warped only if the others leave this share of its variance. A warp would bend a closer tie.
const LEAST_UNEXPLAINED_SHARE: f64 = 0.4;
/// An entry of a component's Cholesky factor that is within the root of this many standard errors of zero is taken as
/// zero, and a larger one is shrunk less and less (the garrotte of Breiman 1995). In many dimensions most are noise.
const NOISE_IN_SQUARED_ERRORS: f64 = 2.0;

/// Of the weight of the fitted components, this share goes by their fitted weights.
const SHARE_BY_FIT: f64 = 0.9;
/// The rest is split evenly, so that none is so light that it is seldom tried.
const SHARE_SPLIT_EVENLY: f64 = 0.1;
/// A covariance from `n` points in `d` dimensions is too small in some direction, so it is multiplied by
/// `1 + INFLATION d / n`.
const INFLATION: f64 = 2.0;
/// The least `n` in that rule, which bounds it for a component that has nearly no points.
const LEAST_POINTS_FOR_INFLATION: f64 = 4.0;
/// A fitted component has this many degrees of freedom, for tails that are heavier than a normal posterior's.
const BASE_FREEDOM: f64 = 8.0;
/// And this many more for each dimension, since heavy tails waste more proposals in more dimensions.
const FREEDOM_PER_DIMENSION: f64 = 2.0;

/// The share of proposals that each of the two defensive components makes. No weight can then be more than 20 times
/// what it would be under that component alone.
const DEFENSIVE_SHARE: f64 = 0.05;
/// The wide defensive component has this many times the sample's standard deviations: about twice its variance.
const WIDE_SPREAD: f64 = 1.4;
/// And tails so heavy that it reaches well beyond any point that warm-up has seen.
const WIDE_FREEDOM: f64 = 4.0;
/// The share of a scouting proposal that follows the first guess.
const SCOUTING_SHARE: f64 = 0.15;

impl Proposal {
    /// One component on a normal distribution that is known to be near.
    pub fn around(frame: &Ellipsoid) -> Self {
        Self::of_components(vec![Student::new(frame.clone(), freedom_in(frame.mean.len()))])
    }

    /// The two defensive components alone, which spend most of their points in the tails.
    pub fn scouting(layout: &Layout, frame: &Ellipsoid) -> Self {
        Self::of_components(vec![
            wide_component(frame, 1.0 - SCOUTING_SHARE),
            guess_following_component(layout, frame, SCOUTING_SHARE),
        ])
    }

    /// The proposal that follows this one, with up to `most_components` fitted to the sample. The fit starts from this
    /// one's components.
    pub fn learn(&self, layout: &Layout, sample: &WeightedSample, most_components: usize, hints: Hints) -> Self {
        let dimension = layout.dimension();
        let mut coordinates = sample.columns(0..dimension);
        let hinted_values = sample.columns(dimension..dimension + layout.hinted.len());
        let weights = sample.weights();

        let shear = layout.ridge.as_ref().and_then(|ridge| Shear::fit(ridge, &coordinates, &weights));
        if let Some(shear) = &shear {
            shear.straighten_rows(&mut coordinates);
        }
        let mut points = WeightedPoints::new(coordinates, weights.clone());

        // While the sample is still being tempered, its margins are not those of the posterior.
        let warps = if hints == Hints::Trusted { fit_warps(layout, &points, &weights) } else { Vec::new() };
        if !warps.is_empty() {
            for warp in &warps {
                points.points.column_mut(warp.coordinate).apply(|value| *value = warp.invert(*value));
            }
            points = WeightedPoints::new(points.points, weights);
        }

        // If the shear has come or gone, the old components lie in another space, and are no place to start.
        let start = if shear.is_some() == self.shear.is_some() { self.normal_fit.clone() } else { Vec::new() };
        let points_per_component = POINTS_PER_COMPONENT + POINTS_PER_COVARIANCE * (dimension * dimension) as f64;
        let affordable_components = (points.effective_size() / points_per_component) as usize;
        let normal_fit = points.fit_mixture(start, affordable_components.clamp(1, most_components), EM_ITERATIONS);

        let mut components = Vec::new();
        let mut hint_regressions = Vec::new();
        for (shape, own_weights) in normal_fit.iter().zip(points.responsibilities(&normal_fit)) {
            let component = fitted_component(shape, own_weights.sum(), normal_fit.len());
            if !layout.hinted.is_empty() {
                hint_regressions.push(regress_hints(&component.shape, &points.points, &hinted_values, &own_weights));
            }
            components.push(component);
        }
        components.push(wide_component(&points.whole, DEFENSIVE_SHARE));
        components.push(guess_following_component(layout, &points.whole, DEFENSIVE_SHARE));

        Self { components, normal_fit, hint_regressions, hints, shear, warps, direct: false }
    }

    /// As [`learn`](Self::learn), but the fit starts from nothing, and so can place its components anew.
    pub fn learn_afresh(&self, layout: &Layout, sample: &WeightedSample, most_components: usize, hints: Hints) -> Self {
        let without_fit = Self { normal_fit: Vec::new(), ..self.clone() };
        without_fit.learn(layout, sample, most_components, hints)
    }
}

/// For the coordinates that are not defended, and are only loosely tied to the others.
fn fit_warps(layout: &Layout, points: &WeightedPoints, weights: &DVector<f64>) -> Vec<Warp> {
    let mut warps = Vec::new();
    for (i, unexplained) in points.whole.unexplained_shares().into_iter().enumerate() {
        if !layout.coordinates[i].defended && unexplained >= LEAST_UNEXPLAINED_SHARE {
            warps.extend(Warp::fit(i, points.points.column(i).as_slice(), weights.as_slice(), points.effective_size()));
        }
    }
    warps
}

fn freedom_in(dimension: usize) -> f64 {
    BASE_FREEDOM + FREEDOM_PER_DIMENSION * dimension as f64
}

/// Shrinks the entries below the diagonal of a Cholesky factor, and keeps each coordinate's variance.
fn without_noise(root: &DMatrix<f64>, effective_points: f64) -> DMatrix<f64> {
    let mut shrunk = root.clone();
    for i in 0..root.nrows() {
        let mut own_variance = root[(i, i)].powi(2);
        let noise = NOISE_IN_SQUARED_ERRORS * own_variance / effective_points;
        for j in 0..i {
            let square = root[(i, j)].powi(2);
            shrunk[(i, j)] *= (1.0 - noise / square).max(0.0);
            own_variance += square - shrunk[(i, j)].powi(2);
        }
        shrunk[(i, i)] = own_variance.sqrt();
    }
    shrunk
}

/// Widens one of `count` fitted normal distributions, which rests on `effective_points`, and gives it heavier tails.
fn fitted_component(shape: &Ellipsoid, effective_points: f64, count: usize) -> Student {
    let dimension = shape.mean.len();
    let effective_points = effective_points.max(LEAST_POINTS_FOR_INFLATION);
    let widening = (1.0 + INFLATION * dimension as f64 / effective_points).sqrt();

    let share_of_fitted = SHARE_BY_FIT * shape.weight + SHARE_SPLIT_EVENLY / count as f64;
    let weight = (1.0 - 2.0 * DEFENSIVE_SHARE) * share_of_fitted;

    let widened =
        Ellipsoid::from_root(weight, shape.mean.clone(), without_noise(&shape.root, effective_points) * widening);
    Student::new(widened, freedom_in(dimension))
}

/// Regresses the hinted values on one component's white coordinates, with that component's share of each point's
/// weight.
fn regress_hints(
    shape: &Ellipsoid,
    points: &DMatrix<f64>,
    hinted_values: &DMatrix<f64>,
    weights: &DVector<f64>,
) -> DMatrix<f64> {
    let mut white = whiten(shape, points);
    for value in white.as_mut_slice() {
        *value = value.clamp(-TRUSTED_DEVIATIONS, TRUSTED_DEVIATIONS);
    }
    let with_intercept = white.insert_column(points.ncols(), 1.0);
    ridge_regression(&with_intercept, hinted_values, weights, HINT_PENALTY)
}

/// The defensive component that is wider than the whole sample in every direction.
fn wide_component(whole: &Ellipsoid, weight: f64) -> Student {
    let shape = Ellipsoid::from_root(weight, whole.mean.clone(), &whole.root * WIDE_SPREAD);
    Student::new(shape, WIDE_FREEDOM)
}

/// The defensive component that follows the first guess in the defended coordinates, and the sample in the others.
fn guess_following_component(layout: &Layout, whole: &Ellipsoid, weight: f64) -> Student {
    let mut mean = whole.mean.clone();
    let mut covariance = whole.covariance();

    for (i, guess) in layout.coordinates.iter().enumerate() {
        if guess.defended {
            // The coordinate is made independent of all others, and no narrower than either the guess or the sample.
            let variance = covariance[(i, i)].max(guess.spread.powi(2));
            covariance.row_mut(i).fill(0.0);
            covariance.column_mut(i).fill(0.0);
            covariance[(i, i)] = variance;
            mean[i] = guess.centre;
        }
    }
    Student::new(Ellipsoid::new(weight, mean, covariance), GUESS_FREEDOM)
}
