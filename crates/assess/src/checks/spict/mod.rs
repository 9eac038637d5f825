//! SPiCT's checks of a fit: one-step-ahead residuals, peels, a hindcast, other starts, and its acceptance checklist.

mod one_step;
mod peels;
mod residual_tests;

use rayon::prelude::*;
use shoal_sampler::Progress;

use super::checklist::{Item, checklist_of_spict};
use super::hindcast;
use super::peel::Peel;
use super::refit::Refit;
use crate::fit::spict::Optimum;
use crate::progress::Quiet;
use crate::score::Score;
pub use one_step::OneStepResidual;

pub(super) struct Findings {
    pub scores: Vec<Score>,
    pub checklist: Vec<Item>,
    pub full: Refit,
    pub peels: Vec<Peel>,
    pub one_step: Vec<OneStepResidual>,
}

pub(super) fn check(optimum: &Optimum, peel_count: usize, progress: &dyn Progress) -> Findings {
    let quiet = &Quiet(progress);
    let other_starts = || {
        let found =
            Optimum::STARTS.par_iter().filter_map(|&start| Optimum::from_start(&optimum.assessment, start, quiet));
        found.collect::<Vec<Optimum>>()
    };
    let peel = |years| {
        let peel = peels::Peeled::new(optimum, years, quiet);
        progress.advance(1);
        peel
    };

    progress.begin("refits for the checks", peel_count);
    let all_peels = || (1..=peel_count).into_par_iter().filter_map(peel).collect::<Vec<_>>();
    let (of_all_data, peeled) = rayon::join(|| rayon::join(|| one_step::residuals(optimum), other_starts), all_peels);
    let (one_step, from_other_starts) = of_all_data;

    let layout = &optimum.assessment.system().layout;
    let mut scores = residual_tests::scores(&layout.observations, &one_step);
    scores.extend(peels::scores(optimum, &peeled, peel_count));
    let peels: Vec<Peel> = peeled.into_iter().map(|peeled| peeled.peel).collect();
    if peel_count > 0 {
        let indices: Vec<&str> = layout.index_series().iter().map(|series| series.name.as_str()).collect();
        scores.extend(hindcast::scores(&indices, &peels));
    }

    let full = peels::summarise("all data".to_owned(), optimum);
    let checklist = checklist_of_spict(optimum, &scores, &full, &peels, &from_other_starts);
    Findings { scores, checklist, full, peels, one_step }
}
