//! Users' text as file names and as shell words.

use std::collections::{HashMap, HashSet};

use sha2::{Digest, Sha256};

/// The most characters of a name that its stem keeps.
const LONGEST: usize = 80;

/// Comes before the hash in a stem. No safe name holds it, so no name can pose as another's stem.
const HASH_MARK: char = '~';

/// A file or folder name for any text, valid on Linux, macOS and Windows and under 100 bytes long.
///
/// A name made of ASCII letters, digits and `_-.=+` stays as it is. Any other gets a likeness and a hash, so different
/// names get different stems. Use [`file_stems`] for names that may differ only in letter case.
pub fn file_stem(name: &str) -> String {
    let is_safe = (1..=LONGEST).contains(&name.len())
        && name.chars().all(is_safe_character)
        && !name.starts_with(['.', '-'])
        && !name.ends_with('.')
        && !is_device(name);
    if is_safe { name.to_owned() } else { hashed(name) }
}

/// The stems of several names, distinct even where letter case is ignored. Their order does not matter.
pub fn file_stems(names: &[String]) -> Vec<String> {
    let mut spellings: HashMap<_, HashSet<_>> = HashMap::new();
    for name in names {
        spellings.entry(name.to_ascii_lowercase()).or_default().insert(name);
    }
    let clashes = |name: &str| spellings[&name.to_ascii_lowercase()].len() > 1;
    names.iter().map(|name| if clashes(name) { hashed(name) } else { file_stem(name) }).collect()
}

/// One word for a POSIX shell, quoted if it has to be.
pub fn shell_quote(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-./:,+@".contains(c);
    if !text.is_empty() && text.chars().all(is_plain) {
        text.to_owned()
    } else {
        format!("'{}'", text.replace('\'', r"'\''"))
    }
}

fn is_safe_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || "_-.=+".contains(c)
}

/// Whether Windows reserves the name, which it does whatever the extension, and whatever spaces come before that.
pub(crate) fn is_device(name: &str) -> bool {
    let base = name.split('.').next().unwrap_or_default().trim_end_matches(' ').to_ascii_lowercase();
    match base.strip_prefix("com").or(base.strip_prefix("lpt")) {
        Some(port) => port.chars().count() == 1 && "0123456789¹²³".contains(port),
        None => ["con", "prn", "aux", "nul", "conin$", "conout$"].contains(&base.as_str()),
    }
}

fn hashed(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let mut likeness = words.collect::<Vec<_>>().join("_");
    likeness.truncate(LONGEST);
    let hash: String = Sha256::digest(name).iter().take(8).map(|byte| format!("{byte:02x}")).collect();
    format!("{}{HASH_MARK}{hash}", if likeness.is_empty() { "name" } else { &likeness })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn safe_names_stay_and_others_are_told_apart() {
        assert_eq!(file_stem("Aequ_ope-1.5"), "Aequ_ope-1.5");
        let names = ["", "..", "a/b", "a b", "CON", "nul.txt", "Cod", "cod", "鱈", &"x".repeat(500)].map(str::to_owned);
        let stems = file_stems(&names);
        assert_eq!(stems.iter().map(|stem| stem.to_lowercase()).collect::<HashSet<_>>().len(), names.len());
        assert!(stems.iter().all(|stem| stem.len() < 100 && !stem.contains(['/', '.', ' ']) && !is_device(stem)));
    }

    #[test]
    fn every_spelling_of_a_device_is_known() {
        for name in ["CON", "aux.csv", "Nul.tar.gz", "prn.", "con ", "aux .txt", "COM1", "lpt²", "CONOUT$"] {
            assert!(is_device(name) && !is_device(&file_stem(name)), "{name}");
        }
        for name in ["conger", "com", "com12", "lpta", "a.con", "auxis.csv"] {
            assert_eq!(file_stem(name), name);
        }
    }

    #[test]
    fn shell_words_are_quoted_when_needed() {
        assert_eq!(["a/b.toml", "", "it's $x"].map(shell_quote), ["a/b.toml", "''", r"'it'\''s $x'"]);
    }
}
