//! A target whose latent coordinates are made from deviates by a [`Map`].

use nalgebra::DMatrix;
use shoal_lanes::{BLOCK, Kernel, Real, dispatch};

use super::map::Map;
use crate::evaluation::{Batch, DynTarget, Stage, load, store};
use crate::proposal::Reading;
use crate::target::{Coordinate, Layout};

/// So many rows of a product form a *band*. Their sums run side by side, so that none waits for its last addition.
const BAND: usize = 4;

/// Its deviates are those of the map, and then those of the target within.
pub(crate) struct Mapped<'a> {
    inner: &'a dyn DynTarget,
    layout: Layout,
    pub(super) map: Map,
    /// For each term of the spread, its links in the order in which they are used.
    links: Vec<Vec<[f64; BAND]>>,
}

impl<'a> Mapped<'a> {
    pub(super) fn new(inner: &'a dyn DynTarget, map: Map) -> Self {
        let latents = map.spread.terms[0].shape.shift.len();
        let layout = layout_without_latents(inner.layout(), latents);
        let links = map.spread.terms.iter().map(|term| in_bands(&term.shape.links)).collect();
        Self { inner, layout, map, links }
    }
}

pub(super) fn layout_without_latents(whole: &Layout, latents: usize) -> Layout {
    let mut layout = whole.clone();
    layout.coordinates.truncate(whole.dimension() - latents);
    layout.deviates += latents;
    layout
}

/// Band after band, the columns of a lower triangular matrix up to the band's last row.
fn in_bands(matrix: &DMatrix<f64>) -> Vec<[f64; BAND]> {
    let size = matrix.nrows();
    let mut packed = Vec::new();
    for first_row in (0..size).step_by(BAND) {
        for column in 0..size.min(first_row + BAND) {
            packed.push(std::array::from_fn(|k| matrix.get((first_row + k, column)).copied().unwrap_or(0.0)));
        }
    }
    packed
}

impl DynTarget for Mapped<'_> {
    fn layout(&self) -> &Layout {
        &self.layout
    }

    /// The map holds only around the mode where it was learnt.
    fn other_guesses(&self, _found: &[f64]) -> Vec<Vec<Coordinate>> {
        Vec::new()
    }

    fn stage(&self, reading: Reading) -> Box<dyn Stage + '_> {
        dispatch(MakeStage { mapped: self, reading })
    }
}

struct MakeStage<'a> {
    mapped: &'a Mapped<'a>,
    reading: Reading,
}

impl<'a> Kernel for MakeStage<'a> {
    type Output = Box<dyn Stage + 'a>;

    fn run<R: Real>(self) -> Self::Output {
        let Self { mapped, reading } = self;
        let zeros = |count| vec![R::splat(0.0); count];
        let leading = mapped.layout.dimension();
        let latents = mapped.inner.layout().dimension() - leading;
        Box::new(MappedStage {
            mapped,
            inner: mapped.inner.stage(reading),
            whole: Batch::new(mapped.inner.layout()),
            leading: zeros(leading),
            offset: zeros(leading),
            white: zeros(leading),
            factors: zeros(mapped.map.spread.terms.len()),
            terms: zeros(mapped.map.surface.terms()),
            scaled: zeros(latents),
            latents: zeros(latents),
        })
    }
}

struct MappedStage<'a, R> {
    mapped: &'a Mapped<'a>,
    inner: Box<dyn Stage + 'a>,
    /// In the coordinates of the target within.
    whole: Batch,
    leading: Vec<R>,
    offset: Vec<R>,
    white: Vec<R>,
    factors: Vec<R>,
    terms: Vec<R>,
    /// The deviates, and then `scales × (deviates + shift)`.
    scaled: Vec<R>,
    latents: Vec<R>,
}

impl<R: Real> MappedStage<'_, R> {
    /// Makes the latent values, and gives the log of their density under the map, up to a constant.
    #[inline(always)]
    fn make_latents(&mut self) -> R {
        let Map { surface, spread } = &self.mapped.map;
        surface.fill_terms(&self.leading, &mut self.offset, &mut self.terms);
        surface.sum_terms(&self.terms, &mut self.latents);
        spread.fill_factors(&self.leading, &mut self.offset, &mut self.white, &mut self.factors);

        let mut ln_density = R::splat(0.0);
        for (i, deviate) in self.scaled.iter_mut().enumerate() {
            let mut ln_scale = R::splat(0.0);
            let mut shifted = *deviate;
            for (term, &factor) in spread.terms.iter().zip(&self.factors) {
                ln_scale += factor * term.shape.ln_scales[i];
                shifted += factor * term.shape.shift[i];
            }
            ln_density -= deviate.square() * 0.5 + ln_scale;
            *deviate = shifted * ln_scale.exp();
            self.latents[i] += *deviate;
        }

        for (links, &factor) in self.mapped.links.iter().zip(&self.factors) {
            add_product(links, &self.scaled, factor, &mut self.latents);
        }
        ln_density
    }
}

/// `output += factor × matrix × input`, for a matrix [`in_bands`].
#[inline(always)]
fn add_product<R: Real>(mut matrix: &[[f64; BAND]], input: &[R], factor: R, output: &mut [R]) {
    let mut columns = 0;
    for band in output.chunks_mut(BAND) {
        columns += band.len();
        let (entries, rest) = matrix.split_at(columns);
        matrix = rest;

        let mut sums = [R::splat(0.0); BAND];
        for (column, &value) in entries.iter().zip(input) {
            for k in 0..BAND {
                sums[k] = value.times_plus(R::splat(column[k]), sums[k]);
            }
        }
        for (value, sum) in band.iter_mut().zip(sums) {
            *value = sum.times_plus(factor, *value);
        }
    }
}

impl<R: Real> Stage for MappedStage<'_, R> {
    fn run(&mut self, batch: &mut Batch) {
        let leading = batch.coordinates.len();
        let (own_deviates, inner_deviates) = batch.deviates.split_at(self.latents.len());
        let mut ln_density = [0.0; BLOCK];
        R::outlined(
            #[inline(always)]
            || {
                for first_lane in (0..BLOCK).step_by(R::WIDTH) {
                    load(&batch.coordinates, first_lane, &mut self.leading);
                    load(own_deviates, first_lane, &mut self.scaled);
                    self.make_latents().store(&mut ln_density[first_lane..]);
                    store(&self.latents, &mut self.whole.coordinates[leading..], first_lane);
                }
            },
        );

        self.whole.coordinates[..leading].copy_from_slice(&batch.coordinates);
        self.whole.deviates.copy_from_slice(inner_deviates);
        self.whole.hint.copy_from_slice(&batch.hint);
        self.inner.run(&mut self.whole);

        std::mem::swap(&mut batch.record, &mut self.whole.record);
        batch.ln_target = std::array::from_fn(|lane| self.whole.ln_target[lane] - ln_density[lane]);
    }
}
