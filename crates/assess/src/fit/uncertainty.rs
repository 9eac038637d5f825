//! The covariance of the estimates, and whether it means anything.

use nalgebra::DMatrix;
use shoal_sampler::optimise::Objective;

use super::Method;
use super::criterion::Criterion;
use super::laplace::Marginal;
use crate::Infeasible;
use crate::system::Parameter;

/// A standard error of a logarithm above this gives an interval over eight orders of magnitude.
const LARGEST_SE: f64 = 5.0;
/// No catch is known to within this share of itself, so neither is the size of the stock that gave it.
const HAIR: f64 = 1e-4;

/// The covariance of all coordinates of an unabridged criterion, or why there is none.
///
/// `mean_square` scales `(JᵀJ)⁻¹` for the estimators that use residuals.
pub(super) fn covariance(
    criterion: &Criterion,
    coordinates: &[f64],
    mean_square: f64,
) -> Result<DMatrix<f64>, Vec<Infeasible>> {
    let (size, parameter) = (criterion.searched.len(), |i: usize| &criterion.system.parameters[criterion.searched[i]]);
    let at_bounds = pressed(criterion, coordinates);
    if !at_bounds.is_empty() {
        let explain = |(i, side)| unidentified(parameter(i), &format!("it ran to its {side} bound"));
        return Err(at_bounds.into_iter().map(explain).collect());
    }
    let mut marginal = criterion.integrates().then(|| Marginal::new(criterion, &coordinates[size..]));
    let information = match (&mut marginal, criterion.method) {
        (Some(marginal), _) => marginal.hessian(&coordinates[..size]),
        (None, Method::Ml | Method::Map) => criterion.second_order(coordinates, 0).1,
        (None, _) => {
            let jacobian = Criterion::jacobian(coordinates, |x| criterion.residuals(x)).1;
            jacobian.tr_mul(&jacobian) / mean_square.max(1e-12)
        }
    };
    let vague = vague_coordinates(&information, size);
    if !vague.is_empty() {
        return Err(vague
            .into_iter()
            .map(|i| unidentified(parameter(i), "the Hessian is singular in its direction"))
            .collect());
    }
    let count = information.nrows();
    let inverse =
        information.cholesky().map_or_else(|| DMatrix::from_element(count, count, f64::NAN), |factor| factor.inverse());
    if let Some(i) = on_knife_edge(criterion, coordinates, &inverse) {
        let why = "the best fit balances on the brink of a crash, which a stock 0.01% smaller would not survive";
        return Err(vec![unidentified(parameter(i), why)]);
    }
    let Some(mode) = marginal.and_then(|mut marginal| marginal.mode(&coordinates[..size])) else {
        return Ok(inverse.resize(coordinates.len(), coordinates.len(), f64::NAN));
    };
    // The latent values vary with the parameters, and around their mode (Kass and Steffey 1989).
    let mut spread = DMatrix::identity(coordinates.len(), size);
    spread.rows_mut(size, coordinates.len() - size).copy_from(&mode.drift);
    let mut covariance = &spread * inverse * spread.transpose();
    let mut latent = covariance.view_mut((size, size), mode.factor.l_dirty().shape());
    latent += mode.factor.inverse();
    Ok(covariance)
}

/// The coordinate of the stock's size, if it owes a tiny standard error to a path that lingers at an unstable
/// equilibrium. The last digits of the catches then decide the fit.
fn on_knife_edge(criterion: &Criterion, coordinates: &[f64], covariance: &DMatrix<f64>) -> Option<usize> {
    let scale = criterion.system.parameters.scale().filter(|&slot| criterion.is_logarithmic(slot))?;
    let i = criterion.searched.iter().position(|&slot| slot == scale)?;
    let mut smaller = coordinates.to_vec();
    smaller[i] -= HAIR;
    (covariance[(i, i)] < HAIR * HAIR && !Objective::value(&mut &*criterion, &smaller).is_finite()).then_some(i)
}

/// The searched parameters that lie on a bound, and which.
pub(super) fn pressed(criterion: &Criterion, coordinates: &[f64]) -> Vec<(usize, &'static str)> {
    let side = |(i, (low, high)): (usize, (f64, f64))| match coordinates[i] {
        x if x <= low + 1e-7 => Some((i, "lower")),
        x if x >= high - 1e-7 => Some((i, "upper")),
        _ => None,
    };
    criterion.bounds().into_iter().enumerate().filter_map(side).collect()
}

/// Which of the first `size` coordinates take part in a direction that has next to no curvature.
fn vague_coordinates(information: &DMatrix<f64>, size: usize) -> Vec<usize> {
    if size == 0 || !information.iter().all(|x| x.is_finite()) {
        return (0..size).collect();
    }
    let eigen = information.clone().symmetric_eigen();
    let least = 1e-15 * eigen.eigenvalues.amax();
    let variance = |i: usize| -> f64 {
        let shares = eigen.eigenvectors.row(i).transpose();
        let term =
            |(share, value): (&f64, &f64)| if *value > least { share * share / value } else { 1e4 * share * share };
        shares.iter().zip(&eigen.eigenvalues).map(term).sum()
    };
    (0..size).filter(|&i| variance(i) > LARGEST_SE * LARGEST_SE).collect()
}

fn unidentified(parameter: &Parameter, why: &str) -> Infeasible {
    let (name, key) = (&parameter.name, parameter.config_key());
    let place = if key == "sdlog" { "catch.sdlog".to_owned() } else { format!("priors.{key}") };
    let at_zero = if key.ends_with("_sd") {
        format!("if the other errors explain all the scatter, set `{place} = 0`; otherwise ")
    } else {
        String::new()
    };
    Infeasible {
        problem: format!("{name} is not identified: {why}"),
        remedy: at_zero
            + &format!(
                "fix `{place}` or another parameter at a number, or give it a prior and use `method = \"map\"` or `shoal run`"
            ),
    }
}
