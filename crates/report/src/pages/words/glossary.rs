//! The symbol, the units and the meaning of each variable.

use shoal_assess::spec::Model;
use shoal_model::Step;

#[derive(Clone, Copy)]
enum Unit {
    None,
    Mass,
    PerYear,
}

/// Each name in the outputs, its symbol, its unit and its meaning. The model decides what `{B}` and `{U}` stand for.
const TERMS: &[(&str, &str, Unit, &str)] = &[
    ("r", "r", Unit::PerYear, "growth rate of the stock"),
    ("K", "K", Unit::Mass, "carrying capacity: the unfished {B}"),
    ("K_current", "K, last year", Unit::Mass, "carrying capacity in the last year, which sets the reference points"),
    ("m", "m", Unit::None, "shape of the production curve: 1 is Fox's, 2 is Schaefer's"),
    ("MSY", "MSY", Unit::Mass, "maximum sustainable yield: the largest yearly catch that can go on for ever"),
    ("Bmsy", "Bmsy", Unit::Mass, "{B} that gives MSY"),
    ("Umsy", "Umsy", Unit::PerYear, "{U} that gives MSY"),
    ("Fmsy", "Fmsy", Unit::PerYear, "fishing mortality that gives MSY in the age-structured stock"),
    ("Bmsy_K", "Bmsy/K", Unit::None, "share of the unfished {B} at which yield is greatest"),
    ("MSY_K", "MSY/K", Unit::None, "MSY as a share of the unfished {B}"),
    ("B", "B", Unit::Mass, "{B}"),
    ("U", "U", Unit::PerYear, "{U}"),
    ("B_current", "B, last year", Unit::Mass, "{B} at the start of the last year"),
    ("U_current", "U, last year", Unit::PerYear, "{U} in the last year"),
    ("B_K", "B/K", Unit::None, "{B} in the last year, as a share of K"),
    ("B_Bmsy", "B/Bmsy", Unit::None, "{B} in the last year over Bmsy; below 1 is overfished"),
    ("U_Umsy", "U/Umsy", Unit::None, "{U} in the last year over Umsy; above 1 is overfishing"),
    ("catch_at_Umsy", "Catch at Umsy", Unit::Mass, "catch that Umsy would have taken in the last year"),
    ("virgin_index", "", Unit::None, "level of the first index in the unfished stock"),
    ("resilience", "", Unit::None, "Shepherd's α: growth of a small stock, as a multiple of natural mortality"),
    ("natural_mortality", "", Unit::PerYear, "rate of death from causes other than fishing"),
    ("mortality_scale", "", Unit::None, "multiplier of natural mortality at age"),
    ("steepness", "", Unit::None, "share of unfished recruitment left at 20% of the unfished spawning biomass"),
    ("initial_depletion", "", Unit::None, "expected B/K in the first year"),
    ("process_sd", "", Unit::None, "standard deviation of the yearly chance changes in log biomass"),
    ("q_walk_sd", "", Unit::None, "standard deviation of the yearly steps in log catchability"),
    ("K_walk_sd", "", Unit::None, "standard deviation of the yearly steps in log K"),
    ("effort_sd", "", Unit::None, "standard deviation of the errors in log effort"),
    ("recruitment_sd", "", Unit::None, "standard deviation of log recruitment about its curve"),
    ("recruitment_rho", "", Unit::None, "correlation of one year's recruitment deviation with the next"),
    ("q", "", Unit::None, "catchability of the index or the fleet"),
    ("index_sd", "", Unit::None, "observation error, beyond any given"),
    ("catch_sd", "", Unit::None, "standard deviation of the errors in log catch"),
    ("F", "", Unit::PerYear, "fishing mortality"),
    ("R0", "", Unit::None, "recruits to the unfished stock, in units of catch per unit of body weight"),
    ("SPR", "", Unit::None, "spawning per recruit under the last year's fishing, as a share of the unfished one"),
    ("SPR_msy", "SPRmsy", Unit::None, "SPR at MSY"),
    ("SPR_crash", "SPRcrash", Unit::None, "SPR below which the stock cannot replace itself"),
    ("Btotal", "", Unit::Mass, "biomass of all ages"),
    ("Btotal_msy", "Btotal at MSY", Unit::Mass, "biomass of all ages at MSY"),
    ("Btotal_Bmsy", "Btotal / Btotal at MSY", Unit::None, "biomass of all ages in the last year over that at MSY"),
    ("l_inf", "", Unit::None, "length that the oldest fish approach"),
    ("k", "", Unit::PerYear, "how fast fish approach their greatest length"),
    ("t0", "", Unit::None, "age at which length would be zero"),
    ("p", "", Unit::None, "Magnusson's shape: m − 1"),
    ("n", "", Unit::None, "Kolody's shape: m"),
    ("Cmax", "", Unit::None, "Kolody's greatest production: MSY/K"),
    ("r_Maury", "r/(m − 1)", Unit::PerYear, "Maury and Chassot's growth rate r"),
];

/// The entry of a name such as `K` or `q[Trawl]`.
fn term(name: &str) -> Option<&'static (&'static str, &'static str, Unit, &'static str)> {
    let kind = name.split_once('[').map_or(name, |(kind, _)| kind);
    TERMS.iter().find(|term| term.0 == kind)
}

/// A variable as it is written in a report, such as `B/Bmsy` for `B_Bmsy`.
pub fn symbol(name: &str) -> &str {
    term(name).map(|term| term.1).filter(|symbol| !symbol.is_empty() && !name.contains('[')).unwrap_or(name)
}

/// The words for one model and one unit of catch.
#[derive(Clone, Copy, Debug)]
pub struct Glossary<'a> {
    units: &'a str,
    /// What B measures.
    pub biomass: &'static str,
    /// What U measures.
    pub pressure: &'static str,
}

impl<'a> Glossary<'a> {
    /// With no model, B and U have their commonest meanings.
    pub fn new(units: &'a str, model: Option<&Model>) -> Self {
        let (biomass, pressure) = match model {
            Some(Model::Aspm(_)) => ("spawning biomass", "fishing mortality"),
            Some(Model::Procean(_) | Model::Production(_, Step::Continuous)) => ("biomass", "fishing mortality"),
            _ => ("biomass", "harvest rate"),
        };
        Self { units, biomass, pressure }
    }

    /// The name of a quantity in the units of the catch, with those units.
    pub fn mass(&self, name: &str) -> String {
        format!("{name} ({})", if self.units.is_empty() { "catch units" } else { self.units })
    }

    /// A formatted amount of catch or biomass, with its units.
    pub fn amount(&self, amount: &str) -> String {
        format!("{amount} {}", self.units).trim_end().to_owned()
    }

    /// A variable's symbol and units.
    pub fn label(&self, name: &str) -> String {
        self.with_units(name, symbol(name))
    }

    /// A trajectory's name for an axis, in words unless it is a ratio.
    pub fn axis(&self, name: &str) -> String {
        match name {
            "B" | "U" => self.with_units(name, &format!("{} {name}", self.meaning(name))),
            _ => self.label(name),
        }
    }

    /// What a variable means; a name that is not listed is an input of the user's own.
    pub fn meaning(&self, name: &str) -> String {
        let meaning = term(name).map_or("an input of this name in the settings", |term| term.3);
        super::capitalised(&meaning.replace("{B}", self.biomass).replace("{U}", self.pressure))
    }

    fn with_units(&self, name: &str, text: &str) -> String {
        match term(name).map_or(Unit::None, |term| term.2) {
            Unit::None => text.to_owned(),
            Unit::Mass => self.mass(text),
            Unit::PerYear => format!("{text} (per year)"),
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
            ["B_Bmsy", "K", "q[A/B]", "own"].map(|name| glossary.label(name)),
            ["B/Bmsy", "K (t)", "q[A/B]", "own"]
        );
        assert_eq!(glossary.axis("U"), "Harvest rate U (per year)");
    }
}
