//! The draws of a full fit, as the start of a refit that has fewer years or fewer series.

use shoal_sampler::Draws;

use crate::layout::Layout;

/// So many draws are carried over, which is as many as a warm-up fits its proposal to.
const MOST_DRAWS: usize = 2500;

/// A posterior with more data.
#[derive(Clone, Copy)]
pub(crate) struct FullFit<'a> {
    pub layout: &'a Layout,
    /// As its sampler recorded them.
    pub points: &'a Draws,
}

impl FullFit<'_> {
    /// Some of its draws, cut down to records of `width` values in another layout. There are none if that layout has a
    /// value that this one lacks.
    pub(super) fn records_in(self, layout: &Layout, width: usize) -> Vec<Vec<f64>> {
        let Some(places) = self.places_of(layout, width) else { return Vec::new() };
        let draws = (0..self.points.count()).step_by(self.points.count().div_ceil(MOST_DRAWS));
        draws.map(|draw| places.iter().map(|&place| self.points.row(draw)[place]).collect()).collect()
    }

    /// Where each value of the other record stands in this one's.
    fn places_of(self, layout: &Layout, width: usize) -> Option<Vec<usize>> {
        let mut places = Vec::new();
        for parameter in layout.parameters.iter() {
            places.push(self.layout.parameters.iter().position(|known| known.is_same_as(parameter))?);
        }

        // Latent values are in order of time, and so are the states that may follow them in a record.
        for group in &layout.latents.groups {
            let same = self.layout.latents.groups.iter().find(|known| known.kind == group.kind)?;
            places.extend(same.range.clone().take(group.range.len()).map(|place| self.layout.parameters.len() + place));
        }
        places.extend((self.layout.width()..self.points.width()).take(width - layout.width()));
        (places.len() == width).then_some(places)
    }
}
