//! Standard errors and intervals of every reported quantity, by the delta method.
//!
//! An interval is normal on the scale that stretches the quantity's bounds to infinity: its logarithm if it is positive,
//! and its logit if it has two bounds. So no limit is an impossible value.

use nalgebra::DMatrix;

use super::criterion::Criterion;
use super::derivatives::Linearised;
use super::estimate::{Estimate, critical_z};
use crate::layout::Label;
use crate::models::Dynamics;
use crate::quantity::Bounds;
use crate::system::System;

/// One estimate for each of the system's labels. With no covariance, they have no uncertainty.
pub(super) fn estimates(
    full: &Criterion,
    coordinates: &[f64],
    mean_square: f64,
    covariance: Option<&DMatrix<f64>>,
    coverage: f64,
) -> Vec<Estimate> {
    let system = &full.system;
    let Linearised { values, jacobian } =
        Linearised::at(coordinates, |coordinates| system.quantities(&full.reported(coordinates, mean_square)));
    let spread = covariance.map(|covariance| &jacobian * covariance);
    let se = |i: usize| spread.as_ref().map_or(f64::NAN, |spread| spread.row(i).dot(&jacobian.row(i)).sqrt());
    with_intervals(system, |i| (values[i], se(i)), coverage)
}

/// The same from each label's value and standard error.
pub(super) fn with_intervals(system: &System, of_label: impl Fn(usize) -> (f64, f64), coverage: f64) -> Vec<Estimate> {
    let z = critical_z(coverage);
    let mut estimates = Vec::new();
    for (i, label) in system.labels().iter().enumerate() {
        let (value, se) = of_label(i);
        let parameter = system.layout.parameters.iter().find(|parameter| label.variable() == Some(&parameter.name));
        let range = match (parameter, label) {
            (Some(parameter), _) => parameter.range,
            (None, Label::Variable(name) | Label::Yearly(name, _)) => system.model.bounds(name.quantity),
            (None, Label::Fitted(_)) => Bounds::ANY,
        };

        // Nor does an interval pass a bound that the user has set.
        let support = parameter.map_or(Bounds::ANY, |parameter| parameter.support());
        let low = limit(value, se, -z, range).max(support.low);
        let high = limit(value, se, z, range).min(support.high);
        estimates.push(Estimate::new(value, se, low, high));
    }
    estimates
}

/// The value that lies `z` standard errors from an estimate.
fn limit(value: f64, se: f64, z: f64, range: Bounds) -> f64 {
    let Bounds { low, high } = range;
    if low == f64::NEG_INFINITY {
        value + z * se
    } else if value < high && high.is_finite() {
        let logit_change = z * se * (high - low) / ((value - low) * (high - value));
        let odds = (value - low) / (high - value) * logit_change.exp();
        low + (high - low) / (1.0 + odds.recip())
    } else {
        low + (value - low) * (z * se / (value - low)).exp()
    }
}
