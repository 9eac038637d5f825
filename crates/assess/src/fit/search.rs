//! Finds the minimum of a criterion, from several starts.

use rayon::prelude::*;
use shoal_sampler::optimise::{Minimum, Objective, Stopping, minimise};

use super::Method;
use super::criterion::Criterion;
use super::laplace::Marginal;
use crate::spec::Key;
use crate::system::{Parameter, Slot};

/// Where the starts place the growth rate and the shape, in half-widths of their likely ranges.
const STARTS: [(f64, f64); 6] = [(0.0, 0.0), (1.0, -1.0), (-1.0, 1.0), (1.0, 1.0), (-1.0, -1.0), (2.5, 0.0)];

impl Criterion {
    /// The minimum nearest to some coordinates. Its point holds the latent values too.
    pub fn descend(&self, start: &[f64]) -> Option<Minimum> {
        let (bounds, size) = (self.bounds(), self.searched.len());
        if self.integrates() {
            let mut marginal = Marginal::new(self, &start[size..]);
            let stopping = Stopping { tolerance: 1e-10, floor: 1.0, iterations: 200 };
            let found = minimise(&mut marginal, &start[..size], &bounds, stopping)?;
            return Some(Minimum { point: marginal.mode(&found.point)?.coordinates, ..found });
        }
        let stopping = Stopping { tolerance: 1e-13, floor: 1e-3, iterations: 600 };
        let mut found = minimise(&mut &*self, start, &bounds, stopping)?;
        if self.method == Method::LeastAbsolute {
            let mut sharper = self.clone();
            while sharper.smoothing > 1e-6 {
                sharper.smoothing /= 5.0;
                let closer = minimise(&mut &sharper, &found.point, &bounds, Stopping { tolerance: 1e-10, ..stopping })?;
                found = Minimum { iterations: found.iterations + closer.iterations, ..closer };
            }
        }
        Some(found)
    }

    /// The best minimum from all starts, and how many starts reached it.
    pub fn search(&self) -> Option<(Minimum, usize)> {
        let mut points: Vec<Vec<f64>> = Vec::new();
        for point in STARTS.map(|place| self.starting_values(place)) {
            points.extend((!points.contains(&point)).then_some(point));
        }
        let mut starts: Vec<(f64, Vec<f64>)> = points.iter().filter_map(|values| self.best_scale(values)).collect();
        starts.sort_by(|a, b| a.0.total_cmp(&b.0));
        starts.truncate(if self.integrates() { 2 } else { STARTS.len() });
        starts.extend(self.neutral_start(points.swap_remove(0)).filter(|_| !self.integrates()));
        let minima: Vec<Minimum> = starts.par_iter().filter_map(|(_, start)| self.descend(start)).collect();
        let least = minima.iter().map(|minimum| minimum.value).fold(f64::INFINITY, f64::min);
        let best: Vec<Minimum> =
            minima.into_iter().filter(|minimum| minimum.value <= least + 1e-7 * (1e-3 + least.abs())).collect();
        Some((best.iter().find(|minimum| minimum.converged).or(best.first())?.clone(), best.len()))
    }

    fn starting_values(&self, (rate, shape): (f64, f64)) -> Vec<f64> {
        let place = |parameter: &Parameter| {
            let half_widths = match parameter.key {
                Some(Key::R | Key::Umsy | Key::MsyK | Key::Msy | Key::Resilience | Key::Steepness) => rate,
                Some(Key::M | Key::BmsyK) => shape,
                _ => return parameter.typical(),
            };
            let ((low, high), support) = (parameter.likely(), parameter.support());
            let value = parameter.typical() * (high / low).powf(0.5 * half_widths);
            if support.0 < value && value < support.1 { value } else { parameter.typical() }
        };
        self.system.parameters.iter().map(place).collect()
    }

    /// The parameter that makes the stock larger or smaller.
    fn size_slot(&self) -> Option<Slot> {
        let parameters = &self.system.parameters;
        let first_q =
            parameters.slot(Key::VirginIndex).and(self.system.observations.series.first()).and_then(|series| series.q);
        first_q
            .into_iter()
            .chain(parameters.scale())
            .chain(self.searched.first().copied())
            .find(|slot| self.searched.contains(slot))
    }

    /// The best start among stocks of many sizes. Fleets' catchabilities move against the size.
    ///
    /// A depleted stock's minimum lies in a narrow valley beside the size at which it crashes, which an even grid steps
    /// over. So that edge is found, and sizes are tried at shrinking distances from it.
    pub fn best_scale(&self, values: &[f64]) -> Option<(f64, Vec<f64>)> {
        let Some(slot) = self.size_slot() else { return self.neutral_start(values.to_vec()) };
        let (parameters, support) = (&self.system.parameters, self.system.parameters[slot].support());
        let of_index = |q: Slot| self.system.observations.series.iter().any(|series| series.q == Some(q));
        let scaled = |step: f64| {
            let (mut values, factor) = (values[..parameters.len()].to_vec(), 1.2f64.powf(step));
            values[slot] *= factor;
            for q in self.searched.iter().filter(|&&q| q != slot && parameters[q].config_key() == "q" && !of_index(q)) {
                values[*q] /= factor;
            }
            (support.0 < values[slot] && values[slot] < support.1).then(|| self.neutral_start(values)).flatten()
        };
        let grid: Vec<_> = (-18..=24).map(f64::from).map(|step| (step, scaled(step))).collect();
        let beside_edge = |pair: &[(f64, Option<_>)]| {
            let (mut dead, alive) = if pair[0].1.is_some() { (pair[1].0, pair[0].0) } else { (pair[0].0, pair[1].0) };
            let mut edge = alive;
            for _ in 0..20 {
                let middle = 0.5 * (dead + edge);
                *(if scaled(middle).is_some() { &mut edge } else { &mut dead }) = middle;
            }
            (0..16).filter_map(move |halvings| scaled(edge + (alive - dead).signum() * 0.5f64.powi(halvings)))
        };
        let edges: Vec<_> = grid
            .windows(2)
            .filter(|pair| pair[0].1.is_some() != pair[1].1.is_some())
            .take(2)
            .flat_map(beside_edge)
            .collect();
        grid.into_iter().filter_map(|point| point.1).chain(edges).min_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// The objective and the coordinates of a stock with no process error, whose indices have the right level.
    fn neutral_start(&self, mut values: Vec<f64>) -> Option<(f64, Vec<f64>)> {
        let (system, mut path) = (&self.system, self.system.path());
        let neutral = vec![0.0; system.latents.count];
        if neutral.is_empty() {
            system.evaluate(&values, &neutral, &mut path)
        } else {
            system.simulating().evaluate(&values, &neutral, &mut path)
        }
        for series in &system.observations.series {
            if let Some(q) = series.q.filter(|q| self.searched.contains(q) && Some(*q) != self.size_slot()) {
                let gaps =
                    series.range.clone().map(|i| system.observations.data[i].seen.value.ln() - path.predicted[i]);
                let (low, high) = system.parameters[q].support();
                values[q] = (gaps.sum::<f64>() / series.range.len() as f64).exp().max(low * 1.001).min(high * 0.999);
            }
        }
        let coordinates = self.coordinates(&[values, path.latents].concat());
        Some((Objective::value(&mut &*self, &coordinates), coordinates)).filter(|start| start.0.is_finite())
    }
}
