//! The priors, and what the data did to them.

use shoal_assess::checks::Influence;
use shoal_assess::posterior::{Posterior, Variable};
use shoal_assess::spec::{self, Model, StatusPrior};
use shoal_assess::{Coverage, Quantity};
use shoal_sampler::{Distribution, Family};

use super::common::{grid, row};
use super::scores::{BySubject, ScoresOfSubject, Statistic};
use super::spict;
use crate::chart::{Colour, Figure, Panel};
use crate::figures::{Cloud, Prior, cloud, densities, pairs, prior_density};
use crate::page::{Cell, Section, Table};
use crate::pages::inputs::Run;
use crate::pages::lists::{find_trajectory, find_varying};
use crate::pages::results::Results;
use crate::pages::span::Span;
use crate::pages::words::{Glossary, belongs_to_a_series, describe_prior};

/// The quantities that advice rests on.
const DERIVED: [Quantity; 6] =
    [Quantity::Msy, Quantity::Bmsy, Quantity::Umsy, Quantity::Depletion, Quantity::BOverBmsy, Quantity::UOverUmsy];
/// The quantities of which the catches alone say something.
const SHAPED_BY_CATCHES: [Quantity; 6] =
    [Quantity::K, Quantity::R, Quantity::Msy, Quantity::Depletion, Quantity::BOverBmsy, Quantity::UOverUmsy];
/// With B/Bmsy beside them, more parameters than this make a pairs plot too small to read.
const MOST_PAIRED_PARAMETERS: usize = 5;

const RATIOS: BySubject = BySubject {
    caption: "Posterior over prior. A ratio of means (PPMR) far from 1 says that the data moved the parameter. A ratio \
              of squared coefficients of variation (PPVR) near 1 says that they added little.",
    subjects: "Parameter",
    columns: &[Statistic::new("ppmr", "PPMR", 2), Statistic::new("ppvr", "PPVR", 3)],
    result: None,
};

const TO_PRIORS: Statistic = Statistic::new("prior_sensitivity", "Sensitivity to the priors", 3);
const TO_DATA: Statistic = Statistic::new("likelihood_sensitivity", "Sensitivity to the data", 3);
const WIDTH: Statistic = Statistic::new("width_ratio", "Width over the prior's", 2);

const SENSITIVITY: BySubject = BySubject {
    caption: "How far each posterior moves when the priors or the data are given a little more weight. From 0.05 on, \
              both together suggest a conflict, and the prior alone a strong prior with weak data, unless the \
              posterior has less than half of the prior's width.",
    subjects: "Quantity",
    columns: &[TO_PRIORS, TO_DATA, WIDTH],
    result: Some(diagnose_sensitivity),
};

/// The diagnosis of power scaling (Kallioinen and others 2024).
fn diagnose_sensitivity(scores: &ScoresOfSubject) -> &'static str {
    match Influence::of(scores.value(TO_PRIORS), scores.value(TO_DATA), scores.value(WIDTH)) {
        Influence::Conflict => "possible conflict",
        Influence::StrongPrior => "strong prior, weak data",
        Influence::NoFlag => "no flag",
    }
}

/// The parameters that were not fixed.
pub fn estimated(posterior: &Posterior) -> impl Iterator<Item = &Variable> {
    let free = posterior.parameters().iter().filter(|parameter| parameter.is_free());
    free.filter_map(|parameter| find_varying(&posterior.variables, &parameter.name))
}

/// The priors as a table, the posterior over them, and the measures of their influence.
pub fn section(results: &Results, run: &Run) -> Section {
    let glossary = results.glossary;
    let (mut of_series, of_model): (Vec<&Variable>, Vec<&Variable>) =
        estimated(run.posterior).partition(|variable| belongs_to_a_series(&variable.name));
    // Catchabilities come before errors.
    of_series.sort_by_key(|variable| Quantity::named(&variable.name) != Some(Quantity::Catchability));
    let derived = DERIVED.into_iter().filter_map(|quantity| find_varying(&run.posterior.variables, quantity));
    let panel = |variable: &Variable| over_prior(glossary, variable, run.prior);

    Section::new("Priors and posteriors")
        .table(before_and_after(results, run))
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
            derived.map(panel),
        ))
        .figures(over_surviving_prior(glossary, run))
        .figures(growth_and_shape(glossary, run))
        .tables(RATIOS.table_of_variables(glossary, run.scores))
        .tables(SENSITIVITY.table_of_variables(glossary, run.scores))
        .figures(pairs_plot(glossary, &of_model, run.posterior))
}

/// The density of each variable that varies, where there is no posterior.
pub fn densities_alone(glossary: Glossary, variables: &[Variable]) -> Vec<Figure> {
    let varying = variables.iter().filter(|variable| !variable.summary.constant);
    let panels = varying.map(|variable| prior_density(&glossary.label(&variable.name), &variable.draws));

    let caption = "The higher the curve, the likelier the value. Check that each covers all that is plausible for this \
                   stock, and little else.";
    grid("priors", "Prior densities", caption, panels)
}

fn over_prior(glossary: Glossary, variable: &Variable, priors: &[Variable]) -> Panel {
    let prior = match find_varying(priors, &variable.name) {
        Some(prior) if !Span::of_quantiles(&prior.summary.quantiles).is_vague() => Prior::Draws(&prior.draws),
        _ => Prior::None,
    };
    densities(&glossary.label(&variable.name), &variable.draws, prior)
}

fn over_surviving_prior(glossary: Glossary, run: &Run) -> Vec<Figure> {
    let Some(checks) = run.checks else {
        return Vec::new();
    };

    let mut panels = Vec::new();
    for quantity in SHAPED_BY_CATCHES {
        if let Some(prior) = find_varying(&checks.surviving_prior, quantity)
            && let Some(posterior) = find_varying(&run.posterior.variables, quantity)
        {
            panels.push(densities(&glossary.label(quantity), &posterior.draws, Prior::Surviving(&prior.draws)));
        }
    }

    let caption = "The surviving prior leaves out the stocks that the recorded catches would have wiped out. It is \
                   what was known before any index was seen, so the gap between the curves is what the indices add.";
    grid("surviving-prior", "Posterior over the surviving prior", caption, panels)
}

/// A row for each parameter, and for each prior on a year's status.
fn before_and_after(results: &Results, run: &Run) -> Table {
    let glossary = results.glossary;
    let coverage = Coverage(results.coverage);
    let span_of_draws = |variables, name: &str| {
        find_varying(variables, name).map_or(Span::UNKNOWN, |variable| Span::of_draws(variable, coverage))
    };

    let caption = format!("The priors, and the median and {} before and after the data.", results.interval_name());
    let mut table = Table::new(caption, ["Parameter", "Distribution", "Prior", "Posterior"]);

    for parameter in run.posterior.parameters() {
        // A prior that has no quantile function, such as a joint one, is summarised from its draws.
        let exact = Span::of_distribution(coverage, |share| parameter.quantile(share).unwrap_or(f64::NAN));
        let before = if exact.varies() { exact } else { span_of_draws(run.prior, &parameter.name) };
        let after = span_of_draws(&run.posterior.variables, &parameter.name);
        table = table.row(prior_row(glossary.label(&parameter.name), &parameter.prior, before, after));
    }

    for &StatusPrior { year, status, distribution } in &run.posterior.spec().status {
        let before = Span::of_distribution(coverage, |share| distribution.quantile(share));
        let quantiles =
            find_trajectory(run.trajectories, status.name()).and_then(|trajectory| trajectory.in_year(year));
        let after = quantiles.map_or(Span::UNKNOWN, Span::of_quantiles);

        let name = format!("{} in {year}", glossary.symbol(status.name()));
        table = table.row(prior_row(name, &spec::Prior::On(distribution), before, after));
    }

    if let Model::Spict(model) = &results.spec.model {
        for (name, prior) in spict::further_priors(&model.priors) {
            let distribution = Distribution::from(Family::from(prior));
            let before = Span::of_distribution(coverage, |share| distribution.quantile(share));
            table =
                table.row(prior_row(glossary.reworded(&name), &spec::Prior::On(distribution), before, Span::UNKNOWN));
        }
    }
    table
}

fn prior_row(name: String, prior: &spec::Prior, before: Span, after: Span) -> Vec<Cell> {
    let unless_fixed = |span: Span| if span.varies() { span.text_on_two_lines() } else { String::new() };
    let before = if before.is_vague() { "vague".to_owned() } else { unless_fixed(before) };
    row(name, [Cell::Text(describe_prior(prior)), Cell::Number(before), Cell::Number(unless_fixed(after))])
}

/// The joint posterior of r and m over their joint prior, where both vary.
fn growth_and_shape(glossary: Glossary, run: &Run) -> Vec<Figure> {
    let Some(as_parameters) = joint_panel(glossary, run, Quantity::R, Quantity::M) else {
        return Vec::new();
    };
    let mut panels = vec![as_parameters];
    panels.extend(joint_panel(glossary, run, Quantity::Umsy, Quantity::BmsyOverK));

    let caption = "The joint posterior over the joint prior, as r and m and as the reference points that they imply. \
                   Catch and index data seldom tell the two apart, so the prior's shape matters.";
    grid("joint-r-m", "Growth and shape together", caption, panels)
}

fn joint_panel(glossary: Glossary, run: &Run, x: Quantity, y: Quantity) -> Option<Panel> {
    let cloud_of = |name, variables, colour| {
        Some(Cloud::new(name, &find_varying(variables, x)?.draws, &find_varying(variables, y)?.draws, colour))
    };
    let prior = cloud_of("Prior", run.prior, Colour::PRIOR)?;
    let posterior = cloud_of("Posterior", &run.posterior.variables, Colour::POSTERIOR)?;
    Some(cloud(&glossary.label(x), &glossary.label(y), &[prior.contours_only(), posterior]))
}

fn pairs_plot(glossary: Glossary, parameters: &[&Variable], posterior: &Posterior) -> Option<Figure> {
    let mut shown: Vec<&Variable> = parameters.iter().copied().take(MOST_PAIRED_PARAMETERS).collect();
    shown.extend(find_varying(&posterior.variables, Quantity::BOverBmsy));
    if shown.len() < 2 {
        return None;
    }

    let named_draws: Vec<_> = shown.iter().map(|variable| (glossary.symbol(&variable.name), &variable.draws)).collect();
    let caption = "Posterior draws, in the units of the tables. A narrow ridge means that the data fix a combination \
                   of two parameters but neither alone. Separate clumps mean several explanations of the data.";
    Some(pairs("pairs", "Pairs of parameters", &named_draws).caption(caption))
}

#[test]
fn a_conflict_needs_both_sensitivities() {
    let diagnosis = |to_priors, to_data| {
        let score = |statistic: Statistic, value| shoal_assess::Score {
            name: statistic.name,
            subject: "K".to_owned(),
            value,
            note: String::new(),
        };
        let table = SENSITIVITY.table(&[score(TO_PRIORS, to_priors), score(TO_DATA, to_data)]).unwrap();
        table.rows[0][3].text().to_owned()
    };

    assert_eq!(diagnosis(Some(0.05), Some(0.05)), "possible conflict");
    assert_eq!(diagnosis(Some(0.05), Some(0.04)), "strong prior, weak data");
    assert_eq!(diagnosis(Some(0.04), Some(0.5)), "no flag");
    assert_eq!(diagnosis(None, Some(0.5)), "no flag");
}
