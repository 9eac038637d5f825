//! Marks as shapes, clipped to their panel.

use super::geometry::Rect;
use super::sheet::Sheet;
use crate::chart::axis::Scale;
use crate::chart::canvas::font::Font;
use crate::chart::canvas::{Align, Ink};
use crate::chart::mark::Geometry;
use crate::chart::{Colour, Corner, Mark, Panel, Point, Symbol};

const TEXT_HEIGHT: f64 = 14.0;
/// Half the length of an error bar's cap, and half the width of a band that has a single x.
const CAP: f64 = 3.0;

/// Draws the marks of one panel.
pub(super) struct Plotter<'a> {
    sheet: &'a mut Sheet,
    panel: &'a Panel,
    scales: (Scale, Scale),
    area: Rect,
    /// The places that already hold text.
    written: Vec<Rect>,
}

impl<'a> Plotter<'a> {
    pub fn new(sheet: &'a mut Sheet, panel: &'a Panel, scales: (Scale, Scale), area: Rect) -> Self {
        Self { sheet, panel, scales, area, written: Vec::new() }
    }

    pub fn draw(&mut self, mark: &Mark) {
        const FAR: f64 = f64::INFINITY;
        let ink = Ink(mark.colour, mark.opacity);
        match &mark.geometry {
            Geometry::Line(points) => self.line(points, mark),
            Geometry::Band(spans) => self.band(spans, ink),
            Geometry::Points(points) => {
                points.iter().for_each(|&point| self.symbol(point, mark.symbol, mark.size, ink))
            }
            Geometry::ErrorBars(bars) => bars.iter().for_each(|&ends| self.error_bar(ends, mark)),
            Geometry::Bars(bars) => bars.iter().for_each(|&corners| self.rectangle(corners, ink)),
            Geometry::Region(corners) => self.rectangle(*corners, ink),
            Geometry::HorizontalRule(y) => self.segment([(-FAR, *y), (FAR, *y)], mark),
            Geometry::VerticalRule(x) => self.segment([(*x, -FAR), (*x, FAR)], mark),
            Geometry::Text(point, text) => self.label(*point, text, mark.colour),
            Geometry::Note(corner, lines) => self.note(*corner, lines, mark.colour),
        }
    }

    fn pixel(&self, (x, y): Point) -> Point {
        let area = self.area;
        (area.left + self.scales.0.share(x) * area.width(), area.bottom - self.scales.1.share(y) * area.height())
    }

    fn admits(&self, (x, y): Point) -> bool {
        self.panel.x.admits(x) && self.panel.y.admits(y)
    }

    /// The pixel of a point, if it is in view.
    fn visible(&self, point: Point) -> Option<Point> {
        Some(self.pixel(point)).filter(|&pixel| self.admits(point) && self.area.contains(pixel))
    }

    fn symbol(&mut self, point: Point, symbol: Symbol, radius: f64, ink: Ink) {
        if let Some(pixel) = self.visible(point) {
            self.sheet.symbol(symbol, pixel, radius, ink);
        }
    }

    fn stroke(&mut self, pixels: &[Point], mark: &Mark) {
        self.area.clip_line(pixels).into_iter().for_each(|stretch| self.sheet.line(stretch, mark));
    }

    fn fill(&mut self, pixels: impl Into<Vec<Point>>, ink: Ink) {
        self.sheet.polygon(self.area.clip_polygon(pixels.into()), ink);
    }

    fn line(&mut self, points: &[Point], mark: &Mark) {
        let runs: Vec<&[Point]> = points.split(|&point| !self.admits(point)).collect();
        for run in runs {
            if let [alone] = run {
                self.symbol(*alone, Symbol::Circle, mark.size + 1.0, Ink(mark.colour, mark.opacity));
            } else {
                self.stroke(&run.iter().map(|&point| self.pixel(point)).collect::<Vec<_>>(), mark);
            }
        }
    }

    fn band(&mut self, spans: &[[Point; 2]], ink: Ink) {
        for run in spans.split(|span| has_nan(span) || span[0].0.is_infinite()) {
            let lower = run.iter().map(|span| self.pixel(span[0]));
            let outline: Vec<Point> = lower.chain(run.iter().rev().map(|span| self.pixel(span[1]))).collect();
            match outline[..] {
                [(x, low), (_, high)] => {
                    self.fill([(x - CAP, low), (x + CAP, low), (x + CAP, high), (x - CAP, high)], ink)
                }
                _ => self.fill(outline, ink),
            }
        }
    }

    fn rectangle(&mut self, corners: [Point; 2], ink: Ink) {
        let [(x0, y0), (x1, y1)] = corners.map(|corner| self.pixel(corner));
        if !has_nan(&corners) && x0 != x1 && y0 != y1 {
            self.fill([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], ink);
        }
    }

    fn segment(&mut self, ends: [Point; 2], mark: &Mark) {
        if !has_nan(&ends) {
            self.stroke(&ends.map(|end| self.pixel(end)), mark);
        }
    }

    fn error_bar(&mut self, ends: [Point; 2], mark: &Mark) {
        if has_nan(&ends) || ends[0] == ends[1] {
            return;
        }
        self.segment(ends, mark);
        let (dx, dy) = if ends[0].0 == ends[1].0 { (CAP, 0.0) } else { (0.0, CAP) };
        for (x, y) in ends.map(|end| self.visible(end)).into_iter().flatten() {
            self.stroke(&[(x - dx, y - dy), (x + dx, y + dy)], mark);
        }
    }

    /// Writes on a pale plate at the first free side of a point. With no side free, the label is left out.
    fn label(&mut self, point: Point, text: &str, colour: Colour) {
        const SIDES: [Point; 6] = [(1.0, -1.0), (-1.0, -1.0), (1.0, 1.0), (-1.0, 1.0), (1.0, 0.0), (-1.0, 0.0)];
        let Some((x, y)) = self.visible(point) else { return };
        let text = Font::SMALL.fit(text, 0.45 * self.area.width());
        let width = Font::SMALL.width(&text) + 4.0;
        let plates =
            SIDES.map(|(dx, dy)| Rect::around((x + dx * (width / 2.0 + 5.0), y + dy * 12.0), width, TEXT_HEIGHT));
        let is_free = |plate: &Rect| {
            plate.corners().iter().all(|&corner| self.area.contains(corner))
                && !self.written.iter().any(|other| other.overlaps(plate))
        };
        if let Some(plate) = plates.into_iter().find(is_free) {
            let (x, y) = plate.centre();
            self.sheet.polygon(plate.corners(), Ink(Colour::WHITE, 0.8));
            self.sheet.text(text, (x, y + 1.0), Align::Centre, Font::SMALL, colour);
            self.written.push(plate);
        }
    }

    /// Writes in a corner, or in a neighbouring corner of its compartment if that hides fewer data.
    fn note(&mut self, corner: Corner, lines: &[String], colour: Colour) {
        const INSET: f64 = 6.0;
        let most_lines = ((self.area.height() - INSET) / TEXT_HEIGHT) as usize;
        let fit = |line: &String| Font::SMALL.fit(line, self.area.width() - 2.0 * INSET);
        let lines: Vec<String> = lines.iter().take(most_lines).map(fit).collect();
        let width = super::largest(lines.iter().map(|line| Font::SMALL.width(line))) + 2.0 * INSET;
        let height = TEXT_HEIGHT * lines.len() as f64 + 2.0 * INSET;

        let right = matches!(corner, Corner::TopRight | Corner::BottomRight);
        let low = matches!(corner, Corner::BottomLeft | Corner::BottomRight);
        let room = self.compartment(right, low);
        let plate = |(right, low): (bool, bool)| {
            let left = if right { room.right - width } else { room.left };
            Rect::new((left, if low { room.bottom - height } else { room.top }), width, height)
        };
        let hidden = |plate: Rect| self.panel.data().filter(|&point| plate.contains(self.pixel(point))).count();
        let moves =
            [(!right, low), (right, !low)].into_iter().filter(|_| width <= room.width() && height <= room.height());
        let place = std::iter::once((right, low)).chain(moves).min_by_key(|&place| hidden(plate(place)));
        let (right, low) = place.unwrap_or((right, low));

        let plate = plate((right, low));
        let (x, align) = if right { (plate.right - INSET, Align::Right) } else { (plate.left + INSET, Align::Left) };
        for (row, line) in lines.into_iter().enumerate() {
            self.sheet.text(
                line,
                (x, plate.top + INSET + TEXT_HEIGHT * (row as f64 + 0.5)),
                align,
                Font::SMALL,
                colour,
            );
        }
        self.written.push(plate);
    }

    /// The part of the panel between a corner and the nearest rules.
    fn compartment(&self, right: bool, low: bool) -> Rect {
        let mut room = self.area;
        for mark in &self.panel.marks {
            match mark.geometry {
                Geometry::VerticalRule(x) => {
                    let (x, _) = self.pixel((x, f64::NAN));
                    if room.left < x && x < room.right {
                        *(if right { &mut room.left } else { &mut room.right }) = x;
                    }
                }
                Geometry::HorizontalRule(y) => {
                    let (_, y) = self.pixel((f64::NAN, y));
                    if room.top < y && y < room.bottom {
                        *(if low { &mut room.top } else { &mut room.bottom }) = y;
                    }
                }
                _ => {}
            }
        }
        room
    }
}

fn has_nan(points: &[Point]) -> bool {
    points.iter().any(|(x, y)| x.is_nan() || y.is_nan())
}
