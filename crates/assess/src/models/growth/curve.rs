//! The parameters that give the production curve.
//!
//! Pella and Tomlinson's `r` and `m` may each be replaced by a reference point, with `P*` the depletion at the peak:
//! `Umsy = r / m`, `MSY / K = P* r / m` and `Bmsy / K = P*`. These mean the points as reported. Under catch-first a year
//! starts at the peak plus the catch, so there `Umsy = r / (r + m)` and `Bmsy / K = P* + MSY / K`.

use shoal_lanes::Number;
use shoal_model::curves::{AnyCurve, Family, MOST_PARAMETERS};
use shoal_model::{CurveKind, Step, shape_from_peak};

use crate::error::Invalid;
use crate::inputs::Key;
use crate::layout::{Parameters, Slot};

/// What stands for `r`.
#[derive(Clone, Copy)]
pub(super) enum Rate {
    R(Slot),
    Umsy(Slot),
    MsyOverK(Slot),
    Msy { msy: Slot, k: Slot },
}

/// What stands for `m`.
#[derive(Clone, Copy)]
pub(super) enum Shape {
    Known(f64),
    M(Slot),
    BmsyOverK(Slot),
}

#[derive(Clone)]
pub(super) enum CurveParameters {
    /// A curve of Pella and Tomlinson's family.
    Family { kind: CurveKind, rate: Rate, shape: Shape },
    /// Any other curve, with the key and the slot of each of its parameters.
    AsGiven { kind: CurveKind, slots: Vec<(Key, Slot)> },
}

impl CurveParameters {
    pub fn new(kind: CurveKind, parameters: &Parameters) -> Result<Self, Invalid> {
        let shape = match kind.family() {
            Family::FixedShape(m) => Shape::Known(m),
            Family::FreeShape => match parameters.slot(Key::BmsyK) {
                Some(slot) => Shape::BmsyOverK(slot),
                None => Shape::M(parameters.required(Key::M)?),
            },
            Family::Other => return Self::as_given(kind, parameters),
        };

        let rate = if let Some(r) = parameters.slot(Key::R) {
            Rate::R(r)
        } else if let Some(umsy) = parameters.slot(Key::Umsy) {
            Rate::Umsy(umsy)
        } else if let Some(msy_k) = parameters.slot(Key::MsyK) {
            Rate::MsyOverK(msy_k)
        } else if let (Some(msy), Some(k)) = (parameters.slot(Key::Msy), parameters.slot(Key::K)) {
            Rate::Msy { msy, k }
        } else {
            let remedy = "give one of `r`, `umsy` and `msy_k`, or both `msy` and `K`";
            return Err(Invalid::new(Key::R.dotted(), "nothing sets the growth rate", remedy));
        };
        Ok(Self::Family { kind, rate, shape })
    }

    fn as_given(kind: CurveKind, parameters: &Parameters) -> Result<Self, Invalid> {
        let mut slots = Vec::new();
        for name in kind.parameters() {
            let Some(key) = Key::named(name) else {
                let problem = format!("the {} curve has a parameter `{name}` that is no key", kind.name());
                return Err(Invalid::new("model.curve", problem, "choose another curve"));
            };
            slots.push((key, parameters.required(key)?));
        }
        Ok(Self::AsGiven { kind, slots })
    }

    /// The slot of `m`, where a curve outside the family has a parameter of that name.
    #[inline(always)]
    pub fn own_m(&self) -> Option<Slot> {
        let Self::AsGiven { slots, .. } = self else { return None };
        slots.iter().find(|(key, _)| *key == Key::M).map(|&(_, slot)| slot)
    }

    #[inline(always)]
    pub fn curve<N: Number>(&self, values: &[N], step: Step) -> AnyCurve<N> {
        match self {
            Self::Family { kind, rate, shape } => AnyCurve::new(*kind, &r_and_m(*rate, *shape, values, step)),
            Self::AsGiven { kind, slots } => {
                let mut own = [N::constant(f64::NAN); MOST_PARAMETERS];
                for (value, &(_, slot)) in own.iter_mut().zip(slots) {
                    *value = values[slot];
                }
                AnyCurve::new(*kind, &own)
            }
        }
    }
}

#[inline(always)]
fn r_and_m<N: Number>(rate: Rate, shape: Shape, values: &[N], step: Step) -> [N; 2] {
    let catch_first = step == Step::CatchFirst;
    let given = match rate {
        Rate::R(slot) | Rate::Umsy(slot) | Rate::MsyOverK(slot) => values[slot],
        Rate::Msy { msy, k } => values[msy] / values[k],
    };

    let m = match shape {
        Shape::Known(m) => N::constant(m),
        Shape::M(m) => values[m],
        Shape::BmsyOverK(slot) => {
            let peak = match rate {
                _ if !catch_first => values[slot],
                Rate::Umsy(_) => values[slot] * (-given + 1.0),
                Rate::MsyOverK(_) | Rate::Msy { .. } => values[slot] - given,
                // Two curves have this r and Bmsy/K, so the rules of an assessment refuse the pair.
                Rate::R(_) => N::constant(f64::NAN),
            };
            shape_from_peak(peak)
        }
    };

    let r = match rate {
        Rate::R(_) => given,
        Rate::Umsy(_) if catch_first => m * given / (-given + 1.0),
        Rate::Umsy(_) => m * given,
        Rate::MsyOverK(_) | Rate::Msy { .. } => {
            m * given / AnyCurve::new(CurveKind::PellaTomlinson, &[given, m]).peak().depletion
        }
    };
    [r, m]
}
