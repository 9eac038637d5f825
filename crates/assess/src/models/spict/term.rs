//! What each observation sees of the nodes.

use std::ops::Range;

use shoal_lanes::Number;

use super::process::{BIOMASS, NodeRates, Process, State};
use crate::error::Invalid;
use crate::inputs::{self, IntervalSeries, Observation};
use crate::layout::{Layout, OutlierSlots, Slot};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Seen {
    /// Biomass at one node, times a catchability.
    Index { q: Slot },
    /// `Σ h F B`.
    Catch,
    /// `Σ h F`, over a catchability.
    Effort { q: Slot },
}

/// One observation.
#[derive(Clone, Debug)]
pub(crate) struct Term {
    /// Its place among the layout's observations.
    pub observation: usize,
    pub seen: Seen,
    pub nodes: Range<usize>,
    /// When its interval starts and ends, in decimal years. For an index, both are its time.
    pub start: f64,
    pub end: f64,
    pub ln_value: f64,
    /// Its known variance, its factor and its weight.
    pub error: Observation,
    pub sd: Slot,
    pub outliers: Option<OutlierSlots>,
}

pub(crate) struct Prediction<N> {
    /// But for the catchability of an index.
    pub ln_value: N,
    /// The sum of the rates over its nodes; 1 for an index.
    pub sum: N,
}

impl Term {
    /// In the order of the layout's observations: the indices, the catch, then the effort.
    pub(super) fn all(choices: &inputs::Spict, effort_q: Option<Slot>, layout: &Layout) -> Result<Vec<Self>, Invalid> {
        let observations = &layout.observations;
        let indices = layout.index_series().len();
        let mut terms = Vec::new();
        for (number, series) in observations.series.iter().enumerate() {
            let Some(sd) = series.sd else { continue };
            let (seen, intervals): (_, Option<&IntervalSeries>) = match (series.q, effort_q) {
                (Some(q), _) => (Seen::Index { q }, None),
                (None, Some(q)) if number > indices => (Seen::Effort { q }, choices.effort.as_ref()),
                (None, _) => (Seen::Catch, Some(&choices.catch)),
            };

            for (n, observation) in series.range.clone().enumerate() {
                let datum = &observations.data[observation];
                let interval = intervals.map(|intervals| intervals.values[n]);
                let start = interval.map_or(datum.seen.time(), |interval| interval.start);
                let end = interval.map_or(start, |interval| interval.end());
                let nodes = match interval {
                    Some(_) => layout.grid.nodes_of_interval(start, end),
                    None => layout.grid.nearest_node(start)..layout.grid.nearest_node(start) + 1,
                };
                if nodes.is_empty() {
                    let problem = format!("the interval of {} from {start} holds no step of the model", series.name);
                    return Err(Invalid::new(
                        "model.steps_per_year",
                        problem,
                        "raise it, or sum the shortest intervals",
                    ));
                }

                let outliers = observations.outliers.filter(|_| series.is_robust);
                terms.push(Self {
                    observation,
                    seen,
                    nodes,
                    start,
                    end,
                    ln_value: datum.y,
                    error: datum.seen,
                    sd,
                    outliers,
                });
            }
        }
        Ok(terms)
    }

    #[inline(always)]
    pub fn predict<N: Number>(
        &self,
        process: &Process<N>,
        values: &[N],
        states: &[State<N>],
        rates: &[NodeRates<N>],
    ) -> Prediction<N> {
        let step = process.diffusion.step;
        let mut sum = N::constant(0.0);
        match self.seen {
            Seen::Index { .. } => {
                Prediction { ln_value: process.ln_k + states[self.nodes.start][BIOMASS], sum: sum + 1.0 }
            }
            Seen::Catch => {
                for node in self.nodes.clone() {
                    sum += rates[node].catch;
                }
                Prediction { ln_value: (sum * step).ln() + process.ln_k, sum }
            }
            Seen::Effort { q } => {
                for node in self.nodes.clone() {
                    sum += rates[node].f;
                }
                Prediction { ln_value: (sum * step / values[q]).ln(), sum }
            }
        }
    }
}
