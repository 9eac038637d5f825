//! Projections, and the Kobe II strategy matrices.

use shoal_assess::projection::{Aim, Goal, Outlook, ProjectedYear, Projection, Rule, Scenario};
use shoal_assess::spec::Model;
use shoal_model::Step;
use shoal_sampler::statistics::Quantiles;

use super::{curve, distinct, grid, row};
use crate::chart::{Colour, Figure, Mark, Panel};
use crate::figures::{Fan, Series, fan, overlay};
use crate::format::{exact, level};
use crate::page::{Cell, Matrix, Section, Table, Tone};
use crate::pages::results::{Results, span, span_text};
use crate::pages::words::Glossary;
use crate::percent;

/// The years of history that lead into a projection.
const HISTORY: usize = 12;

/// The advice, the matrices and the projected paths; empty if nothing was projected.
pub fn section(results: &Results, projection: Option<&Projection>) -> Section {
    Section::new("Projections").each(projection, |section, projection| {
        let outlooks = projection.outlooks.iter().map(|outlook| (name(&outlook.scenario, results.glossary), outlook));
        let view = View { results, projection, outlooks: outlooks.collect() };
        let aims = [
            (Aim::Harvest, "no overfishing"),
            (Aim::Biomass, "not being overfished"),
            (Aim::Green, "the green quadrant"),
        ];
        section.each(projection.plan.goal, |section, goal| view.goal(section, goal)).paragraph(view.assumptions()).each(
            view.outlooks.first(),
            |section, _| {
                section
                    .each(aims, |section, (aim, words)| section.matrix(view.matrix(aim, words)))
                    .tables(view.advice())
                    .figure(view.medians())
                    .figures(view.fans("B_Bmsy", |year| year.b_bmsy))
                    .figures(view.fans("U_Umsy", |year| year.u_umsy))
                    .table(view.last_year())
            },
        )
    })
}

fn name(scenario: &Scenario, glossary: Glossary) -> String {
    match scenario {
        Scenario::Catch(catch) => format!("Catch {}", glossary.amount(&exact(*catch))),
        Scenario::HarvestRate(multiple) => format!("{} × Umsy", exact(*multiple)),
        Scenario::Rule(Rule::Ices) => "ICES rule".to_owned(),
        Scenario::Rule(Rule::HockeyStick { name, .. }) => format!("Rule “{name}”"),
    }
}

fn column<T>(outlook: &Outlook, field: impl Fn(&ProjectedYear) -> T) -> Vec<T> {
    outlook.years.iter().map(field).collect()
}

/// A projection with its scenarios named, and the results that it continues.
struct View<'a> {
    results: &'a Results<'a>,
    projection: &'a Projection,
    outlooks: Vec<(String, &'a Outlook)>,
}

impl View<'_> {
    fn goal(&self, section: Section, goal: Goal) -> Section {
        let words =
            format!("a chance of at least {} that {} in {}.", level(goal.probability), goal.aim.describe(), goal.year);
        match self.projection.largest_catch.map(|catch| self.results.glossary.amount(&exact(catch))) {
            Some(_) if self.projection.largest_catch == Some(f64::INFINITY) => section.banner(
                Tone::Warning,
                "Every catch meets the goal, so it sets no limit.",
                format!("The goal is {words}"),
            ),
            Some(catch) => section.banner(
                Tone::Good,
                format!("The largest constant catch that meets the goal is {catch}."),
                format!("The goal is {words}"),
            ),
            None => section.banner(
                Tone::Bad,
                "No catch meets the goal, not even a closed fishery.",
                format!("The goal is {words}"),
            ),
        }
    }

    fn assumptions(&self) -> String {
        let plan = &self.projection.plan;
        let interim = (self.results.spec.last_year() + 1..).zip(&plan.interim_catch);
        let interim: Vec<String> = interim
            .map(|(year, &catch)| format!("{} in {year}", self.results.glossary.amount(&exact(catch))))
            .collect();
        let before = if interim.is_empty() {
            String::new()
        } else {
            format!(" Before that, the catch is taken to be {}.", interim.join(", "))
        };
        let limits = match self.results.spec.model {
            Model::Production(_, Step::Discrete | Step::CatchFirst) => {
                "No catch takes more than 90% of the stock, and no stock falls below 0.1% of K."
            }
            Model::Production(_, Step::Continuous) | Model::Procean(_) => {
                "F is at most 2.3 or three times Fmsy, whichever is more, and no stock falls below 0.1% of K."
            }
            Model::Aspm(_) => "F on the most fished age is at most 2.3 or three times Fmsy, whichever is more.",
        };
        format!(
            "Each scenario applies from {} to {}.{before} Biomass is that at the start of the year, so a year's catch \
             first shows in the next year's biomass. All scenarios share the same random numbers. {limits}",
            plan.first_year, plan.last_year
        )
    }

    fn matrix(&self, aim: Aim, words: &str) -> Matrix {
        let plan = &self.projection.plan;
        let caption =
            format!("Kobe II strategy matrix: the chance of {words} ({}). Shading starts at 50%.", aim.describe());
        self.outlooks.iter().fold(
            Matrix::new(caption, "Scenario", plan.first_year..=plan.last_year),
            |matrix, (name, outlook)| {
                let years = outlook.years.iter().filter(|year| year.year >= plan.first_year);
                matrix.row(name, &years.map(|year| aim.chance(&year.quadrants)).collect::<Vec<_>>())
            },
        )
    }

    fn advice(&self) -> Option<Table> {
        let rows = self.outlooks.iter().filter_map(|(name, outlook)| {
            let (advice, risks) = outlook.years.iter().find_map(|year| Some((year.advice?, year.risks)))?;
            Some(row(name, [advice.into()].into_iter().chain(risks.map(|risk| Cell::Number(percent(risk))))))
        });
        let (rows, year): (Vec<_>, _) = (rows.collect(), self.projection.plan.first_year);
        let caption = format!(
            "The catch that each rule advises for {year}, and its risks: to fishing in that year, and to biomass at \
             the start of the next. Flim is 1.7 Umsy, Blim is 0.3 Bmsy and Btrigger is 0.5 Bmsy."
        );
        let header = ["Rule", &self.results.glossary.mass("Advice"), "U > Flim", "B < Blim", "B < Btrigger"];
        (!rows.is_empty()).then(|| Table::new(caption, header).rows(rows))
    }

    /// The last of the yearly `values`, as a line. It runs on to the first projected year if the scenarios agree there.
    fn history(&self, values: &[f64], field: impl Fn(&ProjectedYear) -> f64) -> Mark {
        let past = self.results.years().into_iter().zip(values.iter().copied());
        let firsts = self.outlooks.iter().filter_map(|(_, outlook)| outlook.years.first());
        let mut next = distinct(firsts.map(|year| (f64::from(year.year), field(year))));
        next.truncate(usize::from(next.len() == 1));
        let points = past.skip(self.results.spec.years().saturating_sub(HISTORY)).chain(next);
        curve(points).colour(Colour::OBSERVED).label("History")
    }

    /// The top of an axis of a ratio: above `values`, unless those of a collapsing stock would flatten the rest.
    fn ceiling(&self, name: &str, values: impl Iterator<Item = f64>) -> f64 {
        let past = self.results.path(name).iter().rev().take(HISTORY + 1).copied().fold(1.0, f64::max);
        1.08 * values.fold(past, f64::max).min(if name == "U_Umsy" { 3.0 * past } else { f64::INFINITY })
    }

    fn overlay(&self, y_label: &str, field: fn(&ProjectedYear) -> f64) -> Panel {
        let columns = |outlook| [column(outlook, |year| f64::from(year.year)), column(outlook, field)];
        let lines: Vec<_> = self.outlooks.iter().map(|(name, outlook)| (name, columns(outlook))).collect();
        let series: Vec<Series> = lines.iter().map(|(name, [x, y])| Series { name, x, y }).collect();
        overlay("Year", y_label, &series).years().from_zero()
    }

    fn medians(&self) -> Figure {
        let ratio = |name: &str, field: fn(&ProjectedYear) -> f64| {
            let top = self.ceiling(name, self.outlooks.iter().flat_map(|(_, outlook)| column(outlook, field)));
            let panel = self.overlay(&self.results.glossary.axis(name), field).y_range(0.0, top);
            panel.mark(self.history(self.results.path(name), field)).mark(Mark::horizontal_rule(1.0))
        };
        let catches = self.history(&self.results.spec.total_catch(), |year| year.catch[2]);
        Figure::new("projections", "The scenarios side by side")
            .caption(
                "Medians, and the chance of the green quadrant. A catch that falls away from its target means that \
                 the stock can no longer supply it; U/Umsy may then leave the top of its panel.",
            )
            .columns(2)
            .panels([ratio("B_Bmsy", |year| year.b_bmsy[2]), ratio("U_Umsy", |year| year.u_umsy[2])])
            .panel(self.overlay(&self.results.glossary.mass("Catch"), |year| year.catch[2]).mark(catches))
            .panel(self.overlay("Chance of green (%)", |year| 100.0 * year.quadrants.green).y_range(-2.0, 102.0))
    }

    fn fans(&self, name: &str, field: fn(&ProjectedYear) -> Quantiles) -> Vec<Figure> {
        let label = self.results.glossary.axis(name);
        let top =
            self.ceiling(name, self.outlooks.iter().flat_map(|(_, outlook)| column(outlook, |year| field(year)[4])));
        let history = self.history(self.results.path(name), |year| field(year)[2]);
        let panels = self.outlooks.iter().map(|(scenario, outlook)| {
            let future = Fan::quantiles(&column(outlook, |year| f64::from(year.year)), &column(outlook, field));
            fan(&label, &[future], Some((1.0, "Level at MSY"))).title(scenario).y_range(0.0, top).mark(history.clone())
        });
        let caption = "The uncertainty under each scenario, all on one scale.";
        grid(&format!("projection-{label}"), &format!("Projected {label}"), caption, panels)
    }

    fn last_year(&self) -> Table {
        let rows = self.outlooks.iter().filter_map(|(name, outlook)| {
            let year = outlook.years.last()?;
            let spans = [year.b_bmsy, year.u_umsy, year.catch].map(|quantiles| span_text(span(&quantiles)));
            Some(row(name, spans.into_iter().chain([percent(year.capped)]).map(Cell::Number)))
        });
        let caption = format!(
            "The outcome in {}: medians and 95% intervals. “Short” is the chance that the stock cannot supply the \
             whole catch, which is then capped.",
            self.projection.plan.last_year
        );
        Table::new(caption, ["Scenario", "B/Bmsy", "U/Umsy", &self.results.glossary.mass("Catch"), "Short"]).rows(rows)
    }
}
