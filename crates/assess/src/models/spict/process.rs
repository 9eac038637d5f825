//! The way from one node to the next, at some values of the parameters.

use std::sync::Arc;

use shoal_lanes::Number;
use shoal_model::ReferencePoints;
use shoal_model::diffusion::Diffusion;

use super::structure::{NodeFacts, Structure};
use crate::operating::DiffusingParameters;

/// The states of one node, at these places. The last stays zero unless productivity varies at random.
pub(crate) type State<N> = [N; 3];
pub(crate) const BIOMASS: usize = 0;
pub(crate) const FISHING: usize = 1;
pub(crate) const PRODUCTIVITY: usize = 2;

/// The spread of each state, given the node before.
#[derive(Clone, Copy)]
pub(crate) struct Noise<N> {
    pub sd: State<N>,
    pub per_sd: State<N>,
}

/// What a node's states amount to. Rates are per year.
#[derive(Clone, Copy)]
pub(crate) struct NodeRates<N> {
    pub r: N,
    /// `g(P) / P`.
    pub growth: N,
    /// With its season.
    pub f: N,
    /// `F P`: the catch, as a share of K.
    pub catch: N,
}

#[derive(Clone)]
pub(crate) struct Process<N> {
    pub diffusion: Diffusion<N>,
    pub ln_k: N,
    pub kinds_of_state: usize,
    pub first_mean: State<N>,
    first_noise: Noise<N>,
    step_noise: Noise<N>,
    /// `1 - ψ h`.
    pub productivity_kept: N,
    r_of_regime: Vec<N>,
    /// `None` if r is the same throughout a regime.
    covariate_effect: Option<N>,
    /// What each step of the year adds to `ln F`; empty with no seasons. And the mean of its exponential.
    season: Vec<N>,
    mean_season: N,
    has_stochastic_points: bool,
}

impl<N: Number> NodeRates<N> {
    pub fn zero() -> Self {
        let zero = N::constant(0.0);
        Self { r: zero, growth: zero, f: zero, catch: zero }
    }
}

impl<N: Number> Noise<N> {
    #[inline(always)]
    fn new(sd: State<N>) -> Self {
        Self { sd, per_sd: [sd[BIOMASS].recip(), sd[FISHING].recip(), sd[PRODUCTIVITY].recip()] }
    }
}

impl<N: Number> Process<N> {
    /// Of no use until it is [updated](Self::update).
    pub fn empty() -> Self {
        let one = N::constant(1.0);
        let noise = Noise { sd: [one; 3], per_sd: [one; 3] };
        Self {
            diffusion: Diffusion::new(one, one, 1.0),
            ln_k: one,
            kinds_of_state: 0,
            first_mean: [one; 3],
            first_noise: noise,
            step_noise: noise,
            productivity_kept: one,
            r_of_regime: Vec::new(),
            covariate_effect: None,
            season: Vec::new(),
            mean_season: one,
            has_stochastic_points: false,
        }
    }

    #[inline(always)]
    pub fn new(structure: &Structure, values: &[N]) -> Self {
        let mut process = Self::empty();
        process.update(structure, values);
        process
    }

    /// Takes other values of the parameters, with no allocation after the first time.
    #[inline(always)]
    pub fn update(&mut self, structure: &Structure, values: &[N]) {
        N::outlined(
            #[inline(always)]
            || {
                let stock = structure.growth.resolve(values);
                let curve = stock.production.curve;
                let shape = curve.shape().unwrap_or(N::constant(f64::NAN));
                self.diffusion = Diffusion::new(shape, values[structure.process_sd], structure.grid.step_length());
                self.ln_k = stock.k.ln();
                self.kinds_of_state = structure.kinds_of_state();
                self.has_stochastic_points = structure.choices.has_stochastic_points;

                self.r_of_regime.clear();
                for &r in &structure.earlier_r {
                    self.r_of_regime.push(values[r]);
                }
                self.r_of_regime.push(curve.growth_rate());
                self.covariate_effect = match structure.covariate_effect {
                    Some(effect) => Some(values[effect]),
                    None => structure.productivity.map(|_| N::constant(0.0)),
                };

                self.update_noise(structure, values);
                self.update_seasons(structure, values);
            },
        );
    }

    #[inline(always)]
    fn update_noise(&mut self, structure: &Structure, values: &[N]) {
        let step = self.diffusion.step;
        let priors = &structure.choices.priors;
        let mut productivity_sd = N::constant(1.0);
        let mut stationary_sd = N::constant(1.0);
        if let Some(productivity) = structure.productivity {
            let reversion = values[productivity.reversion];
            productivity_sd = values[productivity.sd];
            stationary_sd = productivity_sd / (reversion * 2.0).sqrt();
            self.productivity_kept = -reversion * step + 1.0;
        }

        let ln_median = |median: f64| N::constant(median.ln());
        self.first_mean =
            [ln_median(priors.initial_depletion.median), ln_median(priors.initial_f.median), ln_median(1.0)];
        self.first_noise = Noise::new([
            N::constant(priors.initial_depletion.sdlog),
            N::constant(priors.initial_f.sdlog),
            stationary_sd,
        ]);
        let root = step.sqrt();
        self.step_noise =
            Noise::new([self.diffusion.process_sd * root, values[structure.f_sd] * root, productivity_sd * root]);
    }

    #[inline(always)]
    fn update_seasons(&mut self, structure: &Structure, values: &[N]) {
        let Some(seasons) = &structure.seasons else { return };
        let [first, second, third] = seasons.coefficients;
        let coefficients = [values[first], values[second], values[third]];

        self.season.clear();
        self.mean_season = N::constant(0.0);
        for (basis, &share) in seasons.basis.iter().zip(&seasons.shares) {
            let season = N::dot(basis, &coefficients);
            self.season.push(season);
            self.mean_season += season.exp() * share;
        }
    }

    #[inline(always)]
    pub fn noise(&self, node: usize) -> &Noise<N> {
        if node == 0 { &self.first_noise } else { &self.step_noise }
    }

    /// The sum of the log standard deviations of all states in so many nodes.
    #[inline(always)]
    pub fn ln_sds(&self, nodes: usize) -> N {
        let mut sum = N::constant(0.0);
        for kind in 0..self.kinds_of_state {
            sum += self.first_noise.sd[kind].ln() + self.step_noise.sd[kind].ln() * (nodes - 1) as f64;
        }
        sum
    }

    /// What the season adds to `ln F` at a node.
    #[inline(always)]
    pub fn season(&self, facts: &NodeFacts) -> N {
        self.season.get(facts.phase).copied().unwrap_or(N::constant(0.0))
    }

    #[inline(always)]
    pub fn rates(&self, facts: &NodeFacts, state: &State<N>) -> NodeRates<N> {
        let mut r = self.r_of_regime[facts.regime];
        if let Some(effect) = self.covariate_effect {
            r = r * (effect * facts.covariate + state[PRODUCTIVITY]).exp();
        }
        let f = (state[FISHING] + self.season(facts)).exp();
        NodeRates { r, growth: self.diffusion.growth(r, state[BIOMASS]), f, catch: f * state[BIOMASS].exp() }
    }

    /// The mean of the next node's states, before any change by management.
    #[inline(always)]
    pub fn expected(&self, state: &State<N>, rates: &NodeRates<N>) -> State<N> {
        [
            self.diffusion.expected(state[BIOMASS], rates.growth, rates.f),
            state[FISHING],
            state[PRODUCTIVITY] * self.productivity_kept,
        ]
    }

    /// F as it would be if it were level through the year.
    #[inline(always)]
    pub fn seasonless_f(&self, state: &State<N>) -> N {
        state[FISHING].exp() * self.mean_season
    }

    /// Fmsy and MSY are those of the growth rate `r` of the moment, and Bmsy is that of the regime.
    #[inline(always)]
    pub fn reference_points(&self, regime: usize, r: N) -> ReferencePoints<N> {
        if !self.has_stochastic_points {
            return self.diffusion.deterministic_points(r);
        }
        ReferencePoints { bmsy_k: self.points_of_regime(regime).bmsy_k, ..self.diffusion.stochastic_points(r) }
    }

    /// With no covariate and no random change of productivity.
    #[inline(always)]
    pub fn points_of_regime(&self, regime: usize) -> ReferencePoints<N> {
        let r = self.r_of_regime[regime];
        if self.has_stochastic_points {
            self.diffusion.stochastic_points(r)
        } else {
            self.diffusion.deterministic_points(r)
        }
    }
}

impl Process<f64> {
    /// What the operating model needs to go on from the node at which the last year of catch ends.
    pub(super) fn future(&self, structure: &Structure, node: usize) -> Arc<DiffusingParameters> {
        let facts = structure.facts(node);
        let steps = structure.grid.steps_per_year();
        let season_of = |step: usize| self.season(&NodeFacts { phase: (facts.phase + step) % steps, ..facts }).exp();
        Arc::new(DiffusingParameters {
            diffusion: self.diffusion,
            r: self.rates(&facts, &[0.0; 3]).r,
            covariate_changes: Arc::clone(&structure.later_covariate),
            covariate_effect: self.covariate_effect.unwrap_or(0.0),
            season: (0..steps).map(season_of).collect(),
            mean_season: self.mean_season,
            f_step_sd: self.step_noise.sd[FISHING],
            productivity_step_sd: if structure.productivity.is_some() { self.step_noise.sd[PRODUCTIVITY] } else { 0.0 },
            productivity_kept: self.productivity_kept,
            has_stochastic_points: self.has_stochastic_points,
        })
    }
}
