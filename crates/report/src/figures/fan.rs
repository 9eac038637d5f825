//! A quantity over the years, with its uncertainty.

use shoal_assess::Coverage;

use super::looks::{Band, nested_bands};
use crate::chart::{Colour, Mark, Panel};
use crate::format::level;

/// More fans than this in one panel would hide each other, so each shows only its widest band, and palely.
const MOST_FULL_FANS: usize = 2;

/// A central line inside bands of uncertainty.
#[derive(Clone, Debug)]
#[must_use]
pub struct Fan {
    years: Vec<f64>,
    centre: Vec<f64>,
    centre_name: &'static str,
    /// From the widest to the narrowest.
    intervals: Vec<Limits>,
    name: Option<String>,
    colour: Option<Colour>,
}

/// One kind of interval, in every year.
#[derive(Clone, Debug)]
struct Limits {
    name: String,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Fan {
    /// A posterior, from its 2.5, 10, 50, 90 and 97.5% quantiles in each year.
    pub fn quantiles(years: &[f64], quantiles: &[[f64; 5]]) -> Self {
        Self::covering(years, quantiles, Coverage::USUAL)
    }

    /// A posterior, from its quantiles at the probabilities of a coverage.
    pub fn covering(years: &[f64], quantiles: &[[f64; 5]], coverage: Coverage) -> Self {
        let Coverage(outer) = coverage;
        let name = |share| format!("{} interval", level(share));
        let [outer_lower, inner_lower, median, inner_upper, outer_upper] =
            std::array::from_fn(|place| quantiles.iter().map(|year| year[place]).collect());

        let intervals = vec![
            Limits { name: name(outer), lower: outer_lower, upper: outer_upper },
            Limits { name: name(coverage.inner()), lower: inner_lower, upper: inner_upper },
        ];
        Self { years: years.to_vec(), centre: median, centre_name: "Median", intervals, name: None, colour: None }
    }

    /// An estimate between limits, which may be NaN or empty. The legend calls them `interval_name`.
    pub fn estimate(years: &[f64], estimate: &[f64], lower: &[f64], upper: &[f64], interval_name: &str) -> Self {
        let mut intervals = Vec::new();
        if lower.iter().zip(upper).any(|(lower, upper)| !lower.is_nan() && !upper.is_nan()) {
            intervals.push(Limits { name: interval_name.to_owned(), lower: lower.to_vec(), upper: upper.to_vec() });
        }

        let centre = estimate.to_vec();
        Self { years: years.to_vec(), centre, centre_name: "Estimate", intervals, name: None, colour: None }
    }

    /// Gives the fan one entry in the legend under `name`, in place of an entry for each of its parts.
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// Sets the colour, which otherwise follows from the fan's place in its panel.
    pub fn colour(self, colour: Colour) -> Self {
        Self { colour: Some(colour), ..self }
    }

    fn label<'a>(&'a self, part: &'a str) -> &'a str {
        self.name.as_deref().unwrap_or(part)
    }

    fn bands(&self, colour: Colour, is_crowded: bool) -> Vec<Mark> {
        let mut bands = Vec::new();
        for Limits { name, lower, upper } in &self.intervals {
            bands.push(Band { name: self.label(name), lower, upper });
        }

        if is_crowded {
            bands.truncate(1);
        }
        let opacity = if is_crowded { 0.1 } else { 0.2 };
        nested_bands(&self.years, &bands, colour, opacity)
    }
}

/// Fans over one another, above zero, with an optional reference level and its name.
///
/// One or two fans show all their bands. More would hide each other, so each shows only its widest.
pub fn fan(y_label: &str, fans: &[Fan], reference: Option<(f64, &str)>) -> Panel {
    let mut bands = Vec::new();
    let mut centres = Vec::new();
    for (index, fan) in fans.iter().enumerate() {
        let colour = fan.colour.unwrap_or(Colour::series(index));
        bands.extend(fan.bands(colour, fans.len() > MOST_FULL_FANS));
        centres.push(Mark::line(&fan.years, &fan.centre).colour(colour).size(2.0).label(fan.label(fan.centre_name)));
    }

    let rule = reference.map(|(level, name)| Mark::horizontal_rule(level).label(name));
    Panel::new("Year", y_label).years().from_zero().marks(bands).marks(centres).marks(rule)
}
