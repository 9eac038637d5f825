//! What leads a report: the headline numbers and the Kobe plot.

use shoal_assess::Quantity;
use shoal_assess::kobe::Quadrants;

use crate::chart::{Figure, Mark};
use crate::figures::{Kobe, QuadrantShares};
use crate::format::{number, percent};
use crate::page::Card;
use crate::pages::results::Results;
use crate::pages::words::Glossary;

/// Equally likely draws of the last year's B/Bmsy and U/Umsy, and their quadrants.
#[derive(Clone, Copy)]
pub struct Draws<'a> {
    pub biomass: &'a [f64],
    pub pressure: &'a [f64],
    pub quadrants: Quadrants,
}

/// The last year's status, with its risks if there are draws, then MSY and the last catch.
pub fn cards(results: &Results, draws: Option<Draws>) -> [Card; 4] {
    let date = results.spec.status_date();
    let glossary = results.glossary;

    let status_card = |ratio: Quantity, risk: &str, chance: fn(&Quadrants) -> f64| {
        let span = results.span(ratio);
        let mut note = span.limits_text(results.coverage);
        if let Some(draws) = draws {
            note += &format!("\n{risk}: {} chance", percent(chance(&draws.quadrants)));
        }
        Card::new(format!("{} in {date}", glossary.symbol(ratio.name())), number(span.centre), note)
    };

    let msy = results.span(Quantity::Msy);
    let catch = results.spec.recent_catch(1);
    let catch_over_msy = format!("{} × MSY", number(catch / msy.centre));
    [
        status_card(Quantity::BOverBmsy, "Overfished", Quadrants::overfished),
        status_card(Quantity::UOverUmsy, "Overfishing", Quadrants::overfishing),
        Card::new(glossary.label(Quantity::Msy), number(msy.centre), msy.limits_text(results.coverage)),
        Card::new(results.name_of_last_catch(), number(catch), catch_over_msy),
    ]
}

/// The four quadrants, with nothing in them.
pub fn empty_kobe<'a>(glossary: Glossary) -> Kobe<'a> {
    Kobe::new("B/Bmsy", if glossary.rate() == "F" { "F/Fmsy" } else { "U/Umsy" })
}

/// The stock's path, over any draws of its last year.
pub fn kobe(results: &Results, draws: Option<Draws>) -> Figure {
    let years = results.years();
    let date = results.spec.status_date();
    let path_name = format!("Yearly {}", results.centre_name);
    let draws_name = format!("Draws for {date}");

    let biomass = results.path(Quantity::BOverBmsy);
    let pressure = results.path(Quantity::UOverUmsy);
    let mut plot = empty_kobe(results.glossary)
        .path(&path_name, &years, biomass, pressure)
        .limits(results.limit_lines(Quantity::BOverBmsy, Mark::vertical_rule))
        .limits(results.limit_lines(Quantity::UOverUmsy, Mark::horizontal_rule));

    let measures = results.glossary.measures;
    let mut caption = format!(
        "The path of {} (B) and {} ({}), each relative to its level at maximum sustainable yield (MSY). Left of 1 the \
         stock is overfished; above 1 overfishing is taking place.",
        measures.biomass,
        measures.pressure,
        results.glossary.rate()
    );

    if let Some(draws) = draws {
        let Quadrants { green, yellow, orange, red } = draws.quadrants;
        let shares = QuadrantShares { green, yellow, orange, red };
        plot = plot.draws(&draws_name, draws.biomass, draws.pressure).shares(shares);
        caption += &format!(" The cloud is the uncertainty in {date}, and each percentage is its quadrant's chance.");
    }
    plot.figure("kobe", "Kobe plot").panel_height(380).caption(caption)
}
