//! Where searches start: a few growth rates and shapes, each with the size of stock that fits best.

use super::criterion::Criterion;
use crate::inputs::Key;
use crate::layout::{Layout, Parameter, Slot};
use crate::quantity::Quantity;

/// Where a guess places the growth rate and the shape, in half-widths of their likely ranges.
struct Placing {
    rate: f64,
    shape: f64,
}

/// The middle, the four corners, and a very productive stock, which often has a minimum of its own.
const PLACINGS: [Placing; 6] = [
    Placing { rate: 0.0, shape: 0.0 },
    Placing { rate: 1.0, shape: -1.0 },
    Placing { rate: -1.0, shape: 1.0 },
    Placing { rate: 1.0, shape: 1.0 },
    Placing { rate: -1.0, shape: -1.0 },
    Placing { rate: 2.5, shape: 0.0 },
];

/// Sizes are tried at these powers of this factor: from a 27th of the guess to 80 times it.
const SIZE_FACTOR: f64 = 1.2;
const SIZE_POWERS: std::ops::RangeInclusive<i32> = -18..=24;
/// The possible sizes have at most two edges: the crash, and a bound.
const MOST_EDGES: usize = 2;
/// So many bisections place an edge to a millionth of a power. Sizes are then tried at so many halving distances from it.
const EDGE_BISECTIONS: usize = 20;
const SIZES_BESIDE_EDGE: i32 = 16;
/// A starting catchability keeps this share inside its bounds.
const INSIDE_BOUNDS: f64 = 0.001;

pub(super) struct Start {
    pub objective: f64,
    pub coordinates: Vec<f64>,
}

impl Criterion {
    /// Distinct values of the parameters. The first holds the typical value of each.
    pub fn guesses(&self) -> Vec<Vec<f64>> {
        let mut guesses: Vec<Vec<f64>> = Vec::new();
        for placing in &PLACINGS {
            let values = self.layout().parameters.iter().map(|parameter| placing.value_of(parameter)).collect();
            if !guesses.contains(&values) {
                guesses.push(values);
            }
        }
        guesses
    }

    /// The parameter that makes the stock larger or smaller.
    fn size_slot(&self) -> Option<Slot> {
        let Layout { parameters, observations, .. } = self.layout();
        let candidates = [observations.scale_setting_q(parameters), parameters.scale(), self.searched.first().copied()];
        candidates.into_iter().flatten().find(|slot| self.searched.contains(slot))
    }

    /// The best start among stocks of many sizes, with the other parameters as in `point`.
    ///
    /// A depleted stock's minimum lies in a narrow valley beside the size at which it crashes, which an even grid steps
    /// over. So that edge is found, and sizes are tried at shrinking distances from it.
    pub fn start_at_best_size(&self, point: &[f64]) -> Option<Start> {
        let values = &point[..self.layout().parameters.len()];
        let Some(size) = self.size_slot() else { return self.start_without_errors(values.to_vec()) };
        let start_at = |power: f64| self.start_resized(values, size, SIZE_FACTOR.powf(power));

        let powers: Vec<f64> = SIZE_POWERS.map(f64::from).collect();
        let grid: Vec<Option<Start>> = powers.iter().map(|&power| start_at(power)).collect();

        let mut beside_edges = Vec::new();
        for i in (1..grid.len()).filter(|&i| grid[i - 1].is_some() != grid[i].is_some()).take(MOST_EDGES) {
            // `inwards` points from the impossible side to the possible one.
            let inwards = if grid[i].is_some() { 1.0 } else { -1.0 };
            let mut possible = if grid[i].is_some() { powers[i] } else { powers[i - 1] };
            let mut impossible = possible - inwards;
            for _ in 0..EDGE_BISECTIONS {
                let middle = 0.5 * (impossible + possible);
                if start_at(middle).is_some() {
                    possible = middle;
                } else {
                    impossible = middle;
                }
            }
            let distances = (0..SIZES_BESIDE_EDGE).map(|halvings| 0.5f64.powi(halvings));
            beside_edges.extend(distances.filter_map(|distance| start_at(possible + inwards * distance)));
        }

        grid.into_iter().flatten().chain(beside_edges).min_by(|a, b| a.objective.total_cmp(&b.objective))
    }

    /// Multiplies the size of the stock by a factor. The catchabilities of fleets move against it, to keep their catches.
    fn start_resized(&self, values: &[f64], size: Slot, factor: f64) -> Option<Start> {
        let Layout { parameters, observations, .. } = self.layout();
        let mut values = values.to_vec();
        values[size] *= factor;
        if !parameters[size].support().contains(values[size]) {
            return None;
        }

        for &slot in self.searched.iter().filter(|&&slot| slot != size) {
            let is_of_index = observations.sharing_q(slot).next().is_some();
            if parameters[slot].quantity == Quantity::Catchability && !is_of_index {
                values[slot] /= factor;
            }
        }
        self.start_without_errors(values)
    }

    /// A stock with no process error, whose indices have the right level. `None` if it crashes.
    pub fn start_without_errors(&self, mut values: Vec<f64>) -> Option<Start> {
        let Layout { parameters, observations, .. } = self.layout();
        let path = self.system.path_without_errors(&values);
        for series in &observations.series {
            let Some(q) = series.q.filter(|q| self.searched.contains(q) && Some(*q) != self.size_slot()) else {
                continue;
            };
            let gaps = series.range.clone().map(|i| observations.data[i].seen.value.ln() - path.predicted[i]);
            let best_q = (gaps.sum::<f64>() / series.range.len() as f64).exp();
            let support = parameters[q].support();
            values[q] = best_q.max(support.low * (1.0 + INSIDE_BOUNDS)).min(support.high * (1.0 - INSIDE_BOUNDS));
        }

        let coordinates = self.coordinates(&[values, path.latents].concat());
        let objective = self.objective(&coordinates);
        objective.is_finite().then_some(Start { objective, coordinates })
    }
}

impl Placing {
    fn value_of(&self, parameter: &Parameter) -> f64 {
        let half_widths = match parameter.key() {
            Some(Key::R | Key::Umsy | Key::MsyK | Key::Msy | Key::Resilience | Key::Steepness) => self.rate,
            Some(Key::M | Key::BmsyK) => self.shape,
            _ => return parameter.typical(),
        };
        let likely = parameter.likely();
        let value = parameter.typical() * (likely.high / likely.low).powf(0.5 * half_widths);
        if parameter.support().contains(value) { value } else { parameter.typical() }
    }
}
