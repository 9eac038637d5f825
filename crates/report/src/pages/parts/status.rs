//! What leads a report: the verdict, the headline numbers and the Kobe plot.

use shoal_assess::kobe::Quadrants;

use crate::chart::Figure;
use crate::figures::{Kobe, QuadrantShares};
use crate::format::level;
use crate::page::{Card, Section, Tone};
use crate::pages::results::{Results, Span, last_catch, varies};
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

/// The first section, as far as its banners. `soundness` says why trusted results are trusted.
pub fn banners(context: &Context, verdict: &Verdict, soundness: &str, results: &Results) -> Section {
    let section = Section::new("Stock status");
    let section = if verdict.trusted {
        section.banner(tone(results), &verdict.headline, "").banner(Tone::Good, "Converged.", soundness)
    } else {
        section
            .banner(Tone::Bad, "Do not use these results for advice.", "They are shown only to help find the fault.")
            .bullets(&verdict.problems)
            .each(Some(&verdict.headline).filter(|headline| !headline.is_empty()), Section::paragraph)
    };
    let has_data = !results.spec.indices.is_empty() || results.spec.fleets.iter().any(|fleet| fleet.effort.is_some());
    let caveat = "The results rest on the catches and the priors alone.";
    context.warn(if has_data { section } else { section.banner(Tone::Warning, "No index was fitted.", caveat) })
}

/// Adds the headline numbers and the Kobe plot.
pub fn at_a_glance(section: Section, results: &Results, draws: Option<Draws>) -> Section {
    section.cards(cards(results, draws)).figure(kobe(results, draws))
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

/// The last year's status, with its risks if there are draws, then MSY and the last catch.
fn cards(results: &Results, draws: Option<Draws>) -> [Card; 4] {
    let (year, glossary) = (results.spec.last_year(), results.glossary);
    let ratio = |name: &str, state: &str, chance: fn(&Quadrants) -> f64| {
        let risk = draws.map(|draws| format!("\n{state}: {} chance", percent(chance(&draws.quadrants))));
        let note = limits(results.span(name), results.coverage) + &risk.unwrap_or_default();
        Card::new(format!("{} in {year}", symbol(name)), number(results.value(name)), note)
    };
    let (catch, msy) = (last_catch(results.spec), results.value("MSY"));
    [
        ratio("B_Bmsy", "Overfished", Quadrants::overfished),
        ratio("U_Umsy", "Overfishing", Quadrants::overfishing),
        Card::new(glossary.label("MSY"), number(msy), limits(results.span("MSY"), results.coverage)),
        Card::new(glossary.mass(&format!("Catch in {year}")), number(catch), format!("{} × MSY", number(catch / msy))),
    ]
}

/// An interval, as the note of a card.
pub fn limits(span @ [_, lower, upper]: Span, coverage: f64) -> String {
    if varies(span) {
        format!("{}: {} to {}", level(coverage), number(lower), number(upper))
    } else {
        "no interval".to_owned()
    }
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
