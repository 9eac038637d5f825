//! The joint normal distribution of the levels, in information form: its log density is `hᵀ l - lᵀ Λ l / 2`.

use shoal_lanes::Number;

use crate::layout::{Layout, zeros};

/// Rounding can leave a level with no precision, or less than none. It then gets this much.
const LEAST_PRECISION: f64 = 1e-6;

pub(super) struct Levels<N> {
    /// `Λ` by rows, of which only the lower triangle is used. [`solve`](Self::solve) overwrites it with factors.
    pub precision: Vec<N>,
    /// `h`, which [`solve`](Self::solve) overwrites with the levels themselves.
    pub information: Vec<N>,
    /// For each series, the number of its level if its catchability is collapsed.
    pub of_series: Vec<Option<usize>>,
}

impl<N: Number> Levels<N> {
    pub fn new(layout: &Layout) -> Self {
        let collapsed = &layout.observations.collapsed;
        let number_of = |q| collapsed.iter().position(|collapsed| Some(collapsed.q) == q);
        Self {
            precision: zeros(collapsed.len() * collapsed.len()),
            information: zeros(collapsed.len()),
            of_series: layout.observations.series.iter().map(|series| number_of(series.q)).collect(),
        }
    }

    #[inline(always)]
    pub fn count(&self) -> usize {
        self.information.len()
    }

    /// Forgets the data. What is left is the slope of each log prior in `ln q`. The weight holds the whole prior.
    #[inline(always)]
    pub fn reset(&mut self, layout: &Layout) {
        self.precision.fill(N::constant(0.0));
        for (information, collapsed) in self.information.iter_mut().zip(&layout.observations.collapsed) {
            *information = N::constant(collapsed.prior_slope);
        }
    }

    /// Adds an observation `y ~ N(level + …, 1 / precision)`.
    #[inline(always)]
    pub fn observe(&mut self, level: usize, precision: N, y: N) {
        let count = self.count();
        self.precision[level * count + level] += precision;
        self.information[level] += precision * y;
    }

    /// Integrates out a variable `z` that enters the log density as `-z × Σ coupling × level`. With every level at
    /// zero, `z` has the given mean and variance.
    #[inline(always)]
    pub fn integrate_out(&mut self, couplings: &[N], mean: N, variance: N) {
        let count = self.count();
        for (i, row) in self.precision.chunks_exact_mut(count.max(1)).enumerate() {
            let factor = -variance * couplings[i];
            for (entry, &other) in row.iter_mut().zip(&couplings[..=i]) {
                *entry = factor.times_plus(other, *entry);
            }
            self.information[i] -= couplings[i] * mean;
        }
    }

    /// Once they are solved: takes the levels' terms into the information of a variable that is coupled to them.
    #[inline(always)]
    pub fn take_from(&self, information: &mut N, couplings: &[N]) {
        for (&coupling, &level) in couplings.iter().zip(&self.information) {
            *information -= coupling * level;
        }
    }

    /// Draws the levels from standard normal deviates, or with none takes their mean, by factoring `Λ = L D Lᵀ`. With
    /// deviates it gives `ln det Λ / 2`.
    #[inline(always)]
    pub fn solve(&mut self, deviates: Option<&[N]>) -> N {
        let count = self.count();
        let matrix = &mut self.precision;
        let levels = &mut self.information;

        // Eliminate each level from those after it, then divide by its pivot.
        let mut ln_determinant = N::constant(0.0);
        for k in 0..count {
            let pivot = matrix[k * count + k].larger(N::constant(LEAST_PRECISION));
            let variance = pivot.recip();
            // From the last row up, since each row reads column `k` of the rows above before it is overwritten.
            for i in (k + 1..count).rev() {
                let multiple = matrix[i * count + k] * variance;
                for j in k + 1..=i {
                    let share = multiple * matrix[j * count + k];
                    matrix[i * count + j] -= share;
                }
                matrix[i * count + k] = multiple;
                let share = multiple * levels[k];
                levels[i] -= share;
            }

            levels[k] = levels[k] * variance;
            if let Some(deviates) = deviates {
                levels[k] += deviates[k] * variance.sqrt();
                ln_determinant += pivot.ln();
            }
        }

        // Substitute back, from the last level to the first.
        for k in (0..count).rev() {
            for i in k + 1..count {
                let share = matrix[i * count + k] * levels[i];
                levels[k] -= share;
            }
        }
        ln_determinant * 0.5
    }
}
