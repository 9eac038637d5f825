//! The report of draws from the priors alone.

use shoal_assess::posterior::Variable;

use super::Context;
use super::parts::{grid, priors, variables};
use super::results::span;
use super::words::{Glossary, symbol};
use crate::chart::Figure;
use crate::figures::prior_density;
use crate::page::{Page, Section, Tone};

/// The report of `shoal run --prior-only`.
pub fn prior_only(context: &Context, variables: &[Variable]) -> Page {
    let glossary = Glossary::new(&context.units, None);
    let is_vague = |variable: &Variable| priors::is_vague(span(&variable.summary.quantiles));
    let (vague, variables): (Vec<Variable>, Vec<Variable>) = variables.iter().cloned().partition(is_vague);
    let vague: Vec<&str> = vague.iter().map(|variable| symbol(&variable.name)).collect();
    let variables = &variables;
    let section = || {
        let detail = "These are draws from the priors alone. Neither the catches nor the indices have been used.";
        context
            .warn(Section::new("Priors").banner(Tone::Warning, "This is not an assessment.", detail))
            .tables(variables::of_draws(
                "The priors, and what follows from them. Flat priors are left out.",
                glossary,
                variables,
            ))
            .each(vague.first(), |section, _| {
                section.paragraph(format!(
                    "Too vague to show, since each spans more than twelve powers of ten: {}.",
                    vague.join(", ")
                ))
            })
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
