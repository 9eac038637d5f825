//! Remedies for a line that is not TOML.

use crate::fault::quoted;

/// The most characters of a mended line that a remedy shows.
const SHOWN_CHARACTERS: usize = 200;

/// The exact fix for the slips that people make, or else the general one.
pub(super) fn remedy(line: &str, message: &str) -> String {
    let line = line.trim();
    let after_sign = line.split_once('=').map_or("", |(_, after)| after);
    let value = after_sign.split('#').next().unwrap_or_default().trim();

    let fixed = if line.contains(['“', '”', '„', '‘', '’', '«', '»']) {
        line.replace(['“', '”', '„', '«', '»', '‘', '’'], "\"")
    } else if line.contains('\\') {
        line.replace("\\\\", "/").replace('\\', "/")
    } else if line.contains(['\u{a0}', '−', '–']) {
        line.replace('\u{a0}', " ").replace(['−', '–'], "-")
    } else if line.starts_with("```") {
        return "remove this line, which belongs to the page that the config was copied from".to_owned();
    } else if message.contains("duplicate") {
        return "give each key and table once; several `[[index]]` or `[[catch]]` tables take double brackets"
            .to_owned();
    } else if value.starts_with('.') && value.parse::<f64>().is_ok() {
        line.replacen(value, &format!("0{value}"), 1)
    } else if value.contains(',') && value.replacen(',', ".", 1).parse::<f64>().is_ok() {
        return format!(
            "write `{}` for a decimal point, or `{}` for thousands",
            value.replace(',', "."),
            value.replace(',', "")
        );
    } else if ["true", "false"].contains(&value.to_lowercase().as_str()) {
        line.replacen(value, &value.to_lowercase(), 1)
    } else if value.starts_with(char::is_alphabetic) && !value.contains('"') {
        line.replacen(value, &format!("\"{value}\""), 1)
    } else {
        return format!(
            "mend the TOML of {}: text goes in straight quotes, and numbers take a decimal point",
            quoted(line)
        );
    };
    format!("write `{}`", fixed.chars().take(SHOWN_CHARACTERS).collect::<String>())
}
