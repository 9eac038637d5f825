//! The `[batch]` table: many stocks, a grid of scenarios, or both.

use std::collections::HashMap;
use std::sync::Arc;

use shoal_sampler::Silent;

use super::document::{NO_VALUE, Node, Origin, Value, is_known};
use super::library::Stock;
use super::opening::TableKeys;
use super::record::Record;
use super::schema::{join, unknown_keys};
use super::section::{Reader, Section};
use super::{Config, Document, Library, Purpose, Sources, record_of_data};
use crate::fault::{Harmless, quoted};
use crate::table::words::names_remarks;
use crate::{Fault, Faults, Table, limits};

/// The most warnings about the stocks' tables that a batch repeats.
const SHOWN_WARNINGS: usize = 10;

/// One point of a grid: a value for each of some dotted keys.
#[derive(Clone, Debug, Default)]
pub struct Variation(Vec<(String, Node)>);

impl Variation {
    /// Each key, and its value as text. A table may give its own `label`.
    pub fn values(&self) -> impl Iterator<Item = (&str, String)> {
        self.0.iter().map(|(key, node)| {
            (&key[..], node.get("label").unwrap_or(node).text().unwrap_or_else(|| node.to_toml().to_string()))
        })
    }

    /// The keys and values on one line.
    pub fn name(&self) -> String {
        self.values().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(", ")
    }

    /// The same, with only the last part of each key where those differ.
    pub fn short_name(&self) -> String {
        let last = |key: &str| key.rsplit('.').next().unwrap_or_default().to_owned();
        let short = |key: &str| {
            if self.values().filter(|other| last(other.0) == last(key)).count() > 1 {
                key.to_owned()
            } else {
                last(key)
            }
        };
        self.values().map(|(key, value)| format!("{}={value}", short(key))).collect::<Vec<_>>().join(", ")
    }

    /// A document with these values. A value of `"none"` removes its key.
    pub(super) fn apply(&self, base: &Document) -> Result<Document, Fault> {
        let mut document = base.clone();
        for (key, node) in &self.0 {
            match node.text().as_deref() {
                Some(NO_VALUE) => document.remove(key),
                _ => document.set(key, node.clone())?,
            }
            document.remove(&format!("{key}.label"));
        }
        Ok(document)
    }

    /// Every combination of the lists under `grid`; one empty variation if there is no grid.
    pub(super) fn grid(section: &Section) -> Vec<Self> {
        fn lists(node: &Node, path: &str, found: &mut Vec<(String, Node)>) {
            match &node.value {
                Value::Table(entries) => entries.iter().for_each(|(key, child)| lists(child, &join(path, key), found)),
                _ => found.push((path.to_owned(), node.clone())),
            }
        }
        let (mut axes, mut all) = (Vec::new(), vec![Self::default()]);
        section.take("grid").into_iter().for_each(|grid| lists(grid, "", &mut axes));
        for (key, list) in axes {
            refuse_overridden(section, &key);
            let (count, items) = (all.len().saturating_mul(list.items().len()), list.items());
            let mut shown: Vec<String> =
                items.iter().map(|item| item.get("label").unwrap_or(item).to_toml().to_string()).collect();
            shown.sort_unstable();
            if key.is_empty()
                || !matches!(list.value, Value::List(_))
                || items.is_empty()
                || shown.windows(2).any(|pair| pair[0] == pair[1])
            {
                section.report(list.fault(
                    &key,
                    "this must be a list of different values",
                    "write the grid as `\"model.curve\" = [\"schaefer\", \"fox\"]`",
                ));
            } else if count > limits::JOBS {
                return section
                    .refuse(
                        "grid",
                        format!("the grid has more than {} points", limits::JOBS),
                        "make it smaller, or split it",
                    )
                    .unwrap_or_default();
            } else {
                let extend = |known: &Self| {
                    items
                        .iter()
                        .map(|item| Self([&known.0[..], &[(key.clone(), item.clone())]].concat()))
                        .collect::<Vec<_>>()
                };
                all = all.iter().flat_map(extend).collect();
            }
        }
        all
    }
}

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
    pub seed: shoal_sampler::Seed,
    /// The jobs, in order of stock as first seen, then of the grid.
    pub jobs: Vec<Job>,
    base: Document,
    /// Each stock's row of the settings.
    settings: Option<HashMap<String, Result<Variation, Fault>>>,
}

impl Batch {
    /// Reads the list of jobs. A fault that belongs to one job waits until that job is read.
    pub fn read(document: &Document, library: &Library) -> Result<Self, Faults> {
        let reader = Reader::new(document, Sources::new(library));
        let (root, mut base) = (reader.root(), document.clone());
        let section = root.table("batch");
        base.remove("batch");
        if !section.has("by") && !section.has("grid") {
            section.fail("", "there are no jobs", "add `by = \"stock\"` or a `grid` under `[batch]`");
        }
        let (by, grid) = (section.text("by"), Variation::grid(&section));
        let stocks = by.as_ref().and_then(|by| stocks(&root, by));
        let settings = by.as_ref().zip(stocks.as_ref()).and_then(|(by, stocks)| settings(&section, by, stocks));
        let stocks: Vec<Option<String>> = stocks.map_or(vec![None], |stocks| stocks.into_iter().map(Some).collect());
        if stocks.len().saturating_mul(grid.len()) > limits::JOBS {
            section.fail("", format!("there are more than {} jobs", limits::JOBS), "split the batch");
        }
        // A mistyped key would fail every job alike, so it is reported once.
        let example = settings
            .iter()
            .flat_map(HashMap::values)
            .flatten()
            .max_by_key(|row: &&Variation| (row.0.len(), row.name()));
        for variation in example.into_iter().chain(grid.first()).filter(|_| reader.is_clean()) {
            section
                .accept(variation.apply(&base))
                .into_iter()
                .for_each(|varied| section.report(Faults(unknown_keys(&varied.root))));
        }
        let (purpose, save_draws, grid) = (
            section.choice("command"),
            section.switch("save_draws"),
            grid.into_iter().map(Arc::new).collect::<Vec<_>>(),
        );
        let seed = super::estimation::seed(&root);
        let (record, ()) = reader.finish(&["batch"], "a batch with no `by`", Some(()))?;
        let job = |stock: &Option<String>, variation: &Arc<Variation>| {
            let name = stock
                .iter()
                .cloned()
                .chain(Some(variation.name()).filter(|name| !name.is_empty()))
                .collect::<Vec<_>>()
                .join(", ");
            Job { name, stock: stock.clone(), variation: variation.clone() }
        };
        let jobs = stocks.iter().flat_map(|stock| grid.iter().map(move |variation| job(stock, variation))).collect();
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

        let more = warnings.split_off(warnings.len().min(SHOWN_WARNINGS)).len();
        if more > 0 {
            warnings.push(format!("{more} more warnings about the tables are in the folders of their jobs"));
        }
        self.record.warnings.extend(warnings);
    }

    fn sources_of<'a>(&'a self, job: &'a Job, library: &'a Library) -> Sources<'a> {
        let stock = self.by.as_deref().zip(job.stock.as_deref()).map(|(column, name)| Stock { column, name });
        Sources { stock, ..Sources::new(library) }
    }

    fn document_of(&self, job: &Job) -> Result<Document, Fault> {
        let mut document = self.base.clone();
        if let Some((settings, stock)) = self.settings.as_ref().zip(job.stock.as_ref()) {
            let missing = || {
                Fault::new(
                    self.base.name(),
                    format!("the settings have no row for {}", quoted(stock)),
                    "add one, spelt as in the catch table",
                )
            };
            document = settings.get(stock).ok_or_else(missing)?.as_ref().map_err(Clone::clone)?.apply(&document)?;
        }
        job.variation.apply(&document)
    }
}

/// A flag must not set a key that each job then sets again.
fn refuse_overridden(section: &Section, key: &str) {
    fn flagged(node: &Node) -> Option<&Node> {
        Some(node)
            .filter(|node| node.origin.source.starts_with("--set"))
            .or_else(|| node.entries().iter().find_map(|entry| flagged(&entry.1)))
    }
    // A flag that gives a whole table is only the base from which jobs vary.
    let sets_only_this = |node: &&Node| node.origin.source.trim_start_matches("--set ").starts_with(key);
    if let Some(node) = section.reader.document.get(key).and_then(flagged).filter(sets_only_this) {
        section.report(node.fault(
            key,
            "the grid or the settings give this for each job",
            "leave out the flag, or change them",
        ));
    }
}

fn stocks(root: &Section, by: &str) -> Option<Vec<String>> {
    let catch = root
        .tables("catch")
        .into_iter()
        .next()
        .or_else(|| root.refuse("catch", "there are no catches", "add a `[catch]` table"))?;
    let table = catch.open()?;
    let column = root.accept(table.column(by))?;
    if let Some(row) = (0..table.rows()).find(|&row| table.text(row, column).is_empty()) {
        return root.accept(Err(table.fault_at(
            row,
            column,
            "this row names no stock",
            "fill in the name on every row",
        )));
    }
    Some(table.split_by(column).into_iter().map(|stock| stock.0).collect())
}

fn settings(batch: &Section, by: &str, stocks: &[String]) -> Option<HashMap<String, Result<Variation, Fault>>> {
    let table = if batch.peek("settings")?.text().is_some() {
        batch.open_as(TableKeys { file: "settings", data: "", sheet: "" })?
    } else {
        batch.table("settings").open()?
    };
    batch.note_input(&table, table.how_read());
    table.headers().iter().for_each(|key| refuse_overridden(batch, key));
    batch.accept(table.require_names())?;
    let column = batch.accept(table.column(by))?;
    let keys = batch.accept(key_columns(&table, column))?;

    let mut rows = HashMap::new();
    let repeats = (0..table.rows())
        .filter(|&row| rows.insert(table.text(row, column).to_owned(), settings_row(&table, row, &keys)).is_some())
        .map(|row| table.fault_at(row, column, "this stock has a row already", "give each stock one row"));
    batch.accept(Faults::refuse_any(repeats))?;

    let unused = rows.len() - stocks.iter().filter(|stock| rows.contains_key(*stock)).count();
    if unused > 0 {
        batch.warn(format!("rows of {} that name no stock of the catch table: {unused}", table.file()));
    }
    Some(rows)
}

/// The columns of the settings that are keys: all but the stock's, and those of remarks.
fn key_columns(table: &Table, stock_column: usize) -> Result<Vec<usize>, Faults> {
    let headers = table.headers();
    let is_key = |&column: &usize| column != stock_column && !names_remarks(&headers[column]);
    let columns: Vec<usize> = (0..headers.len()).filter(is_key).collect();

    let starts_with_key = |header: &str| is_known(header.split('.').next().unwrap_or_default().trim());
    let strays = columns.iter().map(|&column| &headers[column]).filter(|header| !starts_with_key(header));
    Faults::refuse_any(strays.map(|header| {
        let remedy = "head it with a dotted key, such as `priors.r`; a column of remarks may be called `notes`";
        Fault::new(table.file(), "this is no key of a config", remedy).at(format!("column {}", quoted(header)))
    }))?;
    Ok(columns)
}

fn settings_row(table: &Table, row: usize, keys: &[usize]) -> Result<Variation, Fault> {
    let source = format!("{}, row {}", table.file(), table.row_number(row));
    let mut values = Vec::new();
    for &column in keys {
        let key = &table.headers()[column];
        let node = match table.number(row, column, &[]) {
            Ok(None) => continue,
            Ok(Some(number)) => {
                Node { value: Value::Number(number), origin: Origin { source: source.as_str().into(), line: None } }
            }
            Err(_) => Node::from_text(table.text(row, column), &source)?,
        };
        values.push((key.clone(), node));
    }
    Ok(Variation(values))
}
