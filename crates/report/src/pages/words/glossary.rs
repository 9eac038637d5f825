//! Labels and meanings, in the words of one model and the units of one stock.

use shoal_assess::executive::RateSymbol;
use shoal_assess::spec::Model;
use shoal_assess::{Dimension, Quantity};
use shoal_model::Step;

use super::terms::Term;
use super::text::capitalised;

/// Whether a name is like `q[Trawl]`.
pub fn belongs_to_a_series(name: &str) -> bool {
    Quantity::named(name).is_some_and(|quantity| quantity.name() != name)
}

/// A variable as it is written in a report, such as `B/Bmsy` for `B_Bmsy` and `index sd [Trawl]` for `index_sd[Trawl]`.
fn symbol(name: &str) -> String {
    let (stem, series) = name.split_at(name.find('[').unwrap_or(name.len()));
    let symbol = match Term::named(stem).and_then(|term| term.symbol) {
        Some(symbol) => symbol.to_owned(),
        None => stem.replace('_', " "),
    };
    let gap = if symbol.contains(' ') && !series.is_empty() { " " } else { "" };
    format!("{symbol}{gap}{series}")
}

/// What B and U stand for in a model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measures {
    pub biomass: &'static str,
    pub pressure: &'static str,
}

impl Measures {
    fn of(model: Option<&Model>) -> Self {
        match model {
            Some(Model::Aspm(_)) => Self { biomass: "spawning biomass", pressure: "fishing mortality" },
            Some(Model::Procean(_) | Model::Spict(_) | Model::Production(_, Step::Continuous)) => {
                Self { biomass: "biomass", pressure: "fishing mortality" }
            }
            Some(Model::Production(_, Step::Discrete | Step::CatchFirst)) => {
                Self { biomass: "biomass", pressure: "harvest rate" }
            }
            None => Self { biomass: "biomass", pressure: "rate of fishing" },
        }
    }
}

/// The words for one model and one unit of catch.
#[derive(Clone, Copy, Debug)]
pub struct Glossary<'a> {
    units: &'a str,
    pub measures: Measures,
    rate: RateSymbol,
    /// Whether status is that at the end of the data, and not that of the last year.
    has_status_at_end: bool,
}

impl<'a> Glossary<'a> {
    /// With no model, B and U have words that suit every model.
    pub fn new(units: &'a str, model: Option<&Model>) -> Self {
        Self {
            units,
            measures: Measures::of(model),
            rate: model.map_or(RateSymbol::U, RateSymbol::of),
            has_status_at_end: matches!(model, Some(Model::Spict(_))),
        }
    }

    /// With the user's letter for the rate of fishing, if there is one.
    pub fn with_rate(self, rate: Option<RateSymbol>) -> Self {
        Self { rate: rate.unwrap_or(self.rate), ..self }
    }

    /// The letter for the rate of fishing.
    pub fn rate(&self) -> &'static str {
        match self.rate {
            RateSymbol::U => "U",
            RateSymbol::F => "F",
        }
    }

    /// Puts that letter into a text that speaks of Umsy. The keys of a config, such as `priors.Umsy`, stay as they are.
    pub fn reworded(&self, text: &str) -> String {
        let rate = self.rate();
        let mut text = text.to_owned();
        for relation in ["/", " > ", " ≤ "] {
            text = text.replace(&format!("U{relation}Umsy"), &format!("{rate}{relation}{rate}msy"));
        }
        text.replace(" Umsy", &format!(" {rate}msy"))
    }

    /// A variable as it is written in a report.
    pub fn symbol(&self, name: impl AsRef<str>) -> String {
        let name = name.as_ref();
        match Quantity::named(name) {
            Some(
                Quantity::HarvestRate
                | Quantity::CurrentHarvestRate
                | Quantity::Umsy
                | Quantity::UOverUmsy
                | Quantity::CatchAtUmsy,
            ) => symbol(name).replace('U', self.rate()),
            _ => symbol(name),
        }
    }

    /// The name of a quantity in the units of the catch, with those units.
    pub fn mass(&self, name: &str) -> String {
        let units = if self.units.is_empty() { "catch units" } else { self.units };
        format!("{name} ({units})")
    }

    /// A formatted amount of catch or biomass, with its units.
    pub fn amount(&self, amount: &str) -> String {
        format!("{amount} {}", self.units).trim_end().to_owned()
    }

    /// A variable's symbol and units.
    pub fn label(&self, name: impl AsRef<str>) -> String {
        let name = name.as_ref();
        self.with_units_of(name, &self.symbol(name))
    }

    /// A trajectory's name for an axis. B and U are spelt out, since they differ between models.
    pub fn axis(&self, name: impl AsRef<str>) -> String {
        let name = name.as_ref();
        match Quantity::named(name) {
            Some(Quantity::Biomass | Quantity::HarvestRate) => {
                self.with_units_of(name, &format!("{} {}", self.meaning(name), self.symbol(name)))
            }
            _ => self.label(name),
        }
    }

    /// What a variable means, with a capital and no full stop.
    pub fn meaning(&self, name: impl AsRef<str>) -> String {
        let Some(term) = Term::named(name.as_ref()) else {
            return "An input of this name in the settings".to_owned();
        };
        let Measures { biomass, pressure } = self.measures;
        let mut meaning = self.reworded(term.meaning).replace("{B}", biomass).replace("{U}", pressure);
        if self.has_status_at_end {
            for yearly in ["at the start of the last year", "in the last year"] {
                meaning = meaning.replace(yearly, "at the end of the data");
            }
        }
        capitalised(&meaning)
    }

    fn with_units_of(&self, name: &str, text: &str) -> String {
        match Term::named(name).map_or(Dimension::None, |term| term.dimension) {
            Dimension::Mass => self.mass(text),
            Dimension::PerYear => format!("{text} (per year)"),
            Dimension::Fish | Dimension::OfSeries | Dimension::None => text.to_owned(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_get_symbols_and_units() {
        let glossary = Glossary::new("t", None);
        assert_eq!(
            ["B_Bmsy", "K", "MSY_K", "q[A/B]", "F[Trawl]", "r_Maury", "own"].map(|name| glossary.label(name)),
            ["B/Bmsy", "K (t)", "MSY/K", "q[A/B]", "F[Trawl] (per year)", "r/(m − 1) (per year)", "own"]
        );
    }

    #[test]
    fn the_model_decides_what_u_means() {
        let continuous = Model::Production(shoal_model::CurveKind::Fox, Step::Continuous);

        assert_eq!(Glossary::new("t", None).axis(Quantity::HarvestRate), "Rate of fishing U (per year)");
        assert_eq!(Glossary::new("t", Some(&continuous)).meaning(Quantity::Umsy), "Fishing mortality that gives MSY");
    }

    #[test]
    fn the_rate_is_f_where_it_is_instantaneous_unless_the_user_chooses() {
        let continuous = Model::Production(shoal_model::CurveKind::Fox, Step::Continuous);
        let glossary = Glossary::new("t", Some(&continuous));

        assert_eq!(
            ["U_Umsy", "Umsy", "index_sd[U_S]"].map(|name| glossary.symbol(name)),
            ["F/Fmsy", "Fmsy", "index sd [U_S]"]
        );
        assert_eq!(
            glossary.reworded("U > Umsy for US, 2 × Umsy, `priors.Umsy`"),
            "F > Fmsy for US, 2 × Fmsy, `priors.Umsy`"
        );
        assert_eq!(glossary.with_rate(Some(RateSymbol::U)).symbol(Quantity::UOverUmsy), "U/Umsy");
    }
}
