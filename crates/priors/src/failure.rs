//! What can go wrong in one draw.

/// Why a draw gave no `r` and `m`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, thiserror::Error)]
#[allow(missing_docs, reason = "each message says it")]
pub enum Failure {
    #[error("steepness is outside its range")]
    Steepness,
    #[error("natural mortality is not above 0")]
    Mortality,
    #[error("a maturity or selectivity curve has no positive width")]
    Schedule,
    #[error("the stock never matures")]
    NeverMatures,
    #[error("the stock is never caught")]
    NeverCaught,
    #[error("yield has no peak: it keeps rising with fishing mortality")]
    NoPeak,
    #[error("biomass at MSY is not between zero and the unfished biomass")]
    NoShape,
    #[error("the growth rate is unbounded at a steepness of 1")]
    NoGrowthRate,
    #[error("Maury's fit did not converge")]
    NoFit,
}
