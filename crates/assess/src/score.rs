//! One-number results.

/// A statistic of a fit or of a check.
#[derive(Clone, Debug)]
pub struct Score {
    /// What it is, such as `nll` or `mase`.
    pub name: &'static str,
    /// `all`, an index or a variable.
    pub subject: String,
    /// Its value, if it is defined.
    pub value: Option<f64>,
    /// Why it is undefined, or why it should be doubted.
    pub note: String,
}

impl Score {
    /// A value, or the reason that there is none.
    pub(crate) fn new(name: &'static str, subject: &str, value: Result<f64, &str>) -> Self {
        let value = value.and_then(|value| if value.is_finite() { Ok(value) } else { Err("it is not finite") });
        Self { name, subject: subject.to_owned(), value: value.ok(), note: value.err().unwrap_or_default().to_owned() }
    }

    /// The score with the given name and subject.
    pub fn find<'a>(scores: &'a [Self], name: &str, subject: impl AsRef<str>) -> Option<&'a Self> {
        scores.iter().find(|score| score.name == name && score.subject == subject.as_ref())
    }
}
