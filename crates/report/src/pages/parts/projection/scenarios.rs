//! The scenarios of a projection, under the names that its tables and legends share.

use shoal_assess::projection::{ProjectedYear, Projection, Rule, Scenario};

use crate::format::exact;
use crate::pages::words::Glossary;

pub(super) struct NamedScenario<'a> {
    pub name: String,
    pub years: &'a [ProjectedYear],
}

impl<'a> NamedScenario<'a> {
    pub fn all(projection: &'a Projection, glossary: Glossary) -> Vec<Self> {
        let outlooks = projection.outlooks.iter();
        outlooks
            .map(|outlook| Self { name: scenario_name(&outlook.scenario, glossary), years: &outlook.years })
            .collect()
    }

    /// One value of each year.
    pub fn column<T>(&self, value: impl Fn(&ProjectedYear) -> T) -> Vec<T> {
        self.years.iter().map(value).collect()
    }

    pub fn calendar_years(&self) -> Vec<f64> {
        self.column(|projected| f64::from(projected.year))
    }
}

pub fn scenario_name(scenario: &Scenario, glossary: Glossary) -> String {
    let rate = glossary.rate();
    match scenario {
        Scenario::Catch(catch) => format!("Catch {}", glossary.amount(&exact(*catch))),
        Scenario::YearlyCatches(catches) => {
            let catches: Vec<String> = catches.iter().copied().map(exact).collect();
            format!("Catch {}", glossary.amount(&catches.join(" / ")))
        }
        Scenario::CurrentCatch(multiple) => format!("{} × recent catch", exact(*multiple)),
        Scenario::CurrentRate(multiple) => format!("{} × recent {rate}", exact(*multiple)),
        Scenario::HarvestRate(multiple) => format!("{} × {rate}msy", exact(*multiple)),
        Scenario::Rule(Rule::Ices) => "ICES rule".to_owned(),
        Scenario::Rule(Rule::HockeyStick { name, .. }) => format!("Rule “{name}”"),
    }
}
