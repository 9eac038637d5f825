//! What every model makes of a point.

use shoal_lanes::Number;

/// The two parts of a point.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a, N> {
    /// Each parameter's value, by its slot.
    pub values: &'a [N],
    pub latents: &'a [N],
}

/// The course of the stock over the time grid, and what the observations see of it.
pub(crate) struct Path<N> {
    /// The K that depletion and the reference points refer to.
    pub ln_k: N,
    /// At each node.
    pub ln_depletion: Vec<N>,
    /// In each step, as a rate per year.
    pub harvest: Vec<N>,
    /// The mean depletion in each step, in the production models.
    pub mean: Vec<N>,
    /// The latent values that the path used.
    pub latents: Vec<N>,
    /// How far each latent value lies from what was expected of it.
    pub innovations: Vec<N>,
    /// The log Jacobian of any rescaling of those innovations, which their density does not know of.
    pub ln_jacobian: N,
    /// The logarithm of what each observation sees, but for its index's `q`.
    pub predicted: Vec<N>,
    /// Each expected observation, on the scale of its error.
    pub fitted: Vec<N>,
    /// Each observation's weight over its variance.
    pub precisions: Vec<N>,
}

pub(crate) fn zeros<N: Number>(count: usize) -> Vec<N> {
    vec![N::constant(0.0); count]
}

impl<N: Number> Path<N> {
    pub(super) fn new(steps: usize, latents: usize, observations: usize) -> Self {
        Self {
            ln_k: N::constant(0.0),
            ln_depletion: zeros(steps + 1),
            harvest: zeros(steps),
            mean: zeros(steps),
            latents: zeros(latents),
            innovations: zeros(latents),
            ln_jacobian: N::constant(0.0),
            predicted: zeros(observations),
            fitted: zeros(observations),
            precisions: zeros(observations),
        }
    }

    /// Notes a latent value that the path used, at its place among all of them.
    #[inline(always)]
    pub fn record_latent(&mut self, place: usize, value: N, innovation: N) {
        self.latents[place] = value;
        self.innovations[place] = innovation;
    }

    #[inline(always)]
    fn ln_final_depletion(&self) -> N {
        self.ln_depletion[self.harvest.len()]
    }

    /// Zero, or NaN if the stock crashed. Added to a density, it rules out a crash after the last observation too.
    #[inline(always)]
    pub fn survival_guard(&self) -> N {
        N::lift(self.ln_final_depletion().plain() * 0.0)
    }
}
