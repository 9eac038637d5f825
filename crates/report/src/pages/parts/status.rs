//! What leads a report: the verdict, the headline numbers and the Kobe plot.

use shoal_assess::kobe::Quadrants;

use crate::chart::Figure;
use crate::figures::{Kobe, QuadrantShares};
use crate::format::level;
use crate::page::{Card, Section, Tone};
use crate::pages::results::{Results, varies};
use crate::pages::words::symbol;
use crate::pages::{Context, Verdict};
use crate::{number, percent};

/// Equally likely draws of the last year's B/Bmsy and U/Umsy, and their quadrants.
#[derive(Clone, Copy)]
pub struct Draws<'a> {
    pub biomass: &'a [f64],
    pub pressure: &'a [f64],
    pub quadrants: Quadrants,
}

/// The section that leads with the verdict. `soundness` says why trusted results are trusted.
pub fn section(
    context: &Context,
    verdict: &Verdict,
    soundness: &str,
    results: &Results,
    draws: Option<Draws>,
) -> Section {
    let section = Section::new("Stock status");
    let section = if verdict.trusted {
        section.banner(tone(results), &verdict.headline, "").banner(Tone::Good, "Converged.", soundness)
    } else {
        section
            .banner(Tone::Bad, "Do not use these results for advice.", "They are shown only to help find the fault.")
            .bullets(&verdict.problems)
            .each(Some(&verdict.headline).filter(|headline| !headline.is_empty()), Section::paragraph)
    };
    context.warn(section).cards(cards(results, draws)).figure(kobe(results, draws))
}

/// Good in the green quadrant, bad in the red one.
fn tone(results: &Results) -> Tone {
    let quadrant = Quadrants::count(&[results.value("B_Bmsy")], &[results.value("U_Umsy")], None);
    match (quadrant.green > 0.0, quadrant.red > 0.0) {
        (true, _) => Tone::Good,
        (_, true) => Tone::Bad,
        _ => Tone::Warning,
    }
}

/// The last year's status, MSY and the last catch, then the risks if there are draws.
pub fn cards(results: &Results, draws: Option<Draws>) -> Vec<Card> {
    let (year, glossary) = (results.spec.last_year(), results.glossary);
    let card = |label: String, name: &str| {
        let span @ [centre, lower, upper] = results.span(name);
        let limits = format!("{}: {} to {}", level(results.coverage), number(lower), number(upper));
        Card::new(label, number(centre), if varies(span) { &limits } else { results.centre })
    };
    let mut cards: Vec<Card> =
        ["B_Bmsy", "U_Umsy"].map(|name| card(format!("{} in {year}", symbol(name)), name)).into();
    cards.push(card(glossary.label("MSY"), "MSY"));
    let catch = results.spec.total_catch().last().copied().unwrap_or(f64::NAN);
    let of_msy = format!("{} of MSY", percent(catch / results.value("MSY")));
    let risks = draws.iter().flat_map(|Draws { quadrants, .. }| {
        [("overfished", quadrants.overfished(), "B < Bmsy"), ("overfishing", quadrants.overfishing(), "U > Umsy")].map(
            |(name, chance, event)| Card::new(format!("Chance {name}"), percent(chance), format!("{event} in {year}")),
        )
    });
    cards.extend(risks);
    cards.push(Card::new(glossary.mass(&format!("Catch in {year}")), number(catch), of_msy));
    cards
}

/// The empty Kobe plot.
pub fn quadrants<'a>() -> Kobe<'a> {
    Kobe::new("B/Bmsy", "U/Umsy")
}

/// The stock's path, over any draws of its last year.
pub fn kobe(results: &Results, draws: Option<Draws>) -> Figure {
    let (years, year, glossary) = (results.years(), results.spec.last_year(), results.glossary);
    let (path_name, draws_name) = (format!("Yearly {}", results.centre), format!("Draws for {year}"));
    let mut plot = quadrants().path(&path_name, &years, results.path("B_Bmsy"), results.path("U_Umsy"));
    let mut caption = format!(
        "The path of {} (B) and {} (U), each relative to its level at maximum sustainable yield (MSY). Left of 1 the \
         stock is overfished; above 1 overfishing is taking place.",
        glossary.biomass, glossary.pressure
    );
    if let Some(Draws { biomass, pressure, quadrants: Quadrants { green, yellow, orange, red } }) = draws {
        plot = plot.draws(&draws_name, biomass, pressure).shares(QuadrantShares { green, yellow, orange, red });
        caption += &format!(" The cloud is the uncertainty in {year}, and each percentage is its quadrant's chance.");
    }
    plot.figure("kobe", "Kobe plot").panel_height(380).caption(caption)
}
