//! Maunder's (2003) method: the Pella-Tomlinson curve that has the stock's own Bmsy/B0 and MSY/Bmsy.
//!
//! ```text
//! m^(-1 / (m - 1)) = Bmsy / B0
//! r                = m MSY / Bmsy
//! ```

use shoal_model::shape_from_peak;

use crate::biology::Biology;
use crate::failure::Failure;
use crate::options::Biomass;

/// The two parameters of a Pella-Tomlinson curve.
#[derive(Clone, Copy)]
pub(crate) struct PellaTomlinson<N = f64> {
    /// The growth rate.
    pub r: N,
    /// The shape, which is 2 for Schaefer's curve.
    pub m: N,
}

pub(crate) fn curve(biology: &Biology, f_msy: f64, biomass: Biomass) -> Result<PellaTomlinson, Failure> {
    let at_msy = biology.equilibrium(f_msy);
    let b_msy = biomass.of(&at_msy);
    let unfished = biomass.of(&biology.equilibrium(0.0));

    let peak = b_msy / unfished;
    let m = shape_from_peak(peak);
    if !(peak > 0.0 && m.is_finite()) {
        return Err(Failure::NoShape);
    }
    Ok(PellaTomlinson { r: m * at_msy.catch / b_msy, m })
}

impl Biology {
    /// Maunder's `r` and `m`, given Fmsy.
    pub fn maunder(&self, f_msy: f64, biomass: Biomass) -> Result<[f64; 2], Failure> {
        let PellaTomlinson { r, m } = curve(self, f_msy, biomass)?;
        Ok([r, m])
    }
}
