//! Bytes to text, whatever the encoding and the line endings.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::Fault;
use crate::fault::quoted;

/// How many bytes are looked at to guess an encoding.
const SAMPLE_BYTES: usize = 1 << 16;

/// The text of a file.
pub(crate) struct Decoded {
    /// Without a byte order mark, and with `\n` at the end of each line but perhaps the last.
    pub text: String,
    /// The encoding's name, and whether it is a guess.
    pub encoding: String,
}

/// Decodes by the byte order mark, or else by `label`, or else by the look of the bytes.
///
/// A wrong guess among code pages can misspell a name, but cannot change a digit.
pub(crate) fn decode_text(file: &str, bytes: &[u8], label: Option<&str>) -> Result<Decoded, Fault> {
    let named = label.map(|label| by_label(file, label)).transpose()?;
    let (marked, body) = match Encoding::for_bom(bytes) {
        Some((encoding, length)) => (Some(encoding), &bytes[length..]),
        None => (None, bytes),
    };
    let stated = marked.or(named);
    let encoding = stated.unwrap_or_else(|| guess(body));

    let remedy = "save the file as UTF-8 text, or name its encoding, such as `encoding = \"windows-1252\"`";
    let text = encoding
        .decode_without_bom_handling_and_without_replacement(body)
        .ok_or_else(|| Fault::new(file, format!("the file is not valid {} text", encoding.name()), remedy))?;
    if text.contains('\0') {
        return Err(Fault::new(file, "the file holds binary data, not text", remedy));
    }

    let doubt = if stated.is_none() && encoding != UTF_8 { " (guessed; `encoding` sets it)" } else { "" };
    Ok(Decoded {
        text: text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"),
        encoding: format!("{}{doubt}", encoding.name()),
    })
}

fn by_label(file: &str, label: &str) -> Result<&'static Encoding, Fault> {
    let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
    find(label).or_else(|| find(&label.replace(['-', '_'], ""))).ok_or_else(|| {
        let remedy = "set `encoding` to a name such as \"utf-8\", \"utf-16\", \"windows-1252\" or \"shift_jis\"";
        Fault::new(file, format!("{} is not a known encoding", quoted(label)), remedy)
    })
}

fn guess(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];

    // UTF-16 writes each digit with a zero byte: after it when little-endian, before it when big-endian.
    let zeros_from = |start| sample.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    if zeros_from(1) > sample.len() / 4 {
        return UTF_16LE;
    }
    if zeros_from(0) > sample.len() / 4 {
        return UTF_16BE;
    }
    if str::from_utf8(bytes).is_ok() {
        return UTF_8;
    }

    // A few lone accents are too little for statistics, and nearly always Western European.
    let is_sparse = sample.windows(2).all(|pair| pair[0].is_ascii() || pair[1].is_ascii());
    if is_sparse && sample.iter().all(|&byte| byte.is_ascii() || byte >= 0xa0) {
        return WINDOWS_1252;
    }

    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}
