//! One form for posteriors, point estimates, pools and simulated truths.

use shoal_assess::fit::{Estimate, Fit};
use shoal_assess::posterior::{Posterior, Trajectory};
use shoal_assess::simulate::Truth;
use shoal_assess::spec::{Assessment, CurveKind, Model};
use shoal_model::Step;
use shoal_sampler::statistics::{PROBABILITIES, Quantiles, quantiles};

use super::words::Glossary;
use super::{Context, Pool};
use crate::chart::Panel;
use crate::figures::{Fan, fan};
use crate::format::level;
use crate::number;

/// A median or an estimate, then its lower and upper limits. What is not known is NaN.
pub(super) type Span = [f64; 3];

pub(super) const UNKNOWN: Span = [f64::NAN; 3];
/// The share of a distribution below each value of its span.
pub(super) const SPAN_SHARES: Span = [0.5, 0.025, 0.975];

/// The median and the 95% interval.
pub(super) fn span(quantiles: &Quantiles) -> Span {
    [quantiles[2], quantiles[0], quantiles[4]]
}

/// Whether a span has limits that differ by more than rounding.
pub(super) fn varies([centre, lower, upper]: Span) -> bool {
    upper - lower > 1e-12 * centre.abs()
}

/// A span as text, such as "0.82 (0.61 to 1.10)".
pub(super) fn span_text(span @ [centre, lower, upper]: Span) -> String {
    if varies(span) { format!("{} ({} to {})", number(centre), number(lower), number(upper)) } else { number(centre) }
}

/// The value that goes with a name.
pub(super) fn lookup<T: Copy>(pairs: &[(String, T)], name: &str) -> Option<T> {
    pairs.iter().find(|pair| pair.0 == name).map(|pair| pair.1)
}

/// The catch of all fleets in the last year.
pub(super) fn last_catch(spec: &Assessment) -> f64 {
    spec.total_catch().last().copied().unwrap_or(f64::NAN)
}

/// The years of a trajectory, and one number of each.
pub(super) fn line<T>(trajectory: &Trajectory<T>, value: impl Fn(&T) -> f64) -> (Vec<f64>, Vec<f64>) {
    trajectory.years.iter().zip(&trajectory.values).map(|(&year, summary)| (f64::from(year), value(summary))).unzip()
}

/// The trajectory with a name.
pub(super) fn named<'a, T>(trajectories: &'a [Trajectory<T>], name: &str) -> Option<&'a Trajectory<T>> {
    trajectories.iter().find(|trajectory| trajectory.name == name)
}

/// A trajectory, ready to be drawn.
pub(super) struct Course {
    pub name: String,
    pub years: Vec<f64>,
    pub centre: Vec<f64>,
    pub spans: Vec<Span>,
    pub fan: Fan,
}

impl Course {
    pub fn of_quantiles(trajectory: &Trajectory<Quantiles>) -> Self {
        let (years, centre) = line(trajectory, |quantiles| quantiles[2]);
        let (fan, spans) = (Fan::quantiles(&years, &trajectory.values), trajectory.values.iter().map(span).collect());
        Self { name: trajectory.name.clone(), years, centre, spans, fan }
    }

    fn of_spans<T>(trajectory: &Trajectory<T>, span: impl Fn(&T) -> Span, interval: &str) -> Self {
        let [(years, centre), (_, lower), (_, upper)] = [0, 1, 2].map(|part| line(trajectory, |year| span(year)[part]));
        let fan = Fan::estimate(&years, &centre, &lower, &upper, interval);
        Self { name: trajectory.name.clone(), years, centre, spans: trajectory.values.iter().map(span).collect(), fan }
    }
}

/// The variables and trajectories of one stock.
pub(super) struct Results<'a> {
    pub glossary: Glossary<'a>,
    /// What was assessed; for a pool, its first run.
    pub spec: &'a Assessment,
    /// What the central values are, such as "median".
    pub centre: &'static str,
    /// The coverage of the intervals.
    pub coverage: f64,
    pub variables: Vec<(String, Span)>,
    pub courses: Vec<Course>,
    /// Equilibrium biomass and yield: one curve, or a few draws of it.
    pub yield_curves: Vec<Vec<(f64, f64)>>,
}

impl<'a> Results<'a> {
    fn new(context: &'a Context, spec: &'a Assessment, centre: &'static str) -> Self {
        let glossary = Glossary::new(&context.units, Some(&spec.model));
        Self {
            glossary,
            spec,
            centre,
            coverage: 0.95,
            variables: Vec::new(),
            courses: Vec::new(),
            yield_curves: Vec::new(),
        }
    }

    pub fn of_posterior(
        context: &'a Context,
        posterior: &'a Posterior,
        trajectories: &[Trajectory<Quantiles>],
    ) -> Self {
        const CURVES: usize = 40;
        let variables = posterior.variables.iter();
        let results = Self {
            variables: variables.map(|variable| (variable.name.clone(), span(&variable.summary.quantiles))).collect(),
            courses: trajectories.iter().map(Course::of_quantiles).collect(),
            yield_curves: posterior.yield_curves(CURVES),
            ..Self::new(context, posterior.spec(), "median")
        };
        results.with_symbols_of_papers(|ratio| {
            let pairs = posterior.draws("r").iter().zip(posterior.draws("m"));
            span(&quantiles(&pairs.map(|(&r, &m)| ratio(r, m)).collect::<Vec<_>>(), PROBABILITIES))
        })
    }

    pub fn of_fit(context: &'a Context, fit: &'a Fit, coverage: f64) -> Self {
        let span = |estimate: &Estimate| {
            let (lower, upper) = estimate.interval.unwrap_or((f64::NAN, f64::NAN));
            [estimate.value, lower, upper]
        };
        let mut results =
            Self { coverage, yield_curves: vec![fit.yield_curve()], ..Self::new(context, fit.spec(), "estimate") };
        let interval = results.interval();
        results.variables = fit.variables.iter().map(|(name, estimate)| (name.clone(), span(estimate))).collect();
        results.courses = fit.trajectories.iter().map(|course| Course::of_spans(course, span, &interval)).collect();
        let (r, m) = (results.value("r"), results.value("m"));
        results.with_symbols_of_papers(|ratio| [ratio(r, m), f64::NAN, f64::NAN])
    }

    pub fn of_pool(context: &'a Context, first: &'a Assessment, pool: &Pool) -> Self {
        Self {
            variables: pool.variables.iter().map(|(name, quantiles)| (name.clone(), span(quantiles))).collect(),
            courses: pool.trajectories.iter().map(Course::of_quantiles).collect(),
            ..Self::new(context, first, "median")
        }
    }

    pub fn of_truth(context: &'a Context, spec: &'a Assessment, truth: &Truth) -> Self {
        let span = |value: &f64| [*value, f64::NAN, f64::NAN];
        let course = |trajectory| {
            let course = Course::of_spans(trajectory, span, "");
            Course { fan: course.fan.named("True value"), ..course }
        };
        Self {
            variables: truth.variables.iter().map(|(name, value)| (name.clone(), span(value))).collect(),
            courses: truth.trajectories.iter().map(course).collect(),
            ..Self::new(context, spec, "true value")
        }
    }

    /// Adds the symbols of the paper whose model this is. `summarise` gives the span of a function of r and m.
    fn with_symbols_of_papers(mut self, summarise: impl FnOnce(fn(f64, f64) -> f64) -> Span) -> Self {
        let symbols = match self.spec.model {
            Model::Production(CurveKind::Shepherd, _) | Model::Procean(CurveKind::Shepherd | CurveKind::Fox) => vec![],
            Model::Production(CurveKind::PellaTomlinson, Step::Discrete) => {
                vec![("p", self.span("m").map(|m| m - 1.0))]
            }
            Model::Production(_, Step::CatchFirst) => vec![("n", self.span("m")), ("Cmax", self.span("MSY_K"))],
            Model::Procean(_) => vec![("r_Maury", summarise(|r, m| r / (m - 1.0)))],
            _ => vec![],
        };
        self.variables.extend(symbols.into_iter().map(|(name, span)| (name.to_owned(), span)));
        self
    }

    pub fn span(&self, name: &str) -> Span {
        lookup(&self.variables, name).unwrap_or(UNKNOWN)
    }

    pub fn value(&self, name: &str) -> f64 {
        self.span(name)[0]
    }

    pub fn course(&self, name: &str) -> Option<&Course> {
        self.courses.iter().find(|course| course.name == name)
    }

    /// The central values of a trajectory; none if the model lacks it.
    pub fn path(&self, name: &str) -> &[f64] {
        self.course(name).map_or(&[], |course| &course.centre)
    }

    /// The years of catch.
    pub fn years(&self) -> Vec<f64> {
        (self.spec.first_year..=self.spec.last_year()).map(f64::from).collect()
    }

    /// The name of the intervals, such as "95% interval".
    pub fn interval(&self) -> String {
        format!("{} interval", level(self.coverage))
    }

    /// One trajectory with its intervals, about an optional reference level and its name.
    pub fn panel(&self, name: &str, reference: Option<(f64, &str)>) -> Option<Panel> {
        Some(fan(&self.glossary.axis(name), std::slice::from_ref(&self.course(name)?.fan), reference))
    }

    /// One panel for each fleet of a trajectory such as `q[Trawl]`.
    pub fn panels_by_fleet(&self, kind: &str, y_label: &str) -> Vec<Panel> {
        let panel = |name: &String| Some(self.panel(&format!("{kind}[{name}]"), None)?.title(name).y_label(y_label));
        self.spec.fleets.iter().filter_map(|fleet| panel(&fleet.name)).collect()
    }
}
