//! What a production curve must say of itself.

use shoal_lanes::Number;

use crate::flow::Flow;

/// How a curve is known to users.
#[derive(Clone, Copy, Debug)]
pub(super) struct Description {
    /// Its word under `model.curve`, and in saved models.
    pub word: &'static str,
    /// Its name in reports.
    pub name: &'static str,
    /// The keys of its parameters under `[priors]`, in the order that [`Equation::new`] takes them.
    pub parameters: &'static [&'static str],
    pub family: Family,
}

/// Whether a curve is one of Pella and Tomlinson's, whose `r` and `m` may also be given as reference points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    /// It is theirs with this shape `m`. Its one parameter is `r`.
    FixedShape(f64),
    /// It is theirs with any shape. Its parameters are `r` and `m`.
    FreeShape,
    /// It is not theirs, and each of its parameters is given as it is.
    Other,
}

/// The top of a curve.
#[derive(Clone, Copy, Debug)]
pub struct Peak<N> {
    /// The depletion at which production is greatest.
    pub depletion: N,
    /// `g(P) / P` there.
    pub rate: N,
}

/// A production curve `g(P)` with values for its parameters. Mark each method `#[inline(always)]`, so that vector
/// instructions reach it.
pub(super) trait Equation<N: Number> {
    const DESCRIPTION: Description;

    /// From the values of [`Description::parameters`].
    fn new(values: &[N]) -> Self;

    /// Production per unit of biomass, `g(P) / P`. Both `P` and its logarithm are at hand.
    fn per_capita(&self, depletion: N, ln_depletion: N) -> N;

    /// The growth rate that is reported as `r`. It also sets the length of integration steps, so it must be about how
    /// fast the stock returns to balance.
    fn growth_rate(&self) -> N;

    fn peak(&self) -> Peak<N>;

    /// A year of `dP/dt = g(P) - F P`, if that has a closed form. Without one, it is integrated in steps.
    #[inline(always)]
    fn flow(&self, _ln_depletion: N, _f: N) -> Option<Flow<N>> {
        None
    }
}
