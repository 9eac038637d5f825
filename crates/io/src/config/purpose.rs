//! The two ways to assess a stock.

/// The command that a config is read for. Defaults differ between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Purpose {
    /// `shoal run`
    Run,
    /// `shoal fit`
    Fit,
}
