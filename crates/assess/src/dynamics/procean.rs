//! PROCEAN (Maury and Chassot 2001): the continuous production model, driven by the effort of several fleets.

use shoal_lanes::Number;
use shoal_model::{Step, continuous};

use super::{Growth, Path};
use crate::spec::{Assessment, Key, Shared};
use crate::system::{Latents, Law, Parameters, Sink, Slot, Stretch, System};

/// A random walk of a logarithm from zero, with steps `N(-s²/2, s²)`.
#[derive(Clone, Copy)]
pub(super) struct Walk {
    states: Stretch,
    pub sd: Slot,
}

impl Walk {
    #[inline(always)]
    fn next<N: Number>(
        self,
        system: &System,
        step: usize,
        last: N,
        (values, latents): (&[N], &[N]),
        path: &mut Path<N>,
    ) -> N {
        let expected = last - values[self.sd].square() * 0.5;
        let state = system.latents.state(self.states, step, latents, expected, values[self.sd]);
        (path.latents[self.states.start + step], path.innovations[self.states.start + step]) =
            (state, state - expected);
        state
    }
}

#[derive(Clone)]
struct Fleet {
    /// The names of its trajectories of catchability and of fishing mortality.
    names: [String; 2],
    q: Slot,
    effort: Vec<f64>,
    /// Its first year with effort, where its catchability starts.
    first: usize,
    walk: Option<Walk>,
    /// The standardised errors of its years with effort, and their standard deviation.
    errors: Option<(Stretch, Slot)>,
}

#[derive(Clone)]
pub(crate) struct Procean {
    pub growth: Growth,
    initial: Slot,
    fleets: Vec<Fleet>,
    /// Each year's catch that has no effort.
    removal: Vec<f64>,
    pub(super) k_walk: Option<Walk>,
}

/// The place of `ln K` among the path's series. Each fleet's `ln q` and `F` follow.
const LN_K: usize = 0;

impl Procean {
    pub fn new(spec: &Assessment, growth: Growth, parameters: &mut Parameters, latents: &mut Latents) -> Self {
        let (years, mut removal, mut fleets) = (spec.years(), vec![0.0; spec.years()], Vec::new());
        let typical: Vec<f64> = parameters.iter().map(|parameter| parameter.typical()).collect();
        let k = growth.resolve(&typical).1;
        for (number, fleet) in spec.fleets.iter().enumerate() {
            let has_effort = |step: &usize| fleet.effort.as_ref().is_some_and(|effort| effort.values[*step] > 0.0);
            (0..years).filter(|step| !has_effort(step)).for_each(|step| removal[step] += fleet.catch[step]);
            let Some(effort) = &fleet.effort else { continue };
            let (name, fished): (_, Vec<usize>) = (&fleet.name, (0..years).filter(has_effort).collect());
            let rate = fished.iter().map(|&t| fleet.catch[t]).sum::<f64>() / effort.values.iter().sum::<f64>() / k;
            let q = parameters.share(
                "q",
                name,
                Shared { group: usize::MAX - number, prior: effort.q },
                (0.7 * rate, 3.0 * rate),
            );
            let first = fished.first().copied().unwrap_or(0);
            let walk = parameters.active(Key::QWalkSd);
            let walk =
                walk.map(|sd| Walk { states: latents.add(format!("q[{name}]"), years - first - 1, Law::Walk(sd)), sd });
            let errors = parameters.active(Key::EffortSd);
            let errors = errors.map(|sd| (latents.add(format!("effort[{name}]"), fished.len(), Law::Robust), sd));
            let names = ["q", "F"].map(|kind| format!("{kind}[{name}]"));
            fleets.push(Fleet { names, q, effort: effort.values.clone(), first, walk, errors });
        }
        let k_walk =
            parameters.active(Key::KWalkSd).map(|sd| Walk { states: latents.add("K", years - 1, Law::Walk(sd)), sd });
        let initial = parameters.slot(Key::InitialDepletion).expect("a checked assessment has an initial depletion");
        Self { growth, initial, fleets, removal, k_walk }
    }

    pub fn series(&self) -> usize {
        1 + 2 * self.fleets.len()
    }

    #[inline(always)]
    pub fn evaluate<N: Number>(&self, system: &System, values: &[N], latents: &[N], path: &mut Path<N>) {
        let (curve, k) = self.growth.resolve(values);
        let (years, zero) = (self.removal.len(), N::constant(0.0));
        self.fishing_mortalities(system, values, latents, path);
        // Until the last year's K is known, the path holds biomass as a share of the first.
        let (mut ln_biomass, mut drift) = (values[self.initial].ln(), zero);
        for step in 0..years {
            if let Some(walk) = self.k_walk.filter(|_| step > 0) {
                drift = walk.next(system, step - 1, drift, (values, latents), path);
            }
            let mut f = zero;
            for fleet in 0..self.fleets.len() {
                f += *path.series(2 + 2 * fleet, step);
            }
            let capacity = if self.k_walk.is_some() { drift.exp() } else { zero + 1.0 };
            let flow = if self.removal[step] > 0.0 {
                let removal = (k * capacity).recip() * self.removal[step];
                let flow = continuous::flow_with_removal(&curve, ln_biomass - drift, f, removal);
                f += removal / flow.mean;
                flow
            } else {
                continuous::flow(&curve, ln_biomass - drift, f)
            };
            (path.ln_depletion[step], path.harvest[step], path.mean[step]) = (ln_biomass, f, flow.mean * capacity);
            *path.series(LN_K, step) = drift;
            ln_biomass = flow.ln_end + drift;
        }
        path.ln_depletion[years] = ln_biomass;
        path.ln_k = k.ln() + drift;
        if self.k_walk.is_some() {
            let shrink = (-drift).exp();
            for step in 0..years {
                path.mean[step] = path.mean[step] * shrink;
                path.ln_depletion[step] -= drift;
                *path.series(LN_K, step) -= drift;
            }
            path.ln_depletion[years] -= drift;
        }
        let observations = &system.observations;
        path.predict_biomass(&observations.data, Step::Continuous);
        for (fleet, series) in observations.series[system.spec.indices.len()..].iter().enumerate() {
            for i in series.range.clone() {
                let ln_f = path.series(2 + 2 * fleet, observations.data[i].step).ln();
                path.predicted[i] += ln_f;
            }
        }
    }

    /// `F = q(t) f(t) exp(η - s²/2)` for each fleet and year.
    #[inline(always)]
    fn fishing_mortalities<N: Number>(&self, system: &System, values: &[N], latents: &[N], path: &mut Path<N>) {
        for (number, fleet) in self.fleets.iter().enumerate() {
            let (mut drift, mut fished) = (N::constant(0.0), 0);
            for (step, &effort) in fleet.effort.iter().enumerate() {
                if let Some(walk) = fleet.walk.filter(|_| step > fleet.first) {
                    drift = walk.next(system, step - fleet.first - 1, drift, (values, latents), path);
                }
                let mut ln_change = drift;
                if let Some((errors, sd)) = fleet.errors.filter(|_| effort > 0.0) {
                    let (at, sd) = (errors.start + fished, values[sd]);
                    (path.latents[at], path.innovations[at], fished) = (latents[at], latents[at], fished + 1);
                    ln_change += sd * (latents[at] - sd * 0.5);
                }
                *path.series(1 + 2 * number, step) = values[fleet.q].ln() + drift;
                *path.series(2 + 2 * number, step) = values[fleet.q] * ln_change.exp() * effort;
            }
        }
    }

    #[inline(always)]
    pub fn describe<N: Number>(&self, path: &mut Path<N>, sink: &mut Sink<N>) {
        if self.k_walk.is_some() {
            sink.variable("K_current", path.ln_k.exp());
            for step in 0..self.removal.len() {
                sink.yearly("K", step, (*path.series(LN_K, step) + path.ln_k).exp());
            }
        }
        for (number, fleet) in self.fleets.iter().enumerate() {
            for step in fleet.first..self.removal.len() {
                sink.yearly(&fleet.names[0], step, path.series(1 + 2 * number, step).exp());
                sink.yearly(&fleet.names[1], step, *path.series(2 + 2 * number, step));
            }
        }
    }
}
