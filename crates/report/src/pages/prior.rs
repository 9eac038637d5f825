//! The report of a joint prior built from life history.

use shoal_assess::posterior::Variable;
use shoal_model::{Curve, Step};
use shoal_priors::{Biology, Biomass, Effort, JointPrior, LifeHistory, Method, Options, PriorDraws, YieldCurves};

use super::parts::{curve, grid, status, variables};
use super::results::span;
use super::words::{Glossary, symbol};
use super::{Context, prior_only};
use crate::chart::{Colour, Figure, Mark, Panel};
use crate::figures::{Cloud, cloud};
use crate::format::{count, decimals};
use crate::page::{Card, Cell, Page, Section, Table};
use crate::{number, percent};

/// The draws of the fitted density that its contours are traced from.
const CONTOUR_DRAWS: usize = 6000;
/// The life histories drawn to show the spread of the schedules.
const SCHEDULE_DRAWS: usize = 30;

/// The report of `shoal prior`. `peer_settings` are the nearest settings for other tools, ready to be shown.
pub fn prior(
    context: &Context,
    life: &LifeHistory,
    options: &Options,
    draws: &PriorDraws,
    summaries: &[Variable],
    peer_settings: &str,
) -> Page {
    let glossary = Glossary::new(&context.units, None);
    let summary = || {
        context
            .warn(Section::new("The prior"))
            .cards(
                summaries
                    .iter()
                    .filter(|variable| ["r", "m", "Umsy", "Bmsy_K"].contains(&&variable.name[..]))
                    .map(card),
            )
            .paragraph(goodness(draws))
            .figures(clouds(glossary, draws, options))
            .tables(variables::of_draws("The prior, and the uncertain inputs behind it.", glossary, summaries))
            .tables(failures(draws))
            .figures(prior_only::densities(glossary, summaries))
            .figures(drivers(draws))
    };
    let biology = || {
        Section::new("The life history").each(life.biology(&life.medians()), |section, typical| {
            section.figure(schedules(life, &typical, options)).figures(yield_curves(&typical))
        })
    };
    let peers = || {
        Section::new("For other tools").each(Some(peer_settings).filter(|text| !text.is_empty()), |section, text| {
            section
                .paragraph("Each tool defines r in its own way; the settings below are already converted.")
                .preformatted(text)
        })
    };
    context.page(
        format!("A joint prior on growth and shape from life history, by {}.", method(options)),
        &[&summary, &biology, &peers],
    )
}

fn biomass_name(biomass: Biomass) -> &'static str {
    match biomass {
        Biomass::Exploitable => "Exploitable biomass",
        Biomass::Total => "Total biomass",
        Biomass::Spawning => "Spawning biomass",
    }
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

fn card(variable: &Variable) -> Card {
    let span = span(&variable.summary.quantiles);
    Card::new(symbol(&variable.name), number(span[0]), status::limits(span, 0.95))
}

fn goodness(draws: &PriorDraws) -> String {
    match &draws.joint {
        JointPrior::Point { .. } => "Nothing that matters is uncertain, so the prior is a single point.".to_owned(),
        JointPrior::Density(mixture, goodness) => {
            let fit = goodness.map(|goodness| {
                format!(
                    " Its distribution functions differ from theirs by at most {}; chance alone gives about 0.01 with \
                     10,000 draws.",
                    decimals(goodness.largest_gap, 3)
                )
            });
            format!(
                "The prior is a density of r and m with {} lognormal components, fitted to {} draws of the life history.{}",
                mixture.components.len(),
                count(draws.column("r").map_or(0, <[f64]>::len)),
                fit.unwrap_or_default()
            )
        }
    }
}

fn failures(draws: &PriorDraws) -> Option<Table> {
    let rows = draws.failures.iter().map(|(cause, &draws)| [cause.to_string().into(), Cell::Number(count(draws))]);
    let caption = format!("Draws that gave no r and m and were left out: {} of all.", percent(draws.failed_share()));
    (rows.len() > 0).then(|| Table::new(caption, ["Cause", "Draws"]).rows(rows))
}

fn clouds(glossary: Glossary, draws: &PriorDraws, options: &Options) -> Option<Figure> {
    matches!(draws.joint, JointPrior::Density(..)).then_some(())?;
    let fitted = draws.joint.draws(CONTOUR_DRAWS, options.seed.named("contours"));
    let panel = |[x, y]: [&str; 2], view: fn([f64; 2]) -> (f64, f64)| {
        let (across, up): (Vec<f64>, Vec<f64>) = fitted.iter().copied().map(view).unzip();
        let layers = [
            Cloud::new("Life histories", draws.column(x)?, draws.column(y)?, Colour::PRIOR).points_only(),
            Cloud::new("Fitted density", &across, &up, Colour::POSTERIOR).contours_only(),
        ];
        Some(cloud(&glossary.label(x), &glossary.label(y), &layers))
    };
    let at_msy = |[r, m]: [f64; 2]| {
        let msy = Step::Discrete.reference_points(&Curve::pella_tomlinson(r, m));
        (msy.umsy, msy.bmsy_k)
    };
    let figure = Figure::new("r-m", "Growth and shape together").caption(
        "Each point is one possible life history, as r and m and as the reference points that they imply. The contours \
         are the density that an assessment uses, and should follow the cloud.",
    );
    Some(figure.panel(panel(["r", "m"], Into::into)?).panel(panel(["Umsy", "Bmsy_K"], at_msy)?).panel_height(280))
}

fn drivers(draws: &PriorDraws) -> Vec<Figure> {
    let panel = |name: &str| {
        let (inputs, correlations): (Vec<&str>, Vec<f64>) = draws.drivers(name).into_iter().unzip();
        let panel = Panel::new(format!("Rank correlation with {name}"), "").y_categories(&inputs).x_range(-1.0, 1.0);
        let panel = panel.mark(Mark::horizontal_bars(&correlations)).mark(Mark::vertical_rule(0.0).solid());
        correlations.iter().any(|correlation| correlation.is_finite()).then_some(panel)
    };
    let caption =
        "The longer an input's bar, the more of the spread it causes, and the more it would pay to know it better.";
    grid("drivers", "What drives the spread", caption, ["r", "m"].into_iter().filter_map(panel))
}

fn schedules(life: &LifeHistory, typical: &Biology, options: &Options) -> Figure {
    let (ages, mut generator) = (life.ages(), options.seed.named("schedules").generator());
    let drawn = if life.inputs.is_empty() { 0 } else { SCHEDULE_DRAWS };
    let others: Vec<Biology> = (0..drawn).filter_map(|_| life.biology(&life.draw(&mut generator)).ok()).collect();
    let panel = |y_label: &str, field: fn(&Biology) -> &[f64]| {
        let line = |biology| ages.iter().copied().zip(field(biology).iter().copied()).collect();
        let spread = Mark::contours(&others.iter().map(line).collect::<Vec<_>>()).colour(Colour::PRIOR);
        Panel::new("Age (years)", y_label)
            .years()
            .from_zero()
            .marks((drawn > 0).then(|| spread.size(0.8).opacity(0.4).label("Some draws")))
            .mark(Mark::line(&ages, field(typical)).label(if drawn > 0 { "At the median inputs" } else { "" }))
    };
    Figure::new("schedules", "Schedules at age")
        .caption("The biology behind the prior. Selectivity is that of all fleets, mixed by their shares of fishing mortality.")
        .columns(2)
        .panel(panel("Weight (units as given)", |biology| &biology.weights.start))
        .panel(panel("Share mature", |biology| &biology.maturity))
        .panel(panel("Selectivity", |biology| &biology.selectivity))
        .panel(panel("Natural mortality (per year)", |biology| &biology.natural_mortality))
}

fn yield_curves(typical: &Biology) -> Vec<Figure> {
    let panel = |biomass| {
        let YieldCurves { age_structured, maunder, maury, .. } = YieldCurves::new(typical, biomass).ok()?;
        let stand_ins = [(maunder, "Maunder's curve"), (maury, "Maury's curve")].into_iter().enumerate();
        let stand_ins = stand_ins.filter(|(_, (points, _))| !points.is_empty());
        let panel = Panel::new("Share of unfished", "Yield / unfished")
            .title(biomass_name(biomass))
            .from_zero()
            .x_from_zero()
            .mark(curve(age_structured).colour(Colour::OBSERVED).size(2.4).label("Age-structured stock"))
            .marks(
                stand_ins
                    .map(|(index, (points, name))| curve(points).colour(Colour::series(index)).dashed().label(name)),
            );
        Some(panel)
    };
    grid(
        "yield-curves",
        "Equilibrium yield",
        "The age-structured stock at the median inputs, beside the production curves that stand in for it. Maunder's \
         matches the peak. Maury's is fitted to a simulated fishery: with nominal effort for exploitable biomass, and \
         effective effort for total biomass.",
        [Biomass::Exploitable, Biomass::Total, Biomass::Spawning].into_iter().filter_map(panel),
    )
}
