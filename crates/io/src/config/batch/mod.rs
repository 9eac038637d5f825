//! The `[batch]` table: many stocks, a grid of scenarios, or both.

mod stocks;

use std::sync::Arc;

use shoal_sampler::{Seed, Silent};

use self::stocks::Settings;
use super::assessment::{Config, record_of_data};
use super::document::Document;
use super::estimation;
use super::keys::{batch, root};
use super::library::{Library, Sources, Stock};
use super::purpose::Purpose;
use super::record::Record;
use super::schema::unknown_keys;
use super::section::{Reader, Section, WHOLE_TABLE};
use super::variation::Variation;
use crate::fault::{Harmless, quoted};
use crate::{Fault, Faults, limits};

/// The most warnings about the stocks' tables that a batch repeats.
const SHOWN_WARNINGS: usize = 10;

/// One job of a batch.
#[derive(Clone, Debug)]
pub struct Job {
    /// Its name, which no other job has.
    pub name: String,
    /// Its stock.
    pub stock: Option<String>,
    /// Its point of the grid.
    pub variation: Arc<Variation>,
}

impl Job {
    fn new(stock: Option<String>, variation: &Arc<Variation>) -> Self {
        let point = Some(variation.name()).filter(|name| !name.is_empty());
        let name = stock.iter().cloned().chain(point).collect::<Vec<_>>().join(", ");
        Self { name, stock, variation: Arc::clone(variation) }
    }
}

/// A checked batch.
pub struct Batch {
    /// What was read of `[batch]`.
    pub record: Record,
    /// The column that names the stock.
    pub by: Option<String>,
    /// What each job does.
    pub purpose: Purpose,
    /// Whether jobs keep their draws.
    pub save_draws: bool,
    /// The seed, which every job shares unless the grid varies it.
    pub seed: Seed,
    /// The jobs, in order of stock as first seen, then of the grid.
    pub jobs: Vec<Job>,
    /// The config without `[batch]`, from which each job's varies.
    base: Document,
    settings: Option<Settings>,
}

impl Batch {
    /// Reads the list of jobs. A fault that belongs to one job waits until that job is read.
    pub fn read(document: &Document, library: &Library) -> Result<Self, Faults> {
        let reader = Reader::new(document, Sources::new(library));
        let top = reader.root();
        let section = top.table(root::BATCH);
        let mut base = document.clone();
        base.remove(root::BATCH.name);

        if !section.has(batch::BY) && !section.has(batch::GRID) {
            section.fail(WHOLE_TABLE, "there are no jobs", "add `by = \"stock\"` or a `grid` under `[batch]`");
        }
        let by = section.get(batch::BY);
        let grid: Vec<Arc<Variation>> = Variation::grid(&section, batch::GRID).into_iter().map(Arc::new).collect();

        // A batch that is only a grid has one stock, with no name.
        let mut stocks = vec![None];
        let mut settings = None;
        if let Some(by) = &by
            && let Some(names) = stocks::names(&top, by)
        {
            settings = stocks::settings(&section, by, &names);
            stocks = names.into_iter().map(Some).collect();
        }
        if stocks.len().saturating_mul(grid.len()) > limits::JOBS {
            section.fail(WHOLE_TABLE, format!("there are more than {} jobs", limits::JOBS), "split the batch");
        }
        if reader.is_clean() {
            refuse_unknown_keys(&section, &base, settings.as_ref(), &grid[0]);
        }

        let purpose = section.get(batch::COMMAND);
        let save_draws = section.get(batch::SAVE_DRAWS);
        let seed = estimation::seed(&top);
        let (record, ()) = reader.finish(&[root::BATCH.name], "a batch with no `by`", Some(()))?;

        let jobs = stocks.iter().flat_map(|stock| grid.iter().map(|point| Job::new(stock.clone(), point))).collect();
        let mut batch = Self { record, by, purpose, save_draws, seed, jobs, base, settings };
        batch.warn_of_data(grid.len(), library);
        Ok(batch)
    }

    /// Reads one job's config and data.
    pub fn config(&self, job: &Job, library: &Library) -> Result<Config, Faults> {
        let mut config = Config::read(&self.document_of(job)?, self.purpose, self.sources_of(job, library), &Silent)?;
        config.record.title = job.name.clone();
        Ok(config)
    }

    /// Says before any job runs what is doubtful in the stocks' tables. Each job's own record has all of its warnings.
    fn warn_of_data(&mut self, jobs_per_stock: usize, library: &Library) {
        let mut warnings = Vec::new();
        for job in self.jobs.iter().step_by(jobs_per_stock) {
            let Ok(document) = self.document_of(job) else { continue };
            let record = record_of_data(&document, self.purpose, self.sources_of(job, library));
            let stock = job.stock.as_ref().map(|stock| format!("{}: ", Harmless(stock))).unwrap_or_default();
            warnings.extend(record.warnings.iter().map(|warning| format!("{stock}{warning}")));
            if self.record.taken.is_empty() && !record.taken.is_empty() {
                self.record.taken = format!("{stock}{}", record.taken);
            }
        }

        let more = warnings.len().saturating_sub(SHOWN_WARNINGS);
        warnings.truncate(SHOWN_WARNINGS);
        if more > 0 {
            warnings.push(format!("{more} more warnings about the tables are in the folders of their jobs"));
        }
        self.record.warnings.extend(warnings);
    }

    fn sources_of<'a>(&'a self, job: &'a Job, library: &'a Library) -> Sources<'a> {
        let stock = self.by.as_deref().zip(job.stock.as_deref()).map(|(column, name)| Stock { column, name });
        Sources { stock, ..Sources::new(library) }
    }

    /// The config with the stock's settings, and then the job's point of the grid.
    fn document_of(&self, job: &Job) -> Result<Document, Fault> {
        let (Some(settings), Some(stock)) = (&self.settings, &job.stock) else {
            return job.variation.apply(&self.base);
        };
        let Some(row) = settings.get(stock) else {
            let problem = format!("the settings have no row for {}", quoted(stock));
            return Err(Fault::new(self.base.name(), problem, "add one, spelt as in the catch table"));
        };
        let own = row.as_ref().map_err(Fault::clone)?.apply(&self.base)?;
        job.variation.apply(&own)
    }
}

/// A mistyped key would fail every job alike, so it is reported once, from the fullest row of the settings and one
/// point of the grid.
fn refuse_unknown_keys(section: &Section, base: &Document, settings: Option<&Settings>, point: &Variation) {
    let rows = settings.into_iter().flat_map(Settings::values).flatten();
    // The name breaks ties, so that the row does not depend on the order of a hash table.
    let fullest = rows.max_by_key(|row| (row.changes.len(), row.name()));

    for variation in fullest.into_iter().chain([point]) {
        if let Some(varied) = section.accept(variation.apply(base)) {
            section.report(Faults(unknown_keys(&varied.root)));
        }
    }
}
