//! The overview of many jobs.

use shoal_assess::kobe::Quadrants;
use shoal_assess::{Coverage, Quantity};

use super::context::Context;
use super::lists::lookup;
use super::parts::common::row;
use super::parts::status;
use crate::figures::StockLabel;
use crate::format::{count, level, percent};
use crate::page::{Card, Cell, Page, Section, Table, Tone};

/// The medians that are listed, where any job has them.
const LISTED: [Quantity; 5] = [Quantity::BOverBmsy, Quantity::UOverUmsy, Quantity::Msy, Quantity::K, Quantity::R];

/// The names and the intervals of more jobs than this would hide the points.
const MOST_LABELLED: usize = 40;

/// One job of a batch.
#[derive(Clone, Debug)]
pub struct Job {
    /// What the tables call it.
    pub name: String,
    /// `ok`, `not converged` or `failed`.
    pub status: String,
    /// Why it is not `ok`.
    pub reason: String,
    /// The medians of its variables.
    pub medians: Vec<(String, f64)>,
    /// The intervals of B/Bmsy and of U/Umsy, as far as they are known.
    pub intervals: Vec<(String, [f64; 2])>,
}

impl Job {
    fn converged(&self) -> bool {
        self.status == "ok"
    }

    fn median(&self, quantity: Quantity) -> f64 {
        lookup(&self.medians, quantity).unwrap_or(f64::NAN)
    }

    fn label(&self) -> StockLabel<'_> {
        let limits = |ratio| lookup(&self.intervals, ratio).unwrap_or([f64::NAN; 2]);
        StockLabel { name: &self.name, biomass: limits(Quantity::BOverBmsy), pressure: limits(Quantity::UOverUmsy) }
    }
}

/// The report of `shoal batch`.
pub fn batch(context: &Context, jobs: &[Job]) -> Page {
    let (converged, failed): (Vec<&Job>, Vec<&Job>) = jobs.iter().partition(|job| job.converged());

    context.page(
        format!("A batch of {} assessments.", count(jobs.len())),
        &[&|| overview(context, &converged, jobs.len()), &|| failures(&failed), &|| medians(context, &converged)],
    )
}

fn overview(context: &Context, converged: &[&Job], all_jobs: usize) -> Section {
    let headline = format!("{} of {} jobs converged.", count(converged.len()), count(all_jobs));
    let mut section = Section::new("Overview");
    if converged.len() == all_jobs {
        section = section.banner(Tone::Good, headline, "");
    } else {
        section = section.banner(Tone::Bad, headline, "The others are listed below, and left out of the figures.");
    }
    section = context.add_warnings(section);
    if converged.is_empty() {
        return section;
    }

    let biomass: Vec<f64> = converged.iter().map(|job| job.median(Quantity::BOverBmsy)).collect();
    let pressure: Vec<f64> = converged.iter().map(|job| job.median(Quantity::UOverUmsy)).collect();
    let glossary = context.glossary(None);
    let shares = Quadrants::count(&biomass, &pressure, None);
    let cards = [
        Card::new("Overfished", percent(shares.overfished()), "of jobs: B < Bmsy"),
        Card::new("Overfishing", percent(shares.overfishing()), glossary.reworded("of jobs: U > Umsy")),
        Card::new("Both", percent(shares.red), "of jobs: the red quadrant"),
        Card::new("Neither", percent(shares.green), "of jobs: the green quadrant"),
    ];

    let mut caption = "Each point is one job's biomass and fishing in its last year, relative to their levels at \
         maximum sustainable yield. The percentages count jobs, and ignore the uncertainty within each."
        .to_owned();
    let mut labels = Vec::new();
    if converged.len() <= MOST_LABELLED {
        labels.extend(converged.iter().map(|job| job.label()));
        let Coverage(coverage) = context.presentation.coverage;
        caption += &format!(" The arms are {} intervals. A name is left out where it has no room.", level(coverage));
    }
    let kobe = status::empty_kobe(glossary)
        .stocks(&biomass, &pressure)
        .labels(&labels)
        .figure("kobe", "Kobe plot of all jobs");
    section.cards(cards).figure(kobe.caption(caption))
}

fn failures(jobs: &[&Job]) -> Section {
    let mut table = Table::new("Jobs whose results must not be used.", ["Job", "Status", "Reason"]);
    for job in jobs {
        table = table.row([&job.name, &job.status, &job.reason].map(|text| Cell::from(text.as_str())));
    }
    Section::new("Jobs that need attention").tables(table.unless_empty())
}

fn medians(context: &Context, jobs: &[&Job]) -> Section {
    let glossary = context.glossary(None);
    let is_known = |&quantity: &Quantity| jobs.iter().any(|job| !job.median(quantity).is_nan());
    let listed: Vec<Quantity> = LISTED.into_iter().filter(is_known).collect();

    let mut meanings = Vec::new();
    let mut header = vec!["Job".to_owned()];
    for quantity in &listed {
        meanings.push(format!("{}: {}.", glossary.symbol(quantity.name()), glossary.meaning(quantity)));
        header.push(glossary.label(quantity));
    }

    let mut table = Table::new(
        format!("The medians of the runs, or the estimates of the fits, that converged. {}", meanings.join(" ")),
        header,
    );
    for job in jobs {
        table = table.row(row(&job.name, listed.iter().map(|&quantity| Cell::from(job.median(quantity)))));
    }
    Section::new("Results").tables(table.unless_empty())
}
