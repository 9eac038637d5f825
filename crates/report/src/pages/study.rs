//! The report of many refits to simulated data.

use shoal_assess::Quantity;
use shoal_assess::study::{Performance, WithError, miscalibrated};

use super::context::Context;
use super::lists::distinct;
use super::parts::common::{grid, in_two_columns, row};
use super::words::Glossary;
use crate::chart::{Figure, Panel};
use crate::figures::{Interval, intervals, rank_histogram};
use crate::format::{count, decimals, level};
use crate::page::{Cell, Page, Section, Table, Tone};

/// The variables that are plotted across the conditions.
const PLOTTED: [Quantity; 6] =
    [Quantity::BOverBmsy, Quantity::UOverUmsy, Quantity::Msy, Quantity::K, Quantity::R, Quantity::M];
/// A bar reaches this many Monte Carlo errors each way, so that it holds the true measure about 19 times in 20.
const ERRORS_EACH_WAY: f64 = 2.0;

/// One cell of a study's grid.
#[derive(Clone, Debug)]
pub struct Condition {
    /// What sets it apart.
    pub name: String,
    /// The data sets that were simulated.
    pub replicates: usize,
    /// Those whose fit failed or did not converge.
    pub failed: usize,
    /// The share of intervals that should hold the truth.
    pub nominal_coverage: f64,
    /// How well each variable was recovered.
    pub performance: Vec<Performance>,
}

/// The report of `shoal study`. With `calibration`, it leads with the test of the ranks.
pub fn study(context: &Context, conditions: &[Condition], calibration: bool) -> Page {
    let glossary = context.glossary(None);
    let overview = || overview(context, conditions, calibration);
    let ranks = || {
        Section::new("Calibration")
            .figures(conditions.iter().flat_map(|condition| rank_histograms(glossary, condition)))
    };
    let recovery = || recovery(context, conditions, calibration);

    if calibration {
        context.page("Simulation-based calibration of the sampler.", &[&overview, &ranks, &recovery])
    } else {
        context.page("A simulation study.", &[&overview, &recovery])
    }
}

fn overview(context: &Context, conditions: &[Condition], calibration: bool) -> Section {
    let mut section =
        Section::new("Overview").banner(Tone::Warning, "All data are simulated.", "They describe no real stock.");
    section = context.add_warnings(section);
    if calibration {
        section = section.each(conditions, |section, condition| {
            add_verdict_on_calibration(section, context.glossary(None), condition)
        });
    }

    let caption = "The conditions. Fits that failed or did not converge are left out of bias, error and coverage.";
    let mut table = Table::new(caption, ["Condition", "Replicates", "Failed"]);
    for Condition { name, replicates, failed, .. } in conditions {
        table = table.row(row(name, [Cell::Number(count(*replicates)), Cell::Number(count(*failed))]));
    }
    section.table(table)
}

fn add_verdict_on_calibration(section: Section, glossary: Glossary, condition: &Condition) -> Section {
    let name = &condition.name;
    let failing: Vec<String> =
        miscalibrated(&condition.performance).into_iter().map(|name| glossary.symbol(name)).collect();
    let was_tested = condition.performance.iter().any(|variable| variable.uniformity_p.is_some());

    if !failing.is_empty() {
        let detail = format!("The ranks of {} are not uniform.", failing.join(", "));
        section.banner(Tone::Bad, format!("{name}: calibration fails."), detail)
    } else if was_tested {
        let detail = "No variable's ranks depart from uniform, at a level of 1% shared among them.";
        section.banner(Tone::Good, format!("{name}: calibration holds."), detail)
    } else {
        section.banner(Tone::Warning, format!("{name}: calibration was not tested."), "There are too few ranks.")
    }
}

fn rank_histograms(glossary: Glossary, condition: &Condition) -> Vec<Figure> {
    let Condition { name, performance, .. } = condition;
    let panels =
        performance.iter().map(|variable| rank_histogram(&glossary.symbol(&variable.name), &variable.rank_counts));

    let caption = "Where the true value ranks among the posterior draws. A right sampler gives level bars, nearly all \
                   ending within the band. A slope means bias, a U means intervals that are too narrow, and a hump \
                   too wide.";
    grid(&format!("ranks-{name}"), &format!("Ranks of the truth: {name}"), caption, panels)
}

fn recovery(context: &Context, conditions: &[Condition], calibration: bool) -> Section {
    // Conditions that ask for different coverages have no one ideal to be drawn against.
    let shared_coverage = match distinct(conditions.iter().map(|condition| condition.nominal_coverage))[..] {
        [coverage] => Some(coverage),
        _ => None,
    };
    let glossary = context.glossary(None);
    let bias = Measure { name: "Bias", ideal: Some(0.0), of: |variable| variable.bias };
    let coverage = Measure { name: "Coverage", ideal: shared_coverage, of: |variable| variable.coverage };

    let mut section = Section::new("Bias, error and coverage")
        .figures(bias.figures(glossary, conditions))
        .figures(coverage.figures(glossary, conditions));
    for condition in conditions {
        section = section.tables(performance_table(glossary, condition, calibration));
    }

    let variables = conditions.iter().flat_map(|condition| &condition.performance);
    let names = distinct(variables.map(|variable| variable.name.as_str()));
    let meanings = names.into_iter().map(|name| (glossary.symbol(name), glossary.meaning(name)));
    section.subheading("The quantities").key_values(meanings)
}

/// One way to judge how well a variable was recovered.
struct Measure {
    name: &'static str,
    /// What a perfect estimator would give.
    ideal: Option<f64>,
    of: fn(&Performance) -> WithError,
}

impl Measure {
    /// A forest plot of the conditions for each of the main variables.
    fn figures(&self, glossary: Glossary, conditions: &[Condition]) -> Vec<Figure> {
        let mut caption = "Each bar reaches two Monte Carlo errors either way.".to_owned();
        if let Some(ideal) = self.ideal {
            caption += &format!(
                " One that misses the dashed line at {} shows a departure that chance does not explain.",
                level(ideal)
            );
        }

        let title = format!("{} in each condition", self.name);
        let panels = PLOTTED.into_iter().filter_map(|quantity| self.panel(glossary, quantity, conditions));
        in_two_columns(grid(&self.name.to_lowercase(), &title, &caption, panels))
    }

    fn panel(&self, glossary: Glossary, quantity: Quantity, conditions: &[Condition]) -> Option<Panel> {
        let rows: Vec<Interval> =
            conditions.iter().filter_map(|condition| self.in_percent(quantity, condition)).collect();
        if rows.is_empty() {
            return None;
        }

        let reference = self.ideal.map(|ideal| (100.0 * ideal, ""));
        Some(intervals(&format!("{} (%)", self.name), &rows, reference).title(glossary.symbol(quantity.name())))
    }

    /// `None` unless both the measure and its error are known.
    fn in_percent<'a>(&self, quantity: Quantity, condition: &'a Condition) -> Option<Interval<'a>> {
        let variable = condition.performance.iter().find(|variable| variable.name == quantity)?;
        let (mean, error) = (self.of)(variable);
        if !(mean.is_finite() && error.is_finite()) {
            return None;
        }

        let reach = ERRORS_EACH_WAY * error;
        Some(Interval {
            name: &condition.name,
            estimate: 100.0 * mean,
            lower: 100.0 * (mean - reach),
            upper: 100.0 * (mean + reach),
        })
    }
}

fn performance_table(glossary: Glossary, condition: &Condition, calibration: bool) -> Option<Table> {
    let caption = format!(
        "{}. Bias is the mean error and RMSE its root mean square, each relative to the truth. Coverage is the share \
         of intervals that hold the truth. It should be {}. ± gives the Monte Carlo error.",
        condition.name,
        level(condition.nominal_coverage)
    );
    let mut header = vec!["Quantity", "Fits", "Bias (%)", "Median error (%)", "RMSE (%)", "Coverage (%)"];
    if calibration {
        header.push("Uniformity p");
    }

    let mut table = Table::new(caption, header);
    for variable in &condition.performance {
        let why_undefined = if variable.replicates == 0 { "no fits" } else { "truth is 0" };
        let mut texts = vec![
            count(variable.replicates),
            percent_with_error(variable.bias, why_undefined),
            percent_with_error((variable.median_error, f64::NAN), why_undefined),
            percent_with_error(variable.rmse, why_undefined),
            percent_with_error(variable.coverage, "no intervals"),
        ];
        if calibration {
            texts.push(variable.uniformity_p.map_or("too few ranks".to_owned(), |p| decimals(p, 3)));
        }
        table = table.row(row(glossary.symbol(&variable.name), texts.into_iter().map(Cell::Number)));
    }
    table.unless_empty()
}

/// Such as "4.2 ± 0.3".
fn percent_with_error((mean, error): WithError, why_undefined: &str) -> String {
    let in_percent = |share: f64| decimals(100.0 * share, 1);
    if !mean.is_finite() {
        why_undefined.to_owned()
    } else if error.is_finite() {
        format!("{} ± {}", in_percent(mean), in_percent(error))
    } else {
        in_percent(mean)
    }
}

#[test]
fn a_measure_shows_what_is_known_of_it() {
    assert_eq!(percent_with_error((-0.042, 0.003), "no fits"), "−4.2 ± 0.3");
    assert_eq!(percent_with_error((0.042, f64::NAN), "no fits"), "4.2");
    assert_eq!(percent_with_error((f64::NAN, f64::NAN), "no fits"), "no fits");
}
