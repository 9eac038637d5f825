//! The parameters that give K.

use shoal_lanes::Number;
use shoal_model::Production;

use crate::error::Invalid;
use crate::inputs::{Key, Prior, Specification};
use crate::layout::{Layout, Slot};

#[derive(Clone, Copy)]
pub(super) enum Scale {
    K(Slot),
    /// K is MSY over the curve's MSY / K.
    Msy(Slot),
    /// K is the first index of the unfished stock, over its catchability.
    VirginIndex {
        virgin_index: Slot,
        q: Slot,
    },
    /// The virgin index is that of the Shepherd curve which passes through the means of the data.
    JointMean {
        q: Slot,
        resilience: Slot,
        natural_mortality: Slot,
        means: DataMeans,
    },
}

/// The mean of the first index, and the means of its change and of the catch over pairs of years that follow each other.
#[derive(Clone, Copy)]
pub(super) struct DataMeans {
    index: f64,
    change: f64,
    catch: f64,
}

impl Scale {
    pub fn new(layout: &Layout) -> Result<Self, Invalid> {
        let parameters = &layout.parameters;
        if let Some(k) = parameters.slot(Key::K) {
            return Ok(Self::K(k));
        }
        let Some(virgin_index) = parameters.slot(Key::VirginIndex) else {
            let missing = || Invalid::new(Key::K.dotted(), "nothing sets the size of the stock", "give `K` or `msy`");
            return parameters.slot(Key::Msy).map(Self::Msy).ok_or_else(missing);
        };

        let Some(q) = layout.observations.scale_setting_q(parameters) else {
            return Err(Invalid::new(Key::VirginIndex.dotted(), "there is no index", "add an `[index]`, or give `K`"));
        };
        if parameters[virgin_index].prior != Prior::JointMean {
            return Ok(Self::VirginIndex { virgin_index, q });
        }

        let means = DataMeans::of(&layout.spec);
        if means.change.is_nan() {
            return Err(Invalid::new(
                Key::VirginIndex.dotted(),
                "the joint mean needs index values in years that follow each other",
                "give the virgin index as a number",
            ));
        }
        let resilience = parameters.required(Key::Resilience)?;
        let natural_mortality = parameters.required(Key::NaturalMortality)?;
        Ok(Self::JointMean { q, resilience, natural_mortality, means })
    }

    pub fn index_values_changed(&mut self, spec: &Specification) {
        if let Self::JointMean { means, .. } = self {
            *means = DataMeans::of(spec);
        }
    }

    /// The catchability through which K is given, if it is.
    #[inline(always)]
    pub fn catchability(&self) -> Option<Slot> {
        match *self {
            Self::VirginIndex { q, .. } | Self::JointMean { q, .. } => Some(q),
            Self::K(_) | Self::Msy(_) => None,
        }
    }

    #[inline(always)]
    pub fn k<N: Number>(&self, values: &[N], production: &Production<N>) -> N {
        match *self {
            Self::K(k) => values[k],
            Self::Msy(msy) => values[msy] / production.reference_points().msy_k,
            Self::VirginIndex { virgin_index, q } => values[virgin_index] / values[q],
            // Equation 14 of Conser and others.
            Self::JointMean { q, resilience, natural_mortality, means } => {
                let per_capita = (values[q] * means.catch + means.change) * means.index.recip();
                let greatest_per_capita = values[resilience] * values[natural_mortality];
                let ratio = (per_capita + values[natural_mortality]) / (greatest_per_capita - per_capita);
                values[resilience] * ratio * means.index / values[q]
            }
        }
    }
}

impl DataMeans {
    fn of(spec: &Specification) -> Self {
        let index = &spec.indices[0];
        let total_catch = spec.total_catch();

        let mut change = 0.0;
        let mut catch = 0.0;
        let mut pairs = 0.0;
        for pair in index.observations.windows(2).filter(|pair| pair[1].year == pair[0].year + 1) {
            change += pair[1].value - pair[0].value;
            catch += total_catch[(pair[0].year - spec.first_year) as usize];
            pairs += 1.0;
        }
        Self { index: index.mean_value(), change: change / pairs, catch: catch / pairs }
    }
}
