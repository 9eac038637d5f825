//! The weighted points from which a proposal is learnt.

use std::borrow::Cow;
use std::ops::Range;

use nalgebra::{DMatrix, DVector};

use crate::mixture::{Ellipsoid, WeightedPoints};

/// Weighted rows, each of which holds a point's coordinates and then its hinted values. Rows may be borrowed, since
/// most samples are read once, straight from warm-up's pool.
#[derive(Clone, Default)]
pub(crate) struct WeightedSample<'a> {
    rows: Vec<Row<'a>>,
}

#[derive(Clone)]
struct Row<'a> {
    values: Cow<'a, [f64]>,
    weight: f64,
}

impl<'a> WeightedSample<'a> {
    pub fn push(&mut self, values: impl Into<Cow<'a, [f64]>>, weight: f64) {
        self.rows.push(Row { values: values.into(), weight });
    }

    pub fn append(&mut self, other: Self) {
        self.rows.extend(other.rows);
    }

    pub fn retain(&mut self, keep: impl Fn(&[f64]) -> bool) {
        self.rows.retain(|row| keep(&row.values));
    }

    pub fn scale_weights(&mut self, factor: f64) {
        for row in &mut self.rows {
            row.weight *= factor;
        }
    }

    /// The same rows, with their weights multiplied by a factor.
    pub fn scaled(&self, factor: f64) -> WeightedSample<'_> {
        let mut scaled = WeightedSample::default();
        for row in &self.rows {
            scaled.push(&*row.values, row.weight * factor);
        }
        scaled
    }

    /// A copy that can outlast the pool.
    pub fn into_owned(self) -> WeightedSample<'static> {
        let mut owned = WeightedSample::default();
        for row in self.rows {
            owned.push(row.values.into_owned(), row.weight);
        }
        owned
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    pub fn total_weight(&self) -> f64 {
        self.rows.iter().map(|row| row.weight).sum()
    }

    /// The weighted mean of each of the first `dimension` values.
    pub fn mean(&self, dimension: usize) -> Vec<f64> {
        let total_weight = self.total_weight();
        let weighted_sum = |column: usize| self.rows.iter().map(|row| row.values[column] * row.weight).sum::<f64>();
        (0..dimension).map(|column| weighted_sum(column) / total_weight).collect()
    }

    /// The normal distribution that fits those values best.
    pub fn whole(&self, dimension: usize) -> Ellipsoid {
        WeightedPoints::new(self.columns(0..dimension), self.weights()).whole
    }

    pub(super) fn weights(&self) -> DVector<f64> {
        DVector::from_iterator(self.rows.len(), self.rows.iter().map(|row| row.weight))
    }

    /// Some of the values, as a matrix with one row for each point.
    pub(super) fn columns(&self, columns: Range<usize>) -> DMatrix<f64> {
        let mut by_column = Vec::with_capacity(self.rows.len() * columns.len());
        for column in columns.clone() {
            by_column.extend(self.rows.iter().map(|row| row.values[column]));
        }
        DMatrix::from_vec(self.rows.len(), columns.len(), by_column)
    }
}
