//! Symmetric matrices that are zero beyond some distance from the diagonal. A width of one less than the size is dense.

use shoal_lanes::Number;

/// Only the lower triangle is kept.
#[derive(Clone)]
pub(super) struct Band {
    size: usize,
    /// How many entries stand to the left of the diagonal.
    width: usize,
    /// Row after row, each ending on the diagonal. The first rows start with places that are not used.
    entries: Vec<f64>,
}

impl Band {
    pub fn zeros(size: usize, width: usize) -> Self {
        Self { size, width, entries: vec![0.0; size * (width + 1)] }
    }

    /// The first column of a row that lies within the band.
    pub fn first_column(&self, row: usize) -> usize {
        row.saturating_sub(self.width)
    }

    fn place(&self, row: usize, column: usize) -> usize {
        let lower = row.max(column);
        (lower + 1) * self.width + row.min(column)
    }

    /// Either triangle may be named, but only within the band.
    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.entries[self.place(row, column)]
    }

    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        let place = self.place(row, column);
        self.entries[place] = value;
    }

    /// Some columns of a row, on or to the left of the diagonal.
    fn part_of_row(&self, row: usize, columns: std::ops::Range<usize>) -> &[f64] {
        &self.entries[self.place(row, columns.start)..][..columns.len()]
    }

    /// Cholesky's `L Lᵀ`, after each diagonal entry has grown by `damping` times its size. `None` unless that matrix is
    /// positive definite.
    pub fn factor(&self, damping: f64) -> Option<Factor> {
        let mut root = self.clone();
        for row in 0..self.size {
            let first = self.first_column(row);
            for column in first..=row {
                let known = f64::dot(root.part_of_row(row, first..column), root.part_of_row(column, first..column));
                let entry = self.get(row, column);
                let value = if column < row {
                    (entry - known) / root.get(column, column)
                } else {
                    let pivot = (entry + damping * entry.abs() - known).sqrt();
                    if !pivot.is_normal() {
                        return None;
                    }
                    pivot
                };
                root.set(row, column, value);
            }
        }
        Some(Factor(root))
    }
}

/// The `L` of a [`Band`].
#[derive(Clone)]
pub(super) struct Factor(Band);

impl Factor {
    /// Of the matrix itself, not of `L`.
    pub fn ln_determinant(&self) -> f64 {
        let Self(root) = self;
        (0..root.size).map(|row| 2.0 * root.get(row, row).ln()).sum()
    }

    /// Multiplies the values by the inverse of the matrix.
    pub fn solve(&self, values: &mut [f64]) {
        let Self(root) = self;
        for row in 0..root.size {
            let earlier = root.first_column(row)..row;
            let known = f64::dot(root.part_of_row(row, earlier.clone()), &values[earlier]);
            values[row] = (values[row] - known) / root.get(row, row);
        }
        for row in (0..root.size).rev() {
            values[row] /= root.get(row, row);
            for column in root.first_column(row)..row {
                values[column] -= root.get(row, column) * values[row];
            }
        }
    }

    /// The entries of the inverse that lie within the band, which need no others (Takahashi, Fagan and Chin 1973).
    pub fn inverse_in_band(&self) -> Band {
        let Self(root) = self;
        let mut inverse = Band::zeros(root.size, root.width);
        for column in (0..root.size).rev() {
            let pivot = root.get(column, column);
            let later = column + 1..root.size.min(column + root.width + 1);
            for row in (column..later.end).rev() {
                let known: f64 = later.clone().map(|k| inverse.get(row, k) * root.get(k, column)).sum();
                let own = if row == column { pivot.recip() } else { 0.0 };
                inverse.set(row, column, (own - known) / pivot);
            }
        }
        inverse
    }
}

#[test]
fn a_band_agrees_with_dense_algebra() {
    use nalgebra::{DMatrix, DVector};

    let size = 9;
    for width in [0, 1, 3, 8] {
        let entry = |i: usize, j: usize| match i.abs_diff(j) {
            0 => 9.0 + i as f64,
            distance if distance <= width => ((i * j + i + j) as f64).sin(),
            _ => 0.0,
        };
        let dense = DMatrix::from_fn(size, size, entry).cholesky().unwrap();
        let in_band: Vec<(usize, usize)> =
            (0..size).flat_map(|i| (i.saturating_sub(width)..=i).map(move |j| (i, j))).collect();
        let mut band = Band::zeros(size, width);
        for &(i, j) in &in_band {
            band.set(i, j, entry(i, j));
        }

        let factor = band.factor(0.0).unwrap();

        assert!((factor.ln_determinant() - dense.ln_determinant()).abs() < 1e-12);
        let values = DVector::from_fn(size, |i, _| (i as f64).cos());
        let mut solved = values.clone();
        factor.solve(solved.as_mut_slice());
        assert!((solved - dense.solve(&values)).amax() < 1e-14);
        for &(i, j) in &in_band {
            assert!((factor.inverse_in_band().get(i, j) - dense.inverse()[(i, j)]).abs() < 1e-14);
        }
        band.set(4, 4, -1.0);
        assert!(band.factor(0.0).is_none());
    }
}
