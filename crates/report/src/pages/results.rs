//! One form for posteriors, point estimates, pools and simulated truths.

use shoal_assess::fit::{Estimate, Fit};
use shoal_assess::posterior::{Posterior, Trajectory};
use shoal_assess::simulate::Truth;
use shoal_assess::spec::{Assessment, Model};
use shoal_assess::{Coverage, Limit, Quantity};
use shoal_model::Step;
use shoal_model::curves::Family;
use shoal_sampler::statistics::Quantiles;

use super::context::Context;
use super::inputs::Pool;
use super::lists::lookup;
use super::span::Span;
use super::words::{Glossary, KOLODY_PRODUCTION, KOLODY_SHAPE, MAGNUSSON_SHAPE, MAURY_GROWTH};
use crate::chart::{Colour, Mark, Panel, Point};
use crate::figures::{Fan, fan};
use crate::format::level;

/// The draws of a posterior's yield curve that are shown: enough to see their spread, and few enough to tell apart.
const YIELD_CURVES: usize = 40;

/// Dark enough for the quadrants of the Kobe plot, and unlike the blue of a posterior.
const LIMIT_COLOURS: [u32; 4] = [0x9B1B1B, 0x5B2A86, 0x6B4E00, 0x005C43];

const ESTIMATE: &str = "estimate";

/// A trajectory, ready to be drawn.
pub struct TimeSeries {
    pub name: String,
    pub years: Vec<f64>,
    /// The centre of each span.
    pub centres: Vec<f64>,
    pub spans: Vec<Span>,
    pub fan: Fan,
}

impl TimeSeries {
    fn of_quantiles(trajectory: &Trajectory<Quantiles>, coverage: Coverage) -> Self {
        let years: Vec<f64> = trajectory.years.iter().copied().map(f64::from).collect();
        let spans: Vec<Span> = trajectory.values.iter().map(Span::of_quantiles).collect();
        let centres = spans.iter().map(|span| span.centre).collect();

        let fan = Fan::covering(&years, &trajectory.values, coverage);
        Self { name: trajectory.name.clone(), years, centres, spans, fan }
    }

    fn of_spans<T>(trajectory: &Trajectory<T>, span_of: impl Fn(&T) -> Span, interval_name: &str) -> Self {
        let years: Vec<f64> = trajectory.years.iter().copied().map(f64::from).collect();
        let spans: Vec<Span> = trajectory.values.iter().map(span_of).collect();
        let centres: Vec<f64> = spans.iter().map(|span| span.centre).collect();
        let lower: Vec<f64> = spans.iter().map(|span| span.lower).collect();
        let upper: Vec<f64> = spans.iter().map(|span| span.upper).collect();

        let fan = Fan::estimate(&years, &centres, &lower, &upper, interval_name);
        Self { name: trajectory.name.clone(), years, centres, spans, fan }
    }

    pub fn in_year(&self, year: f64) -> Span {
        match self.years.iter().position(|&own_year| own_year == year) {
            Some(index) => self.spans[index],
            None => Span::UNKNOWN,
        }
    }
}

/// The variables and trajectories of one stock.
pub struct Results<'a> {
    pub glossary: Glossary<'a>,
    /// What was assessed; for a pool, its first run.
    pub spec: &'a Assessment,
    /// What the central values are, such as "median".
    pub centre_name: &'static str,
    /// The share of the time that an interval should hold the truth.
    pub coverage: f64,
    /// The user's reference points.
    pub limits: &'a [Limit],
    pub variables: Vec<(String, Span)>,
    pub trajectories: Vec<TimeSeries>,
    /// Equilibrium biomass and yield: one curve, or a few draws of it.
    pub yield_curves: Vec<Vec<Point>>,
}

impl<'a> Results<'a> {
    fn empty(context: &'a Context, spec: &'a Assessment, centre_name: &'static str) -> Self {
        let Coverage(coverage) = context.presentation.coverage;
        Self {
            glossary: context.glossary(Some(&spec.model)),
            spec,
            centre_name,
            coverage,
            limits: &context.presentation.limits,
            variables: Vec::new(),
            trajectories: Vec::new(),
            yield_curves: Vec::new(),
        }
    }

    pub fn of_posterior(
        context: &'a Context,
        posterior: &'a Posterior,
        trajectories: &[Trajectory<Quantiles>],
    ) -> Self {
        let mut results = Self::empty(context, posterior.spec(), "median");
        let coverage = context.presentation.coverage;
        for variable in &posterior.variables {
            results.add(&variable.name, Span::of_draws(variable, coverage));
        }
        results.trajectories =
            trajectories.iter().map(|trajectory| TimeSeries::of_quantiles(trajectory, coverage)).collect();
        results.yield_curves = posterior.yield_curves(YIELD_CURVES);

        results.add_symbols_of_papers(|| {
            let pairs = posterior.draws(Quantity::R).iter().zip(posterior.draws(Quantity::M));
            let draws: Vec<f64> = pairs.map(|(&r, &m)| maury_growth(r, m)).collect();
            Span::of_quantiles(&coverage.quantiles(&draws))
        });
        results
    }

    /// What the latest yearly catch is called.
    pub fn name_of_last_catch(&self) -> String {
        match self.spec.whole_catches().last() {
            Some(catch) if catch.is_nan() => self.glossary.mass("Catch of the last 12 months"),
            _ => self.glossary.mass(&format!("Catch in {}", self.spec.last_year())),
        }
    }

    pub fn is_fit(&self) -> bool {
        self.centre_name == ESTIMATE
    }

    pub fn of_fit(context: &'a Context, fit: &'a Fit, coverage: f64) -> Self {
        let mut results = Self::empty(context, fit.spec(), ESTIMATE);
        results.coverage = coverage;
        for (name, estimate) in &fit.variables {
            results.add(name, span_of_estimate(estimate));
        }

        let interval_name = results.interval_name();
        for trajectory in &fit.trajectories {
            results.trajectories.push(TimeSeries::of_spans(trajectory, span_of_estimate, &interval_name));
        }
        results.yield_curves = vec![fit.yield_curve()];

        let growth = maury_growth(results.value(Quantity::R), results.value(Quantity::M));
        results.add_symbols_of_papers(|| Span::without_limits(growth));
        results
    }

    pub fn of_pool(context: &'a Context, first_run: &'a Assessment, pool: &Pool) -> Self {
        let mut results = Self::empty(context, first_run, "median");
        let coverage = context.presentation.coverage;
        for (name, quantiles) in &pool.variables {
            results.add(name, Span::of_quantiles(quantiles));
        }
        results.trajectories =
            pool.trajectories.iter().map(|trajectory| TimeSeries::of_quantiles(trajectory, coverage)).collect();
        results
    }

    pub fn of_truth(context: &'a Context, spec: &'a Assessment, truth: &Truth) -> Self {
        let mut results = Self::empty(context, spec, "true value");
        for (name, value) in &truth.variables {
            results.add(name, Span::without_limits(*value));
        }

        for trajectory in &truth.trajectories {
            let mut series = TimeSeries::of_spans(trajectory, |&value| Span::without_limits(value), "");
            series.fan = series.fan.named("True value");
            results.trajectories.push(series);
        }
        results
    }

    fn add(&mut self, name: &str, span: Span) {
        self.variables.push((name.to_owned(), span));
    }

    /// Adds the symbols of the paper whose model this is, so that a reader can set the two side by side.
    fn add_symbols_of_papers(&mut self, span_of_maury_growth: impl FnOnce() -> Span) {
        let shape = self.span(Quantity::M);
        match self.spec.model {
            Model::Production(curve, Step::Discrete) if curve.family() == Family::FreeShape => {
                self.add(MAGNUSSON_SHAPE, shape.map(|m| m - 1.0));
            }
            Model::Production(curve, Step::CatchFirst) if curve.family() != Family::Other => {
                self.add(KOLODY_SHAPE, shape);
                self.add(KOLODY_PRODUCTION, self.span(Quantity::MsyOverK));
            }
            Model::Procean(curve) if has_maury_growth(curve.family()) => self.add(MAURY_GROWTH, span_of_maury_growth()),
            _ => {}
        }
    }

    pub fn span(&self, quantity: Quantity) -> Span {
        lookup(&self.variables, quantity).unwrap_or(Span::UNKNOWN)
    }

    /// The central value of a variable; NaN if the model lacks it.
    pub fn value(&self, quantity: Quantity) -> f64 {
        self.span(quantity).centre
    }

    pub fn trajectory(&self, name: impl AsRef<str>) -> Option<&TimeSeries> {
        self.trajectories.iter().find(|series| series.name == name.as_ref())
    }

    /// The central values of a trajectory; none if the model lacks it.
    pub fn path(&self, quantity: Quantity) -> &[f64] {
        self.trajectory(quantity).map_or(&[], |series| &series.centres)
    }

    /// Whether Umsy and MSY change over the years, so that those reported hold only for the latest.
    pub fn has_changing_productivity(&self) -> bool {
        self.trajectory(Quantity::R).is_some()
    }

    /// The years of catch.
    pub fn years(&self) -> Vec<f64> {
        (self.spec.first_year..=self.spec.last_year()).map(f64::from).collect()
    }

    /// Such as "95% interval".
    pub fn interval_name(&self) -> String {
        format!("{} interval", level(self.coverage))
    }

    /// One trajectory with its intervals, about an optional reference level and its name.
    pub fn panel(&self, name: impl AsRef<str>, reference: Option<(f64, &str)>) -> Option<Panel> {
        let series = self.trajectory(name)?;
        let panel = fan(&self.glossary.axis(&series.name), std::slice::from_ref(&series.fan), reference);
        Some(panel.marks(self.limit_lines(&series.name, Mark::horizontal_rule)))
    }

    /// A line for each of the user's limits on a ratio. Each limit has one colour in every plot.
    pub fn limit_lines(&self, ratio: impl AsRef<str>, rule: fn(f64) -> Mark) -> Vec<Mark> {
        let own = self.limits.iter().enumerate().filter(|(_, limit)| limit.quantity().name() == ratio.as_ref());
        let line = |(number, limit): (usize, &Limit)| {
            let colour = Colour::hex(LIMIT_COLOURS[number % LIMIT_COLOURS.len()]);
            rule(limit.level).colour(colour).size(1.5).dotted().label(&limit.name)
        };
        own.map(line).collect()
    }

    /// One panel for each fleet that has this trajectory.
    pub fn panels_by_fleet(&self, quantity: Quantity, y_label: &str) -> Vec<Panel> {
        let mut panels = Vec::new();
        for fleet in &self.spec.fleets {
            if let Some(panel) = self.panel(quantity.of_series(&fleet.name), None) {
                panels.push(panel.title(&fleet.name).y_label(y_label));
            }
        }
        panels
    }
}

fn span_of_estimate(estimate: &Estimate) -> Span {
    match estimate.interval {
        Some((lower, upper)) => Span { centre: estimate.value, lower, upper },
        None => Span::without_limits(estimate.value),
    }
}

/// The growth rate as Maury and Chassot (2001) define it.
fn maury_growth(r: f64, m: f64) -> f64 {
    r / (m - 1.0)
}

/// It is infinite at Fox's shape of 1, and means nothing for a curve that is not Pella and Tomlinson's.
fn has_maury_growth(family: Family) -> bool {
    match family {
        Family::FixedShape(m) => m != 1.0,
        Family::FreeShape => true,
        Family::Other => false,
    }
}
