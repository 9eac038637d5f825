//! Text that comes through any shell unharmed.
//!
//! A Windows console shows every character. But what a program prints into a pipe or a file is read by PowerShell, and
//! by many editors, in the machine's own code page, where only ASCII is safe.

use std::fmt::Write;
use std::path::Path;

use crate::names::shell_quote;

const SUPERSCRIPTS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
const TIMES_TEN_TO_THE: &str = "×10";

/// Spells shoal's own mathematical signs in ASCII. The letters of users' names stay as they are.
pub fn ascii_signs(text: &str) -> String {
    let mut parts = text.split(TIMES_TEN_TO_THE);
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let power: String = part.chars().map_while(from_superscript).collect();
        plain += if power.is_empty() { TIMES_TEN_TO_THE } else { "e" };
        plain += &power;
        plain.extend(part.chars().skip(power.len()));
    }
    plain.replace(['−', '–'], "-").replace('≥', ">=").replace('≤', "<=")
}

fn from_superscript(raised: char) -> Option<char> {
    if raised == '⁻' {
        return Some('-');
    }
    let digit = SUPERSCRIPTS.iter().position(|&known| known == raised)?;
    char::from_digit(digit as u32, 10)
}

/// The same JSON in ASCII. Other characters stand only within its strings, where escapes mean the same.
pub fn ascii_json(json: &str) -> String {
    let mut plain = String::with_capacity(json.len());
    for unit in json.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => plain.push(byte.into()),
            _ => _ = write!(plain, "\\u{unit:04x}"),
        }
    }
    plain
}

/// A path as one word of a command that the user can paste into this system's shells.
pub fn path_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    if cfg!(windows) { windows_word(&text) } else { shell_quote(&text) }
}

/// `cmd` knows only double quotes. PowerShell expands `$` and backticks within those, and so needs single ones.
fn windows_word(path: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || r"_-./\:".contains(c);
    if path.chars().all(is_plain) {
        path.to_owned()
    } else if path.contains(['$', '`']) {
        format!("'{}'", path.replace('\'', "''"))
    } else {
        format!("\"{path}\"")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signs_become_ascii_and_names_stay() {
        assert_eq!(ascii_signs("−2.50×10⁻⁹ ≤ B ≥ 1.80×10³⁰⁸, –"), "-2.50e-9 <= B >= 1.80e308, -");
        assert_eq!(ascii_signs("Ålesund 鱈, 3×100 km²"), "Ålesund 鱈, 3×100 km²");
    }

    #[test]
    fn json_in_ascii_has_the_same_value() {
        let value = serde_json::json!({ "λ": ["é\\", "鱈 🐟 \"≥\""] });
        let plain = ascii_json(&value.to_string());
        assert!(plain.is_ascii());
        assert_eq!(serde_json::from_str::<serde_json::Value>(&plain).unwrap(), value);
    }

    #[test]
    fn windows_paths_are_quoted_for_windows_shells() {
        assert_eq!(windows_word(r"C:\outputs\cod-1\config.toml"), r"C:\outputs\cod-1\config.toml");
        assert_eq!(windows_word(r"Ann's cod\config.toml"), r#""Ann's cod\config.toml""#);
        assert_eq!(windows_word(r"Ann's $cod"), r"'Ann''s $cod'");
    }
}
