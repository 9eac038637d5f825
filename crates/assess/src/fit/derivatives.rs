//! The exact derivatives of a criterion, by automatic differentiation.

use std::ops::Range;

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;
use shoal_lanes::{Dual, Number, Var, gradient};
use shoal_sampler::optimise::{Local, Objective};

use super::criterion::Criterion;
use super::options::Method;

/// The directions that one forward pass carries. Most fits search no more parameters than this.
const DIRECTIONS: usize = 4;
/// A thread takes at least so many passes over the model at a time.
pub(super) const LEAST_PASSES: usize = 8;
/// Far from zero, a smoothed absolute value has no curvature. This much is added, so that a Newton step has a length.
const LEAST_CURVATURE: f64 = 1e-3;

pub(crate) type Forward = Dual<f64, DIRECTIONS>;

/// The values of a function of the coordinates, and their derivatives by rows.
pub(super) struct Linearised {
    pub values: DVector<f64>,
    pub jacobian: DMatrix<f64>,
}

impl Linearised {
    pub fn at(coordinates: &[f64], function: impl Fn(&[Forward]) -> Vec<Forward>) -> Self {
        let mut values = Vec::new();
        let mut columns = Vec::new();
        // With no coordinates there is still one pass, for the values.
        for first in (0..coordinates.len().max(1)).step_by(DIRECTIONS) {
            // A coordinate outside this pass gets a direction that is out of range, which means none.
            let seed = |(i, &x): (usize, &f64)| Dual::variable(x, i.wrapping_sub(first));
            let inputs: Vec<Forward> = coordinates.iter().enumerate().map(seed).collect();
            let outputs = function(&inputs);

            values = outputs.iter().map(|output| output.value).collect();
            for direction in 0..DIRECTIONS.min(coordinates.len() - first) {
                columns.extend(outputs.iter().map(|output| output.slopes[direction]));
            }
        }
        Self {
            jacobian: DMatrix::from_vec(values.len(), coordinates.len(), columns),
            values: DVector::from_vec(values),
        }
    }
}

/// The derivatives of the loss by some of the coordinates.
#[derive(Clone)]
pub(super) struct SecondOrder {
    pub gradient: DVector<f64>,
    /// One row for each of those coordinates, and one column for each of all.
    pub hessian: DMatrix<f64>,
}

/// The slope of the loss in one direction.
pub(super) struct Directional {
    pub slope: f64,
    /// That of the slope: the product of the Hessian with the direction.
    pub gradient: Vec<f64>,
}

impl Criterion {
    pub fn linearised_residuals(&self, coordinates: &[f64]) -> Linearised {
        Linearised::at(coordinates, |coordinates| self.residuals(coordinates))
    }

    /// It takes the same kind of number as [`along`](Self::along), so that the models are not compiled for another.
    pub fn gradient(&self, coordinates: &[f64]) -> Vec<f64> {
        let mut slopes = vec![0.0; coordinates.len()];
        gradient(coordinates, &mut slopes, |inputs| {
            let inputs: Vec<Dual<Var>> = inputs.iter().copied().map(Dual::fixed).collect();
            self.loss(&inputs).value
        });
        slopes
    }

    /// A forward pass gives the slope, and a reverse pass over that gives its gradient.
    pub fn along(&self, coordinates: &[f64], direction: &[f64]) -> Directional {
        let mut of_slope = vec![0.0; coordinates.len()];
        let slope = gradient(coordinates, &mut of_slope, |inputs| {
            let seed = |(&value, &part): (&Var, &f64)| Dual { value, slopes: [Var::constant(part)] };
            let inputs: Vec<_> = inputs.iter().zip(direction).map(seed).collect();
            self.loss(&inputs).slopes[0]
        });
        Directional { slope, gradient: of_slope }
    }

    /// The gradient of `firstᵀ H second`, with `H` the Hessian. Two forward passes give that, and a reverse pass the rest.
    pub fn gradient_of_curvature(&self, coordinates: &[f64], first: &[f64], second: &[f64]) -> DVector<f64> {
        let seed = |(i, &value): (usize, &Var)| Dual {
            value: Dual { value, slopes: [Var::constant(first[i])] },
            slopes: [Dual::fixed(Var::constant(second[i]))],
        };
        let mut slopes = DVector::zeros(coordinates.len());
        gradient(coordinates, slopes.as_mut_slice(), |inputs| {
            let inputs: Vec<_> = inputs.iter().enumerate().map(seed).collect();
            self.loss(&inputs).slopes[0].slopes[0]
        });
        slopes
    }

    pub fn second_order(&self, coordinates: &[f64], wanted: Range<usize>) -> SecondOrder {
        let differentiate = |along: usize| {
            let direction: Vec<f64> = (0..coordinates.len()).map(|i| f64::from(i == along)).collect();
            let Directional { slope, gradient } = self.along(coordinates, &direction);
            (slope, gradient)
        };
        let wanted = wanted.into_par_iter().with_min_len(LEAST_PASSES);
        let (slopes, rows): (Vec<f64>, Vec<Vec<f64>>) = wanted.map(differentiate).unzip();
        SecondOrder {
            gradient: DVector::from_vec(slopes),
            hessian: DMatrix::from_fn(rows.len(), coordinates.len(), |i, j| rows[i][j]),
        }
    }

    /// What the estimator minimises, with the latent values as they are.
    pub fn objective(&self, coordinates: &[f64]) -> f64 {
        match self.method {
            Method::Ml | Method::Map => self.loss(coordinates),
            Method::LeastSquares => self.residuals(coordinates).into_iter().map(Number::square).sum(),
            Method::LeastAbsolute => {
                self.residuals(coordinates).into_iter().map(|residual| residual.hypot(self.smoothing)).sum()
            }
        }
    }

    /// The Gauss-Newton model of a sum of smoothed absolute values.
    fn local_absolute(&self, coordinates: &[f64]) -> Local {
        let Linearised { values: residuals, jacobian } = self.linearised_residuals(coordinates);
        let sizes = residuals.map(|residual| residual.hypot(self.smoothing));
        let curvatures = sizes.map(|size| (self.smoothing / size).powi(2) / size);
        let weighted = jacobian.map_with_location(|row, _, slope| slope * (curvatures[row] + LEAST_CURVATURE));
        Local {
            value: sizes.sum(),
            gradient: jacobian.tr_mul(&residuals.component_div(&sizes)),
            curvature: Some(jacobian.tr_mul(&weighted)),
        }
    }
}

impl Objective for &Criterion {
    fn value(&mut self, coordinates: &[f64]) -> f64 {
        self.objective(coordinates)
    }

    fn local(&mut self, coordinates: &[f64]) -> Local {
        match self.method {
            Method::Ml | Method::Map => {
                let SecondOrder { gradient, hessian } = self.second_order(coordinates, 0..coordinates.len());
                Local { value: self.loss(coordinates), gradient, curvature: Some(hessian) }
            }
            Method::LeastSquares => {
                let residuals = self.linearised_residuals(coordinates);
                Local::least_squares(&residuals.values, &residuals.jacobian)
            }
            Method::LeastAbsolute => self.local_absolute(coordinates),
        }
    }
}
