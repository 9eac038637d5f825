//! Some nodes, and the observations and priors that bear on them.

use std::ops::Range;

use shoal_lanes::Number;

use crate::inputs::Status;
use crate::models::spict::process::{BIOMASS, FISHING, Process, State};
use crate::models::spict::structure::{NodeFacts, Structure};
use crate::models::spict::term::{Seen, Term};

/// A blind guess has the stock at this depletion throughout, with the F that takes each catch from it.
const GUESSED_DEPLETION: f64 = 0.6;
/// That F is kept in this range, since a guess of K may be far out.
const GUESSED_F: [f64; 2] = [1e-7, 3.0];

#[derive(Clone)]
pub(crate) struct Problem {
    pub nodes: Vec<NodeFacts>,
    /// In order of their last nodes.
    pub terms: Vec<Term>,
    pub status_priors: Vec<StatusTerm>,
    /// For each node, the observations that are under way.
    pub(super) links: Vec<Links>,
    /// Whether `ξ` needs its last two places: for productivity, or for the running effort.
    pub(super) is_wide: bool,
}

/// How one node takes part in the observations.
#[derive(Clone, Default)]
pub(super) struct Links {
    /// The terms whose last node this is.
    pub ending: Range<usize>,
    /// The catch and the effort that hold this node and go on past it.
    pub catch: Option<usize>,
    pub effort: Option<usize>,
}

/// A normal prior on the logarithm of a ratio, at one node.
#[derive(Clone)]
pub(crate) struct StatusTerm {
    pub node: usize,
    pub precision: f64,
    status: Status,
    ln_median: f64,
}

impl Problem {
    /// Every term must end within so many nodes. A prior on a later status is left out.
    pub fn new(structure: &Structure, nodes: usize, mut terms: Vec<Term>) -> Self {
        terms.sort_by_key(|term| term.nodes.end);
        let mut links = vec![Links::default(); nodes];
        for (number, term) in terms.iter().enumerate() {
            let ending = &mut links[term.nodes.end - 1].ending;
            *ending = if ending.start == ending.end { number..number + 1 } else { ending.start..number + 1 };
            for links in &mut links[term.nodes.start..term.nodes.end - 1] {
                match term.seen {
                    Seen::Catch => links.catch = Some(number),
                    Seen::Effort { .. } => links.effort = Some(number),
                    Seen::Index { .. } => {}
                }
            }
        }

        let status_priors = structure.choices.priors.status.iter().map(|prior| StatusTerm {
            node: structure.grid.nearest_node(prior.time),
            precision: prior.prior.sdlog.powi(-2),
            status: prior.status,
            ln_median: prior.prior.median.ln(),
        });
        Self {
            nodes: (0..nodes).map(|node| structure.facts(node)).collect(),
            status_priors: status_priors.filter(|prior| prior.node < nodes).collect(),
            is_wide: structure.productivity.is_some() || links.iter().any(|links| links.effort.is_some()),
            terms,
            links,
        }
    }

    /// A path from which Gauss-Newton steps find the mode.
    #[inline(always)]
    pub fn guess<N: Number>(&self, process: &Process<N>, states: &mut [State<N>]) {
        let [least_f, largest_f] = GUESSED_F;
        let ln_f_of = |term: &Term| {
            let ln_yearly_catch = term.ln_value - (term.end - term.start).ln();
            ln_yearly_catch - GUESSED_DEPLETION.ln()
        };

        // Each catch sets the nodes up to its end, and the last one those after it too.
        let mut catches = self.terms.iter().filter(|term| term.seen == Seen::Catch).peekable();
        let mut ln_f_at_unit_k = 0.0;
        for (node, state) in states.iter_mut().enumerate() {
            while catches.next_if(|term| term.nodes.end <= node).is_some() {}
            ln_f_at_unit_k = catches.peek().map_or(ln_f_at_unit_k, |term| ln_f_of(term));
            let ln_f = (-process.ln_k + ln_f_at_unit_k).within(least_f.ln(), largest_f.ln());
            *state = [N::constant(GUESSED_DEPLETION.ln()), ln_f - process.season(&self.nodes[node]), N::constant(0.0)];
        }
    }
}

impl StatusTerm {
    /// The kind of state that it speaks of.
    #[inline(always)]
    pub fn kind(&self) -> usize {
        if self.status == Status::Harvest { FISHING } else { BIOMASS }
    }

    /// The log of the ratio, less that of the prior's median.
    #[inline(always)]
    pub fn residual<N: Number>(&self, process: &Process<N>, nodes: &[NodeFacts], states: &[State<N>]) -> N {
        let points = process.points_of_regime(nodes[self.node].regime);
        let reference = match self.status {
            Status::Depletion => N::constant(1.0),
            Status::Biomass => points.bmsy_k,
            Status::Harvest => points.umsy,
        };
        states[self.node][self.kind()] - reference.ln() - self.ln_median
    }
}
