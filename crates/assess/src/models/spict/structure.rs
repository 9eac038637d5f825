//! Which parameters and series a SPiCT assessment has, and what is known of each node of its grid.

use std::sync::Arc;

use shoal_model::Step;
use shoal_model::diffusion::{SEASON_COEFFICIENTS, season_basis};

use crate::error::Invalid;
use crate::inputs::{self, IntervalSeries, Key, Observation, Prior, SAME_TIME, Shared, Timing};
use crate::layout::{Layout, Series, Slot, TimeGrid};
use crate::models::growth::Growth;
use crate::quantity::{Bounds, Quantity};

/// Where the error of a log catch, F itself, and a coefficient of the seasons usually lie.
const USUAL_CATCH_SD: Bounds = Bounds::new(0.04, 0.3);
const USUAL_F: Bounds = Bounds::new(0.05, 0.8);
const USUAL_SEASON: Bounds = Bounds::new(-1.0, 1.0);

/// A covariate is followed for so many years after the catch, which is further than any projection may go.
const COVARIATE_YEARS: usize = 1000;

#[derive(Clone)]
pub(crate) struct Structure {
    pub choices: inputs::Spict,
    pub grid: TimeGrid,
    /// The curve of the last regime, and K.
    pub growth: Growth,
    /// The growth rate of each regime before the last.
    pub earlier_r: Vec<Slot>,
    pub process_sd: Slot,
    pub f_sd: Slot,
    pub catch_sd: Slot,
    /// Each distinct error of an index.
    pub index_sds: Vec<Slot>,
    pub effort_q: Option<Slot>,
    pub seasons: Option<Seasons>,
    pub covariate_effect: Option<Slot>,
    /// The covariate's change after the last year of catch, at each node for as long as it is known.
    pub later_covariate: Arc<[f64]>,
    pub productivity: Option<Productivity>,
    /// The node at which status is reported.
    pub current_node: usize,
}

#[derive(Clone)]
pub(crate) struct Seasons {
    pub coefficients: [Slot; SEASON_COEFFICIENTS],
    /// For each step of the year, what each coefficient adds to `ln F`.
    pub basis: Vec<[f64; SEASON_COEFFICIENTS]>,
    /// For each step of the year, its share of the nodes over which the mean season is taken.
    pub shares: Vec<f64>,
}

/// The parameters of productivity that varies at random.
#[derive(Clone, Copy)]
pub(crate) struct Productivity {
    pub sd: Slot,
    pub reversion: Slot,
}

/// What is known of a node beforehand.
#[derive(Clone, Copy)]
pub(crate) struct NodeFacts {
    /// The step of the year in which it lies.
    pub phase: usize,
    pub regime: usize,
    pub covariate: f64,
    /// The change that management makes to `ln F` on the way into this node.
    pub ln_f_change: f64,
}

impl Structure {
    /// Refines the layout's grid, and adds the catch and the effort to its observations.
    pub(super) fn new(choices: inputs::Spict, layout: &mut Layout) -> Result<Self, Invalid> {
        let index_times = || layout.spec.indices.iter().flat_map(|index| &index.observations).map(Observation::time);
        let first_time = choices.starts().chain(index_times()).fold(f64::INFINITY, f64::min);
        let last_index = index_times().fold(f64::NEG_INFINITY, f64::max);
        let last_end = choices.intervals().map(|value| value.end()).fold(f64::NEG_INFINITY, f64::max);

        let step = (choices.steps_per_year as f64).recip();
        let origin = first_time - (choices.spin_up / step).round() * step;
        let grid = layout.grid.refined(choices.steps_per_year, origin, last_index.max(last_end));
        layout.refine_grid(grid);

        let growth = Growth::new(choices.curve, Step::Continuous, layout)?;
        if let (Some(m), Some(_)) = (layout.parameters.slot(Key::M), choices.priors.shape_gamma) {
            layout.parameters[m].confine(Bounds::new(1.0, f64::INFINITY));
        }
        let mut index_sds: Vec<Slot> = layout.index_series().iter().filter_map(|series| series.sd).collect();
        index_sds.sort_unstable();
        index_sds.dedup();

        let own = |prior| Shared { group: usize::MAX, prior };
        let catch_sd =
            layout.parameters.share(Quantity::CatchSd, &choices.catch.name, own(choices.catch_sd), USUAL_CATCH_SD);
        add_series(&choices.catch, catch_sd, layout);
        let mut effort_q = None;
        if let Some(effort) = &choices.effort {
            add_series(effort, layout.parameters.required(Key::EffortSd)?, layout);
            let per_year =
                effort.values.iter().map(|seen| seen.value / seen.length).sum::<f64>() / effort.values.len() as f64;
            let usual = USUAL_F.times(per_year.recip());
            effort_q =
                Some(layout.parameters.share(Quantity::Catchability, &effort.name, own(choices.effort_q), usual));
        }
        if layout.observations.series.iter().any(|series| series.is_robust) {
            layout.observations.allow_outliers(&layout.parameters)?;
        }

        let parameters = &layout.parameters;
        let covariate_effect =
            if choices.covariate.is_empty() { None } else { Some(parameters.required(Key::CovariateEffect)?) };
        let productivity = match parameters.slot(Key::ProductivitySd) {
            Some(sd) => Some(Productivity { sd, reversion: parameters.required(Key::ProductivityReversion)? }),
            None => None,
        };
        // SPiCT's grid runs on for a year of management after the year of the last data.
        let nodes_of_a_fit = grid.nearest_node((last_index.max(last_end) - SAME_TIME).ceil() + 1.0) + 1;
        Ok(Self {
            grid,
            growth,
            process_sd: parameters.required(Key::ProcessSd)?,
            f_sd: parameters.required(Key::FSd)?,
            earlier_r: add_earlier_regimes(&choices.regimes, layout)?,
            catch_sd,
            index_sds,
            effort_q,
            seasons: choices.has_seasons().then(|| Seasons::new(nodes_of_a_fit, layout)),
            covariate_effect,
            later_covariate: later_covariate(&choices, grid),
            productivity,
            current_node: grid.node_at_or_before(last_index.max(last_end - step)),
            choices,
        })
    }

    #[inline(always)]
    pub fn kinds_of_state(&self) -> usize {
        2 + usize::from(self.productivity.is_some())
    }

    /// Whether r changes within a regime.
    #[inline(always)]
    pub fn productivity_varies(&self) -> bool {
        self.productivity.is_some() || self.covariate_effect.is_some()
    }

    /// Of any node, past the end of the grid too.
    pub fn facts(&self, node: usize) -> NodeFacts {
        let time = self.grid.time_of(node);
        NodeFacts {
            phase: phase_of(self.grid, node),
            regime: self.choices.regimes.iter().filter(|&&start| start <= time + SAME_TIME).count(),
            covariate: covariate_at(&self.choices, time),
            ln_f_change: 0.0,
        }
    }
}

fn covariate_at(choices: &inputs::Spict, time: f64) -> f64 {
    let known = &choices.covariate;
    let later = known.partition_point(|point| point.time <= time);
    match (later.checked_sub(1).map(|earlier| known[earlier]), known.get(later)) {
        (Some(before), Some(after)) => {
            before.value + (after.value - before.value) * (time - before.time) / (after.time - before.time)
        }
        (Some(last), None) => last.value,
        (None, Some(first)) => first.value,
        (None, None) => 0.0,
    }
}

fn later_covariate(choices: &inputs::Spict, grid: TimeGrid) -> Arc<[f64]> {
    let first = grid.start_of(grid.years());
    let last = choices.covariate.last().map_or(0, |known| grid.nearest_node(known.time));
    let at = |node| covariate_at(choices, grid.time_of(node));
    let furthest = grid.start_of(grid.years() + COVARIATE_YEARS);
    if last > first { (first..=last.min(furthest)).map(|node| at(node) - at(first)).collect() } else { Arc::new([]) }
}

fn phase_of(grid: TimeGrid, node: usize) -> usize {
    let fraction = (grid.time_of(node) + SAME_TIME).rem_euclid(1.0);
    (fraction * grid.steps_per_year() as f64) as usize % grid.steps_per_year()
}

/// For plots and tables, a value stands at the middle of its interval.
fn add_series(series: &IntervalSeries, sd: Slot, layout: &mut Layout) {
    let mut observations = Vec::new();
    for seen in &series.values {
        let middle = seen.start + 0.5 * seen.length;
        let is_calendar_year = seen.length == 1.0 && seen.start.fract() == 0.0;
        let timing = if is_calendar_year { Timing::Mean } else { Timing::At(middle.rem_euclid(1.0)) };
        observations.push(Observation {
            sd_factor: seen.sd_factor,
            ..Observation::new(middle.floor() as i32, timing, seen.value)
        });
    }
    let added = Series { is_robust: series.is_robust, ..Series::of_dynamics(&series.name, Some(sd)) };
    layout.observations.add(added, &observations, layout.grid);
}

/// Each has the prior of the last regime's r.
fn add_earlier_regimes(later_starts: &[f64], layout: &mut Layout) -> Result<Vec<Slot>, Invalid> {
    let mut slots = Vec::new();
    for (group, end) in later_starts.iter().enumerate() {
        let last = layout.parameters[layout.parameters.required(Key::R)?].clone();
        let shared = Shared { group, prior: last.prior };
        slots.push(layout.parameters.share(Quantity::R, &format!("before {end}"), shared, last.usual));
    }
    Ok(slots)
}

impl Seasons {
    /// The mean season is taken over so many nodes from the first.
    fn new(nodes: usize, layout: &mut Layout) -> Self {
        let grid = layout.grid;
        let add = |group: usize| {
            let quarter = (group + 1).to_string();
            layout.parameters.share(Quantity::Season, &quarter, Shared { group, prior: Prior::Flat }, USUAL_SEASON)
        };

        let mut shares = vec![0.0; grid.steps_per_year()];
        for node in 0..nodes {
            shares[phase_of(grid, node)] += (nodes as f64).recip();
        }
        Self {
            coefficients: std::array::from_fn(add),
            basis: (0..grid.steps_per_year()).map(|phase| season_basis(phase as f64 * grid.step_length())).collect(),
            shares,
        }
    }
}
