//! Marks as shapes, clipped to their panel.

use super::annotations::Annotator;
use super::plot_area::PlotArea;
use super::sheet::{Sheet, ink_of};
use crate::chart::canvas::Ink;
use crate::chart::mark::{Geometry, Mark, Symbol};
use crate::chart::point::Point;

/// Half the length of an error bar's cap, and half the width of a band that has a single x.
const CAP: f64 = 3.0;
/// The dot of a lone value on a line has a radius of the line's width and this, so that it is not missed.
const LONE_DOT_GROWTH: f64 = 1.0;

/// Draws the marks of one panel, in their order.
pub(super) fn draw(sheet: &mut Sheet, area: PlotArea) {
    let mut plotter = Plotter { sheet, area, annotator: Annotator::new(area) };
    for mark in &area.panel.marks {
        plotter.draw(mark);
    }
}

struct Plotter<'a> {
    sheet: &'a mut Sheet,
    area: PlotArea<'a>,
    annotator: Annotator<'a>,
}

impl Plotter<'_> {
    fn draw(&mut self, mark: &Mark) {
        let ink = ink_of(mark);
        match &mark.geometry {
            Geometry::Line(points) => self.line(points, mark),
            Geometry::Band(spans) => self.band(spans, ink),
            Geometry::Points(points) => {
                for &point in points {
                    self.symbol(point, mark.symbol, mark.size, ink);
                }
            }
            Geometry::ErrorBars(bars) => {
                for &ends in bars {
                    self.error_bar(ends, mark);
                }
            }
            Geometry::Bars(bars) => {
                for &corners in bars {
                    self.rectangle(corners, ink);
                }
            }
            Geometry::Region(corners) => self.rectangle(*corners, ink),
            Geometry::HorizontalRule(y) => self.segment([(f64::NEG_INFINITY, *y), (f64::INFINITY, *y)], mark),
            Geometry::VerticalRule(x) => self.segment([(*x, f64::NEG_INFINITY), (*x, f64::INFINITY)], mark),
            Geometry::Text(point, text) => self.annotator.label(self.sheet, *point, text, mark.colour),
            Geometry::Note(corner, lines) => self.annotator.note(self.sheet, *corner, lines, mark.colour),
        }
    }

    fn symbol(&mut self, point: Point, symbol: Symbol, radius: f64, ink: Ink) {
        if let Some(pixel) = self.area.visible_pixel(point) {
            self.sheet.symbol(symbol, pixel, radius, ink);
        }
    }

    fn line(&mut self, points: &[Point], mark: &Mark) {
        let area = self.area;
        for unbroken in points.split(|&point| !area.panel.admits(point)) {
            if let [alone] = unbroken {
                self.symbol(*alone, Symbol::Circle, mark.size + LONE_DOT_GROWTH, ink_of(mark));
            } else {
                let pixels: Vec<Point> = unbroken.iter().map(|&point| area.pixel(point)).collect();
                self.stroke(&pixels, mark);
            }
        }
    }

    /// An infinite limit runs to the panel's edge, but an infinite x is a gap.
    fn band(&mut self, spans: &[[Point; 2]], ink: Ink) {
        let is_gap = |span: &[Point; 2]| {
            let [(x, _), _] = *span;
            has_nan(span) || x.is_infinite()
        };

        for unbroken in spans.split(is_gap) {
            // Out along the lower limits, and back along the upper ones.
            let mut outline: Vec<Point> = unbroken.iter().map(|&[lower, _]| self.area.pixel(lower)).collect();
            outline.extend(unbroken.iter().rev().map(|&[_, upper]| self.area.pixel(upper)));

            if let [(x, lower), (_, upper)] = outline[..] {
                outline = vec![(x - CAP, lower), (x + CAP, lower), (x + CAP, upper), (x - CAP, upper)];
            }
            self.fill(outline, ink);
        }
    }

    fn rectangle(&mut self, corners: [Point; 2], ink: Ink) {
        let [(x0, y0), (x1, y1)] = corners.map(|corner| self.area.pixel(corner));
        if !has_nan(&corners) && x0 != x1 && y0 != y1 {
            self.fill(vec![(x0, y0), (x1, y0), (x1, y1), (x0, y1)], ink);
        }
    }

    fn segment(&mut self, ends: [Point; 2], mark: &Mark) {
        if !has_nan(&ends) {
            self.stroke(&ends.map(|end| self.area.pixel(end)), mark);
        }
    }

    /// An end that is out of view has no cap, which shows that the bar goes on.
    fn error_bar(&mut self, ends: [Point; 2], mark: &Mark) {
        let [(x0, y0), (x1, y1)] = ends;
        let is_vertical = x0 == x1;
        if has_nan(&ends) || (is_vertical && y0 == y1) {
            return;
        }

        self.segment(ends, mark);
        for end in ends {
            if let Some((x, y)) = self.area.visible_pixel(end) {
                let cap = if is_vertical { [(x - CAP, y), (x + CAP, y)] } else { [(x, y - CAP), (x, y + CAP)] };
                self.stroke(&cap, mark);
            }
        }
    }

    fn stroke(&mut self, pixels: &[Point], mark: &Mark) {
        for stretch in self.area.rect.clip_line(pixels) {
            self.sheet.line(stretch, mark);
        }
    }

    fn fill(&mut self, pixels: Vec<Point>, ink: Ink) {
        self.sheet.polygon(self.area.rect.clip_polygon(pixels), ink);
    }
}

fn has_nan(points: &[Point]) -> bool {
    points.iter().any(|(x, y)| x.is_nan() || y.is_nan())
}
