//! From whichever parameters the user chose to a production curve and K.

use shoal_lanes::Number;
use shoal_model::{Curve, Step, shape_from_peak};

use crate::spec::{Assessment, CurveKind, Key, Prior};
use crate::system::{Observations, Parameters, Sink, Slot};

#[derive(Clone, Copy)]
enum Rate {
    R(Slot),
    Umsy(Slot),
    MsyK(Slot),
    /// MSY and K.
    Msy(Slot, Slot),
    /// Shepherd's resilience and natural mortality.
    Resilience(Slot, Slot),
}

#[derive(Clone, Copy)]
enum Shape {
    Known(f64),
    M(Slot),
    BmsyK(Slot),
}

#[derive(Clone, Copy)]
enum Scale {
    K(Slot),
    Msy(Slot),
    /// The virgin index and its catchability.
    VirginIndex(Slot, Slot),
    /// The catchability, and the means of the index, of its yearly change and of the catch.
    JointMean(Slot, [f64; 3]),
}

#[derive(Clone)]
pub(crate) struct Growth {
    pub step: Step,
    rate: Rate,
    shape: Shape,
    scale: Scale,
}

impl Growth {
    pub fn new(
        spec: &Assessment,
        (kind, step): (CurveKind, Step),
        parameters: &Parameters,
        observations: &Observations,
    ) -> Self {
        let slot = |key| parameters.slot(key);
        let rate = (slot(Key::Resilience).zip(slot(Key::NaturalMortality)).map(|(a, m)| Rate::Resilience(a, m)))
            .or(slot(Key::R).map(Rate::R))
            .or(slot(Key::Umsy).map(Rate::Umsy))
            .or(slot(Key::MsyK).map(Rate::MsyK))
            .or(slot(Key::Msy).zip(slot(Key::K)).map(|(msy, k)| Rate::Msy(msy, k)));
        let known = Shape::Known(if kind == CurveKind::Fox { 1.0 } else { 2.0 });
        let shape = slot(Key::M).map(Shape::M).or(slot(Key::BmsyK).map(Shape::BmsyK)).unwrap_or(known);
        let by_index = |(virgin, q): (Slot, Slot)| match parameters[virgin].prior {
            Prior::JointMean => Scale::JointMean(q, joint_mean(spec)),
            _ => Scale::VirginIndex(virgin, q),
        };
        let scale = (slot(Key::K).map(Scale::K))
            .or(slot(Key::VirginIndex).zip(observations.series.first().and_then(|series| series.q)).map(by_index))
            .or(slot(Key::Msy).map(Scale::Msy));
        let (rate, scale) = rate.zip(scale).expect("a checked assessment has a growth rate and a scale");
        Self { step, rate, shape, scale }
    }

    /// Takes the joint mean anew, from other values of the index.
    pub fn refresh_joint_mean(&mut self, spec: &Assessment) {
        if let Scale::JointMean(q, _) = self.scale {
            self.scale = Scale::JointMean(q, joint_mean(spec));
        }
    }

    /// The curve and K.
    #[inline(always)]
    pub fn resolve<N: Number>(&self, values: &[N]) -> (Curve<N>, N) {
        N::outlined(
            #[inline(always)]
            || {
                let curve = self.curve(values);
                let k = match (self.scale, curve) {
                    (Scale::K(k), _) => values[k],
                    (Scale::Msy(msy), _) => values[msy] / self.step.reference_points(&curve).msy_k,
                    (Scale::VirginIndex(virgin, q), _) => values[virgin] / values[q],
                    // Equation 14 of Conser and others.
                    (
                        Scale::JointMean(q, [index, change, catch]),
                        Curve::Shepherd { resilience, natural_mortality },
                    ) => {
                        let production = (values[q] * catch + change) * index.recip();
                        let ratio = (production + natural_mortality) / (resilience * natural_mortality - production);
                        resilience * ratio * index / values[q]
                    }
                    (Scale::JointMean(..), _) => N::constant(f64::NAN),
                };
                (curve, k)
            },
        )
    }

    /// `umsy` and `bmsy_k` are the reference points as reported, which under catch-first differ from the curve's peak.
    #[inline(always)]
    fn curve<N: Number>(&self, values: &[N]) -> Curve<N> {
        let catch_first = self.step == Step::CatchFirst;
        let given = match self.rate {
            Rate::Resilience(a, m) => return Curve::Shepherd { resilience: values[a], natural_mortality: values[m] },
            Rate::R(slot) | Rate::Umsy(slot) | Rate::MsyK(slot) => values[slot],
            Rate::Msy(msy, k) => values[msy] / values[k],
        };
        let m = match (self.shape, self.rate) {
            (Shape::Known(m), _) => N::constant(m),
            (Shape::M(m), _) => values[m],
            (Shape::BmsyK(bmsy_k), _) if !catch_first => shape_from_peak(values[bmsy_k]),
            (Shape::BmsyK(bmsy_k), Rate::Umsy(_)) => shape_from_peak(values[bmsy_k] * (-given + 1.0)),
            (Shape::BmsyK(bmsy_k), _) => shape_from_peak(values[bmsy_k] - given),
        };
        let r = match self.rate {
            Rate::R(_) | Rate::Resilience(..) => given,
            Rate::Umsy(_) if catch_first => m * given / (-given + 1.0),
            Rate::Umsy(_) => m * given,
            Rate::MsyK(_) | Rate::Msy(..) => m * given / Curve::pella_tomlinson(given, m).peak().0,
        };
        if matches!(self.shape, Shape::Known(2.0)) { Curve::Schaefer { r } } else { Curve::pella_tomlinson(r, m) }
    }

    #[inline(always)]
    pub fn describe<N: Number>(&self, values: &[N], sink: &mut Sink<N>) {
        let (curve, k) = self.resolve(values);
        let (r, m) = match curve {
            Curve::Schaefer { r } => (r, Some(N::constant(2.0))),
            Curve::PellaTomlinson { r, m } => (r, Some(m)),
            Curve::Shepherd { resilience, natural_mortality } => (resilience * natural_mortality, None),
        };
        sink.variable("r", r);
        sink.variable("K", k);
        if let Some(m) = m {
            sink.variable("m", m);
        }
        if let Scale::VirginIndex(_, q) | Scale::JointMean(q, _) = self.scale {
            sink.variable("virgin_index", k * values[q]);
        }
    }

    pub fn yield_curve(&self, values: &[f64]) -> Vec<(f64, f64)> {
        let curve = self.curve(values);
        let point = |depletion: f64| {
            let production = depletion * curve.per_capita(depletion, depletion.ln());
            (depletion + if self.step == Step::CatchFirst { production } else { 0.0 }, production)
        };
        (0..=100).rev().map(|step| point((f64::from(step) / 100.0).max(1e-9))).collect()
    }
}

/// The mean of the first index, and the means of its change and of the catch over pairs of years that follow each other.
fn joint_mean(spec: &Assessment) -> [f64; 3] {
    let (seen, catch) = (&spec.indices[0].observations, spec.total_catch());
    let pairs: Vec<_> = seen.windows(2).filter(|pair| pair[1].year == pair[0].year + 1).collect();
    [
        seen.iter().map(|seen| seen.value).sum::<f64>() / seen.len() as f64,
        pairs.iter().map(|pair| pair[1].value - pair[0].value).sum::<f64>() / pairs.len() as f64,
        pairs.iter().map(|pair| catch[(pair[0].year - spec.first_year) as usize]).sum::<f64>() / pairs.len() as f64,
    ]
}
