//! What an ASPIC file says, whichever version it is.

pub(super) struct Input {
    pub title: String,
    pub model: Model,
    pub bootstrap: Option<Bootstrap>,
    /// The weight of the penalty on a first biomass above K.
    pub initial_penalty: f64,
    pub parameters: Vec<(Estimand, Parameter)>,
    pub seed: u64,
    pub series: Vec<Series>,
    /// The settings that shoal has no counterpart for.
    pub not_carried: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Model {
    pub shape: Shape,
    pub conditioning: Conditioning,
    pub objective: Objective,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Logistic,
    Fox,
    /// Pella and Tomlinson's curve, with its shape estimated.
    Fitted,
    /// The same curve, fitted at each of a grid of shapes.
    Grid,
}

/// Which of the two is taken as exact.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Conditioning {
    Catch,
    Effort,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Objective {
    Squares,
    WeightedSquares,
    AbsoluteValues,
    Likelihood,
    Posterior,
}

impl Objective {
    /// What the extra value at the end of each data row is, if there is one.
    pub fn row_extra(self) -> Option<&'static str> {
        match self {
            Self::WeightedSquares => Some("weight"),
            Self::Likelihood | Self::Posterior => Some("cv"),
            Self::Squares | Self::AbsoluteValues => None,
        }
    }
}

pub(super) struct Bootstrap {
    pub trials: i64,
    pub percent: Option<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Parameter {
    pub guess: f64,
    pub is_estimated: bool,
    pub bounds: Option<Bounds>,
}

#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub low: f64,
    pub high: f64,
}

/// What ASPIC estimates, besides each series' q.
#[derive(Clone, Copy)]
pub(super) enum Estimand {
    Msy,
    K,
    Fmsy,
    /// B1/K.
    InitialDepletion,
    /// Bmsy/K.
    Shape,
}

/// How a series is scaled to the biomass, and how much it counts in the objective.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    pub q: Parameter,
    pub weight: f64,
}

pub(super) struct Series {
    pub title: String,
    pub kind: Kind,
    pub scale: Scale,
    pub rows: Vec<Row>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    EffortAndCatch,
    CpueAndCatch,
    Index(Timing),
    /// An absolute estimate, whose q is 1.
    Biomass(Timing),
}

impl Kind {
    pub fn has_catch(self) -> bool {
        match self {
            Self::EffortAndCatch | Self::CpueAndCatch => true,
            Self::Index(_) | Self::Biomass(_) => false,
        }
    }

    /// A fishery's catch rate is that of the whole year.
    pub fn timing(self) -> Timing {
        match self {
            Self::EffortAndCatch | Self::CpueAndCatch => Timing::Mean,
            Self::Index(timing) | Self::Biomass(timing) => timing,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Timing {
    Start,
    Mean,
    End,
}

/// One year of a series. Of catch, effort and index, any two give the third.
#[derive(Clone, Copy)]
pub(super) struct Row {
    pub year: i64,
    pub catch: Option<f64>,
    pub effort: Option<f64>,
    pub index: Option<f64>,
    /// See [`Objective::row_extra`].
    pub extra: Option<f64>,
}
