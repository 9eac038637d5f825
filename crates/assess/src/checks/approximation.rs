//! SPiCT's normal approximation, set beside the exact posterior of the same model and priors.

use shoal_sampler::{Progress, Seed};

use crate::fit::{self, Estimate, Fit};
use crate::inputs::Model;
use crate::posterior::Posterior;
use crate::progress::Quiet;
use crate::projection::{Outlook, Projection, Scenario};
use crate::quantity::Quantity;

/// Advice that differs by more than this factor is another quota. Less is within what one more year of data would do.
const NOTABLE_FACTOR: f64 = 1.1;

const COMPARED: [Quantity; 7] =
    [Quantity::BOverBmsy, Quantity::UOverUmsy, Quantity::Msy, Quantity::Bmsy, Quantity::Umsy, Quantity::K, Quantity::R];

/// What a fit says where a posterior has been sampled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Approximation {
    /// Empty if the fit did not converge.
    pub variables: Vec<ComparedVariable>,
    /// The catch of each scenario in the first year that the advice governs.
    pub advice: Vec<ComparedAdvice>,
}

/// One variable by both methods.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ComparedVariable {
    /// The variable.
    pub quantity: Quantity,
    /// The mode, with its normal 95% interval.
    pub normal: Estimate,
    /// The 2.5%, 50% and 97.5% quantiles of the posterior.
    pub exact: [f64; 3],
}

/// One scenario's catch by both methods.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ComparedAdvice {
    /// How the stock is fished.
    pub scenario: Scenario,
    /// From the fit.
    pub normal: f64,
    /// From the draws.
    pub exact: f64,
}

impl Approximation {
    /// Fits the model of a posterior. `None` unless that is SPiCT's.
    pub fn of(posterior: &Posterior, projection: Option<&Projection>, progress: &dyn Progress) -> Option<Self> {
        let Model::Spict(_) = posterior.spec().model else { return None };
        let mut compared = Self { variables: Vec::new(), advice: Vec::new() };
        let fit = Fit::new(posterior.spec(), &fit::Options::new(fit::Method::Map), &Quiet(progress));
        let Some(fit) = fit.ok().filter(|fit| fit.problems.is_empty()) else { return Some(compared) };

        for quantity in COMPARED {
            let [low, _, median, _, high] = posterior.variable(quantity)?.summary.quantiles;
            compared.variables.push(ComparedVariable {
                quantity,
                normal: fit.variable(quantity)?,
                exact: [low, median, high],
            });
        }
        if let Some(exact) = projection
            && let Some(normal) = Projection::of_fit(&fit, &exact.plan.first_year_only(), Seed(0))
        {
            let catch = |outlook: &Outlook| {
                let year = outlook.years.iter().find(|year| year.year == exact.plan.first_year)?;
                Some(year.advised_catch())
            };
            for (normal, exact) in normal.outlooks.iter().zip(&exact.outlooks) {
                compared.advice.push(ComparedAdvice {
                    scenario: exact.scenario.clone(),
                    normal: catch(normal)?,
                    exact: catch(exact)?,
                });
            }
        }
        Some(compared)
    }

    /// The [`differences`](Self::differences) in one sentence, if there are any.
    pub fn warning(&self) -> Option<String> {
        let differences = self.differences().join("; ");
        (!differences.is_empty()).then(|| format!("SPiCT's normal approximation leads to other advice: {differences}"))
    }

    /// Where the two would lead to other advice: status on the other side of its level at MSY, or another catch.
    pub fn differences(&self) -> Vec<String> {
        let mut differences = Vec::new();
        for (ratio, symbol) in [(Quantity::BOverBmsy, "B/Bmsy"), (Quantity::UOverUmsy, "U/Umsy")] {
            for ComparedVariable { normal, exact: [_, median, _], .. } in
                self.variables.iter().filter(|one| one.quantity == ratio)
            {
                if (normal.value < 1.0) != (*median < 1.0) {
                    differences.push(format!("{symbol} is {median:.2} here and {:.2} in the fit", normal.value));
                }
            }
        }
        for ComparedAdvice { scenario, normal, exact } in &self.advice {
            if normal.max(*exact) > NOTABLE_FACTOR * normal.min(*exact) {
                let gap = if *exact > 0.0 {
                    format!("{:+.0}%", 100.0 * (normal / exact - 1.0))
                } else {
                    "above 0".to_owned()
                };
                differences.push(format!("the fit's catch under {} is {gap}", scenario.name()));
            }
        }
        differences
    }
}

#[test]
fn only_another_side_or_another_quota_is_a_difference() {
    let variable = |value, median| ComparedVariable {
        quantity: Quantity::BOverBmsy,
        normal: Estimate { value, se: None, interval: None },
        exact: [0.5, median, 2.0],
    };
    let advice =
        |normal| ComparedAdvice { scenario: Scenario::Rule(crate::projection::Rule::Ices), normal, exact: 100.0 };
    assert!(Approximation { variables: vec![variable(1.1, 1.6)], advice: vec![advice(92.0)] }.differences().is_empty());
    assert_eq!(
        Approximation { variables: vec![variable(0.9, 1.2)], advice: vec![advice(75.0)] }.differences(),
        ["B/Bmsy is 1.20 here and 0.90 in the fit", "the fit's catch under rule=ices is -25%"]
    );
}
