//! Names for the files of plots.

use std::collections::HashSet;

/// Leaves room for the folders above within the 260 characters of a path on Windows.
const LONGEST_STEM: usize = 60;

/// Stems that are safe on any file system and differ from each other, in the order of those wished for.
pub(super) fn unique_stems<'a>(wishes: impl Iterator<Item = &'a str>) -> Vec<String> {
    let mut stems = Vec::new();
    let mut taken = HashSet::new();

    for wish in wishes {
        let base = safe_stem(wish);
        let mut stem = base.clone();
        let mut copy = 1;
        while taken.contains(&stem) {
            copy += 1;
            stem = format!("{base}-{copy}");
        }

        taken.insert(stem.clone());
        stems.push(stem);
    }
    stems
}

/// Lower-case ASCII words joined by hyphens.
fn safe_stem(wish: &str) -> String {
    let is_gap = |symbol: char| !symbol.is_ascii_alphanumeric() && symbol != '_';
    let words: Vec<&str> = wish.split(is_gap).filter(|word| !word.is_empty()).collect();
    let mut stem = words.join("-").to_ascii_lowercase();
    stem.truncate(LONGEST_STEM);

    if stem.is_empty() {
        "figure".to_owned()
    } else if is_a_device_on_windows(&stem) {
        stem + "-plot"
    } else {
        stem
    }
}

fn is_a_device_on_windows(stem: &str) -> bool {
    matches!(
        stem.as_bytes(),
        b"con" | b"prn" | b"aux" | b"nul" | [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']
    )
}

#[test]
fn stems_stay_in_their_folder_and_apart() {
    let stems = unique_stems(["../../Fit A", "fit/a", "fit-a-2", "鮪", "NUL"].into_iter());
    assert_eq!(stems, ["fit-a", "fit-a-2", "fit-a-2-2", "figure", "nul-plot"]);
}
