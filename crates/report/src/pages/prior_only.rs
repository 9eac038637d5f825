//! The report of draws from the priors alone.

use shoal_assess::posterior::Variable;

use super::context::Context;
use super::parts::{priors, variables};
use super::span::Span;
use crate::page::{Page, Section, Tone};

/// The report of `shoal run --prior-only`.
pub fn prior_only(context: &Context, variables: &[Variable]) -> Page {
    context.page("The priors alone, with no data.", &[&|| section(context, variables)])
}

fn section(context: &Context, variables: &[Variable]) -> Section {
    let glossary = context.glossary(None);
    let mut too_vague = Vec::new();
    let mut shown = Vec::new();
    for variable in variables {
        if Span::of_quantiles(&variable.summary.quantiles).is_vague() {
            too_vague.push(glossary.symbol(&variable.name));
        } else {
            shown.push(variable.clone());
        }
    }

    let detail = "These are draws from the priors alone. Neither the catches nor the indices have been used.";
    let mut section = Section::new("Priors").banner(Tone::Warning, "This is not an assessment.", detail);
    section = context.add_warnings(section);

    let caption = "The priors, and what follows from them. Flat priors are left out.";
    section = section.tables(variables::of_draws(caption, glossary, &shown));
    if !too_vague.is_empty() {
        let names = too_vague.join(", ");
        section =
            section.paragraph(format!("Too vague to show, since each spans more than twelve powers of ten: {names}."));
    }
    section.figures(priors::densities_alone(glossary, &shown))
}
