//! The list of a model's parameters.

use std::ops::Deref;

use crate::spec::{Assessment, Key, Model, Prior, Shared};
use shoal_model::Step;

/// A parameter's place in a point.
pub(crate) type Slot = usize;

/// One parameter.
#[derive(Clone, Debug)]
pub struct Parameter {
    /// Its name in the outputs.
    pub name: String,
    /// Its prior.
    pub prior: Prior,
    pub(crate) key: Option<Key>,
    /// The values that it can take at all.
    pub(crate) range: (f64, f64),
    /// Where it usually lies. Searches start here when its prior is vague.
    pub(crate) usual: (f64, f64),
    /// The kind and the group number under which series share it.
    shared: Option<(&'static str, usize)>,
}

impl Parameter {
    /// Whether it is estimated.
    pub fn is_free(&self) -> bool {
        !matches!(self.prior, Prior::Fixed(_) | Prior::JointMean)
    }

    /// The key that sets its prior.
    pub fn config_key(&self) -> &'static str {
        self.key.map(Key::name).or(self.shared.map(|shared| shared.0)).unwrap_or("q")
    }

    /// A quantile of its prior, if that is a distribution of its own.
    pub fn quantile(&self, p: f64) -> Option<f64> {
        match self.prior {
            Prior::On(distribution) => Some(distribution.quantile(p)),
            Prior::OnVariance(distribution) => Some(distribution.quantile(p).sqrt()),
            _ => None,
        }
    }

    /// The values that its prior allows.
    pub(crate) fn support(&self) -> (f64, f64) {
        match self.prior {
            Prior::On(distribution) => distribution.support(),
            Prior::OnVariance(distribution) => (distribution.support().0.sqrt(), distribution.support().1.sqrt()),
            _ => self.range,
        }
    }

    /// An interval of about one standard deviation each way around where it probably lies.
    pub(crate) fn likely(&self) -> (f64, f64) {
        if let Prior::Fixed(value) = self.prior {
            return (value, value);
        }
        let (low, high) = self.support();
        let usual = (self.usual.0.max(low + 0.02 * low.abs()), self.usual.1.min(high - 0.02 * high.abs()));
        // The data place a catchability, however far from there the mass of a vague prior lies.
        if self.vague_q_slope().is_some() && usual.0 < usual.1 {
            return usual;
        }
        match self.quantile(0.16).zip(self.quantile(0.84)) {
            Some((low, high)) if low > 0.0 && (high > 100.0 * low || low > 1e50) && usual.0 < usual.1 => usual,
            Some(interval) => interval,
            None => self.usual,
        }
    }

    /// For a catchability whose prior is vague, the slope in `ln q` of the log density of `ln q`: 1 if it is uniform.
    pub(crate) fn vague_q_slope(&self) -> Option<f64> {
        let Prior::On(distribution) = self.prior else { return None };
        if self.config_key() != "q" {
            return None;
        }
        let (least, greatest) = distribution.support();
        let low = self.usual.0.max(least * 1.02).ln();
        let high = self.usual.1.min(greatest * 0.98).ln();
        let half_width = 0.5 * (high - low);
        let [first, middle, last] =
            [low, low + half_width, high].map(|ln_q| distribution.ln_kernel(ln_q.exp(), ln_q) + ln_q);
        let slope = (last - first) / (high - low);
        let precision = (2.0 * middle - first - last) / (half_width * half_width);
        (half_width > 0.5 && precision < 0.99 && slope.abs() < 3.0).then_some(slope)
    }

    /// A value in the middle of [`likely`](Self::likely).
    pub(crate) fn typical(&self) -> f64 {
        match self.likely() {
            (low, high) if low > 0.0 && low < high => (low * high).sqrt(),
            (low, high) => 0.5 * (low + high),
        }
    }

    /// The value that makes the stock as large or productive as the prior allows.
    pub(crate) fn hopeful(&self) -> f64 {
        match self.key {
            Some(Key::K | Key::Msy | Key::VirginIndex) => self.quantile(0.9999).unwrap_or(self.likely().1),
            _ => self.typical(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Parameters(Vec<Parameter>);

impl Deref for Parameters {
    type Target = [Parameter];

    fn deref(&self) -> &[Parameter] {
        &self.0
    }
}

/// Where a standard deviation on the log scale usually lies.
pub(crate) const USUAL_SD: (f64, f64) = (0.04, 0.3);

impl Parameters {
    /// The model's own parameters. Those of the series follow.
    pub fn new(spec: &Assessment) -> Self {
        let largest_catch = spec.total_catch().into_iter().fold(f64::MIN_POSITIVE, f64::max);
        let largest_index =
            spec.indices.first().map_or(1.0, |index| index.observations.iter().map(|o| o.value).fold(0.0, f64::max));
        let margins = spec.joint.as_ref().and_then(|mixture| mixture.density());
        let parameter = |(&key, &prior): (&Key, &Prior)| {
            let range = match (key, &spec.model) {
                (Key::Steepness, Model::Aspm(ages)) => ages.recruitment.steepness_range(),
                (Key::Umsy, Model::Production(_, Step::CatchFirst)) => (0.0, 1.0),
                _ => key.range(),
            };
            let usual = match (key, &margins) {
                (Key::R | Key::M, Some(density)) => {
                    let (mean, sd) = density.margin(usize::from(key == Key::M));
                    ((mean - sd).exp(), (mean + sd).exp())
                }
                (Key::R, _) => (0.1, 0.9),
                (Key::Umsy, _) => (0.05, 0.45),
                (Key::MsyK, _) => (0.02, 0.2),
                (Key::Msy, _) => (0.3 * largest_catch, 1.5 * largest_catch),
                (Key::Resilience, _) => (1.0, 10.0),
                (Key::M, _) => (0.8, 3.0),
                (Key::BmsyK, _) => (0.3, 0.55),
                (Key::K, _) => (3.0 * largest_catch, 25.0 * largest_catch),
                (Key::VirginIndex, _) => (0.8 * largest_index, 2.0 * largest_index),
                (Key::Steepness, _) => (0.5, 0.9),
                (Key::NaturalMortality, _) => (0.1, 0.5),
                (Key::MortalityScale, _) => (0.7, 1.4),
                (Key::InitialDepletion, _) => (0.5, 1.0),
                (Key::RecruitmentRho, _) => (-0.3, 0.5),
                (Key::ProcessSd | Key::QWalkSd | Key::KWalkSd | Key::EffortSd | Key::RecruitmentSd, _) => USUAL_SD,
            };
            let prior = match prior {
                Prior::On(distribution) => Prior::On(distribution.truncated(range.0, range.1)),
                other => other,
            };
            Parameter { name: key.variable().to_owned(), prior, key: Some(key), range, usual, shared: None }
        };
        Self(spec.priors.iter().map(parameter).collect())
    }

    pub fn slot(&self, key: Key) -> Option<Slot> {
        self.iter().position(|parameter| parameter.key == Some(key))
    }

    /// The slot of an error's standard deviation, unless that error is switched off.
    pub fn active(&self, key: Key) -> Option<Slot> {
        self.slot(key).filter(|&slot| !self[slot].prior.is_zero())
    }

    /// The parameter that sets the size of the stock.
    pub fn scale(&self) -> Option<Slot> {
        [Key::K, Key::VirginIndex, Key::Msy].into_iter().find_map(|key| self.slot(key))
    }

    /// The slot of a series' parameter, which is added unless its group has one already.
    pub fn share(&mut self, kind: &'static str, series: &str, shared: Shared, usual: (f64, f64)) -> Slot {
        let (Shared { prior, .. }, shared) = (shared, Some((kind, shared.group)));
        self.iter().position(|parameter| parameter.shared == shared).unwrap_or_else(|| {
            let name = format!("{}[{series}]", if kind == "sdlog" { "catch_sd" } else { kind });
            self.0.push(Parameter { name, prior, key: None, range: (0.0, f64::INFINITY), usual, shared });
            self.0.len() - 1
        })
    }

    pub fn set_prior(&mut self, slot: Slot, prior: Prior) {
        self.0[slot].prior = prior;
    }

    pub fn fix(&mut self, slot: Slot, value: f64) {
        self.0[slot].prior = Prior::Fixed(value);
    }
}
