//! Matrices of probabilities. One that is too wide for a page is continued below, with the names of its rows.

use std::ops::Range;

use super::table::MOST_UNBROKEN_LINES;

/// The columns of percentages that fit across A4.
const MOST_COLUMNS: usize = 15;

/// Probabilities as shaded percentages, such as a Kobe II strategy matrix. Darker is likelier.
#[derive(Clone, Debug)]
#[must_use]
pub struct Matrix {
    pub(super) caption: String,
    pub(super) corner: String,
    pub(super) columns: Vec<String>,
    pub(super) rows: Vec<Row>,
}

#[derive(Clone, Debug)]
pub(super) struct Row {
    pub name: String,
    shares: Vec<f64>,
}

impl Row {
    /// NaN beyond the end of a short row.
    pub fn share(&self, column: usize) -> f64 {
        self.shares.get(column).copied().unwrap_or(f64::NAN)
    }
}

impl Matrix {
    /// A matrix with no rows yet. `corner` heads the rows' names.
    pub fn new(
        caption: impl Into<String>,
        corner: impl Into<String>,
        columns: impl IntoIterator<Item = impl ToString>,
    ) -> Self {
        let columns = columns.into_iter().map(|column| column.to_string()).collect();
        Self { caption: caption.into(), corner: corner.into(), columns, rows: Vec::new() }
    }

    /// Adds a named row of shares from 0 to 1.
    pub fn row(mut self, name: impl Into<String>, shares: &[f64]) -> Self {
        self.rows.push(Row { name: name.into(), shares: shares.to_vec() });
        self
    }

    /// Whether it should be kept on one printed page.
    pub(super) fn is_short(&self) -> bool {
        self.rows.len() <= MOST_UNBROKEN_LINES
    }

    /// The columns of each part: as few parts as fit across the page, and of nearly equal widths.
    pub(super) fn parts(&self) -> Vec<Range<usize>> {
        let columns = self.columns.len();
        if columns == 0 {
            return Vec::new();
        }

        let width = columns.div_ceil(columns.div_ceil(MOST_COLUMNS));
        (0..columns).step_by(width).map(|first| first..columns.min(first + width)).collect()
    }
}

/// The least percentage that has a share's shade. There is none below 50%, and then a step every ten points.
pub(super) fn shade(share: f64) -> u8 {
    // Rounded as the percentage that is shown, so that the two agree.
    let percentage = (100.0 * share).round_ties_even() as u8;
    match percentage {
        0..50 => 0,
        50..60 => 50,
        60..70 => 60,
        70..80 => 70,
        80..90 => 80,
        90.. => 90,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shades_agree_with_the_percentage_shown() {
        assert_eq!([0.494, 0.496, 0.75, 1.0, f64::NAN].map(shade), [0, 50, 70, 90, 0]);
    }

    #[test]
    fn a_wide_matrix_is_cut_into_even_parts() {
        let parts = |columns| Matrix::new("", "", 0..columns).parts();

        assert_eq!(parts(16), [0..8, 8..16]);
        assert_eq!(parts(31), [0..11, 11..22, 22..31]);
        assert_eq!([parts(0).len(), parts(15).len()], [0, 1]);
    }
}
