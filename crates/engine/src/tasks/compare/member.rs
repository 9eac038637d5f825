//! One run or fit of a comparison, from its tables.

use std::sync::Arc;

use serde_json::Value as Json;
use shoal_assess::executive::RateSymbol;
use shoal_assess::posterior::{Posterior, Trajectory};
use shoal_assess::projection::Plan;
use shoal_assess::{Coverage, Limit};
use shoal_io::{Column, Fault, Frame, Values, results};
use shoal_report::pages::Compared;

use crate::outcome::Outcome;
use crate::task::Task;

pub(super) struct Member {
    pub compared: Compared,
    /// What messages call it: its folder, or else its name.
    pub source: String,
    pub units: String,
    /// As it was given, before the weights of the pool are scaled to sum to 1.
    pub weight: f64,
    /// If it is a run that kept its draws.
    pub posterior: Option<Arc<Posterior>>,
    pub plan: Option<Plan>,
    pub limits: Vec<Limit>,
    /// The letter of its own report.
    pub rate: RateSymbol,
    pub warnings: Vec<String>,
}

impl Member {
    pub fn new(name: &str, outcome: &Outcome, weight: f64) -> Result<Self, Fault> {
        let source = outcome.saved().map_or(name.to_owned(), |saved| saved.path().display().to_string());
        let Some(model) = outcome.model()? else {
            let remedy = "name a folder that `shoal run` or `shoal fit` wrote; one made with --prior-only holds no \
                          assessment";
            return Err(Fault::new(source, "this is not the folder of a finished run or fit", remedy));
        };
        let posterior = outcome.posterior()?;

        let mut tables = Tables { outcome, posterior: posterior.as_deref(), warnings: Vec::new() };
        tables.warn_if_changed("run.json");

        let (variables_file, figures) = if outcome.command() == Task::Fit.command() {
            ("estimates.csv", ["estimate", "lower", "upper"])
        } else {
            ("summary.csv", ["q50", "q2.5", "q97.5"])
        };
        let config = &outcome.manifest().config;
        let Coverage(usual_coverage) = Coverage::USUAL;
        let coverage = config["fit"]["interval"].as_f64().unwrap_or(usual_coverage);

        let mut settings = Vec::new();
        flatten(config, "", &mut settings);

        let rate = match config["report"]["rate"].as_str() {
            Some(letter) if letter.eq_ignore_ascii_case("F") => RateSymbol::F,
            Some(letter) if letter.eq_ignore_ascii_case("U") => RateSymbol::U,
            _ => RateSymbol::of(&model.assessment.model),
        };

        let compared = Compared {
            name: name.to_owned(),
            weight: None,
            trusted: outcome.converged(),
            coverage,
            settings,
            spec: model.assessment,
            variables: variables(&tables.open(variables_file)?, figures)?,
            trajectories: trajectories(&tables.open("trajectories.csv")?, figures)?,
            fitted: fitted(&tables.open("fits.csv")?)?,
            scores: scores(&tables.open("scores.csv")?)?,
            yield_curve: yield_curve(&tables.open("yield-curve.csv")?)?,
        };

        let warnings = tables.warnings;
        let units = outcome.manifest().units.clone();
        Ok(Self {
            compared,
            source,
            units,
            weight,
            posterior,
            plan: model.projection,
            limits: model.limits,
            rate,
            warnings,
        })
    }
}

/// A config as dotted keys and their values. A number in a key counts the tables of a list from 1.
fn flatten(value: &Json, key: &str, settings: &mut Vec<(String, String)>) {
    let within = |part: &str| if key.is_empty() { part.to_owned() } else { format!("{key}.{part}") };
    match value {
        Json::Object(table) => {
            for (name, value) in table {
                flatten(value, &within(name), settings);
            }
        }
        Json::Array(tables) if tables.iter().any(Json::is_object) => {
            for (number, table) in (1..).zip(tables) {
                flatten(table, &within(&format!("{number}")), settings);
            }
        }
        Json::String(text) => settings.push((key.to_owned(), text.clone())),
        _ => settings.push((key.to_owned(), value.to_string().replace(',', ", "))),
    }
}

/// Opens an outcome's tables, which a spreadsheet may have rounded, sorted or cut since they were written.
struct Tables<'a> {
    outcome: &'a Outcome,
    posterior: Option<&'a Posterior>,
    warnings: Vec<String>,
}

impl Tables<'_> {
    fn open(&mut self, file: &str) -> Result<Table, Fault> {
        let path = self.path_of(file);
        if self.is_changed(file)
            && let Some(frame) = self.remake(file)
        {
            self.warnings
                .push(format!("{path} has been changed since its run, so its values are taken from the draws"));
            return Ok(Table { path, frame });
        }
        self.warn_if_changed(file);
        Ok(Table { path, frame: self.outcome.required_table(file)? })
    }

    fn warn_if_changed(&mut self, file: &str) {
        if self.is_changed(file) {
            self.warnings.push(format!("{} has been changed since its run, and is used as it is", self.path_of(file)));
        }
    }

    fn is_changed(&self, file: &str) -> bool {
        self.outcome.saved().is_some_and(|saved| saved.is_changed(file))
    }

    fn remake(&self, file: &str) -> Option<Frame> {
        let posterior = self.posterior?;
        match file {
            "summary.csv" => Some(results::summary(&posterior.variables)),
            "trajectories.csv" => Some(results::trajectories(&posterior.trajectories())),
            _ => None,
        }
    }

    fn path_of(&self, file: &str) -> String {
        self.outcome.saved().map_or(file.to_owned(), |saved| saved.path().join(file).display().to_string())
    }
}

struct Table {
    path: String,
    frame: Frame,
}

impl Table {
    fn column(&self, name: &str) -> Result<&Column, Fault> {
        self.frame.column(name).ok_or_else(|| {
            let problem = format!("this file is damaged: it has no column `{name}`");
            Fault::new(&self.path, problem, "put the column back, or run the assessment again")
        })
    }

    fn texts(&self, name: &str) -> Result<Vec<String>, Fault> {
        let column = self.column(name)?;
        Ok((0..self.frame.rows()).map(|row| column.text(row).to_owned()).collect())
    }

    /// Each row's cells in some columns.
    fn numbers<const N: usize>(&self, names: [&str; N]) -> Result<Vec<[f64; N]>, Fault> {
        let mut rows = vec![[f64::NAN; N]; self.frame.rows()];
        for (position, name) in names.into_iter().enumerate() {
            let column = self.column(name)?;
            if matches!(column.values(), Values::Texts(_)) {
                let problem = format!("this file is damaged: its column `{name}` holds no numbers");
                return Err(Fault::new(&self.path, problem, "run the assessment again"));
            }
            for (row, cells) in rows.iter_mut().enumerate() {
                cells[position] = column.number(row);
            }
        }
        Ok(rows)
    }

    /// The rows of each series that `key` names, in order of `time`. The series are in order of first appearance.
    fn series<const N: usize>(&self, key: &str, time: &str, names: [&str; N]) -> Result<Vec<Series<N>>, Fault> {
        let mut all: Vec<Series<N>> = Vec::new();
        let points = self.numbers([time])?.into_iter().zip(self.numbers(names)?);
        for (name, ([time], values)) in self.texts(key)?.into_iter().zip(points) {
            match all.iter_mut().rfind(|series| series.name == name) {
                Some(series) => series.points.push((time, values)),
                None => all.push(Series { name, points: vec![(time, values)] }),
            }
        }
        for series in &mut all {
            series.points.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        }
        Ok(all)
    }
}

struct Series<const N: usize> {
    name: String,
    /// Each time, and the values at it.
    points: Vec<(f64, [f64; N])>,
}

fn variables(table: &Table, figures: [&str; 3]) -> Result<Vec<(String, [f64; 3])>, Fault> {
    Ok(table.texts("variable")?.into_iter().zip(table.numbers(figures)?).collect())
}

fn trajectories(table: &Table, figures: [&str; 3]) -> Result<Vec<Trajectory<[f64; 3]>>, Fault> {
    let trajectory = |Series { name, points }| {
        let (years, values) = points.into_iter().map(|(year, values)| (year as i32, values)).unzip();
        Trajectory { name, years, values }
    };
    Ok(table.series("variable", "year", figures)?.into_iter().map(trajectory).collect())
}

/// Each series' name, and the time, the observed value and the fitted value of each of its observations.
type FittedSeries = (String, Vec<[f64; 3]>);

fn fitted(table: &Table) -> Result<Vec<FittedSeries>, Fault> {
    let all = table.series("index", "time", ["time", "observed", "fitted"])?;
    let without_times = |Series { name, points }| (name, points.into_iter().map(|(_, values)| values).collect());
    Ok(all.into_iter().map(without_times).collect())
}

fn scores(table: &Table) -> Result<Vec<(String, String, f64)>, Fault> {
    let names = table.texts("score")?.into_iter().zip(table.texts("subject")?);
    Ok(names.zip(table.numbers(["value"])?).map(|((score, subject), [value])| (score, subject, value)).collect())
}

fn yield_curve(table: &Table) -> Result<Vec<(f64, f64)>, Fault> {
    Ok(table.numbers(["biomass", "yield"])?.into_iter().map(Into::into).collect())
}
