//! From the units of a panel's data to pixels.

use super::geometry::Rect;
use crate::chart::axis::Scales;
use crate::chart::panel::Panel;
use crate::chart::point::Point;

/// A panel, and the rectangle that its axes span.
#[derive(Clone, Copy)]
pub(super) struct PlotArea<'a> {
    pub panel: &'a Panel,
    pub scales: Scales,
    pub rect: Rect,
}

impl PlotArea<'_> {
    pub fn pixel_x(&self, x: f64) -> f64 {
        self.rect.left + self.scales.x.share(x) * self.rect.width()
    }

    pub fn pixel_y(&self, y: f64) -> f64 {
        self.rect.bottom - self.scales.y.share(y) * self.rect.height()
    }

    pub fn pixel(&self, (x, y): Point) -> Point {
        (self.pixel_x(x), self.pixel_y(y))
    }

    /// `None` if the point is out of view.
    pub fn visible_pixel(&self, point: Point) -> Option<Point> {
        let pixel = self.pixel(point);
        let is_visible = self.panel.admits(point) && self.rect.contains(pixel);
        is_visible.then_some(pixel)
    }
}
