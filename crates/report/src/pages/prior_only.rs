//! The report of draws from the priors alone.

use shoal_assess::posterior::Variable;

use super::Context;
use super::parts::{grid, variables};
use super::words::Glossary;
use crate::chart::Figure;
use crate::figures::prior_density;
use crate::page::{Page, Section, Tone};

/// The report of `shoal run --prior-only`.
pub fn prior_only(context: &Context, variables: &[Variable]) -> Page {
    let glossary = Glossary::new(&context.units, None);
    let section = || {
        let detail = "These are draws from the priors alone. Neither the catches nor the indices have been used.";
        context
            .warn(Section::new("Priors").banner(Tone::Warning, "This is not an assessment.", detail))
            .tables(variables::of_draws(
                "The priors, and what follows from them. Flat priors are left out.",
                glossary,
                variables,
            ))
            .figures(densities(glossary, variables))
    };
    context.page("The priors alone, with no data.", &[&section])
}

/// The density of each variable that varies.
pub(super) fn densities(glossary: Glossary, variables: &[Variable]) -> Vec<Figure> {
    let varying = variables.iter().filter(|variable| !variable.summary.constant);
    grid(
        "priors",
        "Prior densities",
        "The higher the curve, the likelier the value. Check that each covers all that is plausible for this stock, \
         and little else.",
        varying.map(|variable| prior_density(&glossary.label(&variable.name), &variable.draws)),
    )
}
