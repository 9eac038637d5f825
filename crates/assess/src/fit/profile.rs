//! Profiles of the objective: one parameter is stepped away from its estimate, and the rest are fitted again.

use shoal_sampler::statistics::normal_quantile;

use super::criterion::Criterion;
use crate::system::Slot;

/// The steps on each side of the estimate.
const STEPS: i32 = 12;

/// The profile of one parameter.
#[derive(Clone, Debug)]
pub struct Profile {
    /// The parameter's name.
    pub name: String,
    /// Rising values of it, and the negative log likelihood at each, less the least.
    pub points: Vec<(f64, f64)>,
    /// The rise at which the interval ends.
    pub cut_off: f64,
}

impl Profile {
    /// `spread` is about a standard error of the parameter's logarithm. `to_nll` puts the objective on the scale of a
    /// negative log likelihood.
    pub(super) fn new(
        criterion: &Criterion,
        slot: Slot,
        best: &[f64],
        (spread, coverage): (f64, f64),
        to_nll: impl Fn(f64) -> f64 + Sync,
    ) -> Self {
        let (parameter, estimate) = (&criterion.system.parameters[slot], best[slot]);
        let cut_off = 0.5 * normal_quantile(0.5 + 0.5 * coverage).powi(2);
        let side = |sign: f64| {
            let (mut points, mut start) = (Vec::new(), best.to_vec());
            for step in i32::from(sign < 0.0)..=STEPS {
                let shift = sign * spread * 0.2 * f64::from(step) * (1.0 + 0.1 * f64::from(step));
                start[slot] = if criterion.is_logarithmic(slot) { estimate * shift.exp() } else { estimate + shift };
                let (low, high) = parameter.support();
                let fixed = criterion.fixing(slot, start[slot]);
                // The last point may be a poor start, from which the search slides onto the plateau of an endless stock.
                let starts = || {
                    [Some(fixed.coordinates(&start)), fixed.best_scale(&start).map(|start| start.1)]
                        .into_iter()
                        .flatten()
                };
                let best =
                    || starts().filter_map(|start| fixed.descend(&start)).min_by(|a, b| a.value.total_cmp(&b.value));
                let Some(found) =
                    (low < start[slot] && start[slot] < high).then(best).flatten().filter(|found| found.converged)
                else {
                    break;
                };
                start = fixed.expand(&found.point).0;
                // A parameter that is held still has its prior.
                let own_prior = criterion.ln_prior_if_used(&start) - fixed.ln_prior_if_used(&start);
                points.push((start[slot], to_nll(found.value - own_prior)));
                if points[points.len() - 1].1 > points[0].1 + 3.0 * cut_off.max(2.0) {
                    break;
                }
            }
            points
        };
        let (mut points, above) = rayon::join(|| side(-1.0), || side(1.0));
        points.reverse();
        points.extend(above);
        let least = points.iter().map(|point| point.1).fold(f64::INFINITY, f64::min);
        points.iter_mut().for_each(|point| point.1 -= least);
        Self { name: parameter.name.clone(), points, cut_off }
    }

    /// Where the profile crosses the cut-off on its way down and on its way up, if it does.
    pub fn interval(&self) -> (Option<f64>, Option<f64>) {
        let crossing = |down: bool| {
            self.points
                .windows(2)
                .filter(move |pair| (pair[0].1 > self.cut_off) == down && (pair[1].1 > self.cut_off) != down)
                .map(|pair| {
                    let [(x0, y0), (x1, y1)] = [pair[0], pair[1]].map(|(x, y)| (x, y.sqrt()));
                    x0 + (x1 - x0) * (self.cut_off.sqrt() - y0) / (y1 - y0)
                })
        };
        (crossing(true).next(), crossing(false).next_back())
    }
}
