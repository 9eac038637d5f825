//! The spread of the latent values about their mode, as a function of the leading coordinates.
//!
//! At one *site*, the root of their covariance comes from gradients `g±` at `√3` standard deviations each way along each
//! axis of an earlier root `L`. Those are the nodes of Gauss-Hermite quadrature, so the result is the mean curvature of
//! the density and not that at its very top, as in Gaussian variational inference (Opper and Archambeau 2009):
//!
//! ```text
//! precision in the axes of L:   Lᵀ (g₋ - g₊) / (2 √3)
//! mean gradient:                g + Σ (g₊ + g₋ - 2 g) / 6
//! ```
//!
//! The mean gradient gives the *shift* from the mode to the mean. A root is split as `(I + links) diag(scales)`. Between
//! sites, the links, the log scales and the shift follow a parabola along each white axis.

use nalgebra::{DMatrix, DVector};
use shoal_lanes::Number;

use super::slopes::Slopes;
use crate::mixture::{Ellipsoid, weighted_products};
use crate::progress::Stopped;

/// `√3`.
const NODE: f64 = 1.732_050_807_568_877_2;
/// A precision that is not positive definite is moved half way to the earlier one, at most so many times.
const MOST_BLENDINGS: usize = 4;
/// The sites lie so many standard deviations each way from the mean, which suits a line to the bulk of the posterior.
pub(super) const SITE_DISTANCE: f64 = 1.5;
/// Beyond so many standard deviations, the lines are not followed.
const TRUSTED_DISTANCE: f64 = 4.0;
/// And beyond so many, their bends.
const TRUSTED_FOR_SQUARE: f64 = 3.0;

/// The spread at one site, or one term of its change between sites.
#[derive(Clone)]
pub(super) struct Shape {
    /// Strictly lower triangular.
    pub links: DMatrix<f64>,
    pub ln_scales: DVector<f64>,
    pub shift: DVector<f64>,
}

impl Shape {
    /// From a lower triangular root.
    pub fn new(mut root: DMatrix<f64>, shift: DVector<f64>) -> Self {
        let scales = root.diagonal();
        for (mut column, &scale) in root.column_iter_mut().zip(&scales) {
            column.unscale_mut(scale);
        }
        root.fill_diagonal(0.0);
        Self { links: root, ln_scales: scales.map(f64::ln), shift }
    }

    pub fn root(&self) -> DMatrix<f64> {
        let mut root = self.links.clone();
        root.fill_diagonal(1.0);
        for (mut column, ln_scale) in root.column_iter_mut().zip(&self.ln_scales) {
            column.scale_mut(ln_scale.exp());
        }
        root
    }

    /// `self = kept × self + factor × other`.
    fn blend(&mut self, kept: f64, factor: f64, other: &Self) {
        for (link, added) in self.links.as_mut_slice().iter_mut().zip(other.links.as_slice()) {
            *link = kept * *link + factor * added;
        }
        self.ln_scales.axpy(factor, &other.ln_scales, kept);
        self.shift.axpy(factor, &other.shift, kept);
    }

    /// By the quadrature at the head of this file. `point` holds the leading coordinates, and then the mode.
    pub fn measure(slopes: &Slopes, point: &DVector<f64>, earlier: &DMatrix<f64>) -> Result<Option<Self>, Stopped> {
        let count = earlier.nrows();
        let first = point.len() - count;
        let mut nodes = vec![point.clone(); 2 * count + 1];
        for (pair, axis) in nodes.chunks_exact_mut(2).zip(earlier.column_iter()) {
            pair[0].rows_mut(first, count).axpy(NODE, &axis, 1.0);
            pair[1].rows_mut(first, count).axpy(-NODE, &axis, 1.0);
        }

        let mut at_nodes = slopes.at(&nodes)?;
        let Some(Some(at_mode)) = at_nodes.pop() else { return Ok(None) };
        let at_mode = at_mode.gradient.rows(first, count);

        let mut falls = DMatrix::zeros(count, count);
        let mut mean_gradient = at_mode.into_owned();
        for (axis, pair) in at_nodes.chunks_exact(2).enumerate() {
            // Where the stock crashes this near to the mode, nothing is known of the curvature.
            let [Some(ahead), Some(behind)] = pair else { return Ok(None) };
            let ahead = ahead.gradient.rows(first, count);
            let behind = behind.gradient.rows(first, count);
            falls.set_column(axis, &((behind - ahead) / (2.0 * NODE)));
            mean_gradient += (ahead + behind - at_mode * 2.0) / (2.0 * NODE * NODE);
        }

        let precision = weighted_products(earlier, &DVector::from_element(count, 1.0), &falls);
        let Some(root) = rescaled_root(earlier, (&precision + precision.transpose()) * 0.5) else { return Ok(None) };
        let shift = root.tr_mul(&mean_gradient);
        Ok(Some(Self::new(root, shift)))
    }
}

/// The lower triangular root of `L precision⁻¹ Lᵀ`.
pub(super) fn rescaled_root(earlier: &DMatrix<f64>, mut precision: DMatrix<f64>) -> Option<DMatrix<f64>> {
    let count = earlier.nrows();
    let reversed = |matrix: &DMatrix<f64>| DMatrix::from_iterator(count, count, matrix.iter().rev().copied());

    for _ in 0..=MOST_BLENDINGS {
        // Cholesky's method from the far corner gives `precision = U Uᵀ` with `U` upper, so that `L U⁻ᵀ` is lower.
        if let Some(factor) = reversed(&precision).cholesky() {
            let upper = reversed(&factor.unpack());
            return Some(upper.solve_upper_triangular(&earlier.transpose())?.transpose());
        }
        precision = (precision + DMatrix::identity(count, count)) * 0.5;
    }
    None
}

#[derive(Clone)]
pub(super) struct Spread {
    /// Gives the white coordinates.
    frame: Ellipsoid,
    /// The last is the shape at the frame's mean.
    pub terms: Vec<Term>,
}

#[derive(Clone)]
pub(super) struct Term {
    factor: Factor,
    pub shape: Shape,
}

/// Of a white coordinate.
#[derive(Clone, Copy)]
enum Factor {
    One,
    Distance { axis: usize },
    Square { axis: usize },
}

impl Spread {
    pub fn constant(frame: &Ellipsoid, shape: Shape) -> Self {
        Self { frame: frame.clone(), terms: vec![Term { factor: Factor::One, shape }] }
    }

    /// `sides` holds the shapes ahead and behind on each white axis in turn. Where one is missing, the spread changes in
    /// a straight line along that axis; and where both are, not at all.
    pub fn through(frame: &Ellipsoid, middle: Shape, sides: &[Option<Shape>]) -> Self {
        let mut terms = Vec::new();
        for (axis, pair) in sides.chunks_exact(2).enumerate() {
            let found = pair.iter().flatten().count();
            let [ahead, behind] = [&pair[0], &pair[1]].map(|side| side.as_ref().unwrap_or(&middle));

            let per_distance = (SITE_DISTANCE * found.max(1) as f64).recip();
            let mut slope = ahead.clone();
            slope.blend(per_distance, -per_distance, behind);
            terms.push(Term { factor: Factor::Distance { axis }, shape: slope });

            if found == 2 {
                let per_square = SITE_DISTANCE.powi(-2);
                let mut bend = ahead.clone();
                bend.blend(0.5, 0.5, behind);
                bend.blend(per_square, -per_square, &middle);
                terms.push(Term { factor: Factor::Square { axis }, shape: bend });
            }
        }
        terms.push(Term { factor: Factor::One, shape: middle });
        Self { frame: frame.clone(), terms }
    }

    /// With straight lines in place of the parabolas.
    pub fn without_bends(&self) -> Self {
        let terms = self.terms.iter().filter(|term| !matches!(term.factor, Factor::Square { .. }));
        Self { frame: self.frame.clone(), terms: terms.cloned().collect() }
    }

    /// What each term is multiplied by. `offset` and `white` are scratch space.
    #[inline(always)]
    pub fn fill_factors<N: Number>(&self, leading: &[N], offset: &mut [N], white: &mut [N], factors: &mut [N]) {
        self.frame.whiten(leading, offset, white);
        for (factor, term) in factors.iter_mut().zip(&self.terms) {
            *factor = match term.factor {
                Factor::One => N::constant(1.0),
                Factor::Distance { axis } => white[axis].within(-TRUSTED_DISTANCE, TRUSTED_DISTANCE),
                Factor::Square { axis } => white[axis].within(-TRUSTED_FOR_SQUARE, TRUSTED_FOR_SQUARE).square(),
            };
        }
    }

    fn factors_at(&self, leading: &DVector<f64>) -> Vec<f64> {
        let mut offset = vec![0.0; leading.len()];
        let mut white = offset.clone();
        let mut factors = vec![0.0; self.terms.len()];
        self.fill_factors(leading.as_slice(), &mut offset, &mut white, &mut factors);
        factors
    }

    /// The log determinant of the root, for Laplace's approximation. Beyond the trusted distance it follows each line that
    /// still falls. Otherwise a point of tiny spread would keep its high peak and a wide root, and take all the weight.
    pub fn ln_determinant_at(&self, leading: &DVector<f64>) -> f64 {
        let white = self.frame.white(leading.as_slice());
        let mut ln_determinant = self.ln_scales_at(leading).sum();
        for term in &self.terms {
            if let Factor::Distance { axis } = term.factor {
                let beyond = white[axis] - white[axis].clamp(-TRUSTED_DISTANCE, TRUSTED_DISTANCE);
                ln_determinant += (beyond * term.shape.ln_scales.sum()).min(0.0);
            }
        }
        ln_determinant
    }

    fn ln_scales_at(&self, leading: &DVector<f64>) -> DVector<f64> {
        self.terms.iter().zip(self.factors_at(leading)).map(|(term, factor)| &term.shape.ln_scales * factor).sum()
    }

    /// `root rootᵀ gradient` for each column of gradients, with the root of its own point. All are multiplied by one term
    /// at a time, which is much faster than to build each root.
    pub fn newton_steps(&self, points: &[&DVector<f64>], gradients: &DMatrix<f64>) -> DMatrix<f64> {
        let factors: Vec<Vec<f64>> = points.iter().map(|leading| self.factors_at(leading)).collect();
        let with_links = |columns: &DMatrix<f64>, product: fn(&DMatrix<f64>, &DMatrix<f64>) -> DMatrix<f64>| {
            let mut sums = columns.clone();
            for (number, term) in self.terms.iter().enumerate() {
                for (point, added) in product(&term.shape.links, columns).column_iter().enumerate() {
                    sums.column_mut(point).axpy(factors[point][number], &added, 1.0);
                }
            }
            sums
        };

        let mut scaled = with_links(gradients, |links, columns| links.transpose() * columns);
        for (mut column, leading) in scaled.column_iter_mut().zip(points) {
            column.component_mul_assign(&self.ln_scales_at(leading).map(|ln_scale| (2.0 * ln_scale).exp()));
        }
        with_links(&scaled, |links, columns| links * columns)
    }

    pub fn at(&self, leading: &DVector<f64>) -> Shape {
        let factors = self.factors_at(leading);
        let changes = self.terms.len() - 1;
        let mut shape = self.terms[changes].shape.clone();
        for (change, &factor) in self.terms[..changes].iter().zip(&factors) {
            shape.blend(1.0, factor, &change.shape);
        }
        shape
    }
}
