//! The part of an axis that a plot of draws chooses to show.

use crate::chart::Panel;

/// A fixed range, in the units of the data.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct View {
    pub log: bool,
    pub low: f64,
    pub high: f64,
}

impl View {
    /// The nearest value that is in view.
    pub fn pin(self, value: f64) -> f64 {
        value.clamp(self.low, self.high)
    }

    /// A label that tells the reader if the axis is logarithmic.
    pub fn label(self, name: &str) -> String {
        if self.log { format!("{name}, log scale") } else { name.to_owned() }
    }

    pub fn set_x_axis(self, panel: Panel) -> Panel {
        let panel = panel.x_range(self.low, self.high);
        if self.log { panel.log_x() } else { panel }
    }

    pub fn set_y_axis(self, panel: Panel) -> Panel {
        let panel = panel.y_range(self.low, self.high);
        if self.log { panel.log_y() } else { panel }
    }
}

/// The views of both axes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub across: View,
    pub up: View,
}

impl Window {
    pub fn set_axes(self, panel: Panel) -> Panel {
        self.up.set_y_axis(self.across.set_x_axis(panel))
    }
}
