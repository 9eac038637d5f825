//! SPiCT's model (Pedersen and Berg 2017): production in continuous time, with F as a random walk.
//!
//! Each node of a fine time grid has two or three states:
//!
//! ```text
//! x = ln(B / K)               follows the diffusion of `shoal_model::diffusion`
//! y = ln F, less its season   y' ~ N(y, σ_F² h)
//! w = a shift of ln r         w' ~ N((1 - ψ h) w, σ_w² h), if productivity varies
//! ```
//!
//! Catch and effort are observations too: of `Σ h F B` and of `Σ h F / q` over the nodes of their intervals. An index sees
//! its nearest node. The latent values are all the `x`, then all the `y`, then all the `w`.
//!
//! | File | Holds |
//! | --- | --- |
//! | `structure` | Which parameters and series there are, and what is known of each node |
//! | `process` | The transition, at some values of the parameters |
//! | `term` | What each observation sees |
//! | `priors` | The priors that belong to no single parameter |
//! | `smoother` | The mode of the states and the normal distribution around it, at a cost in proportion to the nodes |

mod priors;
mod process;
pub(crate) mod smoother;
mod structure;
mod term;

use shoal_lanes::Number;
use shoal_model::ReferencePoints;
use shoal_sampler::Input;

use super::dynamics::{Current, Dynamics, YieldPoint};
use super::growth::Growth;
use crate::error::Invalid;
use crate::inputs;
use crate::layout::{Density, LatentBlock, LatentKind, Layout, Outputs, Path, Point};
use crate::operating::{Diffusing, Population};
use crate::quantity::Quantity;
pub(crate) use process::{BIOMASS, FISHING, NodeRates, PRODUCTIVITY, Process, State};
use smoother::{Problem, Proposal};
pub(crate) use structure::Structure;
pub(crate) use term::{Seen, Term};

#[derive(Clone)]
pub(crate) struct Spict {
    pub structure: Structure,
    /// The nodes of the layout's grid, with all the observations.
    pub problem: Problem,
    /// One for each kind of state.
    blocks: Vec<LatentBlock>,
}

pub(crate) struct SpictDetail<N> {
    process: Process<N>,
    states: Vec<State<N>>,
    rates: Vec<NodeRates<N>>,
    /// It is made when it is first used, since only samplers need one.
    proposal: Option<Proposal<N>>,
}

impl<N: Number> Default for SpictDetail<N> {
    fn default() -> Self {
        Self { process: Process::empty(), states: Vec::new(), rates: Vec::new(), proposal: None }
    }
}

impl Spict {
    pub fn new(choices: inputs::Spict, layout: &mut Layout) -> Result<Self, Invalid> {
        let structure = Structure::new(choices, layout)?;
        let nodes = layout.grid.steps() + 1;
        let problem = Problem::new(&structure, nodes, Term::all(&structure.choices, structure.effort_q, layout)?);

        let kinds = [LatentKind::Biomass, LatentKind::FishingMortality, LatentKind::Productivity];
        let add = |kind| layout.latents.add(kind, nodes, Density::Standard { weight: 1.0 });
        let blocks = kinds.into_iter().take(structure.kinds_of_state()).map(add).collect();
        Ok(Self { structure, problem, blocks })
    }

    /// The latent values of some states, in the order of a point.
    pub fn latents<N: Number>(&self, states: &[State<N>]) -> Vec<N> {
        (0..self.blocks.len()).flat_map(|kind| states.iter().map(move |state| state[kind])).collect()
    }

    /// Runs through the nodes with the process of `detail`. `state_of` gives each state from its kind, its node, and its
    /// mean and standard deviation given the node before.
    #[inline(always)]
    fn run<N: Number>(
        &self,
        values: &[N],
        path: &mut Path<N>,
        detail: &mut SpictDetail<N>,
        state_of: impl Fn(usize, usize, N, N) -> N,
    ) {
        let SpictDetail { process, states, rates, .. } = detail;
        let mut mean = process.first_mean;
        for (node, facts) in self.problem.nodes.iter().enumerate() {
            let noise = process.noise(node);
            for (kind, block) in self.blocks.iter().enumerate() {
                let state = state_of(kind, node, mean[kind], noise.sd[kind]);
                path.record_latent(block.place(node), state, (state - mean[kind]) * noise.per_sd[kind]);
                states[node][kind] = state;
            }

            rates[node] = process.rates(facts, &states[node]);
            mean = process.expected(&states[node], &rates[node]);
            path.ln_depletion[node] = states[node][BIOMASS];
            if let Some(harvest) = path.harvest.get_mut(node) {
                *harvest = rates[node].f;
            }
        }

        path.ln_k = process.ln_k;
        path.ln_jacobian = -process.ln_sds(self.problem.nodes.len());
        for term in &self.problem.terms {
            path.predicted[term.observation] = term.predict(process, values, states, rates).ln_value;
        }
    }
}

impl Dynamics for Spict {
    type Detail<N: Number> = SpictDetail<N>;

    fn detail<N: Number>(&self) -> SpictDetail<N> {
        let nodes = self.problem.nodes.len();
        SpictDetail {
            states: vec![[N::constant(0.0); 3]; nodes],
            rates: vec![NodeRates::zero(); nodes],
            ..SpictDetail::default()
        }
    }

    #[inline(always)]
    fn evaluate<N: Number>(&self, layout: &Layout, point: Point<N>, path: &mut Path<N>, detail: &mut SpictDetail<N>) {
        N::outlined(
            #[inline(always)]
            || {
                detail.process.update(&self.structure, point.values);
                self.run(
                    point.values,
                    path,
                    detail,
                    #[inline(always)]
                    |kind, node, mean, sd| layout.latents.state(self.blocks[kind], node, point.latents, mean, sd),
                );
            },
        );
    }

    #[inline(always)]
    fn reference_points<N: Number>(&self, _: &[N], detail: &SpictDetail<N>, node: usize) -> ReferencePoints<N> {
        detail.process.reference_points(self.problem.nodes[node].regime, detail.rates[node].r)
    }

    #[inline(always)]
    fn regime(&self, node: usize) -> usize {
        if self.structure.productivity_varies() { node } else { self.problem.nodes[node].regime }
    }

    #[inline(always)]
    fn current<N: Number>(&self, detail: &SpictDetail<N>) -> Option<Current<N>> {
        let node = self.structure.current_node;
        Some(Current { node, harvest_rate: detail.process.seasonless_f(&detail.states[node]) })
    }

    #[inline(always)]
    fn ln_parameter_prior<N: Number>(&self, values: &[N]) -> Option<N> {
        Some(priors::ln_kernel(&self.structure, values))
    }

    fn has_path_prior(&self) -> bool {
        !self.problem.status_priors.is_empty()
    }

    #[inline(always)]
    fn ln_path_prior<N: Number>(&self, detail: &SpictDetail<N>) -> Option<N> {
        let mut sum = N::constant(0.0);
        for prior in &self.problem.status_priors {
            let residual = prior.residual(&detail.process, &self.problem.nodes, &detail.states);
            sum -= residual.square() * (0.5 * prior.precision);
        }
        Some(sum)
    }

    #[inline(always)]
    fn describe_parameters<N: Number>(&self, values: &[N], outputs: &mut Outputs<N>) {
        self.structure.growth.describe_parameters(values, outputs);
    }

    #[inline(always)]
    fn describe<N: Number>(
        &self,
        _: &[N],
        path: &Path<N>,
        detail: &mut SpictDetail<N>,
        msy: &ReferencePoints<N>,
        outputs: &mut Outputs<N>,
    ) {
        let ln_biomass = path.ln_depletion[self.structure.current_node] + path.ln_k;
        outputs.variable(Quantity::CatchAtUmsy, msy.umsy * ln_biomass.exp());
        if self.structure.productivity_varies() || !self.structure.earlier_r.is_empty() {
            let grid = self.structure.grid;
            for offset in 0..=grid.years() {
                outputs.yearly(Quantity::R, offset, detail.rates[grid.start_of(offset)].r);
            }
        }
    }

    /// That of the current productivity, with no correction for noise.
    fn yield_curve(&self, values: &[f64], detail: &SpictDetail<f64>) -> Vec<YieldPoint> {
        let growth = &self.structure.growth;
        let change =
            detail.rates[self.structure.current_node].r / growth.resolve(values).production.curve.growth_rate();
        growth
            .yield_curve(values)
            .into_iter()
            .map(|point| YieldPoint { catch: point.catch * change, ..point })
            .collect()
    }

    fn population(&self, _: &[f64], path: &Path<f64>, detail: &SpictDetail<f64>) -> Population {
        let grid = self.structure.grid;
        let start = grid.start_of(grid.years());
        let state = detail.states[start];

        // An index after the last catch has shaped the next few steps, so they keep their own noise.
        let noise_into = |node: usize| {
            let of_kind = |kind: usize| self.blocks.get(kind).map_or(0.0, |block| path.innovations[block.place(node)]);
            std::array::from_fn(of_kind)
        };
        let known_noise = (start + 1..=grid.steps()).map(noise_into).collect();
        let parameters = detail.process.future(&self.structure, start);
        Population::Diffusing(Diffusing::new(parameters, state[FISHING], state[PRODUCTIVITY], known_noise))
    }

    #[inline(always)]
    fn growth(&self) -> Option<&Growth> {
        Some(&self.structure.growth)
    }

    fn proposes_latents(&self) -> bool {
        true
    }

    fn proposes_from_all_latents(&self) -> bool {
        true
    }

    #[inline(always)]
    fn propose_latents<N: Number>(
        &self,
        _: &Layout,
        input: Input<N>,
        values: &mut [N],
        path: &mut Path<N>,
        detail: &mut SpictDetail<N>,
    ) -> N {
        N::outlined(
            #[inline(always)]
            || {
                detail.process.update(&self.structure, values);
                let mut proposal = detail.proposal.take().unwrap_or_else(|| Proposal::new(&self.problem));
                let ln_density = proposal.draw(&self.problem, &detail.process, values, input);
                self.run(
                    values,
                    path,
                    detail,
                    #[inline(always)]
                    |kind, node, _, _| proposal.drawn[node][kind],
                );
                detail.proposal = Some(proposal);
                ln_density + path.ln_jacobian
            },
        )
    }
}
