//! The VPA's sum of squares. Derivatives by all the unknowns are carried along each cohort.

use nalgebra::{DMatrix, DVector};
use shoal_sampler::optimise::{Local, Objective};

use super::SeparableVpa;
use super::unknowns::{Factor, Unknowns};

/// Multiplies the miss of the log terminal F. The catches say so little of it that this holds it to many digits.
const TERMINAL_WEIGHT: f64 = 100.0;

/// A value, and its slope by each unknown.
#[derive(Clone)]
struct Sloped {
    value: f64,
    slopes: DVector<f64>,
}

impl Sloped {
    fn zero(count: usize) -> Self {
        Self { value: 0.0, slopes: DVector::zeros(count) }
    }

    /// The sum of the unknowns at some places.
    fn sum_of(places: impl IntoIterator<Item = usize>, point: &[f64]) -> Self {
        let mut sum = Self::zero(point.len());
        for place in places {
            sum.value += point[place];
            sum.slopes[place] += 1.0;
        }
        sum
    }

    /// The logarithm of the sum of two exponentials.
    fn ln_sum(&self, other: &Self) -> Self {
        let share = 1.0 / (1.0 + (other.value - self.value).exp());
        let value = self.value.max(other.value) - share.max(1.0 - share).ln();
        Self { value, slopes: &self.slopes * share + &other.slopes * (1.0 - share) }
    }
}

pub(super) struct Squares<'a> {
    pub vpa: &'a SeparableVpa,
    pub unknowns: &'a Unknowns,
}

impl Squares<'_> {
    /// The log of one fleet's fishing mortality, unless that is zero.
    fn ln_fishing(&self, fleet: usize, year: usize, age: usize, point: &[f64]) -> Option<Sloped> {
        let period = self.vpa.period_starts.partition_point(|&start| start <= year) - 1;
        match (self.unknowns.levels[fleet][year], self.unknowns.selectivities[fleet][period][age]) {
            (Factor::At(level), Factor::At(selectivity)) => Some(Sloped::sum_of([level, selectivity], point)),
            (Factor::At(level), Factor::One) => Some(Sloped::sum_of([level], point)),
            _ => None,
        }
    }

    /// Fitted less observed log catches, and the miss of the terminal F.
    fn residuals(&self, point: &[f64]) -> Vec<Sloped> {
        let ages = self.vpa.natural_mortality.len();
        let mut ln_numbers: Vec<Sloped> = (0..ages).map(|age| Sloped::sum_of([age], point)).collect();

        let mut residuals = Vec::new();
        for year in 0..self.vpa.catch[0].len() {
            if year > 0 {
                let [oldest, plus_group] = [&ln_numbers[ages - 2], &ln_numbers[ages - 1]];
                ln_numbers[ages - 2] = oldest.ln_sum(plus_group);
                ln_numbers.pop();
                ln_numbers.insert(0, Sloped::sum_of([ages + year - 1], point));
            }
            for (age, ln_alive) in ln_numbers.iter_mut().enumerate() {
                self.fish(year, age, point, ln_alive, &mut residuals);
            }
        }
        residuals
    }

    /// Adds the residuals of one age in one year, and leaves its survivors in `ln_alive`.
    fn fish(&self, year: usize, age: usize, point: &[f64], ln_alive: &mut Sloped, residuals: &mut Vec<Sloped>) {
        let vpa = self.vpa;
        let of_fleets: Vec<_> = (0..vpa.catch.len()).map(|fleet| self.ln_fishing(fleet, year, age, point)).collect();
        let mut fishing = Sloped::zero(point.len());
        for ln_f in of_fleets.iter().flatten() {
            fishing.value += ln_f.value.exp();
            fishing.slopes += &ln_f.slopes * ln_f.value.exp();
        }
        let total = vpa.natural_mortality[age] + fishing.value;

        // Baranov's catch is F times the year's mean numbers, N (1 - exp(-Z)) / Z.
        let ln_mean = ln_alive.value + (-(-total).exp_m1() / total).ln();
        let slopes_of_mean = &ln_alive.slopes + &fishing.slopes * (total.exp_m1().recip() - total.recip());
        for (by_year, ln_f) in vpa.catch.iter().zip(of_fleets) {
            let catch = by_year[year][age];
            if let Some(ln_f) = ln_f.filter(|_| catch > 0.0) {
                let value = ln_f.value + ln_mean - catch.ln();
                residuals.push(Sloped { value, slopes: ln_f.slopes + &slopes_of_mean });
            }
        }

        if year + 1 == vpa.catch[0].len() && age == vpa.flat_from {
            let value = TERMINAL_WEIGHT * (fishing.value / vpa.terminal_f).ln();
            residuals.push(Sloped { value, slopes: &fishing.slopes * (TERMINAL_WEIGHT / fishing.value) });
        }

        ln_alive.value -= total;
        ln_alive.slopes -= fishing.slopes;
    }
}

impl Objective for Squares<'_> {
    fn value(&mut self, point: &[f64]) -> f64 {
        self.residuals(point).iter().map(|residual| residual.value.powi(2)).sum()
    }

    fn local(&mut self, point: &[f64]) -> Local {
        let residuals = self.residuals(point);
        let values = DVector::from_iterator(residuals.len(), residuals.iter().map(|residual| residual.value));
        let jacobian = DMatrix::from_fn(residuals.len(), point.len(), |row, column| residuals[row].slopes[column]);
        Local::least_squares(&values, &jacobian)
    }
}
