//! A titled grid of panels with one legend.

use super::panel::Panel;

/// With more columns, a panel would be narrower than its margins.
const MOST_COLUMNS: usize = 10;
/// A plotting area has room for two ticks at least.
const LEAST_PANEL_HEIGHT: u16 = 40;
/// And it fits on a printed page.
const GREATEST_PANEL_HEIGHT: u16 = 900;

/// A figure: one file in `plots/`, and one numbered picture in the report.
#[derive(Clone, Debug)]
#[must_use]
pub struct Figure {
    pub(crate) stem: String,
    pub(crate) title: String,
    pub(crate) caption: String,
    /// The grid, row by row; `None` is a blank cell.
    pub(super) cells: Vec<Option<Panel>>,
    pub(super) columns: Option<usize>,
    pub(super) panel_height: Option<f64>,
}

impl Figure {
    /// An empty figure, to be saved under the file name `stem`.
    pub fn new(stem: impl Into<String>, title: impl Into<String>) -> Self {
        Self {
            stem: stem.into(),
            title: title.into(),
            caption: String::new(),
            cells: Vec::new(),
            columns: None,
            panel_height: None,
        }
    }

    /// Sets the text that follows the title beneath the figure in a page.
    pub fn caption(self, caption: impl Into<String>) -> Self {
        Self { caption: caption.into(), ..self }
    }

    /// Adds a panel in the next cell of the grid.
    pub fn panel(self, panel: Panel) -> Self {
        self.panels([panel])
    }

    /// Adds panels in the next cells of the grid.
    pub fn panels(mut self, panels: impl IntoIterator<Item = Panel>) -> Self {
        self.cells.extend(panels.into_iter().map(Some));
        self
    }

    /// Leaves the next cell of the grid empty.
    pub fn blank(mut self) -> Self {
        self.cells.push(None);
        self
    }

    /// Sets the number of columns, from 1 to 10. By default it follows from the number of panels.
    pub fn columns(self, columns: usize) -> Self {
        Self { columns: Some(columns.clamp(1, MOST_COLUMNS)), ..self }
    }

    /// Sets the height of each panel's plotting area, in pixels of a figure that is 760 wide.
    pub fn panel_height(self, pixels: u16) -> Self {
        let height = pixels.clamp(LEAST_PANEL_HEIGHT, GREATEST_PANEL_HEIGHT);
        Self { panel_height: Some(f64::from(height)), ..self }
    }
}
