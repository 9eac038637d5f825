//! The parameters that belong to a model, and not to one of its series.

use serde::{Deserialize, Serialize};

use crate::quantity::Quantity;

/// What a parameter does to the stock.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It sets how fast the stock grows or dies.
    Productivity,
    /// It sets the depletion at which production peaks.
    Shape,
    /// It sets how large the stock is.
    Size,
    /// It sets where the stock starts.
    Start,
    /// It describes random errors.
    Noise,
}

/// Makes [`Key`] from one row for each: its name in configs, the quantity that reports it, and its role.
macro_rules! keys {
    ($($variant:ident = $name:literal, $quantity:ident, $role:ident;)*) => {
        /// A parameter of a model, named as in the config.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        pub enum Key {
            $(#[doc = concat!("`", $name, "`")] #[serde(rename = $name)] $variant),*
        }

        impl Key {
            const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name in the config.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// The quantity under which it is reported.
            pub fn quantity(self) -> Quantity {
                match self {
                    $(Self::$variant => Quantity::$quantity,)*
                }
            }

            pub(crate) fn role(self) -> Role {
                match self {
                    $(Self::$variant => Role::$role,)*
                }
            }
        }
    };
}

// The order of the rows is that of the columns of saved draws. Add new rows at the end.
keys! {
    R = "r", R, Productivity;
    Umsy = "umsy", Umsy, Productivity;
    MsyK = "msy_k", MsyOverK, Productivity;
    Msy = "msy", Msy, Size;
    Resilience = "resilience", Resilience, Productivity;
    M = "m", M, Shape;
    BmsyK = "bmsy_k", BmsyOverK, Shape;
    K = "K", K, Size;
    VirginIndex = "virgin_index", VirginIndex, Size;
    Steepness = "steepness", Steepness, Productivity;
    NaturalMortality = "natural_mortality", NaturalMortality, Productivity;
    MortalityScale = "mortality_scale", MortalityScale, Productivity;
    InitialDepletion = "initial_depletion", InitialDepletion, Start;
    ProcessSd = "process_sd", ProcessSd, Noise;
    QWalkSd = "q_walk_sd", QWalkSd, Noise;
    KWalkSd = "K_walk_sd", KWalkSd, Noise;
    EffortSd = "effort_sd", EffortSd, Noise;
    RecruitmentSd = "recruitment_sd", RecruitmentSd, Noise;
    RecruitmentRho = "recruitment_rho", RecruitmentRho, Noise;
    EarlyProcessSd = "early_process_sd", EarlyProcessSd, Noise;
    ProcessRho = "process_rho", ProcessRho, Noise;
    FSd = "F_sd", FSd, Noise;
    ProductivitySd = "productivity_sd", ProductivitySd, Noise;
    ProductivityReversion = "productivity_reversion", ProductivityReversion, Noise;
    CovariateEffect = "covariate_effect", CovariateEffect, Productivity;
    RobustShare = "robust_share", RobustShare, Noise;
    RobustFactor = "robust_factor", RobustFactor, Noise;
}

impl Key {
    /// The key that has this name in a config.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|key| key.name() == name)
    }

    /// The lowest and the highest value that the parameter can take.
    pub fn range(self) -> (f64, f64) {
        self.quantity().bounds().into()
    }

    /// Its name in the outputs.
    pub fn variable(self) -> &'static str {
        self.quantity().name()
    }

    /// Its place in a config, for messages.
    pub(crate) fn dotted(self) -> String {
        format!("priors.{}", self.name())
    }
}
