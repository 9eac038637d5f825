//! One pair of axes and what is drawn between them.

use super::axis::{Axis, Kind, Scales};
use super::mark::Mark;
use super::point::Point;

/// A plot: two labelled axes and marks, drawn in the order given. The axes fit the marks unless told otherwise.
#[derive(Clone, Debug)]
#[must_use]
pub struct Panel {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) marks: Vec<Mark>,
}

impl Panel {
    /// An empty panel with linear axes. An empty label takes no room.
    pub fn new(x_label: impl Into<String>, y_label: impl Into<String>) -> Self {
        let axis = |label| Axis { label, ..Axis::default() };
        Self { title: String::new(), x: axis(x_label.into()), y: axis(y_label.into()), marks: Vec::new() }
    }

    /// Sets the heading above the panel.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Replaces the label of the x axis.
    pub fn x_label(mut self, label: impl Into<String>) -> Self {
        self.x.label = label.into();
        self
    }

    /// Replaces the label of the y axis.
    pub fn y_label(mut self, label: impl Into<String>) -> Self {
        self.y.label = label.into();
        self
    }

    /// Adds a mark over the earlier ones.
    pub fn mark(self, mark: Mark) -> Self {
        self.marks([mark])
    }

    /// Adds any number of marks, such as those of an `Option` or an iterator.
    pub fn marks(mut self, marks: impl IntoIterator<Item = Mark>) -> Self {
        self.marks.extend(marks);
        self
    }

    /// Makes the x axis logarithmic.
    pub fn log_x(mut self) -> Self {
        self.x.kind = Kind::Log;
        self
    }

    /// Makes the y axis logarithmic.
    pub fn log_y(mut self) -> Self {
        self.y.kind = Kind::Log;
        self
    }

    /// Puts the ticks of the x axis at whole years, or whole ages.
    pub fn years(mut self) -> Self {
        self.x.kind = Kind::Years;
        self
    }

    /// Keeps zero on a linear y axis.
    pub fn from_zero(mut self) -> Self {
        self.y.from_zero = true;
        self
    }

    /// Keeps zero on a linear x axis.
    pub fn x_from_zero(mut self) -> Self {
        self.x.from_zero = true;
        self
    }

    /// Fixes the x axis and clips the marks to it. An empty or non-finite range is ignored.
    pub fn x_range(mut self, low: f64, high: f64) -> Self {
        self.x.range = Some((low, high));
        self
    }

    /// Fixes the y axis and clips the marks to it. An empty or non-finite range is ignored.
    pub fn y_range(mut self, low: f64, high: f64) -> Self {
        self.y.range = Some((low, high));
        self
    }

    /// Names the positions 0, 1, 2… of the x axis, from the left.
    pub fn x_categories(mut self, names: &[impl AsRef<str>]) -> Self {
        self.x.kind = categories(names);
        self
    }

    /// Names the positions 0, 1, 2… of the y axis, from the top. The panel grows to fit them.
    pub fn y_categories(mut self, names: &[impl AsRef<str>]) -> Self {
        self.y.kind = categories(names);
        self
    }

    /// Leaves the numbers off the x axis.
    pub fn hide_x_ticks(mut self) -> Self {
        self.x.hide_ticks = true;
        self
    }

    /// Leaves the numbers off the y axis.
    pub fn hide_y_ticks(mut self) -> Self {
        self.y.hide_ticks = true;
        self
    }

    /// Whether both axes have a place for a point.
    pub(super) fn admits(&self, (x, y): Point) -> bool {
        self.x.admits(x) && self.y.admits(y)
    }

    /// The data that can be shown.
    pub(super) fn data(&self) -> impl Iterator<Item = Point> {
        self.marks.iter().flat_map(Mark::data).copied().filter(|&point| self.admits(point))
    }

    /// The scales that show the marks.
    pub(super) fn scales(&self) -> Scales {
        let in_view = || self.data().chain(self.marks.iter().flat_map(Mark::guides));
        let x = self.x.scale(in_view().map(|(x, _)| x));
        let y = self.y.scale(in_view().map(|(_, y)| y));

        // Names are read from the top down.
        let has_names = matches!(self.y.kind, Kind::Categories(_));
        Scales { x, y: if has_names { y.reversed() } else { y } }
    }
}

fn categories(names: &[impl AsRef<str>]) -> Kind {
    Kind::Categories(names.iter().map(|name| name.as_ref().to_owned()).collect())
}
