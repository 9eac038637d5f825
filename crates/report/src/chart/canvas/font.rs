//! The embedded typeface, and fitting text to the room there is.

use std::sync::LazyLock;

use ab_glyph::{Font as _, FontRef, GlyphId};

static REGULAR: LazyLock<Option<FontRef<'static>>> =
    LazyLock::new(|| FontRef::try_from_slice(dejavu::sans::regular()).ok());

/// No label is longer than this, however narrow its characters.
const MOST_CHARACTERS: usize = 240;
/// The start of a shortened text gets this share of the room, and its end the rest.
const HEAD_SHARE: f64 = 0.7;
/// The glyph that a face gives for a character that it lacks.
const MISSING_GLYPH: GlyphId = GlyphId(0);

/// DejaVu Sans at a size.
#[derive(Clone, Copy, Debug)]
pub(in crate::chart) struct Font {
    /// Pixels to the em.
    pub size: f64,
}

impl Font {
    pub const TITLE: Self = Self { size: 15.0 };
    pub const HEADING: Self = Self { size: 12.5 };
    pub const LABEL: Self = Self { size: 12.0 };
    pub const SMALL: Self = Self { size: 11.0 };

    /// The glyphs, which are missing only if the embedded file is damaged.
    pub(super) fn face() -> Option<&'static FontRef<'static>> {
        REGULAR.as_ref()
    }

    /// The width of one character. One that the face lacks counts as an em, which fits a viewer's substitute.
    pub(super) fn advance(self, symbol: char) -> f64 {
        self.size * advance_in_ems(symbol).map_or(1.0, f64::from)
    }

    /// The width of a line of text.
    pub fn width(self, text: &str) -> f64 {
        text.chars().map(|symbol| self.advance(symbol)).sum()
    }

    /// `text` on one line no wider than `room`. An ellipsis replaces the middle, since names that are alike
    /// tend to differ at the end.
    pub fn fit(self, text: &str, room: f64) -> String {
        let line = single_line(text);
        if line.chars().count() <= MOST_CHARACTERS && self.width(&line) <= room {
            return line;
        }

        let room = room - self.advance('…');
        let head: String = self.as_many_as_fit(line.chars(), HEAD_SHARE * room).into_iter().collect();

        let rest_backwards = line[head.len()..].chars().rev();
        let tail: String = self.as_many_as_fit(rest_backwards, room - self.width(&head)).into_iter().rev().collect();
        format!("{}…{}", head.trim_end(), tail.trim_start())
    }

    fn as_many_as_fit(self, symbols: impl Iterator<Item = char>, mut room: f64) -> Vec<char> {
        let mut fitting = Vec::new();
        for symbol in symbols.take(MOST_CHARACTERS / 2) {
            room -= self.advance(symbol);
            if !(room >= 0.0) {
                break;
            }
            fitting.push(symbol);
        }
        fitting
    }
}

fn advance_in_ems(symbol: char) -> Option<f32> {
    let face = Font::face()?;
    let glyph = face.glyph_id(symbol);
    if glyph == MISSING_GLYPH {
        return None;
    }
    Some(face.h_advance_unscaled(glyph) / face.units_per_em()?)
}

/// `text` with single spaces in place of line breaks, direction overrides and the characters that XML forbids.
pub(in crate::chart) fn single_line(text: &str) -> String {
    let is_gap = |symbol: char| {
        let sets_direction = matches!(symbol, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        let is_no_character = matches!(symbol, '\u{FFFE}' | '\u{FFFF}');
        symbol.is_whitespace() || symbol.is_control() || sets_direction || is_no_character
    };

    let words: Vec<&str> = text.split(is_gap).filter(|word| !word.is_empty()).collect();
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_text_keeps_both_ends_and_fits() {
        let fitted = Font::LABEL.fit("Japanese longline, north of the equator, late", 150.0);
        assert!(fitted.starts_with("Japanese") && fitted.ends_with("late") && fitted.contains('…'), "{fitted}");
        assert!(Font::LABEL.width(&fitted) <= 150.0);
    }

    #[test]
    fn control_characters_become_spaces() {
        assert_eq!(Font::LABEL.fit("a\r\n\tb\0c\u{FFFF}", 100.0), "a b c");
    }
}
