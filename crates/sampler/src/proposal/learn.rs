//! Fits a proposal to weighted draws.

use nalgebra::{DMatrix, DVector};

use super::{Bend, Proposal, REACH, Student};
use crate::Layout;
use crate::mixture::{Cloud, Ellipsoid, weighted_products, whiten};

/// The share of proposals that each of the two defensive components makes.
const DEFENSIVE: f64 = 0.05;

/// Draws to learn from, one a row.
pub(crate) struct Lesson {
    pub points: DMatrix<f64>,
    pub hinted: DMatrix<f64>,
    pub weights: DVector<f64>,
}

impl Proposal {
    /// The same proposal, but the next fit starts from nothing, and so can place its components anew.
    pub fn forgetting(&self) -> Self {
        Self { fitted: Vec::new(), ..self.clone() }
    }

    /// The proposal that follows this one, with at most `components` that follow the draws.
    pub fn learn(&self, layout: &Layout, lesson: Lesson, components: usize, careful: bool) -> Self {
        let Lesson { mut points, hinted, weights } = lesson;
        let size = points.ncols();
        let bend = layout.ridge.as_ref().and_then(|ridge| Bend::fit(ridge, &points, &weights));
        let mut start = self.fitted.clone();
        if let Some(bend) = &bend {
            let mut point = vec![0.0; size];
            for mut row in points.row_iter_mut() {
                point.iter_mut().zip(row.iter()).for_each(|(to, from)| *to = *from);
                row[bend.follower] -= bend.shift(&point);
            }
        }
        if bend.is_some() != self.bend.is_some() {
            start.clear();
        }
        let cloud = Cloud::new(points, weights);
        let known = cloud.weights.sum();
        let affordable = (known / (20.0 + (size * size) as f64)) as usize;
        let fitted = cloud.fit(start, affordable.clamp(1, components), 2);
        let follow = |(shape, share): (&Ellipsoid, DVector<f64>)| {
            let regression = (hinted.ncols() > 0).then(|| {
                let mut white = whiten(shape, &cloud.points);
                white.as_mut_slice().iter_mut().for_each(|x| *x = x.clamp(-REACH, REACH));
                regress(&white.insert_column(size, 1.0), &hinted, &share, 3.0)
            });
            // A shape that rests on few points may be too narrow. None is so light that it is seldom tried.
            let doubt = (1.0 + 2.0 * size as f64 / share.sum().max(4.0)).sqrt();
            let weight = (1.0 - 2.0 * DEFENSIVE) * (0.9 * shape.weight + 0.1 / fitted.len() as f64);
            let shape = Ellipsoid::from_root(weight, shape.mean.clone(), &shape.root * doubt);
            Student::new(shape, 8.0 + 2.0 * size as f64, regression)
        };
        let mut components: Vec<_> = fitted.iter().zip(cloud.shares(&fitted)).map(follow).collect();
        components.extend(defences(layout, &cloud.whole));
        Self { components, fitted, bend, careful, direct: false }
    }
}

fn defences(layout: &Layout, whole: &Ellipsoid) -> [Student; 2] {
    let (mut mean, mut covariance) = (whole.mean.clone(), whole.covariance());
    for (index, guess) in layout.coordinates.iter().enumerate().filter(|(_, guess)| guess.defended) {
        let variance = covariance[(index, index)].max(guess.spread.powi(2));
        covariance.row_mut(index).fill(0.0);
        covariance.column_mut(index).fill(0.0);
        (mean[index], covariance[(index, index)]) = (guess.centre, variance);
    }
    [
        Student::new(Ellipsoid::from_root(DEFENSIVE, whole.mean.clone(), &whole.root * 1.4), 4.0, None),
        Student::new(Ellipsoid::new(DEFENSIVE, mean, covariance), 8.0, None),
    ]
}

/// Weighted least squares, with every coefficient but the last pulled towards zero as if by `ridge` more points.
pub(super) fn regress(
    design: &DMatrix<f64>,
    response: &DMatrix<f64>,
    weights: &DVector<f64>,
    ridge: f64,
) -> DMatrix<f64> {
    let mut normal = weighted_products(design, weights, design);
    (0..design.ncols() - 1).for_each(|i| normal[(i, i)] += ridge);
    let zeros = || DMatrix::zeros(design.ncols(), response.ncols());
    normal.cholesky().map_or_else(zeros, |factor| factor.solve(&weighted_products(design, weights, response)))
}
