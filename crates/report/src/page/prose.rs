//! Text that names keys, files or commands.

/// Text in which whatever stands between a pair of backticks is set as code.
#[derive(Clone, Debug)]
pub(super) struct Prose(String);

/// A stretch of text in one type.
#[derive(Debug, PartialEq)]
pub(super) enum Fragment<'a> {
    Plain(&'a str),
    Code(&'a str),
}

impl Prose {
    pub fn new(text: impl AsRef<str>) -> Self {
        Self(text.as_ref().to_owned())
    }

    pub fn fragments(&self) -> Vec<Fragment<'_>> {
        let Self(text) = self;

        // A stray backtick, as in a user's name for a series, would turn the wrong stretches into code.
        let is_paired = text.matches('`').count().is_multiple_of(2);
        if !is_paired {
            return vec![Fragment::Plain(text)];
        }

        let mut fragments = Vec::new();
        for (index, stretch) in text.split('`').enumerate() {
            fragments.push(if index.is_multiple_of(2) { Fragment::Plain(stretch) } else { Fragment::Code(stretch) });
        }
        fragments
    }
}

#[test]
fn only_paired_backticks_make_code() {
    use Fragment::{Code, Plain};

    assert_eq!(Prose::new("fix `<K>` first").fragments(), [Plain("fix "), Code("<K>"), Plain(" first")]);
    assert_eq!(Prose::new("a ` b").fragments(), [Plain("a ` b")]);
}
