//! The curves by which a reader can judge how well each method stands in for the stock.

use shoal_model::Curve;

use crate::biology::Biology;
use crate::failure::Failure;
use crate::maunder::{self, PellaTomlinson};
use crate::maury;
use crate::options::{Biomass, Effort};

/// The stock's curve has up to so many points, at `F = Fmsy F_SCALE (exp(F_GROWTH step) - 1)`. They lie close together
/// at low F, where biomass falls fast, and reach 80 times Fmsy, where few stocks are left standing.
const EQUILIBRIA: u32 = 300;
const F_SCALE: f64 = 0.2;
const F_GROWTH: f64 = 0.02;
/// A production curve has so many points, evenly spaced in biomass, which is enough to look smooth.
const CURVE_POINTS: u32 = 200;

/// The equilibrium yield of an age-structured stock beside the curves that stand in for it.
///
/// Each curve is a list of points (biomass, yield), both as shares of unfished biomass.
#[derive(Clone, Debug)]
pub struct YieldCurves {
    /// The biomass that they are drawn against.
    pub biomass: Biomass,
    /// The stock's own.
    pub age_structured: Vec<(f64, f64)>,
    /// Maunder's; empty if that method fails.
    pub maunder: Vec<(f64, f64)>,
    /// Maury's; empty if that method fails, or does not stand for this biomass.
    pub maury: Vec<(f64, f64)>,
}

impl YieldCurves {
    /// The curves against one kind of biomass.
    pub fn new(biology: &Biology, biomass: Biomass) -> Result<Self, Failure> {
        let f_msy = biology.f_msy()?;
        let unfished = biomass.of(&biology.equilibrium(0.0));
        let mut curves = Self { biomass, age_structured: Vec::new(), maunder: Vec::new(), maury: Vec::new() };

        for step in 0..EQUILIBRIA {
            let state = biology.equilibrium(f_msy * F_SCALE * (F_GROWTH * f64::from(step)).exp_m1());
            let depletion = biomass.of(&state) / unfished;
            if !(depletion > 0.0) {
                break;
            }
            curves.age_structured.push((depletion, state.catch / unfished));
        }

        if let Ok(curve) = maunder::curve(biology, f_msy, biomass) {
            curves.maunder = production_points(curve, 1.0);
        }

        let effort = [Effort::Effective, Effort::Nominal].into_iter().find(|effort| effort.biomass() == biomass);
        if let Some(effort) = effort
            && let Ok(fit) = maury::fit(biology, f_msy, effort)
        {
            curves.maury = production_points(fit.curve, fit.k / unfished);
        }
        Ok(curves)
    }
}

/// Biomass and surplus production, up to a carrying capacity of `capacity`.
fn production_points(PellaTomlinson { r, m }: PellaTomlinson, capacity: f64) -> Vec<(f64, f64)> {
    let curve = Curve::pella_tomlinson(r, m);
    let mut points = Vec::new();
    for step in 1..=CURVE_POINTS {
        let depletion = f64::from(step) / f64::from(CURVE_POINTS);
        let biomass = depletion * capacity;
        points.push((biomass, biomass * curve.per_capita(depletion, depletion.ln())));
    }
    points
}
