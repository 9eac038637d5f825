//! Everything that is reported of one point, as a flat list with labels.

use shoal_lanes::Number;
use shoal_model::ReferencePoints;

use super::time::TimeGrid;
use crate::quantity::Quantity;

/// A quantity, with the series that it belongs to if it has one.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Name {
    pub quantity: Quantity,
    /// As the outputs show it, such as `q[longline]`.
    pub text: String,
}

impl Name {
    pub fn of_series(quantity: Quantity, series: &str) -> Self {
        Self { quantity, text: quantity.of_series(series) }
    }
}

impl From<Quantity> for Name {
    fn from(quantity: Quantity) -> Self {
        Self { quantity, text: quantity.name().to_owned() }
    }
}

impl From<&Name> for Name {
    fn from(name: &Name) -> Self {
        name.clone()
    }
}

/// What a reported value is.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Label {
    /// A parameter or a derived quantity.
    Variable(Name),
    /// One year of a trajectory.
    Yearly(Name, i32),
    /// The expected value of the observation with this number, on the scale of its error.
    Fitted(usize),
}

impl Label {
    /// The name, if this is a variable.
    pub fn variable(&self) -> Option<&str> {
        if let Self::Variable(name) = self { Some(&name.text) } else { None }
    }

    /// Whether this is a year of the trajectory of one of some quantities.
    pub fn is_year_of(&self, quantities: &[Quantity]) -> bool {
        matches!(self, Self::Yearly(name, _) if quantities.contains(&name.quantity))
    }
}

/// Collects values, and on request their labels, so that the two cannot fall out of step.
pub(crate) struct Outputs<N> {
    pub values: Vec<N>,
    pub labels: Option<Vec<Label>>,
    grid: TimeGrid,
}

impl<N: Number> Outputs<N> {
    /// Collects values alone, which is the quick way.
    pub fn new(grid: TimeGrid) -> Self {
        Self { values: Vec::new(), labels: None, grid }
    }

    pub fn with_labels(grid: TimeGrid) -> Self {
        Self { labels: Some(Vec::new()), ..Self::new(grid) }
    }

    /// The label is made only if it is wanted.
    #[inline(always)]
    fn put(&mut self, value: N, label: impl FnOnce() -> Label) {
        self.values.push(value);
        if let Some(labels) = &mut self.labels {
            labels.push(label());
        }
    }

    #[inline(always)]
    pub fn variable(&mut self, name: impl Into<Name>, value: N) {
        self.put(value, || Label::Variable(name.into()));
    }

    #[inline(always)]
    pub fn variable_of_series(&mut self, quantity: Quantity, series: &str, value: N) {
        self.put(value, || Label::Variable(Name::of_series(quantity, series)));
    }

    /// The value of a trajectory, `offset` years after the first.
    #[inline(always)]
    pub fn yearly(&mut self, name: impl Into<Name>, offset: usize, value: N) {
        let year = self.grid.year(offset);
        self.put(value, || Label::Yearly(name.into(), year));
    }

    #[inline(always)]
    pub fn fitted(&mut self, observation: usize, value: N) {
        self.put(value, || Label::Fitted(observation));
    }

    #[inline(always)]
    pub fn reference_points(&mut self, msy: &ReferencePoints<N>, k: N) {
        self.variable(Quantity::Msy, msy.msy_k * k);
        self.variable(Quantity::Bmsy, msy.bmsy_k * k);
        self.variable(Quantity::Umsy, msy.umsy);
        self.variable(Quantity::BmsyOverK, msy.bmsy_k);
        self.variable(Quantity::MsyOverK, msy.msy_k);
    }
}
