//! A figure as a file.

use super::canvas::{self, Picture, Svg};
use super::figure::Figure;
use super::layout;

impl Figure {
    /// The figure as an SVG file, headed by its title.
    pub fn svg(&self) -> String {
        self.vector().file()
    }

    /// The figure as a PNG file, headed by its title, at twice its size on screen.
    pub fn png(&self) -> Vec<u8> {
        canvas::png(&layout::scene(self))
    }

    /// The figure for a printed page, without its title.
    pub(crate) fn picture(&self) -> Picture {
        Picture::new(&layout::scene(self))
    }

    /// The figure as SVG elements, from which both the file and the inline copy are made.
    pub(crate) fn vector(&self) -> Svg {
        Svg::new(&layout::scene(self))
    }
}
