//! The report of a joint prior built from life history.

use shoal_assess::Quantity;
use shoal_assess::posterior::Variable;
use shoal_model::{Curve, Step};
use shoal_priors::{Effort, JointPrior, LifeHistory, Method, Options, PriorDraws};

use super::context::Context;
use super::parts::common::grid;
use super::parts::life_history::{self, biomass_name};
use super::parts::{priors, variables};
use super::span::{POSTERIOR_COVERAGE, Span};
use super::words::Glossary;
use crate::chart::{Colour, Figure, Mark, Panel, Point};
use crate::figures::{Cloud, cloud};
use crate::format::{count, decimals, number, percent};
use crate::page::{Card, Cell, Page, Section, Table};

/// The draws of the fitted density that its contours are traced from: as many as a contour makes use of.
const CONTOUR_DRAWS: usize = 6000;
/// The variables that lead the report.
const ON_CARDS: [Quantity; 4] = [Quantity::R, Quantity::M, Quantity::Umsy, Quantity::BmsyOverK];

/// The report of `shoal prior`. `peer_settings` are the nearest settings for other tools, ready to be shown.
pub fn prior(
    context: &Context,
    life: &LifeHistory,
    options: &Options,
    draws: &PriorDraws,
    summaries: &[Variable],
    peer_settings: &str,
) -> Page {
    let summary = || summary(context, options, draws, summaries);
    let biology = || life_history::section(life, options.seed);
    let other_tools = || for_other_tools(peer_settings);

    context.page(
        format!("A joint prior on growth and shape from life history, by {}.", method(options)),
        &[&summary, &biology, &other_tools],
    )
}

fn method(options: &Options) -> String {
    let biomass = biomass_name(options.biomass).to_lowercase();
    match (options.method, options.effort) {
        (Method::Maunder, _) => format!("Maunder's method on {biomass}"),
        (Method::EulerLotka, _) => format!("the Euler-Lotka equation, with Maunder's shape on {biomass}"),
        (Method::Maury, Effort::Effective) => "Maury's method with effective effort".to_owned(),
        (Method::Maury, Effort::Nominal) => "Maury's method with nominal effort".to_owned(),
    }
}

fn summary(context: &Context, options: &Options, draws: &PriorDraws, summaries: &[Variable]) -> Section {
    let glossary = context.glossary(None);
    let on_cards = summaries.iter().filter(|variable| ON_CARDS.iter().any(|quantity| variable.name == *quantity));

    context
        .add_warnings(Section::new("The prior"))
        .cards(on_cards.map(|variable| card(glossary, variable)))
        .paragraph(describe_fit(draws))
        .figures(clouds(glossary, draws, options))
        .tables(variables::of_draws("The prior, and the uncertain inputs behind it.", glossary, summaries))
        .tables(failures(draws))
        .figures(priors::densities_alone(glossary, summaries))
        .figures(drivers(glossary, draws))
}

fn for_other_tools(settings: &str) -> Section {
    let section = Section::new("For other tools");
    if settings.is_empty() {
        return section;
    }
    section
        .paragraph("Each tool defines r in its own way; the settings below are already converted.")
        .preformatted(settings)
}

fn card(glossary: Glossary, variable: &Variable) -> Card {
    let span = Span::of_quantiles(&variable.summary.quantiles);
    Card::new(glossary.symbol(&variable.name), number(span.centre), span.limits_text(POSTERIOR_COVERAGE))
}

fn describe_fit(draws: &PriorDraws) -> String {
    let JointPrior::Density(mixture, goodness) = &draws.joint else {
        return "Nothing that matters is uncertain, so the prior is a single point.".to_owned();
    };

    let successes = draws.column(Quantity::R.name()).unwrap_or_default().len();
    let mut text = format!(
        "The prior is a density of r and m with {} lognormal components, fitted to {} draws of the life history.",
        mixture.components.len(),
        count(successes)
    );
    if let Some(goodness) = goodness {
        text += &format!(
            " Its distribution functions differ from theirs by at most {}; chance alone gives about 0.01 with 10,000 \
             draws.",
            decimals(goodness.largest_gap, 3)
        );
    }
    text
}

fn failures(draws: &PriorDraws) -> Option<Table> {
    let caption = format!("Draws that gave no r and m and were left out: {} of all.", percent(draws.failed_share()));
    let mut table = Table::new(caption, ["Cause", "Draws"]);
    for (cause, &failed) in &draws.failures {
        table = table.row([Cell::Text(cause.to_string()), Cell::Number(count(failed))]);
    }
    table.unless_empty()
}

/// The life histories under the density that was fitted to them, if one was.
fn clouds(glossary: Glossary, draws: &PriorDraws, options: &Options) -> Option<Figure> {
    if matches!(draws.joint, JointPrior::Point { .. }) {
        return None;
    }
    let fitted = draws.joint.draws(CONTOUR_DRAWS, options.seed.named("contours"));

    let panel = |x: Quantity, y: Quantity, from_r_and_m: fn(f64, f64) -> Point| {
        let (fitted_x, fitted_y): (Vec<f64>, Vec<f64>) = fitted.iter().map(|&[r, m]| from_r_and_m(r, m)).unzip();
        let layers = [
            Cloud::new("Life histories", draws.column(x.name())?, draws.column(y.name())?, Colour::PRIOR).points_only(),
            Cloud::new("Fitted density", &fitted_x, &fitted_y, Colour::POSTERIOR).contours_only(),
        ];
        Some(cloud(&glossary.label(x), &glossary.label(y), &layers))
    };
    let as_parameters = panel(Quantity::R, Quantity::M, |r, m| (r, m))?;
    let as_reference_points = panel(Quantity::Umsy, Quantity::BmsyOverK, |r, m| {
        let msy = Step::Discrete.reference_points(&Curve::pella_tomlinson(r, m));
        (msy.umsy, msy.bmsy_k)
    })?;

    let caption = "Each point is one possible life history, as r and m and as the reference points that they imply. \
                   The contours are the density that an assessment uses, and should follow the cloud.";
    let figure = Figure::new("r-m", "Growth and shape together").caption(caption);
    Some(figure.panels([as_parameters, as_reference_points]).panel_height(280))
}

fn drivers(glossary: Glossary, draws: &PriorDraws) -> Vec<Figure> {
    let mut panels = Vec::new();
    for quantity in [Quantity::R, Quantity::M] {
        let (inputs, correlations): (Vec<&str>, Vec<f64>) = draws.drivers(quantity.name()).into_iter().unzip();
        let inputs: Vec<String> = inputs.into_iter().map(|input| glossary.symbol(input)).collect();
        if correlations.iter().any(|correlation| correlation.is_finite()) {
            let panel = Panel::new(format!("Rank correlation with {quantity}"), "")
                .y_categories(&inputs)
                .x_range(-1.0, 1.0)
                .mark(Mark::horizontal_bars(&correlations))
                .mark(Mark::vertical_rule(0.0).solid());
            panels.push(panel);
        }
    }

    let caption =
        "The longer an input's bar, the more of the spread it causes, and the more it would pay to know it better.";
    grid("drivers", "What drives the spread", caption, panels)
}
