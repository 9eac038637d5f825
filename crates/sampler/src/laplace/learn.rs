//! Fits a [`Map`] over the region where the leading coordinates lie.
//!
//! The region is known only through the map, so the two are improved in turn. A *frame* is a normal distribution that
//! stands for the region. Each pass measures the spread at sites in the frame, finds the modes at points that are drawn
//! widely around it, and fits the surface to those. Laplace's approximation weighs the points, which gives the next frame.
//!
//! Where a map fails, nearly all weights are tiny, and nothing in a sampler's own diagnostics shows what was missed.
//! Laplace's approximation has no such blind spot, since it finds each mode anew. So the map is used only if the points
//! at which it fails hold next to none of that approximation's weight.

use nalgebra::DVector;
use rayon::prelude::*;
use shoal_lanes::BLOCK;

use super::map::{Map, Mode, joined};
use super::mapped::{Mapped, layout_without_latents};
use super::peak::Peak;
use super::slopes::Slopes;
use super::spread::{SITE_DISTANCE, Shape, Spread};
use super::surface::{KnownMode, Surface};
use crate::deviates;
use crate::evaluation::{Batch, DynTarget, lane_of, proposal_stage, write_lane};
use crate::mixture::Ellipsoid;
use crate::progress::Stopped;
use crate::proposal::{Proposal, WeightedSample};
use crate::seed::Seed;
use crate::statistics::weighted_quantiles;
use crate::target::{Hierarchy, Layout};

/// A pass moves the frame by up to three standard deviations, so this many reach any spread that was guessed badly.
const MOST_PASSES: usize = 6;
/// The points of a pass, for each leading coordinate and one more: enough for the surface's bumps, and for a frame.
const POINTS_PER_COORDINATE: usize = 64;
/// The frame has settled if no white coordinate's mean moves by more than this, nor its log standard deviation by more
/// than the second. A smaller change is the noise of so few points.
const SETTLED_MEAN: f64 = 0.8;
const SETTLED_LN_SD: f64 = 0.4;
/// The new frame counts the old one as so many points, which keeps a few heavy points from shrinking it to nothing.
const POINTS_OF_OLD_FRAME: f64 = 3.0;
/// A mode's weight in the surface falls by a factor of e for each so many units by which its log density is below the
/// highest. So the surface holds well into the tails, but is not bent by points that will never be drawn.
const WEIGHT_SCALE: f64 = 8.0;
/// The map fails at a point if a draw there falls this much further short of Laplace's approximation than is usual. A
/// sampler would need some thousand draws there for one of full weight.
const FAILING_SHORTFALL: f64 = 7.0;
/// The share of the weight that such points may hold. Each is one draw, so a few fail by chance.
const LARGEST_FAILING_SHARE: f64 = 0.01;

/// A target with its map, and where its coordinates lie.
pub(crate) struct Learnt<'a> {
    pub target: Mapped<'a>,
    pub frame: Ellipsoid,
}

/// One value of the leading coordinates, and its mode.
struct Probe {
    leading: DVector<f64>,
    mode: Mode,
    /// The importance weight under Laplace's approximation. Those of a pass sum to 1.
    weight: f64,
}

/// `None` if no map serves the whole posterior. `near` holds points of a like target, or none.
pub(crate) fn learn_map<'a>(
    slopes: &Slopes<'a>,
    hierarchy: &Hierarchy,
    near: &WeightedSample,
    seed: Seed,
) -> Result<Option<Learnt<'a>>, Stopped> {
    let whole = slopes.target.layout();
    let layout = layout_without_latents(whole, hierarchy.latents);
    let start = (!near.is_empty()).then(|| near.mean(whole.dimension()));

    // The joint mode has next to no spread of the latent values, so their spreads are held while it is sought.
    let Some(peak) = Peak::find(slopes, start, &hierarchy.spreads, seed.named("peak"))? else { return Ok(None) };
    let frame = if near.is_empty() { peak.margin(layout.dimension()) } else { Some(near.whole(layout.dimension())) };
    let Some(mut frame) = frame else { return Ok(None) };
    let Some(mut map) = Map::at_peak(&peak, &frame) else { return Ok(None) };

    for pass in 0..MOST_PASSES {
        let Some(spread) = measure_spread(slopes, &map, &frame)? else { break };
        map.spread = spread;
        let probes = probe(slopes, &map, &layout, &frame, seed.part(pass))?;
        if probes.is_empty() {
            break;
        }
        map.surface = fit_surface(&frame, &probes);

        // Where the curvature changes in jumps, as that of robust errors does, a parabola through three sites misleads.
        let straight = Map { surface: map.surface.clone(), spread: map.spread.without_bends() };
        let trial_seed = seed.named("trial").part(pass);
        let [bent, straight] =
            [map, straight].map(|map| Trial::new(Mapped::new(slopes.target, map), &probes, trial_seed));
        let best = if bent.variance < straight.variance { bent } else { straight };

        let next_frame = frame_of(&probes, &frame);
        // The spread of the first pass is measured along the axes of the peak, which may be far off.
        let has_settled = pass > 0 && is_near(&next_frame, &frame);
        frame = next_frame;
        if has_settled && best.failing_share < LARGEST_FAILING_SHARE {
            return Ok(Some(Learnt { target: best.target, frame }));
        }
        map = best.target.map;
    }
    Ok(None)
}

/// `None` if there is no shape at the frame's mean.
fn measure_spread(slopes: &Slopes, map: &Map, frame: &Ellipsoid) -> Result<Option<Spread>, Stopped> {
    let mut sites = Vec::new();
    for axis in frame.root.column_iter() {
        sites.push(&frame.mean + axis * SITE_DISTANCE);
        sites.push(&frame.mean - axis * SITE_DISTANCE);
    }
    sites.push(frame.mean.clone());

    let modes = map.find_modes(slopes, &sites)?;
    let measure = |(site, mode): (&DVector<f64>, Option<Mode>)| match mode {
        Some(mode) => Shape::measure(slopes, &joined(site, &mode.latents), &map.spread.at(site).root()),
        None => Ok(None),
    };
    let mut shapes: Vec<Option<Shape>> = sites.par_iter().zip(modes).map(measure).collect::<Result<_, Stopped>>()?;
    Ok(shapes.pop().flatten().map(|middle| Spread::through(frame, middle, &shapes)))
}

/// Draws points around the frame, and keeps those that have a mode.
fn probe(slopes: &Slopes, map: &Map, layout: &Layout, frame: &Ellipsoid, seed: Seed) -> Result<Vec<Probe>, Stopped> {
    let proposal = Proposal::scouting(layout, frame);
    let mut stage = proposal_stage(layout, &proposal);
    let mut batch = Batch::new(layout);
    let mut generator = seed.generator();

    let mut points = Vec::new();
    let mut ln_proposals = Vec::new();
    while points.len() < POINTS_PER_COORDINATE * (layout.dimension() + 1) {
        batch.propose_coordinates(&proposal, &mut generator);
        stage.run(&mut batch);
        points.extend((0..BLOCK).map(|lane| DVector::from_vec(lane_of(&batch.coordinates, lane).collect())));
        ln_proposals.extend(batch.ln_proposal);
    }

    let modes = map.find_modes(slopes, &points)?;
    let mut probes = Vec::new();
    let mut ln_weights = Vec::new();
    for ((leading, mode), ln_proposal) in points.into_iter().zip(modes).zip(ln_proposals) {
        let Some(mode) = mode else { continue };
        ln_weights.push(mode.ln_margin - ln_proposal);
        probes.push(Probe { leading, mode, weight: 0.0 });
    }

    let greatest = ln_weights.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    let total: f64 = ln_weights.iter().map(|ln_weight| (ln_weight - greatest).exp()).sum();
    for (probe, ln_weight) in probes.iter_mut().zip(ln_weights) {
        probe.weight = (ln_weight - greatest).exp() / total;
    }
    Ok(probes)
}

fn fit_surface(frame: &Ellipsoid, probes: &[Probe]) -> Surface {
    let highest = probes.iter().map(|probe| probe.mode.ln_margin).fold(f64::NEG_INFINITY, f64::max);
    let mut modes = Vec::new();
    for Probe { leading, mode, .. } in probes {
        // A search that has not converged is still so far from its mode, in squared standard deviations.
        let weight = ((mode.ln_margin - highest) / WEIGHT_SCALE).exp() / (1.0 + mode.promised_gain);
        modes.push(KnownMode { leading, latents: &mode.latents, weight });
    }
    Surface::fit(frame, &modes)
}

fn frame_of(probes: &[Probe], old: &Ellipsoid) -> Ellipsoid {
    let mut mean = DVector::zeros(old.mean.len());
    for probe in probes {
        mean.axpy(probe.weight, &probe.leading, 1.0);
    }

    let effective_size = probes.iter().map(|probe| probe.weight.powi(2)).sum::<f64>().recip();
    let old_share = POINTS_OF_OLD_FRAME / (POINTS_OF_OLD_FRAME + effective_size);
    let mut covariance = old.covariance() * old_share;
    for probe in probes {
        let offset = &probe.leading - &mean;
        covariance.ger((1.0 - old_share) * probe.weight, &offset, &offset, 1.0);
    }
    Ellipsoid::new(1.0, mean, covariance)
}

fn is_near(new: &Ellipsoid, old: &Ellipsoid) -> bool {
    let mean_stays = old.white(new.mean.as_slice()).iter().all(|moved| moved.abs() < SETTLED_MEAN);
    let sd_ratios = new.root.diagonal().component_div(&old.root.diagonal());
    mean_stays && sd_ratios.iter().all(|ratio| ratio.ln().abs() < SETTLED_LN_SD)
}

/// How a map fares with one draw at each probe.
struct Trial<'a> {
    target: Mapped<'a>,
    /// The weight of the probes at which it fails.
    failing_share: f64,
    /// Of the log weights, with that of each failure cut to the limit.
    variance: f64,
}

impl<'a> Trial<'a> {
    fn new(target: Mapped<'a>, probes: &[Probe], seed: Seed) -> Self {
        let shortfalls = shortfalls(&target, probes, seed);
        let weights: Vec<f64> = probes.iter().map(|probe| probe.weight).collect();
        let [usual] = weighted_quantiles(&shortfalls, &weights, [0.5]);

        let mut failing_share = 0.0;
        let mut variance = 0.0;
        for (shortfall, weight) in shortfalls.into_iter().zip(weights) {
            let excess = shortfall - usual;
            // The excess is NaN if most draws are impossible.
            if !(excess < FAILING_SHORTFALL) {
                failing_share += weight;
            }
            variance += weight * excess.abs().min(FAILING_SHORTFALL).powi(2);
        }
        Self { target, failing_share, variance }
    }
}

/// For one draw at each probe, how far its log weight falls short of Laplace's approximation.
fn shortfalls(target: &Mapped, probes: &[Probe], seed: Seed) -> Vec<f64> {
    let mut stage = target.stage(Proposal::first_guess(target.layout()).reading());
    let mut batch = Batch::new(target.layout());
    let mut generator = seed.generator();

    let mut shortfalls = Vec::new();
    for probes in probes.chunks(BLOCK) {
        for (lane, probe) in probes.iter().enumerate() {
            write_lane(&mut batch.coordinates, lane, probe.leading.as_slice());
        }
        deviates::fill(&mut batch.deviates, &mut generator);
        stage.run(&mut batch);
        shortfalls.extend(probes.iter().zip(batch.ln_target).map(|(probe, drawn)| probe.mode.ln_margin - drawn));
    }
    shortfalls
}
