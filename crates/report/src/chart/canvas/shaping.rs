//! A line of text as glyphs, for pictures that no viewer will set.
//!
//! Scripts that join their letters or run from the right are ordered by Unicode's bidirectional algorithm and shaped by
//! HarfBuzz's. A character that the embedded face lacks is taken from a font of this computer, if any has it.

use std::collections::HashMap;
use std::sync::{LazyLock, Mutex, PoisonError};

use ab_glyph::{Font as _, FontRef, GlyphId};
use rustybuzz::{Direction, UnicodeBuffer};
use unicode_bidi::{Level, ParagraphBidiInfo};

use super::font::Font;

/// One glyph, placed in ems from the start of the baseline.
pub(super) struct Glyph {
    pub face: FontRef<'static>,
    pub id: GlyphId,
    pub along: f64,
    pub above: f64,
}

/// Glyphs from left to right.
#[derive(Default)]
pub(super) struct Line {
    pub glyphs: Vec<Glyph>,
    /// In ems.
    pub width: f64,
}

impl Line {
    pub fn new(text: &str) -> Self {
        let mut line = Self::default();
        let Some(embedded) = Font::face() else { return line };

        // Latin, Greek and Cyrillic letters and the signs of numbers stand one after the other, as they were measured.
        let is_simple = |symbol: char| {
            matches!(symbol, '\0'..'\u{300}' | '\u{370}'..'\u{530}' | '\u{2010}'..'\u{2800}')
                && embedded.glyph_id(symbol) != GlyphId(0)
        };
        if text.chars().all(is_simple) {
            for symbol in text.chars() {
                let id = embedded.glyph_id(symbol);
                line.glyphs.push(Glyph { face: embedded.clone(), id, along: line.width, above: 0.0 });
                line.width += Font { size: 1.0 }.advance(symbol);
            }
            return line;
        }

        let (levels, runs) = ParagraphBidiInfo::new(text, Some(Level::ltr())).visual_runs(0..text.len());
        for run in runs {
            let is_from_right = levels[run.start].is_rtl();
            let symbols: Vec<(char, Source)> = text[run].chars().map(|symbol| (symbol, Source::of(symbol))).collect();
            let mut stretches: Vec<_> = symbols.chunk_by(|(_, a), (_, b)| std::ptr::eq(a.file, b.file)).collect();
            if is_from_right {
                stretches.reverse();
            }
            for stretch in stretches {
                let (_, source) = stretch[0];
                line.add(&stretch.iter().map(|(symbol, _)| symbol).collect::<String>(), source, is_from_right);
            }
        }
        line
    }

    fn add(&mut self, text: &str, source: Source, is_from_right: bool) {
        let (Some(face), Some(shaper)) = (source.face(), rustybuzz::Face::from_slice(source.file, source.index)) else {
            return;
        };
        let mut buffer = UnicodeBuffer::new();
        buffer.push_str(text);
        buffer.set_direction(if is_from_right { Direction::RightToLeft } else { Direction::LeftToRight });

        let in_ems = |units: i32| f64::from(units) / f64::from(shaper.units_per_em());
        let shaped = rustybuzz::shape(&shaper, &[], buffer);
        for (glyph, position) in shaped.glyph_infos().iter().zip(shaped.glyph_positions()) {
            self.glyphs.push(Glyph {
                face: face.clone(),
                id: GlyphId(glyph.glyph_id as u16),
                along: self.width + in_ems(position.x_offset),
                above: in_ems(position.y_offset),
            });
            self.width += in_ems(position.x_advance);
        }
    }
}

/// One face of a font file.
#[derive(Clone, Copy)]
struct Source {
    file: &'static [u8],
    index: u32,
}

impl Source {
    fn embedded() -> Self {
        Self { file: dejavu::sans::regular(), index: 0 }
    }

    /// The face that has a character, or else the embedded one, which draws a box.
    fn of(symbol: char) -> Self {
        static SYSTEM: LazyLock<Mutex<SystemFonts>> = LazyLock::new(|| Mutex::new(SystemFonts::list()));

        if Self::embedded().has(symbol) {
            return Self::embedded();
        }
        SYSTEM.lock().unwrap_or_else(PoisonError::into_inner).find(symbol).unwrap_or(Self::embedded())
    }

    fn face(self) -> Option<FontRef<'static>> {
        FontRef::try_from_slice_and_index(self.file, self.index).ok()
    }

    fn has(self, symbol: char) -> bool {
        has_glyph(self.file, self.index, symbol)
    }
}

/// A face of coloured bitmaps has no outlines, and would draw nothing.
fn has_glyph(file: &[u8], index: u32, symbol: char) -> bool {
    FontRef::try_from_slice_and_index(file, index).is_ok_and(|face| {
        let glyph = face.glyph_id(symbol);
        glyph != GlyphId(0) && (symbol.is_whitespace() || face.outline(glyph).is_some())
    })
}

/// The fonts of this computer. They are listed only once a character needs them.
struct SystemFonts {
    database: fontdb::Database,
    /// The files that have been of use, which are kept until the program ends.
    loaded: Vec<Source>,
    searched: HashMap<char, Option<Source>>,
}

impl SystemFonts {
    fn list() -> Self {
        let mut database = fontdb::Database::new();
        database.load_system_fonts();
        Self { database, loaded: Vec::new(), searched: HashMap::new() }
    }

    fn find(&mut self, symbol: char) -> Option<Source> {
        if let Some(&found) = self.searched.get(&symbol) {
            return found;
        }
        let found = self.loaded.iter().copied().find(|source| source.has(symbol)).or_else(|| self.load(symbol));
        self.searched.insert(symbol, found);
        found
    }

    fn load(&mut self, symbol: char) -> Option<Source> {
        // Upright faces of normal weight come first, and then the order is that of the names.
        let mut faces: Vec<_> = self.database.faces().collect();
        faces.sort_by_key(|face| {
            (face.style != fontdb::Style::Normal, face.weight != fontdb::Weight::NORMAL, &face.post_script_name)
        });

        let keep_if_useful =
            |file: &[u8], index| has_glyph(file, index, symbol).then(|| Source { file: file.to_vec().leak(), index });
        let source = faces.into_iter().find_map(|face| self.database.with_face_data(face.id, keep_if_useful)?)?;
        self.loaded.push(source);
        Some(source)
    }
}

#[test]
fn arabic_is_joined_and_runs_from_the_right() {
    let ids = |text| Line::new(text).glyphs.iter().map(|glyph| glyph.id).collect::<Vec<_>>();
    let embedded = Font::face().unwrap();

    // Seen, meem and kaf take their initial, medial and final forms, and the last stands leftmost.
    let expected = ['B', ' ', '\u{FEDA}', '\u{FEE4}', '\u{FEB3}'].map(|form| embedded.glyph_id(form));
    assert_eq!(ids("B \u{633}\u{645}\u{643}"), expected);
}
