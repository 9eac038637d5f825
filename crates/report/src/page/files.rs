//! Names for the files of plots.

use std::collections::HashSet;

const LONGEST_STEM: usize = 60;

/// Stems that are safe on any file system and differ from each other, in the order of those wished for.
pub(super) fn unique_stems<'a>(wishes: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut taken = HashSet::new();
    let unique = |wish| {
        let base = safe_stem(wish);
        let (mut stem, mut copy) = (base.clone(), 1);
        while !taken.insert(stem.clone()) {
            copy += 1;
            stem = format!("{base}-{copy}");
        }
        stem
    };
    wishes.map(unique).collect()
}

/// Lower-case ASCII words joined by hyphens.
fn safe_stem(wish: &str) -> String {
    let words = wish.split(|symbol: char| !symbol.is_ascii_alphanumeric() && symbol != '_');
    let mut stem = words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("-").to_ascii_lowercase();
    stem.truncate(LONGEST_STEM);
    match stem.as_bytes() {
        [] => "figure".to_owned(),
        // Windows keeps these names for devices.
        b"con" | b"prn" | b"aux" | b"nul" | [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9'] => {
            stem + "-plot"
        }
        _ => stem,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stems_stay_in_their_folder_and_apart() {
        let stems = unique_stems(["../../Fit A", "fit/a", "fit-a-2", "鮪", "NUL"].into_iter());
        assert_eq!(stems, ["fit-a", "fit-a-2", "fit-a-2-2", "figure", "nul-plot"]);
    }
}
