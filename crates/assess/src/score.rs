//! One-number results.

/// A statistic of a fit or of a check.
#[derive(Clone, Debug)]
pub struct Score {
    /// What it is, such as `nll` or `mase`.
    pub name: &'static str,
    /// [`Score::ALL`], an index or a variable.
    pub subject: String,
    /// Its value, if it is defined.
    pub value: Option<f64>,
    /// Why it is undefined, or why it should be doubted.
    pub note: String,
}

impl Score {
    /// The subject of a score that speaks of the whole assessment.
    pub const ALL: &str = "all";

    /// A value, or the reason that there is none.
    pub(crate) fn new(name: &'static str, subject: impl AsRef<str>, value: Result<f64, &str>) -> Self {
        let value = value.and_then(|value| if value.is_finite() { Ok(value) } else { Err("it is not finite") });
        Self {
            name,
            subject: subject.as_ref().to_owned(),
            value: value.ok(),
            note: value.err().unwrap_or_default().to_owned(),
        }
    }

    /// A value that speaks of the whole assessment.
    pub(crate) fn of_all(name: &'static str, value: f64) -> Self {
        Self::new(name, Self::ALL, Ok(value))
    }

    /// The score with the given name and subject.
    pub fn find<'a>(scores: &'a [Self], name: &str, subject: impl AsRef<str>) -> Option<&'a Self> {
        scores.iter().find(|score| score.name == name && score.subject == subject.as_ref())
    }
}
