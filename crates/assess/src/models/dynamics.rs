//! What a model must say of itself. Samplers, fits, checks and projections know a model only through this.

use shoal_lanes::Number;
use shoal_model::ReferencePoints;
use shoal_sampler::Input;

use super::growth::Growth;
pub(crate) use super::growth::YieldPoint;
use crate::inputs::Specification;
use crate::layout::{Layout, Outputs, Path, Point, Slot};
use crate::operating::Population;
use crate::quantity::{Bounds, Quantity};

/// The first latent log depletion, which Conser's estimator leaves free in place of the initial depletion.
#[derive(Clone, Copy)]
pub(crate) struct FirstState {
    pub initial_depletion: Slot,
    /// Its place among the latent values.
    pub place: usize,
}

/// The time at which status is reported, and the harvest rate then.
#[derive(Clone, Copy)]
pub(crate) struct Current<N> {
    pub node: usize,
    pub harvest_rate: N,
}

/// The dynamics of a stock.
///
/// Methods that are generic over [`Number`] run on plain numbers, vector lanes and derivatives alike. Mark them
/// `#[inline(always)]`, so that vector instructions reach them.
pub(crate) trait Dynamics: Clone + Send + Sync {
    /// What the model keeps of a path beyond [`Path`], and the room in which it works. The default allocates nothing.
    type Detail<N: Number>: Default;

    /// A detail of the right sizes.
    fn detail<N: Number>(&self) -> Self::Detail<N>;

    /// Runs the stock through the years. It fills in K, depletion, harvest rates, latent values with their innovations,
    /// and the predictions. A catch that the stock cannot supply leaves NaN.
    fn evaluate<N: Number>(&self, layout: &Layout, point: Point<N>, path: &mut Path<N>, detail: &mut Self::Detail<N>);

    /// The reference points that hold at a node of the time grid, after [`evaluate`](Self::evaluate).
    fn reference_points<N: Number>(&self, values: &[N], detail: &Self::Detail<N>, node: usize) -> ReferencePoints<N>;

    /// Nodes with the same number have the same reference points, which are then computed once.
    #[inline(always)]
    fn regime(&self, _node: usize) -> usize {
        0
    }

    /// Where K changes with time: `ln K` at a node, less the path's own.
    #[inline(always)]
    fn ln_k_shift<N: Number>(&self, _detail: &Self::Detail<N>, _node: usize) -> Option<N> {
        None
    }

    /// By default, status is that of the biomass at the start of the last year, and of the fishing through it.
    #[inline(always)]
    fn current<N: Number>(&self, _detail: &Self::Detail<N>) -> Option<Current<N>> {
        None
    }

    /// The log density of any priors on what follows from several parameters, scaled to be at most zero.
    #[inline(always)]
    fn ln_parameter_prior<N: Number>(&self, _values: &[N]) -> Option<N> {
        None
    }

    /// Whether [`ln_path_prior`](Self::ln_path_prior) depends on the path.
    fn has_path_prior(&self) -> bool {
        false
    }

    /// The log density of any priors of its own on the path.
    #[inline(always)]
    fn ln_path_prior<N: Number>(&self, _detail: &Self::Detail<N>) -> Option<N> {
        None
    }

    /// Reports the variables that come first in the outputs: K, and the curve's parameters.
    fn describe_parameters<N: Number>(&self, values: &[N], outputs: &mut Outputs<N>);

    /// Reports the model's own variables, then its own trajectories. `msy` is that of the last year.
    fn describe<N: Number>(
        &self,
        values: &[N],
        path: &Path<N>,
        detail: &mut Self::Detail<N>,
        msy: &ReferencePoints<N>,
        outputs: &mut Outputs<N>,
    );

    /// The values that a quantity can take in this model.
    fn bounds(&self, quantity: Quantity) -> Bounds {
        quantity.bounds()
    }

    /// Equilibria from the unfished stock to the crash.
    fn yield_curve(&self, values: &[f64], detail: &Self::Detail<f64>) -> Vec<YieldPoint>;

    /// The stock at the end of the path, for the operating model to carry on.
    fn population(&self, values: &[f64], path: &Path<f64>, detail: &Self::Detail<f64>) -> Population;

    /// The production curve, in a model that has one. K and the reference points then follow from the parameters alone.
    #[inline(always)]
    fn growth(&self) -> Option<&Growth> {
        None
    }

    /// The bootstrap has given the indices other values. A model that holds any summary of them takes it anew.
    fn index_values_changed(&mut self, _spec: &Specification) {}

    fn first_state(&self) -> Option<FirstState> {
        None
    }

    /// In a Markov model, whose last latent group is its states: the most steps that one term of the joint density spans,
    /// from a state to a later one. `None` if any two latent values may share a term.
    fn latent_reach(&self, _layout: &Layout) -> Option<usize> {
        None
    }

    /// Whether it has [`propose_latents`](Self::propose_latents). If not, each latent value is a coordinate of the
    /// sampler, which is right but slower. A model that does must have a [`growth`](Self::growth).
    fn proposes_latents(&self) -> bool {
        false
    }

    /// Whether its proposal wants a hint of every latent value, and draws no catchability. By default the hint holds the log
    /// depletions, and the proposal draws the collapsed catchabilities too.
    fn proposes_from_all_latents(&self) -> bool {
        false
    }

    /// Draws the collapsed catchabilities and the latent values from the deviates of `input`, in that order, given the
    /// other parameters and the path's precisions. It fills in the path as `evaluate` does, and gives the log density of
    /// what it drew, up to a constant.
    #[inline(always)]
    fn propose_latents<N: Number>(
        &self,
        _layout: &Layout,
        _input: Input<N>,
        _values: &mut [N],
        _path: &mut Path<N>,
        _detail: &mut Self::Detail<N>,
    ) -> N {
        N::constant(f64::NAN)
    }
}
