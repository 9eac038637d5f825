//! The scale on which each parameter is estimated, and the priors as densities on that scale.

use shoal_lanes::Number;
use shoal_model::likelihood::HALF_LN_TAU;
use shoal_sampler::{Distribution, Family};

use crate::inputs::Prior;
use crate::layout::{Parameter, Slot};
use crate::models::Dynamics;
use crate::quantity::{Bounds, Quantity};
use crate::system::System;

/// With no bound of the user's, a search may go this far from a parameter's usual value: a factor of 160,000. An error goes
/// less far, since below about 1e-4 its states are lost in rounding.
const REACH: f64 = 12.0;
const REACH_OF_AN_ERROR: f64 = 7.0;
/// A search keeps this far inside a bound of the user's, where a prior density may be zero.
const INSIDE_SUPPORT: f64 = 1e-9;

/// The free parameters: a positive one as its logarithm, a share as its logit, and one above 1 as `ln(x - 1)`.
pub(super) struct Coordinates<'a> {
    system: &'a System,
    pub slots: Vec<Slot>,
}

/// The values of all parameters at some coordinates.
pub(super) struct Values<N> {
    pub values: Vec<N>,
    pub ln_prior: N,
}

impl<'a> Coordinates<'a> {
    pub fn new(system: &'a System) -> Self {
        Self { system, slots: system.layout.parameters.free().collect() }
    }

    pub fn parameter(&self, coordinate: usize) -> &'a Parameter {
        &self.system.layout.parameters[self.slots[coordinate]]
    }

    pub fn of(&self, values: &[f64]) -> Vec<f64> {
        (0..self.slots.len()).map(|i| coordinate_of(self.parameter(i), values[self.slots[i]])).collect()
    }

    pub fn bounds(&self) -> Vec<(f64, f64)> {
        let of_parameter = |i: usize| {
            let parameter = self.parameter(i);
            let typical = coordinate_of(parameter, parameter.typical());
            let reach = if parameter.quantity.is_error() { REACH_OF_AN_ERROR } else { REACH };
            let support = parameter.support();
            let low = coordinate_of(parameter, support.low) + INSIDE_SUPPORT;
            let high = coordinate_of(parameter, support.high) - INSIDE_SUPPORT;
            (low.max(typical - reach), high.min(typical + reach))
        };
        (0..self.slots.len()).map(of_parameter).collect()
    }

    #[inline(always)]
    pub fn values<N: Number>(&self, coordinates: &[N]) -> Values<N> {
        N::outlined(
            #[inline(always)]
            || {
                let mut values = Vec::with_capacity(self.system.layout.parameters.len());
                for value in self.system.layout.parameters.fixed_values(1.0) {
                    values.push(N::constant(value));
                }

                let mut ln_prior = N::constant(0.0);
                for (i, &coordinate) in coordinates.iter().enumerate() {
                    let parameter = self.parameter(i);
                    let (value, ln_slope) = value_of(parameter, coordinate);
                    values[self.slots[i]] = value;
                    match parameter.prior {
                        Prior::On(prior) => ln_prior += ln_density(prior, value) + ln_slope,
                        Prior::OnVariance(prior) => {
                            ln_prior += ln_density(prior, value.square()) + (value * 2.0).ln() + ln_slope
                        }
                        Prior::Flat | Prior::Fixed(_) | Prior::Joint | Prior::JointMean => {}
                    }
                }
                if let Some(joint) = &self.system.joint {
                    ln_prior += joint.ln_density(&values);
                }
                if let Some(of_model) = self.system.model.ln_parameter_prior(&values) {
                    ln_prior += of_model;
                }
                Values { values, ln_prior }
            },
        )
    }
}

/// A shape stays a logarithm even where a prior keeps it above 1, since a mode depends on its scale.
#[inline(always)]
fn range_of(parameter: &Parameter) -> Bounds {
    if parameter.quantity == Quantity::M { Bounds::POSITIVE } else { parameter.range }
}

fn coordinate_of(parameter: &Parameter, value: f64) -> f64 {
    let Bounds { low, high } = range_of(parameter);
    match (low.is_finite(), high.is_finite()) {
        (true, true) => ((value - low) / (high - value)).ln(),
        (true, false) => (value - low).ln(),
        (false, _) => value,
    }
}

/// The value at a coordinate, and the logarithm of its derivative by that coordinate.
#[inline(always)]
fn value_of<N: Number>(parameter: &Parameter, coordinate: N) -> (N, N) {
    let Bounds { low, high } = range_of(parameter);
    match (low.is_finite(), high.is_finite()) {
        (true, true) => {
            let ln_share = -(-coordinate).softplus();
            (ln_share.exp() * (high - low) + low, ln_share * 2.0 - coordinate + (high - low).ln())
        }
        (true, false) => (coordinate.exp() + low, coordinate),
        (false, _) => (coordinate, N::constant(0.0)),
    }
}

/// Normal and lognormal priors, which are all that SPiCT has, keep their constants, so that the objective is SPiCT's.
#[inline(always)]
fn ln_density<N: Number>(prior: Distribution, value: N) -> N {
    let constant = match prior.family() {
        Family::Lognormal { sdlog: sd, .. } | Family::Normal { sd, .. } => -sd.ln() - HALF_LN_TAU,
        _ => 0.0,
    };
    prior.ln_kernel(value, value.ln()) + constant
}
