//! The projected paths, with the last years of history leading into them.

use shoal_assess::projection::{Aim, ProjectedYear};
use shoal_assess::{Coverage, Limit, Quantity};
use shoal_sampler::statistics::Quantiles;

use super::scenarios::NamedScenario;
use crate::chart::{Colour, Figure, Mark, Panel, Point};
use crate::figures::{Fan, Series, fan, overlay};
use crate::pages::lists::{distinct, greatest};
use crate::pages::parts::common::{AT_MSY, grid};
use crate::pages::results::Results;
use crate::pages::span::{Span, median};

/// The years of history that are shown: about as many as a projection usually has.
const HISTORY_YEARS: usize = 12;
/// An axis ends this many times above the highest value, which keeps the lines clear of the frame.
const HEADROOM: f64 = 1.08;
/// The room beyond 0% and 100% on an axis of chances, for the same reason.
const PERCENT_MARGIN: f64 = 2.0;

/// A measure of status that is projected.
#[derive(Clone, Copy)]
struct Ratio {
    quantity: Quantity,
    quantiles: fn(&ProjectedYear) -> Quantiles,
    /// Its axis ends at this many times its highest recent value, if it has not ended before.
    most_growth: f64,
}

const BIOMASS: Ratio =
    Ratio { quantity: Quantity::BOverBmsy, quantiles: |projected| projected.b_bmsy, most_growth: f64::INFINITY };

/// The harvest rate of a collapsing stock soars, and would flatten the other scenarios.
const PRESSURE: Ratio =
    Ratio { quantity: Quantity::UOverUmsy, quantiles: |projected| projected.u_umsy, most_growth: 3.0 };

impl Ratio {
    fn span(self, projected: &ProjectedYear) -> Span {
        Span::of_quantiles(&(self.quantiles)(projected))
    }
}

/// The scenarios, and the results that they continue.
pub(super) struct Plots<'a> {
    pub results: &'a Results<'a>,
    pub scenarios: &'a [NamedScenario<'a>],
    /// Those of the projection's plan.
    pub limits: &'a [Limit],
}

impl Plots<'_> {
    pub fn figures(&self) -> Vec<Figure> {
        [vec![self.side_by_side()], self.fans(BIOMASS), self.fans(PRESSURE)].concat()
    }

    fn side_by_side(&self) -> Figure {
        let median_catch = |projected: &ProjectedYear| median(&projected.catch);
        let past_catch = self.history(&self.results.spec.total_catch(), median_catch);
        let catch = self.overlay(&self.results.glossary.mass("Catch"), median_catch).mark(past_catch);

        let chance = |label: &str, aim: Aim| {
            self.overlay(label, |projected| 100.0 * projected.chance(aim))
                .y_range(-PERCENT_MARGIN, 100.0 + PERCENT_MARGIN)
        };
        let green = chance("Chance of green (%)", Aim::Green);
        let safe_sides = self.limits.iter().enumerate().map(|(number, limit)| {
            chance("Chance (%)", Aim::Limit(number)).title(format!("Safe side of {}", limit.name))
        });

        let caption = "Medians, and the chance of the green quadrant. A catch that falls away from its target means \
                       that the stock can no longer supply it; fishing may then leave the top of its panel.";
        let panels = [self.medians(BIOMASS), self.medians(PRESSURE), catch, green];
        Figure::new("projections", "The scenarios side by side")
            .caption(caption)
            .columns(2)
            .panels(panels)
            .panels(safe_sides)
    }

    fn medians(&self, ratio: Ratio) -> Panel {
        let median = |projected: &ProjectedYear| ratio.span(projected).centre;

        self.overlay(&self.results.glossary.axis(ratio.quantity), median)
            .y_range(0.0, self.top_of_axis(ratio, median))
            .mark(self.history(self.results.path(ratio.quantity), median))
            .mark(Mark::horizontal_rule(1.0))
            .marks(self.results.limit_lines(ratio.quantity, Mark::horizontal_rule))
    }

    fn fans(&self, ratio: Ratio) -> Vec<Figure> {
        let label = self.results.glossary.axis(ratio.quantity);
        let top = self.top_of_axis(ratio, |projected| ratio.span(projected).upper);
        let history = self.history(self.results.path(ratio.quantity), |projected| ratio.span(projected).centre);

        let mut panels = Vec::new();
        for scenario in self.scenarios {
            let future = Fan::covering(
                &scenario.calendar_years(),
                &scenario.column(ratio.quantiles),
                Coverage(self.results.coverage),
            );
            let panel = fan(&label, &[future], Some((1.0, AT_MSY)))
                .marks(self.results.limit_lines(ratio.quantity, Mark::horizontal_rule));
            panels.push(panel.title(&scenario.name).y_range(0.0, top).mark(history.clone()));
        }

        let caption = "The uncertainty under each scenario, all on one scale.";
        grid(
            &format!("projection-{}", ratio.quantity.name().replace('_', "-")),
            &format!("Projected {label}"),
            caption,
            panels,
        )
    }

    /// A line for each scenario.
    fn overlay(&self, y_label: &str, value: impl Fn(&ProjectedYear) -> f64) -> Panel {
        let years: Vec<Vec<f64>> = self.scenarios.iter().map(NamedScenario::calendar_years).collect();
        let values: Vec<Vec<f64>> = self.scenarios.iter().map(|scenario| scenario.column(&value)).collect();

        let mut lines = Vec::new();
        for (index, scenario) in self.scenarios.iter().enumerate() {
            lines.push(Series { name: &scenario.name, x: &years[index], y: &values[index] });
        }
        overlay("Year", y_label, &lines).years().from_zero()
    }

    /// The last of the yearly `past` values, as a line.
    fn history(&self, past: &[f64], value: impl Fn(&ProjectedYear) -> f64) -> Mark {
        let earlier_years = self.results.spec.years().saturating_sub(HISTORY_YEARS);
        let yearly = self.results.years().into_iter().zip(past.iter().copied());
        let mut points: Vec<Point> = yearly.skip(earlier_years).collect();

        // The line runs on to the first projected year if the scenarios agree there.
        let first_years = self.scenarios.iter().filter_map(|scenario| scenario.years.first());
        let first_points = distinct(first_years.map(|projected| (f64::from(projected.year), value(projected))));
        if let [shared] = first_points[..] {
            points.push(shared);
        }

        Mark::line_through(points).colour(Colour::OBSERVED).label("History")
    }

    /// Above the level at MSY, the history, and as much of the scenarios as the ratio allows.
    fn top_of_axis(&self, ratio: Ratio, value: impl Fn(&ProjectedYear) -> f64) -> f64 {
        // Biomass runs one year past the catches.
        let past = self.results.path(ratio.quantity);
        let recent = &past[past.len().saturating_sub(HISTORY_YEARS + 1)..];
        let highest_recent = greatest(recent, 1.0);

        let projected: Vec<f64> = self.scenarios.iter().flat_map(|scenario| scenario.column(&value)).collect();
        let highest = greatest(&projected, highest_recent);
        HEADROOM * highest.min(ratio.most_growth * highest_recent)
    }
}
