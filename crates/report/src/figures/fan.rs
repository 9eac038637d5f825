//! A quantity over the years, with its uncertainty.

use super::nested_bands;
use crate::chart::{Colour, Mark, Panel};

/// A central line inside bands of uncertainty.
#[derive(Clone, Debug)]
#[must_use]
pub struct Fan {
    years: Vec<f64>,
    centre: Vec<f64>,
    centre_name: &'static str,
    /// From the widest to the narrowest.
    bands: Vec<Band>,
    name: Option<String>,
    colour: Option<Colour>,
}

#[derive(Clone, Debug)]
struct Band {
    name: String,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

impl Fan {
    /// A posterior, from its 2.5, 10, 50, 90 and 97.5% quantiles in each year.
    pub fn quantiles(years: &[f64], quantiles: &[[f64; 5]]) -> Self {
        let column = |index: usize| quantiles.iter().map(|year| year[index]).collect();
        let band =
            |name: &str, lower, upper| Band { name: name.to_owned(), lower: column(lower), upper: column(upper) };
        let bands = vec![band("95% interval", 0, 4), band("80% interval", 1, 3)];
        Self { years: years.to_vec(), centre: column(2), centre_name: "Median", bands, name: None, colour: None }
    }

    /// An estimate between limits, which may be NaN or empty. The legend calls them `interval_name`.
    pub fn estimate(years: &[f64], estimate: &[f64], lower: &[f64], upper: &[f64], interval_name: &str) -> Self {
        let known = lower.iter().zip(upper).any(|(lower, upper)| !lower.is_nan() && !upper.is_nan());
        let band = known.then(|| Band { name: interval_name.to_owned(), lower: lower.to_vec(), upper: upper.to_vec() });
        let bands = band.into_iter().collect();
        Self {
            years: years.to_vec(),
            centre: estimate.to_vec(),
            centre_name: "Estimate",
            bands,
            name: None,
            colour: None,
        }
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
}

/// Fans over one another, above zero, with an optional reference level and its name.
///
/// One or two fans show all their bands. More would hide each other, so each shows only its widest.
pub fn fan(y_label: &str, fans: &[Fan], reference: Option<(f64, &str)>) -> Panel {
    let (most_bands, opacity) = if fans.len() <= 2 { (2, 0.2) } else { (1, 0.1) };
    let coloured = || fans.iter().enumerate().map(|(index, fan)| (fan, fan.colour.unwrap_or(Colour::series(index))));
    let bands = coloured().flat_map(|(fan, colour)| {
        let bands = fan.bands.iter().take(most_bands);
        let bands = bands.map(|band| ((band.lower.as_slice(), band.upper.as_slice()), fan.label(&band.name)));
        nested_bands(&fan.years, bands, colour, opacity)
    });
    let centres = coloured().map(|(fan, colour)| {
        Mark::line(&fan.years, &fan.centre).colour(colour).size(2.0).label(fan.label(fan.centre_name))
    });
    let rule = reference.map(|(level, name)| Mark::horizontal_rule(level).label(name));
    Panel::new("Year", y_label).years().from_zero().marks(bands).marks(centres).marks(rule)
}
