//! The mode of the latent values, as a function of the leading coordinates.
//!
//! It is a plane plus some wide Gaussian bumps (radial basis functions; Broomhead and Lowe 1988). Near the middle that
//! follows a curve as well as a polynomial would, and far out it does not run away.

use nalgebra::{DMatrix, DVector};
use shoal_lanes::Number;

use crate::mixture::Ellipsoid;
use crate::proposal::ridge_regression;

/// Bumps for each leading coordinate. In four, that gives a few more terms than a cubic has.
const BUMPS_PER_COORDINATE: usize = 12;
/// There are at least so many modes for each bump, so that the surface holds between them too.
const MODES_PER_BUMP: usize = 4;
/// A bump's variance in each white coordinate, for each leading coordinate. The squared distance between two points of
/// the posterior is about 2 for each, so every bump is felt all over it.
const BUMP_VARIANCE: f64 = 2.0;
/// A bump stands only on a mode that has at least this weight.
const LEAST_WEIGHT_OF_CENTRE: f64 = 0.1;
/// The modes have no noise, so the penalty need only keep the equations of such wide bumps solvable.
const PENALTY: f64 = 1e-4;

/// The mode at one value of the leading coordinates.
pub(super) struct KnownMode<'a> {
    pub leading: &'a DVector<f64>,
    pub latents: &'a DVector<f64>,
    /// At most 1.
    pub weight: f64,
}

#[derive(Clone)]
pub(super) struct Surface {
    /// Gives the white coordinates.
    frame: Ellipsoid,
    /// Of the bumps, in white coordinates.
    centres: Vec<Vec<f64>>,
    /// A column for each latent value. Its rows are for the white coordinates, the bumps, and the constant.
    coefficients: DMatrix<f64>,
}

impl Surface {
    /// The plane through `latents` at the frame's mean. `slopes` has a row for each latent value.
    pub fn plane(frame: &Ellipsoid, latents: &DVector<f64>, slopes: &DMatrix<f64>) -> Self {
        let mut coefficients = (slopes * &frame.root).transpose().insert_row(frame.mean.len(), 0.0);
        coefficients.row_mut(frame.mean.len()).tr_copy_from(latents);
        Self { frame: frame.clone(), centres: Vec::new(), coefficients }
    }

    /// By weighted least squares. There must be at least one mode.
    pub fn fit(frame: &Ellipsoid, modes: &[KnownMode]) -> Self {
        let bumps = (BUMPS_PER_COORDINATE * frame.mean.len()).min(modes.len() / MODES_PER_BUMP);
        let heavy = modes.iter().filter(|mode| mode.weight >= LEAST_WEIGHT_OF_CENTRE);
        let centres = heavy.take(bumps).map(|mode| frame.white(mode.leading.as_slice())).collect();
        let unfitted = Self { frame: frame.clone(), centres, coefficients: DMatrix::zeros(0, 0) };

        let terms: Vec<Vec<f64>> = modes.iter().map(|mode| unfitted.terms_at(mode.leading)).collect();
        let design = DMatrix::from_fn(modes.len(), unfitted.terms(), |row, term| terms[row][term]);
        let response = DMatrix::from_fn(modes.len(), modes[0].latents.len(), |row, i| modes[row].latents[i]);
        let weights = DVector::from_iterator(modes.len(), modes.iter().map(|mode| mode.weight));
        Self { coefficients: ridge_regression(&design, &response, &weights, PENALTY), ..unfitted }
    }

    pub fn terms(&self) -> usize {
        self.frame.mean.len() + self.centres.len() + 1
    }

    fn terms_at(&self, leading: &DVector<f64>) -> Vec<f64> {
        let mut terms = vec![0.0; self.terms()];
        self.fill_terms(leading.as_slice(), &mut vec![0.0; leading.len()], &mut terms);
        terms
    }

    pub fn at(&self, leading: &DVector<f64>) -> DVector<f64> {
        let mut latents = DVector::zeros(self.coefficients.ncols());
        self.sum_terms(&self.terms_at(leading), latents.as_mut_slice());
        latents
    }

    /// `offset` is scratch space.
    #[inline(always)]
    pub fn fill_terms<N: Number>(&self, leading: &[N], offset: &mut [N], terms: &mut [N]) {
        let (white, others) = terms.split_at_mut(leading.len());
        self.frame.whiten(leading, offset, white);

        let per_squared_distance = -0.5 / (BUMP_VARIANCE * leading.len() as f64);
        for (bump, centre) in others.iter_mut().zip(&self.centres) {
            let mut squared_distance = N::constant(0.0);
            for (&own, &of_centre) in white.iter().zip(centre) {
                squared_distance += (own - of_centre).square();
            }
            *bump = (squared_distance * per_squared_distance).exp();
        }
        others[self.centres.len()] = N::constant(1.0);
    }

    #[inline(always)]
    pub fn sum_terms<N: Number>(&self, terms: &[N], latents: &mut [N]) {
        for (latent, coefficients) in latents.iter_mut().zip(self.coefficients.as_slice().chunks_exact(terms.len())) {
            *latent = N::dot(coefficients, terms);
        }
    }
}
