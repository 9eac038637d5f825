//! Profiles of the objective: one parameter is stepped away from its estimate, and the rest are fitted again.
//!
//! The interval is where the negative log likelihood lies less than `z²/2` above its least (Venzon and Moolgavkar 1988).

use shoal_model::likelihood::ln_normal;
use shoal_sampler::Progress;
use shoal_sampler::optimise::Minimum;

use super::criterion::{Criterion, Expanded};
use super::estimate::critical_z;
use super::options::Method;
use crate::layout::Slot;
use crate::score::Score;

/// The steps on each side that make a smooth plot. They reach about five standard errors.
const PLOTTED_STEPS: i32 = 12;
/// A profile that is still below the cut-off goes on for up to so many steps in all, or 40 standard errors.
const MOST_STEPS: i32 = 40;
/// The first step, in standard errors, and how much longer each further one is.
const FIRST_STEP: f64 = 0.2;
const STEP_GROWTH: f64 = 0.1;
/// How often the way to a step that cannot be fitted is halved. The last point lies within 0.4% of a step of the edge.
const HALVINGS: usize = 8;
/// A side ends at this many times the cut-off, where a plot has shown all that matters.
const HIGH_ENOUGH: f64 = 3.0;
/// For that, the cut-off counts as at least that of a 95% interval.
const LEAST_CUT_OFF: f64 = 2.0;

/// The profile of one parameter.
#[derive(Clone, Debug)]
pub struct Profile {
    /// The parameter's name.
    pub name: String,
    /// Rising values of it, and the negative log likelihood at each, less the least.
    pub points: Vec<(f64, f64)>,
    /// For each series, its own part of each point's value, less that part's least. Empty if there is one series.
    pub by_series: Vec<(String, Vec<f64>)>,
    /// The rise at which the interval ends.
    pub cut_off: f64,
    /// Whether the lower and the upper side ended because the other parameters could not be fitted further on.
    pub cut_short: [bool; 2],
}

/// How a profile is to be made.
pub(super) struct Profiler<'a> {
    pub criterion: &'a Criterion,
    /// The parameter that is stepped.
    pub slot: Slot,
    /// The point of the estimates.
    pub best: &'a [f64],
    /// About one standard error of the parameter's coordinate.
    pub spread: f64,
    pub coverage: f64,
    pub progress: &'a dyn Progress,
}

/// One side of a profile, from the estimate outwards.
struct Side {
    points: Vec<(f64, f64)>,
    /// For each point, the negative log likelihood of each series.
    parts: Vec<Vec<f64>>,
    /// The whole point of the last fit, from which the next one starts.
    last_fit: Vec<f64>,
    cut_short: bool,
}

impl Profiler<'_> {
    pub fn profile(&self) -> Profile {
        let (below, above) = rayon::join(|| self.side(-1.0), || self.side(1.0));

        // Both sides start at the estimate, which is kept once.
        let mut points: Vec<(f64, f64)> = below.points.into_iter().skip(1).rev().collect();
        points.extend(above.points);
        let parts: Vec<&Vec<f64>> = below.parts.iter().skip(1).rev().chain(&above.parts).collect();

        let least = points.iter().map(|&(_, nll)| nll).fold(f64::INFINITY, f64::min);
        for (_, nll) in &mut points {
            *nll -= least;
        }
        Profile {
            name: self.criterion.layout().parameters[self.slot].name.clone(),
            points,
            by_series: self.by_series(&parts),
            cut_off: self.cut_off(),
            cut_short: [below.cut_short, above.cut_short],
        }
    }

    fn by_series(&self, parts: &[&Vec<f64>]) -> Vec<(String, Vec<f64>)> {
        let all_series = &self.criterion.layout().observations.series;
        if all_series.len() < 2 {
            return Vec::new();
        }

        let mut by_series = Vec::new();
        for (number, series) in all_series.iter().enumerate() {
            let own = parts.iter().map(|parts| parts[number]);
            let least = own.clone().fold(f64::INFINITY, f64::min);
            by_series.push((series.name.clone(), own.map(|nll| nll - least).collect()));
        }
        by_series
    }

    /// The negative log likelihood of each series, given the fitted path. Under a sum of residuals, the spread of the
    /// errors is held at that of the best fit, so that each part depends on its own series alone.
    fn parts(&self, point: &[f64], fitted: &[f64]) -> Vec<f64> {
        let observations = &self.criterion.layout().observations;
        let count = observations.data.len() as f64;
        let at_best = self.criterion.residuals(&self.criterion.coordinates(self.best));
        let mean_square = at_best.iter().map(|residual| residual * residual).sum::<f64>() / count;
        let mean_size = at_best.iter().map(|residual| residual.abs()).sum::<f64>() / count;

        let nll = |i: usize| {
            let datum = &observations.data[i];
            let residual = datum.y - fitted[i];
            let unweighted = match self.criterion.method {
                Method::Ml | Method::Map => -ln_normal(residual, observations.variance(i, point)),
                Method::LeastSquares => 0.5 * residual * residual / mean_square,
                Method::LeastAbsolute => residual.abs() / mean_size,
            };
            datum.seen.weight * unweighted
        };
        observations.series.iter().map(|series| series.range.clone().map(nll).sum()).collect()
    }

    fn cut_off(&self) -> f64 {
        0.5 * critical_z(self.coverage).powi(2)
    }

    /// Steps down if `sign` is negative, and up if it is positive.
    fn side(&self, sign: f64) -> Side {
        let mut side = Side { points: Vec::new(), parts: Vec::new(), last_fit: self.best.to_vec(), cut_short: false };
        if !self.extend(&mut side, 0.0) {
            return Side { cut_short: true, ..side };
        }
        side.last_fit = self.best.to_vec();

        let mut reached = 0.0;
        for step in 1..=MOST_STEPS {
            let shift = sign * self.spread * FIRST_STEP * f64::from(step) * (1.0 + STEP_GROWTH * f64::from(step));
            if !self.extend(&mut side, shift) {
                if side.rise() <= self.cut_off() {
                    self.approach_edge(&mut side, reached, shift);
                }
                break;
            }
            reached = shift;

            let enough =
                if step < PLOTTED_STEPS { HIGH_ENOUGH * self.cut_off().max(LEAST_CUT_OFF) } else { self.cut_off() };
            if side.rise() > enough {
                break;
            }
        }
        side
    }

    /// Looks for the cut-off between a shift that was fitted and one that was not. Beside a crash or a bound, a
    /// profile can rise from nothing to infinity within one step.
    fn approach_edge(&self, side: &mut Side, mut fitted: f64, mut failed: f64) {
        for _ in 0..HALVINGS {
            let middle = 0.5 * (fitted + failed);
            if !self.extend(side, middle) {
                failed = middle;
            } else if side.rise() > self.cut_off() {
                return;
            } else {
                fitted = middle;
            }
        }
        side.cut_short = self.is_allowed(self.value_at(failed));
    }

    fn value_at(&self, shift: f64) -> f64 {
        let estimate = self.best[self.slot];
        if self.criterion.is_logarithmic(self.slot) { estimate * shift.exp() } else { estimate + shift }
    }

    fn is_allowed(&self, value: f64) -> bool {
        self.criterion.layout().parameters[self.slot].support().contains(value)
    }

    /// Puts the objective on the scale of a negative log likelihood. A sum of residuals is that of normal or Laplace
    /// errors whose spread is fitted too.
    fn to_nll(&self, objective: f64) -> f64 {
        let count = self.criterion.layout().observations.data.len() as f64;
        match self.criterion.method {
            Method::Ml | Method::Map => objective,
            Method::LeastSquares => 0.5 * count * objective.ln(),
            Method::LeastAbsolute => count * objective.ln(),
        }
    }

    /// Adds the point whose coordinate lies `shift` from the estimate's. False if it cannot be fitted.
    fn extend(&self, side: &mut Side, shift: f64) -> bool {
        let value = self.value_at(shift);
        if !self.is_allowed(value) || self.progress.should_stop() {
            return false;
        }
        let mut start = side.last_fit.clone();
        start[self.slot] = value;

        let fixed = self.criterion.fixing(self.slot, value);
        let Some(found) = refit(&fixed, &start) else { return false };
        let Expanded { point, evaluation } = fixed.expand(&found.point);

        // A parameter that is held still has its prior.
        let own_prior = self.criterion.ln_prior_if_used(&point) - fixed.ln_prior_if_used(&point);
        side.points.push((value, self.to_nll(found.value - own_prior)));
        side.parts.push(self.parts(&point, &evaluation.path.fitted));
        side.last_fit = point;
        true
    }
}

/// Fits from a neighbouring point, or failing that from the starts of a whole search.
fn refit(fixed: &Criterion, neighbour: &[f64]) -> Option<Minimum> {
    // The neighbour itself may be a poor start, from which the search slides onto the plateau of an endless stock.
    let mut starts = vec![fixed.coordinates(neighbour)];
    starts.extend(fixed.start_at_best_size(neighbour).map(|start| start.coordinates));

    let nearest = starts.iter().filter_map(|start| fixed.descend(start)).min_by(|a, b| a.value.total_cmp(&b.value));
    match nearest {
        Some(found) if found.converged => Some(found),
        _ => fixed.search().map(|search| search.minimum).filter(|found| found.converged),
    }
}

impl Side {
    /// How far the last point lies above the estimate's.
    fn rise(&self) -> f64 {
        match self.points[..] {
            [(_, at_estimate), .., (_, last)] => last - at_estimate,
            _ => 0.0,
        }
    }
}

impl Profile {
    /// Where the profile crosses the cut-off on its way down and on its way up, if it does.
    pub fn interval(&self) -> (Option<f64>, Option<f64>) {
        let is_above = |(_, nll): (f64, f64)| nll > self.cut_off;
        let down = self.points.windows(2).find(|pair| is_above(pair[0]) && !is_above(pair[1]));
        let up = self.points.windows(2).rfind(|pair| !is_above(pair[0]) && is_above(pair[1]));
        (down.map(|pair| self.crossing(pair[0], pair[1])), up.map(|pair| self.crossing(pair[0], pair[1])))
    }

    /// Near a minimum the root of the rise is a straight line, so it is the root that is interpolated.
    fn crossing(&self, (x0, rise0): (f64, f64), (x1, rise1): (f64, f64)) -> f64 {
        x0 + (x1 - x0) * (self.cut_off.sqrt() - rise0.sqrt()) / (rise1.sqrt() - rise0.sqrt())
    }

    /// `profile_lower` and `profile_upper`, or why a side has no limit.
    pub(super) fn scores(&self) -> [Score; 2] {
        let score = |name, limit: Option<f64>, cut_short: bool| {
            let reason = if cut_short {
                "not known: the other parameters could not be fitted beyond the last point of the profile"
            } else {
                "the profile stays below the cut-off on this side"
            };
            Score::new(name, &self.name, limit.ok_or(reason))
        };
        let (lower, upper) = self.interval();
        [score("profile_lower", lower, self.cut_short[0]), score("profile_upper", upper, self.cut_short[1])]
    }
}
