//! The checks behind the acceptance checklist.

use shoal_assess::Coverage;
use shoal_assess::checks::{ACCEPTED_PPP, Checks, Pointwise};
use shoal_assess::posterior::Fitted;
use shoal_sampler::statistics::LARGEST_PARETO_K;

use super::common::plotted_time;
use super::retrospective::{self, FullRun};
use super::scores::{self, BySubject, Statistic, pass_or_fail};
use super::spict;
use crate::chart::{Colour, Figure, Mark, Panel};
use crate::figures::OBSERVATION_RADIUS;
use crate::page::Section;
use crate::pages::inputs::Run;
use crate::pages::results::Results;

const PREDICTIVE_P: Statistic = Statistic::new("ppp", "Predictive p", 3);

const PREDICTIVE_CHECK: BySubject = BySubject {
    caption: "Posterior predictive check: the share of simulated data sets that scatter more than the real one. Below \
              0.05 the data are noisier than the model allows; above 0.95 they are smoother. An estimated observation \
              error pulls it towards 0.5, so a pass is weak evidence.",
    subjects: "Series",
    columns: &[PREDICTIVE_P],
    result: Some(|scores| pass_or_fail(scores.value(PREDICTIVE_P), ACCEPTED_PPP)),
};

const LEAVE_ONE_OUT: [Statistic; 6] = [
    Statistic::new("elpd_loo", "Leave-one-out log predictive density; higher is better", 1),
    Statistic::new("elpd_loo_se", "Its standard error", 1),
    Statistic::new("p_loo", "Effective number of parameters", 1),
    Statistic::new("looic", "−2 × elpd_loo; lower is better", 1),
    Statistic::new("elpd_waic", "The same density, as WAIC estimates it", 1),
    Statistic::new("waic", "−2 × elpd_waic; lower is better", 1),
];

/// The refits and the predictive checks; empty if no checks were made.
pub fn section(results: &Results, run: &Run) -> Section {
    let mut section = Section::new("Checks");
    let Some(checks) = run.checks else {
        return section;
    };

    let full = FullRun { trajectories: run.trajectories, coverage: Coverage(results.coverage), fits: run.fits };
    section = retrospective::add_peels(section, results, full, checks);
    section = retrospective::add_refits_without_indices(section, results, full, checks);
    if run.fits.is_empty() {
        return section;
    }

    let caption = "How well each observation is predicted from the others. These compare runs on the same data, and \
                   mean little alone.";
    section
        .subheading("Could the model have produced these data?")
        .tables(PREDICTIVE_CHECK.table(&checks.scores))
        .tables(scores::listed(caption, &checks.scores, &LEAVE_ONE_OUT))
        .figure(pareto_k(&checks.pointwise))
}

/// SPiCT's checks of a fit; empty if none were made.
pub fn of_fit(results: &Results, fits: &[Fitted], checks: Option<&Checks>) -> Section {
    let section = Section::new("Checks");
    let Some(checks) = checks else {
        return section;
    };
    let full = FullRun { trajectories: &checks.full.trajectories, coverage: Coverage::USUAL, fits };
    retrospective::add_peels(spict::add_one_step_residuals(section, checks), results, full, checks)
}

fn pareto_k(points: &[Pointwise]) -> Figure {
    let place = |point: &Pointwise| (plotted_time(&point.datum.seen), point.pareto_k.unwrap_or(f64::NAN));

    let mut panel = Panel::new("Year", "Pareto k").years();
    for (index, series) in points.chunk_by(|a, b| a.datum.series == b.datum.series).enumerate() {
        let mark = Mark::points_at(series.iter().map(place)).size(OBSERVATION_RADIUS);
        panel = panel.mark(mark.colour(Colour::series(index)).label(&series[0].datum.series));
    }
    panel = panel.mark(Mark::horizontal_rule(LARGEST_PARETO_K));

    let caption = "A point above the dashed line sways the fit so much that its leave-one-out score is unreliable. \
                   This is common when observation error is small.";
    Figure::new("pareto-k", "Influence of each observation").panel(panel).panel_height(170).caption(caption)
}
