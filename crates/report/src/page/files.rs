//! A page as the files of a run folder.

use rayon::prelude::*;

use super::document::Page;
use super::stems::unique_stems;
use super::{docx, html};
use crate::chart::{Picture, Svg};

impl Page {
    /// The page alone.
    pub fn html(&self) -> String {
        html::write(self, &self.drawings())
    }

    /// The bytes of a Word file, with the figures as pictures. They are drawn in parallel.
    pub fn docx(&self) -> Vec<u8> {
        let pictures: Vec<Picture> = self.figures().par_iter().with_max_len(1).map(|figure| figure.picture()).collect();
        docx::write(self, &pictures)
    }

    /// Relative paths and their contents: `report.html`, then `plots/STEM.svg` for each figure, then
    /// `plots/STEM.png` for each if `png` is set. The figures are drawn in parallel.
    pub fn render(&self, png: bool) -> Vec<(String, Vec<u8>)> {
        let figures = self.figures();
        let stems = unique_stems(figures.iter().map(|figure| figure.stem.as_str()));
        let drawings = self.drawings();

        let mut files = vec![("report.html".to_owned(), html::write(self, &drawings).into_bytes())];
        for (stem, drawing) in stems.iter().zip(&drawings) {
            files.push((format!("plots/{stem}.svg"), drawing.file().into_bytes()));
        }

        if png {
            let images: Vec<Vec<u8>> = figures.par_iter().map(|figure| figure.png()).collect();
            for (stem, image) in stems.iter().zip(images) {
                files.push((format!("plots/{stem}.png"), image));
            }
        }
        files
    }

    fn drawings(&self) -> Vec<Svg> {
        self.figures().par_iter().map(|figure| figure.vector()).collect()
    }
}
