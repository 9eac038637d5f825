//! The priors, and what the data did to them.

use shoal_assess::checks::SENSITIVE;
use shoal_assess::posterior::{Posterior, Variable};
use shoal_assess::spec::{self, StatusPrior};

use super::{grid, row, scores};
use crate::chart::{Colour, Figure};
use crate::figures::{Cloud, Prior, cloud, densities, pairs};
use crate::page::{Cell, Section, Table, Tone};
use crate::pages::Run;
use crate::pages::results::{SPAN_SHARES, Span, UNKNOWN, named, span, span_text, varies};
use crate::pages::words::{Glossary, describe_prior, symbol};

/// The quantities that advice rests on.
const DERIVED: [&str; 6] = ["MSY", "Bmsy", "Umsy", "B_K", "B_Bmsy", "U_Umsy"];
/// More variables than this make a pairs plot too small to read.
const MOST_PAIRED: usize = 6;

/// The variable with a name, unless it is constant.
pub fn varying<'a>(variables: &'a [Variable], name: &str) -> Option<&'a Variable> {
    variables.iter().find(|variable| variable.name == name && !variable.summary.constant)
}

/// The estimated parameters.
pub fn estimated(posterior: &Posterior) -> impl Iterator<Item = &Variable> {
    let free = posterior.parameters().iter().filter(|parameter| parameter.is_free());
    free.filter_map(|parameter| varying(&posterior.variables, &parameter.name))
}

/// The priors as a table, the posterior over them, and the measures of their influence.
pub fn section(glossary: Glossary, run: &Run) -> Section {
    let Run { posterior, prior, .. } = run;
    let over = |prior: Prior, variable: &Variable| densities(&glossary.label(&variable.name), &variable.draws, prior);
    let panel = |variable: &Variable| {
        let prior = varying(prior, &variable.name).filter(|prior| !is_vague(span(&prior.summary.quantiles)));
        over(prior.map_or(Prior::None, |prior| Prior::Draws(&prior.draws)), variable)
    };
    let (mut of_series, of_model): (Vec<_>, Vec<_>) =
        estimated(posterior).partition(|variable| variable.name.contains('['));
    of_series.sort_by_key(|variable| !variable.name.starts_with("q["));
    let survivors = run.checks.map_or(&[][..], |checks| &checks.surviving_prior);
    let surviving = ["K", "r", "MSY", "B_K", "B_Bmsy", "U_Umsy"].into_iter().filter_map(|name| {
        Some(over(Prior::Surviving(&varying(survivors, name)?.draws), varying(&posterior.variables, name)?))
    });
    Section::new("Priors and posteriors")
        .each(run.remarks, |section, remark| section.banner(Tone::Warning, "", remark))
        .table(table(glossary, run))
        .figures(grid(
            "posteriors",
            "Posterior over prior: parameters",
            "Where the two curves coincide, the data have added nothing and the prior decides. A posterior far out in \
             the prior's tail is a sign of conflict. Flat and vague priors are not drawn.",
            of_model.iter().copied().map(panel),
        ))
        .figures(grid(
            "posteriors-series",
            "Posterior over prior: catchabilities and errors",
            "The same for the parameters of each series. Series that share a parameter show it once.",
            of_series.into_iter().map(panel),
        ))
        .figures(grid(
            "posteriors-derived",
            "Reference points and status",
            "Status is that of the last year. Where a prior is drawn, it is the one that the parameters' priors imply.",
            DERIVED.into_iter().filter_map(|name| varying(&posterior.variables, name)).map(panel),
        ))
        .figures(grid(
            "surviving-prior",
            "Posterior over the surviving prior",
            "The surviving prior leaves out the stocks that the recorded catches would have wiped out. It is what \
             was known before any index was seen, so the gap between the curves is what the indices add.",
            surviving,
        ))
        .figures(joint(glossary, run))
        .tables(scores::by_subject(
            "Posterior over prior. A ratio of means (PPMR) far from 1 says that the data moved the parameter. A ratio \
             of squared coefficients of variation (PPVR) near 1 says that they added little.",
            "Parameter",
            run.scores,
            &[("ppmr", "PPMR", 2), ("ppvr", "PPVR", 3)],
            None,
        ))
        .tables(scores::by_subject(
            "How far each posterior moves when the priors or the data are given a little more weight. From 0.05 on, \
             both together suggest a conflict, and the prior alone a strong prior with weak data.",
            "Quantity",
            run.scores,
            &[
                ("prior_sensitivity", "Sensitivity to the priors", 3),
                ("likelihood_sensitivity", "Sensitivity to the data", 3),
            ],
            Some(|values| match values {
                [prior, data] if prior.min(*data) >= SENSITIVE => "possible conflict",
                [prior, _] if *prior >= SENSITIVE => "strong prior, weak data",
                _ => "no flag",
            }),
        ))
        .figures(correlations(&of_model, posterior))
}

/// Whether a prior spans so many powers of ten that its quantiles and its curve would say nothing.
pub fn is_vague([_, lower, upper]: Span) -> bool {
    lower >= 0.0 && upper > 1e12 * lower
}

/// A span with its interval on a second line, which keeps the table narrow.
fn stacked(span: Span) -> Cell {
    Cell::Number(if varies(span) { span_text(span).replacen(" (", "\n(", 1) } else { String::new() })
}

fn table(glossary: Glossary, run: &Run) -> Table {
    let summary = |variables: &[Variable], name: &str| {
        varying(variables, name).map_or(UNKNOWN, |variable| span(&variable.summary.quantiles))
    };
    let entry = |name: String, prior: &spec::Prior, before: Span, after: Span| {
        let before = if is_vague(before) { Cell::Number("vague".to_owned()) } else { stacked(before) };
        row(name, [describe_prior(prior).into(), before, stacked(after)])
    };
    let parameters = run.posterior.parameters().iter().map(|parameter| {
        let (name, exact) = (&parameter.name, SPAN_SHARES.map(|share| parameter.quantile(share).unwrap_or(f64::NAN)));
        let before = if varies(exact) { exact } else { summary(run.prior, name) };
        entry(glossary.label(name), &parameter.prior, before, summary(&run.posterior.variables, name))
    });
    let status = run.posterior.spec().status.iter().map(|&StatusPrior { year, status, distribution }| {
        let before = SPAN_SHARES.map(|share| distribution.quantile(share));
        let after = named(run.trajectories, status.name()).and_then(|course| course.in_year(year));
        let name = format!("{} in {year}", symbol(status.name()));
        entry(name, &spec::Prior::On(distribution), before, after.map_or(UNKNOWN, span))
    });
    let caption = "The priors, and the median and 95% interval before and after the data.";
    Table::new(caption, ["Parameter", "Distribution", "Prior", "Posterior"]).rows(parameters).rows(status)
}

/// The joint posterior of r and m over their joint prior, where both vary.
fn joint(glossary: Glossary, run: &Run) -> Vec<Figure> {
    let panel = |[x, y]: [&str; 2]| {
        let layers = [("Prior", run.prior, Colour::PRIOR), ("Posterior", &run.posterior.variables, Colour::POSTERIOR)];
        let [prior, posterior] = layers.map(|(name, variables, colour)| {
            Some(Cloud::new(name, &varying(variables, x)?.draws, &varying(variables, y)?.draws, colour))
        });
        Some(cloud(&glossary.label(x), &glossary.label(y), &[prior?.contours_only(), posterior?]))
    };
    let panels = panel(["r", "m"]).map(|first| [first].into_iter().chain(panel(["Umsy", "Bmsy_K"])));
    grid(
        "joint-r-m",
        "Growth and shape together",
        "The joint posterior over the joint prior, as r and m and as the reference points that they imply. Catch and \
         index data seldom tell the two apart, so the prior's shape matters.",
        panels.into_iter().flatten(),
    )
}

fn correlations(parameters: &[&Variable], posterior: &Posterior) -> Option<Figure> {
    let shown = parameters.iter().copied().take(MOST_PAIRED - 1).chain(varying(&posterior.variables, "B_Bmsy"));
    let shown: Vec<_> = shown.map(|variable| (symbol(&variable.name), &variable.draws)).collect();
    (shown.len() > 1).then(|| {
        pairs("pairs", "Pairs of parameters", &shown).caption(
            "Posterior draws, in the units of the tables. A narrow ridge means that the data fix a combination of two \
             parameters but neither alone. Separate clumps mean several explanations of the data.",
        )
    })
}
