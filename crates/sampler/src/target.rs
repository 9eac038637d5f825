//! What a sampler needs to know of a density.

use shoal_lanes::Number;

/// A rough guess at where one coordinate lies before any data are seen. It affects speed, never the answer.
#[derive(Clone, Copy, Debug)]
pub struct Coordinate {
    /// The middle of the guess.
    pub centre: f64,
    /// Its standard deviation.
    pub spread: f64,
    /// Whether some proposals keep following this guess after warm-up, to find what warm-up missed.
    pub defended: bool,
}

/// A coordinate that may lie on a thin, curved ridge over a few others.
#[derive(Clone, Debug)]
pub struct Ridge {
    /// The coordinate that the others nearly determine.
    pub follower: usize,
    /// The coordinates that determine it. Only the first four are used.
    pub leaders: Vec<usize>,
}

/// The sizes and the rough geometry of a [`Target`].
#[derive(Clone, Debug)]
pub struct Layout {
    /// The coordinates, each of which ranges over the whole real line.
    pub coordinates: Vec<Coordinate>,
    /// How many standard normal deviates an evaluation takes.
    pub deviates: usize,
    /// How many values make up a draw. The target chooses what they are, and writes them into its *record*.
    pub record: usize,
    /// Which of those values the target would like to have predicted, as [`Input::hint`].
    pub hinted: std::ops::Range<usize>,
    /// The latent values of the record that the last deviates make, if the target can also take them as they are;
    /// see [`Input::direct`].
    pub latent: std::ops::Range<usize>,
    /// A ridge for the proposal to straighten.
    pub ridge: Option<Ridge>,
}

impl Layout {
    /// A plain density, whose draws are its coordinates.
    pub fn new(coordinates: Vec<Coordinate>) -> Self {
        Self { record: coordinates.len(), coordinates, deviates: 0, hinted: 0..0, latent: 0..0, ridge: None }
    }

    /// The number of coordinates.
    pub(crate) fn dimension(&self) -> usize {
        self.coordinates.len()
    }
}

/// Which of a [`Target`]'s coordinates are latent values. It affects speed, never the answer.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Hierarchy {
    /// So many of the last coordinates are nearly normal given the others.
    pub latents: usize,
    /// The other coordinates that set the spread of those, or of the errors that they could explain away.
    pub spreads: Vec<usize>,
}

/// Where a [`Target`] is evaluated.
#[derive(Clone, Copy)]
pub struct Input<'a, N> {
    /// The coordinates.
    pub point: &'a [N],
    /// Standard normal deviates, from which the target draws its latent values.
    pub deviates: &'a [N],
    /// The hinted values, as warm-up predicts them from the coordinates. `None` before anything is learnt.
    pub hint: Option<&'a [N]>,
    /// Whether the hint may be poor, so that the target should spend time on improving it.
    pub careful: bool,
    /// Whether the last deviates are the [latent values](Layout::latent) themselves, so that the target draws nothing
    /// for them. NUTS does better so where no normal distribution is near to them.
    pub direct: bool,
}

/// A density `p(θ, z)`, known up to a constant, that draws its own latent values `z` from some `q(z | θ)`.
///
/// The sampler chooses the coordinates `θ` and some standard normal deviates, and the target turns those deviates into
/// `z`. The weight corrects for `q`, so a poor `q` costs speed and leaves the draws exact.
pub trait Target: Sync {
    /// Buffers that are made once and lent to every evaluation.
    type Scratch<N: Number>;

    /// How many values go in and come out, and where the coordinates may lie.
    fn layout(&self) -> Layout;

    /// Other first guesses from which warm-up should look for modes, given the mean of what it has found.
    fn other_guesses(&self, _found: &[f64]) -> Vec<Vec<Coordinate>> {
        Vec::new()
    }

    /// By default, no coordinate is a latent value.
    fn hierarchy(&self) -> Hierarchy {
        Hierarchy::default()
    }

    /// Draws of a like target, from which warm-up should start. Each holds the coordinates, and then the hinted values.
    fn points_nearby(&self) -> Vec<Vec<f64>> {
        Vec::new()
    }

    /// Makes the buffers, once for each piece of work that may run on a thread of its own.
    fn scratch<N: Number>(&self) -> Self::Scratch<N>;

    /// `ln p(θ, z) - ln q(z | θ)`, with the draw written into `record`. With no latent values it is the log density.
    ///
    /// Minus infinity or NaN marks an impossible point, which is not an error. For vector instructions to reach it,
    /// mark it `#[inline(always)]`.
    fn ln_weight<N: Number>(&self, input: Input<N>, record: &mut [N], scratch: &mut Self::Scratch<N>) -> N;
}
