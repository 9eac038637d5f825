//! The words of a column's name, and the names that people give to years, ages, totals and remarks.
//!
//! Every list here is in lower case and without accents, as [`words`] gives them.

/// A longer header is prose, and only its start is looked at.
const LONGEST_NAME: usize = 80;

const YEAR_NAMES: &[&str] = &[
    "year", "years", "yr", "yrs", "yy", "yyyy", "ano", "anos", "anio", "anho", "annee", "annees", "an", "anno", "jahr",
    "jaar", "aar", "vuosi", "rok", "tahun", "год", "年", "年度", "年份",
];

/// Names that mean the year only if the column holds years. `data` is Portuguese and Italian for a date, and `ar` is
/// `år` or `ár` without its accent.
const TIME_NAMES: &[&str] = &[
    "date",
    "fecha",
    "data",
    "datum",
    "dato",
    "time",
    "season",
    "temporada",
    "saison",
    "safra",
    "campagne",
    "period",
    "periodo",
    "periode",
    "month",
    "mes",
    "mois",
    "quarter",
    "trimestre",
    "ar",
];

const AGE_NAMES: &[&str] = &["age", "ages", "edad", "idade"];

const TOTAL_WORDS: &[&str] = &[
    "total",
    "totals",
    "totales",
    "totaux",
    "totais",
    "totale",
    "totaal",
    "totalt",
    "tot",
    "subtotal",
    "grand",
    "sum",
    "suma",
    "somme",
    "soma",
    "summe",
    "gesamt",
    "insgesamt",
    "samtals",
    "yhteensa",
    "razem",
    "toplam",
    "jumlah",
    "итого",
    "всего",
    "合計",
    "合计",
];

const REMARK_WORDS: &[&str] = &[
    "note",
    "notes",
    "nota",
    "notas",
    "source",
    "sources",
    "fuente",
    "fonte",
    "remark",
    "remarks",
    "remarque",
    "remarques",
    "comment",
    "comments",
    "comentario",
    "comentarios",
    "commentaire",
    "commentaires",
    "observaciones",
    "observacoes",
    "bemerkung",
    "bemerkungen",
    "kommentar",
    "merknad",
    "opmerking",
    "description",
    "reference",
    "footnote",
    "flag",
];

/// The words of a name, in lower case and without accents.
///
/// A word ends at punctuation, where letters meet digits, and before a capital that follows a small letter. So
/// `seCPUE_2` is `se`, `cpue` and `2`.
pub(crate) fn words(name: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut previous = ' ';
    for character in name.chars().take(LONGEST_NAME) {
        let is_combining_accent = matches!(character, '\u{300}'..='\u{36f}');
        if is_combining_accent {
            continue;
        }

        if character.is_alphanumeric() {
            let starts_word = !previous.is_alphanumeric()
                || previous.is_numeric() != character.is_numeric()
                || previous.is_lowercase() && character.is_uppercase();
            if starts_word {
                words.push(String::new());
            }
            if let Some(word) = words.last_mut() {
                character.to_lowercase().for_each(|letter| push_unaccented(word, letter));
            }
        }
        previous = character;
    }
    words
}

fn push_unaccented(word: &mut String, letter: char) {
    match letter {
        'å' => word.push_str("aa"),
        'á' | 'à' | 'â' | 'ã' | 'ä' => word.push('a'),
        'é' | 'è' | 'ê' | 'ë' => word.push('e'),
        'í' | 'î' | 'ï' => word.push('i'),
        'ó' | 'ô' | 'õ' | 'ö' | 'ø' => word.push('o'),
        'ú' | 'û' | 'ü' => word.push('u'),
        'ç' => word.push('c'),
        'ñ' => word.push('n'),
        other => word.push(other),
    }
}

/// The words before any bracket, which holds a unit or a remark.
fn words_before_bracket(name: &str) -> Vec<String> {
    words(name.split(['(', '[']).next().unwrap_or_default())
}

/// Whether a name is one of the `known` words, and nothing more but a bracket.
pub(super) fn is_one_of(name: &str, known: &[&str]) -> bool {
    matches!(words_before_bracket(name).as_slice(), [word] if known.contains(&word.as_str()))
}

/// Whether any word of a name is one of the `known` words.
pub(crate) fn has_word(name: &str, known: &[&str]) -> bool {
    words(name).iter().any(|word| known.contains(&word.as_str()))
}

/// Whether a header can only mean the year.
pub(crate) fn names_year(header: &str) -> bool {
    is_one_of(header, YEAR_NAMES)
}

/// Whether a header may mean the year, as `Season` or `Fishing year` do.
pub(crate) fn hints_at_year(header: &str) -> bool {
    let is_hint = |word: &String| YEAR_NAMES.contains(&word.as_str()) || TIME_NAMES.contains(&word.as_str());
    words_before_bracket(header).iter().any(is_hint)
}

/// Whether a header names a key: a column that tells the rows apart, which is the year or the age.
pub(super) fn names_key(header: &str) -> bool {
    names_year(header) || is_one_of(header, AGE_NAMES)
}

/// Whether one of the [`words`] of a name means a total.
pub(crate) fn is_total_word(word: &str) -> bool {
    TOTAL_WORDS.contains(&word)
}

/// Whether a header or a line starts with a word such as `Notes` or `Source`.
pub(crate) fn names_remarks(text: &str) -> bool {
    words(text).first().is_some_and(|word| REMARK_WORDS.contains(&word.as_str()))
}

/// A name without the differences that are slips of typing: letter case, accents, blanks, hyphens, underscores and a
/// full stop. Other signs stay, since `<10m` and `>10m` are different fleets.
pub(crate) fn loose_spelling(name: &str) -> String {
    let is_slip = |character: char| character.is_whitespace() || matches!(character, '-' | '_' | '\u{300}'..='\u{36f}');
    let mut spelling = String::new();
    for letter in
        name.trim_end_matches('.').chars().filter(|&character| !is_slip(character)).flat_map(char::to_lowercase)
    {
        push_unaccented(&mut spelling, letter);
    }
    spelling
}

/// The positions of the `known` names that equal `name` exactly or, failing that, but for letter case and blanks.
pub(super) fn positions_of(name: &str, known: &[String]) -> Vec<usize> {
    let exact: Vec<usize> = (0..known.len()).filter(|&position| known[position] == name).collect();
    if !exact.is_empty() {
        return exact;
    }

    let comparable = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
    let wanted = comparable(name);
    (0..known.len()).filter(|&position| comparable(&known[position]) == wanted).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_are_cut_into_plain_words() {
        assert_eq!(words("seCPUE_2"), ["se", "cpue", "2"]);
        assert_eq!(words("Débarquements (t)"), ["debarquements", "t"]);
        assert_eq!(words("An\u{303}o"), ["ano"]);
        assert_eq!(words("År"), ["aar"]);
    }
}
