//! The front of a report: whether its results may be used, and what speaks against them.

use shoal_assess::Quantity;
use shoal_assess::checks::Item;
use shoal_assess::kobe::Quadrants;

use crate::page::{Check, Outcome, Section, Tone};
use crate::pages::context::{Context, Verdict};
use crate::pages::results::Results;
use crate::pages::words::has_effort;

/// What a run or a fit comes to.
pub struct Front<'a> {
    pub context: &'a Context,
    pub verdict: &'a Verdict,
    pub results: &'a Results<'a>,
    pub checklist: &'a [Item],
    /// Why trusted results count as converged.
    pub soundness: &'a str,
}

impl Front<'_> {
    /// The first section, as far as its banners. Bad news comes first, and then nothing is ticked.
    pub fn banners(&self) -> Section {
        let Self { verdict, results, .. } = self;
        let mut section = Section::new("Stock status");
        let headline = &results.glossary.reworded(&verdict.headline);

        if !verdict.trusted {
            let detail = "They are shown only to help find the fault.";
            section = section.banner(Tone::Bad, "Do not use these results for advice.", detail);
            section = section.bullets(&verdict.problems);
            if !headline.is_empty() {
                section = section.paragraph(headline);
            }
        } else if self.count(Some(false)) > 0 {
            let tone = if tone_of_status(results) == Tone::Bad { Tone::Bad } else { Tone::Warning };
            section = self.add_failures(section).banner(tone, headline, "");
        } else {
            section = self.add_passes(section.banner(tone_of_status(results), headline, ""));
        }

        if results.spec.indices.is_empty() && !has_effort(results.spec) {
            let detail = "The results rest on the catches and the priors alone.";
            section = section.banner(Tone::Warning, "No index was fitted.", detail);
        }

        // The checklist says more of a failed check than its warning does.
        let in_checklist: Vec<String> = self.checklist.iter().filter_map(Item::warning).collect();
        let others = self.context.warnings.iter().filter(|warning| !in_checklist.contains(warning));
        section.each(others, |section, warning| {
            section.banner(Tone::Warning, "Warning:", results.glossary.reworded(warning))
        })
    }

    /// Adds the checklist, with the failures first, each with what it means and what to try.
    pub fn add_checklist(&self, section: Section) -> Section {
        let check = |item: &Item| {
            let finding = &self.results.glossary.reworded(&item.finding);
            match item.passed {
                Some(true) => Check::new(item.name, Outcome::Passed, finding),
                Some(false) => Check::new(item.name, Outcome::Failed, format!("{finding} {}", item.meaning))
                    .next_step(item.next_step),
                None => Check::new(item.name, Outcome::NotTested, finding),
            }
        };
        let checks = Item::failures_first(self.checklist).into_iter().map(check);
        section.subheading("Acceptance checklist").checklist(checks)
    }

    fn count(&self, result: Option<bool>) -> usize {
        self.checklist.iter().filter(|item| item.passed == result).count()
    }

    fn add_failures(&self, section: Section) -> Section {
        let failed = self.checklist.iter().filter(|item| item.has_failed());
        let names: Vec<String> = failed.map(|item| format!("“{}”", item.name)).collect();
        let tested = self.checklist.len() - self.count(None);

        let headline = match tested {
            1 => "The one check that was made failed:".to_owned(),
            _ => format!("{} of the {tested} checks that were made failed:", names.len()),
        };
        let detail = format!("{}. Converged is not the same as acceptable. {}", names.join(", "), self.soundness);
        section.banner(Tone::Bad, headline, detail)
    }

    fn add_passes(&self, section: Section) -> Section {
        let untested = self.count(None);
        let mut detail = self.soundness.to_owned();
        if untested > 0 {
            detail = format!("Not tested: {untested} of {}. {detail}", self.checklist.len());
        }
        section.banner(Tone::Good, "Converged, and no check that was made failed.", detail)
    }
}

/// Good in the green quadrant, bad in the red one.
fn tone_of_status(results: &Results) -> Tone {
    let biomass = results.value(Quantity::BOverBmsy);
    let pressure = results.value(Quantity::UOverUmsy);
    let quadrants = Quadrants::count(&[biomass], &[pressure], None);

    if quadrants.green > 0.0 {
        Tone::Good
    } else if quadrants.red > 0.0 {
        Tone::Bad
    } else {
        Tone::Warning
    }
}
