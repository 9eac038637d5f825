//! The overview of many jobs.

use shoal_assess::kobe::Quadrants;

use super::Context;
use super::parts::{row, status};
use super::results::lookup;
use super::words::Glossary;
use crate::format::count;
use crate::page::{Card, Cell, Page, Section, Table, Tone};
use crate::percent;

/// The medians that are listed, where any job has them.
const LISTED: [&str; 5] = ["B_Bmsy", "U_Umsy", "MSY", "K", "r"];

/// One job of a batch.
#[derive(Clone, Debug)]
pub struct Job {
    /// Its name.
    pub name: String,
    /// `ok`, `not converged` or `failed`.
    pub status: String,
    /// Why it is not `ok`.
    pub reason: String,
    /// The medians of its variables.
    pub medians: Vec<(String, f64)>,
}

impl Job {
    fn median(&self, name: &str) -> f64 {
        lookup(&self.medians, name).unwrap_or(f64::NAN)
    }
}

/// The report of `shoal batch`.
pub fn batch(context: &Context, jobs: &[Job]) -> Page {
    let (good, bad): (Vec<&Job>, Vec<&Job>) = jobs.iter().partition(|job| job.status == "ok");
    let faults = || {
        let rows = bad.iter().map(|job| [&job.name, &job.status, &job.reason].map(|text| text.as_str().into()));
        let table = Table::new("Jobs whose results must not be used.", ["Job", "Status", "Reason"]).rows(rows);
        Section::new("Jobs that need attention").tables((!bad.is_empty()).then_some(table))
    };
    let results = || Section::new("Results").tables((!good.is_empty()).then(|| medians(context, &good)));
    context.page(
        format!("A batch of {} assessments.", count(jobs.len())),
        &[&|| overview(context, &good, bad.len()), &faults, &results],
    )
}

fn overview(context: &Context, good: &[&Job], bad: usize) -> Section {
    let headline = format!("{} of {} jobs converged.", count(good.len()), count(good.len() + bad));
    let (tone, detail) = if bad == 0 {
        (Tone::Good, "")
    } else {
        (Tone::Bad, "The others are listed below, and left out of the figures.")
    };
    let [biomass, pressure] =
        ["B_Bmsy", "U_Umsy"].map(|name| good.iter().map(|job| job.median(name)).collect::<Vec<_>>());
    let shares = Quadrants::count(&biomass, &pressure, None);
    let cards = [
        ("Overfished", shares.overfished(), "B < Bmsy"),
        ("Overfishing", shares.overfishing(), "U > Umsy"),
        ("Both", shares.red, "the red quadrant"),
        ("Neither", shares.green, "the green quadrant"),
    ];
    context.warn(Section::new("Overview").banner(tone, headline, detail)).each(good.first(), |section, _| {
        section
            .cards(cards.map(|(name, share, event)| Card::new(name, percent(share), format!("of jobs: {event}"))))
            .figure(status::quadrants().stocks(&biomass, &pressure).figure("kobe", "Kobe plot of all jobs").caption(
                "Each point is one job's median biomass (B) and fishing (U) in its last year, relative to their levels \
                 at maximum sustainable yield. The percentages count jobs, and ignore the uncertainty within each.",
            ))
    })
}

fn medians(context: &Context, jobs: &[&Job]) -> Table {
    let glossary = Glossary::new(&context.units, None);
    let names: Vec<&str> =
        LISTED.into_iter().filter(|name| jobs.iter().any(|job| !job.median(name).is_nan())).collect();
    let meanings: Vec<String> =
        names.iter().map(|name| format!("{}: {}.", super::words::symbol(name), glossary.meaning(name))).collect();
    let header = ["Job".to_owned()].into_iter().chain(names.iter().map(|name| glossary.label(name)));
    let rows = jobs.iter().map(|job| row(&job.name, names.iter().map(|name| Cell::from(job.median(name)))));
    Table::new(format!("Medians of the jobs that converged. {}", meanings.join(" ")), header).rows(rows)
}
