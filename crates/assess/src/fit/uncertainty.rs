//! The covariance of the estimates, and whether it means anything.

use nalgebra::DMatrix;

use super::criterion::Criterion;
use super::laplace::{Marginal, Mode};
use super::options::Method;
use crate::error::Infeasible;
use crate::layout::Parameter;
use crate::quantity::Quantity;

/// A standard error of a logarithm above this gives an interval over eight orders of magnitude.
const LARGEST_SE: f64 = 5.0;
/// An eigenvalue below this share of the largest is rounding, and its direction is flat.
const LEAST_EIGENVALUE: f64 = 1e-15;
/// It stands in for an infinite variance, so that a coordinate with next to no part in that direction is not blamed.
const VARIANCE_OF_A_FLAT_DIRECTION: f64 = 1e4;
/// No catch is known to within this share of itself, so neither is the size of the stock that gave it.
const FINEST_SIZE: f64 = 1e-4;
/// A coordinate this near to a bound lies on it.
const ON_BOUND: f64 = 1e-7;
/// A perfect fit has a mean square of zero, which cannot scale anything.
const LEAST_MEAN_SQUARE: f64 = 1e-12;

/// The covariance of all coordinates of an unabridged criterion, or why there is none.
///
/// `mean_square` scales `(JᵀJ)⁻¹` for the estimators that use residuals.
pub(super) fn covariance(
    criterion: &Criterion,
    coordinates: &[f64],
    mean_square: f64,
) -> Result<DMatrix<f64>, Vec<Infeasible>> {
    let size = criterion.searched.len();
    let (parameters, latents) = coordinates.split_at(size);
    let refuse = |i: usize, why: &str| unidentified(&criterion.layout().parameters[criterion.searched[i]], why);

    let at_bounds = on_bounds(criterion, coordinates);
    if !at_bounds.is_empty() {
        return Err(at_bounds.into_iter().map(|(i, side)| refuse(i, &format!("it ran to its {side} bound"))).collect());
    }

    let mut marginal = criterion.integrates().then(|| Marginal::new(criterion, latents));
    let information = match (&mut marginal, criterion.method) {
        (Some(marginal), _) => marginal.hessian(parameters),
        (None, Method::Ml | Method::Map) => criterion.second_order(coordinates, 0..coordinates.len()).hessian,
        (None, Method::LeastSquares | Method::LeastAbsolute) => {
            let jacobian = criterion.linearised_residuals(coordinates).jacobian;
            jacobian.tr_mul(&jacobian) / mean_square.max(LEAST_MEAN_SQUARE)
        }
    };
    let vague = vague_coordinates(&information, size);
    if !vague.is_empty() {
        return Err(vague.into_iter().map(|i| refuse(i, "the Hessian is singular in its direction")).collect());
    }

    let count = information.nrows();
    let inverse = match information.cholesky() {
        Some(factor) => factor.inverse(),
        None => DMatrix::from_element(count, count, f64::NAN),
    };
    if let Some(i) = on_knife_edge(criterion, coordinates, &inverse) {
        let why = "the best fit balances on the brink of a crash, which a stock 0.01% smaller would not survive";
        return Err(vec![refuse(i, why)]);
    }

    if let Some(mut marginal) = marginal
        && let Some(mode) = marginal.mode(parameters)
    {
        return Ok(with_latents(inverse, &marginal, &mode));
    }
    Ok(inverse.resize(coordinates.len(), coordinates.len(), f64::NAN))
}

/// Latent values that were integrated out vary with the parameters, and around their mode (Kass and Steffey 1989).
fn with_latents(of_parameters: DMatrix<f64>, marginal: &Marginal, mode: &Mode) -> DMatrix<f64> {
    let (count, size) = mode.sensitivity.shape();
    let mut by_parameters = DMatrix::identity(size + count, size);
    by_parameters.rows_mut(size, count).copy_from(&mode.sensitivity);

    let mut covariance = &by_parameters * of_parameters * by_parameters.transpose();
    let mut of_latents = covariance.view_mut((size, size), (count, count));
    of_latents += marginal.covariance_given_parameters(mode);
    covariance
}

/// The coordinate of the stock's size, if it owes a tiny standard error to a path that lingers at an unstable
/// equilibrium. The last digits of the catches then decide the fit.
fn on_knife_edge(criterion: &Criterion, coordinates: &[f64], covariance: &DMatrix<f64>) -> Option<usize> {
    let scale = criterion.layout().parameters.scale()?;
    let i = criterion.searched.iter().position(|&slot| slot == scale)?;
    let mut smaller = coordinates.to_vec();
    smaller[i] -= FINEST_SIZE;
    (covariance[(i, i)] < FINEST_SIZE * FINEST_SIZE && !criterion.objective(&smaller).is_finite()).then_some(i)
}

/// The coordinates that lie on a bound, each with the word for that bound.
pub(super) fn on_bounds(criterion: &Criterion, coordinates: &[f64]) -> Vec<(usize, &'static str)> {
    let mut found = Vec::new();
    for (i, (low, high)) in criterion.bounds().into_iter().enumerate() {
        if coordinates[i] <= low + ON_BOUND {
            found.push((i, "lower"));
        } else if coordinates[i] >= high - ON_BOUND {
            found.push((i, "upper"));
        }
    }
    found
}

/// Which of the first `size` coordinates take part in a direction that has next to no curvature.
fn vague_coordinates(information: &DMatrix<f64>, size: usize) -> Vec<usize> {
    if size == 0 || !information.iter().all(|x| x.is_finite()) {
        return (0..size).collect();
    }

    let eigen = information.clone().symmetric_eigen();
    let least = LEAST_EIGENVALUE * eigen.eigenvalues.amax();
    let variance = |i: usize| {
        let mut sum = 0.0;
        for (share, &eigenvalue) in eigen.eigenvectors.row(i).iter().zip(&eigen.eigenvalues) {
            sum += share * share * if eigenvalue > least { eigenvalue.recip() } else { VARIANCE_OF_A_FLAT_DIRECTION };
        }
        sum
    };
    (0..size).filter(|&i| variance(i) > LARGEST_SE * LARGEST_SE).collect()
}

fn unidentified(parameter: &Parameter, why: &str) -> Infeasible {
    let table = match parameter.quantity {
        Quantity::CatchSd => "catch",
        Quantity::QWalkSd | Quantity::EffortSd if parameter.key().is_none() => "catch",
        Quantity::CatchabilityTrend => "index",
        _ => "priors",
    };
    let key = format!("{table}.{}", parameter.config_key());

    let mut remedy = String::new();
    if parameter.quantity.is_error() && parameter.quantity != Quantity::CatchSd {
        remedy += &format!("if the other errors explain all the scatter, set `{key} = 0`; otherwise ");
    }
    remedy += &format!(
        "fix `{key}` or another parameter at a number, or give it a prior and use `method = \"map\"` or `shoal run`"
    );
    Infeasible::new(format!("{} is not identified: {why}", parameter.name), remedy)
}
