//! The config that fits the same model as an ASPIC file.

use std::fmt::Display;

use shoal_assess::spec;
use shoal_model::curves::CurveKind;
use toml::Value;

use super::input::{Bounds, Conditioning, Estimand, Input, Kind, Objective, Parameter, Series, Shape, Timing};
use super::tables::{Columns, column_names};
use crate::fault::{Harmless, quoted};

/// An ASPIC file in shoal's terms.
#[derive(Clone, Debug, PartialEq)]
pub struct Imported {
    /// The name and contents of `config.toml` and of each table that it reads.
    pub files: Vec<(String, Vec<u8>)>,
    /// Each setting that has no counterpart. The config repeats them as comments.
    pub not_carried: Vec<String>,
}

/// Writes the config and its tables. `source` is the name of the ASPIC file.
pub(super) fn convert(source: &str, input: &Input) -> Imported {
    let mut writer = Writer {
        input,
        lines: Vec::new(),
        catch: Columns::new("catch.csv"),
        index: Columns::new("index.csv"),
        not_carried: input.not_carried.clone(),
    };
    writer.key("title", Value::from(input.title.as_str()));
    writer.data();
    writer.model();
    writer.priors();
    writer.fit();

    let Writer { lines, catch, index, not_carried, .. } = writer;
    let source = source.rsplit(['/', '\\']).next().unwrap_or(source);
    let mut text = format!("# Imported from the ASPIC file {}.\n", Harmless(source));
    text += "# Fit it with `shoal fit config.toml`.\n#\n# Not carried over:\n";
    text.extend(not_carried.iter().map(|note| format!("# - {note}\n")));
    text += &format!("\n{}\n", lines.join("\n"));

    let files = [Some(("config.toml".to_owned(), text.into_bytes())), catch.finish(), index.finish()];
    Imported { files: files.into_iter().flatten().collect(), not_carried }
}

struct Writer<'a> {
    input: &'a Input,
    lines: Vec<String>,
    catch: Columns,
    index: Columns,
    not_carried: Vec<String>,
}

impl Writer<'_> {
    fn table(&mut self, header: &str, comment: &str) {
        self.lines.push(format!("\n# {}\n{header}", Harmless(comment)));
    }

    fn key(&mut self, key: &str, value: impl Display) {
        self.lines.push(format!("{key} = {value}"));
    }

    fn data(&mut self) {
        let names = column_names(&self.input.series);
        let input = self.input;
        let all = || input.series.iter().zip(names.iter().map(String::as_str));
        let (fleets, surveys): (Vec<_>, Vec<_>) = all().partition(|(series, _)| series.kind.has_catch());
        for (series, name) in &fleets {
            self.catch.add(name, series, |row| row.catch);
        }

        let indices = match self.input.model.conditioning {
            Conditioning::Catch => {
                self.table("[catch]", "A year's catch is the sum of these columns.");
                self.key("file", Value::from(self.catch.file));
                self.key("columns", Value::from(fleets.iter().map(|(_, name)| *name).collect::<Vec<_>>()));
                all().collect()
            }
            Conditioning::Effort => {
                for (series, name) in fleets {
                    self.fleet(series, name);
                }
                surveys
            }
        };
        for (series, name) in indices {
            self.index(series, name);
        }
    }

    /// A series whose effort is taken as exact and whose catch is fitted.
    fn fleet(&mut self, series: &Series, name: &str) {
        let title = quoted(&series.title);
        self.table("[[catch]]", &format!("Series {title}."));
        self.key("file", Value::from(self.catch.file));
        self.key("columns", Value::from(vec![name]));
        if series.scale.weight == 0.0 {
            self.not_carried.push(format!("the effort of {title}, whose weight is 0: its catch is removed as given"));
            return;
        }

        let effort = format!("{name}_effort");
        self.catch.add(&effort, series, |row| row.effort);
        self.key("effort", Value::from(effort));
        self.weight_and_q(series);
        if let Some(extra) = self.input.model.objective.row_extra() {
            self.not_carried.push(format!("the {extra} of each row of {title}"));
        }
    }

    fn index(&mut self, series: &Series, name: &str) {
        let title = quoted(&series.title);
        if series.scale.weight == 0.0 || series.rows.iter().all(|row| row.index.is_none()) {
            let reason = if series.scale.weight == 0.0 { "its weight is 0" } else { "it has no values" };
            self.not_carried.push(format!("the index of {title}: {reason}"));
            return;
        }

        let how = if series.kind == Kind::EffortAndCatch { ", as catch over effort" } else { "" };
        self.table("[[index]]", &format!("Series {title}{how}."));
        self.index.add(name, series, |row| row.index);
        self.key("file", Value::from(self.index.file));
        self.key("columns", Value::from(vec![name]));

        let timing = match series.kind.timing() {
            Timing::Start => Value::from(0),
            Timing::Mean => Value::from("mean"),
            Timing::End => Value::from(1),
        };
        self.key("timing", timing);
        self.weight_and_q(series);
        if let Some(extra) = self.input.model.objective.row_extra() {
            let column = format!("{name}_{extra}");
            self.index.add(&column, series, |row| row.index.and(row.extra));
            self.key(&format!("{extra}_columns"), Value::from(vec![column]));
        }
    }

    fn weight_and_q(&mut self, series: &Series) {
        self.key("weight", number(series.scale.weight));
        if matches!(series.kind, Kind::Biomass(_)) {
            self.key("q", 1);
        } else if !series.scale.q.is_estimated {
            self.key("q", number(series.scale.q.guess));
        } else {
            let bounds = if series.scale.q.bounds.is_some() { " and bounds" } else { "" };
            let note = format!("the starting guess{bounds} of each estimated q: shoal finds q from the data");
            if !self.not_carried.contains(&note) {
                self.not_carried.push(note);
            }
        }
    }

    fn model(&mut self) {
        let curve = match self.input.model.shape {
            Shape::Logistic => CurveKind::Schaefer,
            Shape::Fox => CurveKind::Fox,
            Shape::Fitted | Shape::Grid => CurveKind::PellaTomlinson,
        };
        let (comment, setting) = match self.input.model.conditioning {
            Conditioning::Catch => ("Continuous time, with the catch taken as exact.", "step = \"continuous\""),
            Conditioning::Effort => ("Continuous time, with the effort taken as exact.", "type = \"procean\""),
        };
        self.table("[model]", comment);
        self.key("curve", Value::from(curve.word()));
        self.lines.push(setting.to_owned());
    }

    fn priors(&mut self) {
        self.table(
            "[priors]",
            "A number is fixed. In this fit, a distribution gives only a starting value and bounds.",
        );
        for (estimand, parameter) in &self.input.parameters {
            let key = match estimand {
                Estimand::Msy => spec::Key::Msy,
                Estimand::K => spec::Key::K,
                // In continuous time, the harvest rate is F.
                Estimand::Fmsy => spec::Key::Umsy,
                Estimand::InitialDepletion => spec::Key::InitialDepletion,
                Estimand::Shape => spec::Key::BmsyK,
            };
            self.key(key.name(), prior(parameter));
        }
    }

    fn fit(&mut self) {
        let method = match self.input.model.objective {
            Objective::Squares | Objective::WeightedSquares => "least-squares",
            Objective::AbsoluteValues => "least-absolute",
            Objective::Likelihood | Objective::Posterior => "ml",
        };
        self.table("[fit]", "The objective, on log residuals.");
        self.key("method", Value::from(method));

        let penalty = self.input.initial_penalty;
        if penalty > 0.0 && method == "ml" {
            self.not_carried.push(format!("the penalty of {penalty} on B1 > K, which a likelihood does not take"));
        } else if penalty > 0.0 {
            self.key("initial_penalty", number(penalty));
        }

        if let Some(bootstrap) = &self.input.bootstrap {
            self.key("bootstrap", bootstrap.trials);
            if let Some(percent) = bootstrap.percent {
                self.key("interval", number(percent / 100.0));
            }
        }

        self.table("[sampler]", "The seed is ASPIC's, but the random numbers are not.");
        self.key("seed", self.input.seed.min(i64::MAX.unsigned_abs()));
    }
}

/// A number for a fixed parameter. For an estimated one, a distribution whose median is the guess.
fn prior(parameter: &Parameter) -> String {
    let guess = number(parameter.guess);
    if !parameter.is_estimated {
        return guess;
    }

    // A lognormal distribution needs no bound at 0.
    let mut bounds = String::new();
    if let Some(Bounds { low, high }) = parameter.bounds {
        for (key, bound) in [("min", low), ("max", high)].into_iter().filter(|&(_, bound)| bound > 0.0) {
            bounds += &format!(", {key} = {}", number(bound));
        }
    }
    format!("{{ dist = \"lognormal\", median = {guess}, sdlog = 1{bounds} }}")
}

/// The shortest TOML for a finite number.
fn number(value: f64) -> String {
    let mut buffer = zmij::Buffer::new();
    let digits = buffer.format(value);
    digits.strip_suffix(".0").unwrap_or(digits).to_owned()
}
