//! What a key of a config is: one definition, from which the reader, the schema, the manual and the record all draw.
//!
//! To add a key, define it in its group in `keys`, and read it with [`Section::get`]:
//!
//! ```text
//! INTERVAL: Defaulted<Number> = key("interval", Number::SHARE, "The coverage of the intervals.").or(|| 0.95);
//!
//! let interval: f64 = section.get(keys::fit::INTERVAL);
//! ```
//!
//! Then bring `docs/config.md` up to date by running the crate's tests with `SHOAL_WRITE_DOCS=1`.

use serde_json::Value as Json;

use super::node::Node;
use super::section::Section;

/// A key that takes values of the kind `K`. `A` says what happens if it is absent.
#[derive(Clone, Copy)]
pub(super) struct Key<K, A = Optional> {
    pub name: &'static str,
    pub kind: K,
    help: &'static str,
    absence: A,
}

/// A key that always gives a value.
pub(super) type Defaulted<K> = Key<K, fn() -> <K as Kind>::Value>;

/// A key whose absence is a fault.
pub(super) type Required<K> = Key<K, Example>;

/// The reader decides what an absent key means.
#[derive(Clone, Copy)]
pub(super) enum Optional {
    Plain,
    /// Words for a default that depends on the data or on other keys.
    Said(&'static str),
    /// The same, where the words hold numbers that the reader uses too.
    Composed(fn() -> String),
}

/// A value for the remedy to show, as TOML.
#[derive(Clone, Copy)]
pub(super) struct Example(&'static str);

/// An optional key. The `help` does not state the default, which is added to it.
pub(super) const fn key<K>(name: &'static str, kind: K, help: &'static str) -> Key<K> {
    Key { name, kind, help, absence: Optional::Plain }
}

impl<K: Copy> Key<K> {
    /// Gives the key a default. It is a function so that it may be another crate's.
    pub const fn or(self, default: fn() -> K::Value) -> Defaulted<K>
    where
        K: Kind,
    {
        self.when_absent(default)
    }

    /// Describes a default that the reader works out, and gives to [`Section::get_or`] or [`Section::default`].
    pub const fn or_said(self, words: &'static str) -> Self {
        self.when_absent(Optional::Said(words))
    }

    /// The same, with words that are made from the reader's constants.
    pub const fn or_composed(self, words: fn() -> String) -> Self {
        self.when_absent(Optional::Composed(words))
    }

    pub const fn required(self, example: &'static str) -> Required<K> {
        self.when_absent(Example(example))
    }

    const fn when_absent<A>(self, absence: A) -> Key<K, A> {
        Key { name: self.name, kind: self.kind, help: self.help, absence }
    }
}

impl<K> Required<K> {
    pub fn example(&self) -> &'static str {
        let Example(example) = self.absence;
        example
    }
}

impl<K, A> Key<K, A> {
    /// The same key under a limit that the data set, or in one of the forms that it may take.
    pub fn taking<Other>(self, kind: Other) -> Key<Other, A> {
        Key { name: self.name, kind, help: self.help, absence: self.absence }
    }
}

/// A key stands for its name wherever a [`Section`] asks for one.
impl<K, A> AsRef<str> for Key<K, A> {
    fn as_ref(&self) -> &str {
        self.name
    }
}

/// How a key's value looks in a config.
pub(super) trait Form: Copy {
    fn schema(&self) -> Json;

    /// The keys within it, if it is a table.
    fn groups(&self) -> &'static [Group] {
        &[]
    }
}

/// A form whose values are read into one type.
pub(super) trait Kind: Form {
    type Value;

    /// The value of the key of this `name`, or else `None` with the fault reported.
    fn read(&self, section: &Section, name: &str, node: &Node) -> Option<Self::Value>;

    /// A value as a config would give it.
    fn spell(&self, value: &Self::Value) -> toml::Value;
}

/// What an absent key means to the user.
pub(super) trait Absence<K>: Copy {
    /// The default, or words for it.
    fn default(self, kind: &K) -> Option<Stated>;
}

/// A default, as the schema and the manual state it.
pub(super) enum Stated {
    Value(toml::Value),
    Words(String),
}

/// What an absent or faulty key means to the reader.
pub(super) trait Fallback<K: Kind>: Absence<K> {
    type Output;

    /// `given` is the key's value if it is there and sound.
    fn settle(key: Key<K, Self>, section: &Section, given: Option<K::Value>) -> Self::Output;
}

impl<K> Absence<K> for Optional {
    fn default(self, _: &K) -> Option<Stated> {
        match self {
            Self::Plain => None,
            Self::Said(words) => Some(Stated::Words(words.to_owned())),
            Self::Composed(words) => Some(Stated::Words(words())),
        }
    }
}

impl<K: Kind> Fallback<K> for Optional {
    type Output = Option<K::Value>;

    fn settle(_: Key<K>, _: &Section, given: Option<K::Value>) -> Self::Output {
        given
    }
}

impl<K> Absence<K> for Example {
    fn default(self, _: &K) -> Option<Stated> {
        None
    }
}

impl<K: Kind> Fallback<K> for Example {
    type Output = Option<K::Value>;

    fn settle(key: Required<K>, section: &Section, given: Option<K::Value>) -> Self::Output {
        section.demand(key)?;
        given
    }
}

impl<K: Kind<Value = V>, V> Absence<K> for fn() -> V {
    fn default(self, kind: &K) -> Option<Stated> {
        Some(Stated::Value(kind.spell(&self())))
    }
}

impl<K: Kind<Value = V>, V> Fallback<K> for fn() -> V {
    type Output = V;

    /// The default also stands in for a faulty value, so that reading goes on to find more faults.
    fn settle(key: Key<K, Self>, section: &Section, given: Option<V>) -> V {
        given.unwrap_or_else(|| section.assume(key, (key.absence)()))
    }
}

impl Section<'_> {
    /// Reads a key. Its value or its default is recorded, and any fault is reported.
    pub fn get<K: Kind, A: Fallback<K>>(&self, key: Key<K, A>) -> A::Output {
        let given = self.take(key.name).and_then(|node| key.kind.read(self, key.name, node));
        A::settle(key, self, given)
    }

    /// Reads a key within a value that is recorded whole, such as a distribution.
    pub fn look<K: Kind, A: Fallback<K>>(&self, key: Key<K, A>) -> A::Output {
        let given = self.peek(key.name).and_then(|node| key.kind.read(self, key.name, node));
        A::settle(key, self, given)
    }

    /// Reads a key whose default depends on the data or on other keys.
    pub fn get_or<K: Kind>(&self, key: Key<K>, default: K::Value) -> K::Value {
        self.get(key).unwrap_or_else(|| self.assume(key, default))
    }

    /// Reads a key whose default a preset, or the choice of model, may replace.
    pub fn get_preset<K: Kind>(&self, key: Defaulted<K>, preset: Option<K::Value>) -> K::Value {
        match preset {
            Some(value) if !self.has(key) => self.assume(key, value),
            _ => self.get(key),
        }
    }

    /// Reads an optional key to which a preset may give a default.
    pub fn get_or_preset<K: Kind>(&self, key: Key<K>, preset: Option<K::Value>) -> Option<K::Value> {
        self.get(key).or_else(|| Some(self.assume(key, preset?)))
    }

    /// Reads a key if it `applies`. If not, it stays unread, so that giving it is refused as having no effect.
    pub fn get_if<K: Kind>(&self, applies: bool, key: Defaulted<K>) -> K::Value {
        if applies { self.get(key) } else { (key.absence)() }
    }

    /// Records the value that stands in for an absent key, and gives it back.
    pub fn assume<K: Kind, A>(&self, key: Key<K, A>, value: K::Value) -> K::Value {
        self.default(key.name, key.kind.spell(&value));
        value
    }

    /// Records the words with which a key describes its default.
    pub fn assume_as_said<K>(&self, key: Key<K>) {
        if let Some(Stated::Words(words)) = key.absence.default(&key.kind) {
            self.default(key.name, words);
        }
    }

    /// Reports a required key that is absent.
    pub fn demand<K>(&self, key: Required<K>) -> Option<&Self> {
        if self.has(key.name) {
            return Some(self);
        }
        self.refuse(key.name, "this is missing", format!("add it, such as `{} = {}`", key.name, key.example()))
    }
}

/// Any key, for the code that goes through them all.
pub(super) trait Definition {
    fn name(&self) -> &'static str;

    /// The help, with the default.
    fn description(&self) -> String;

    fn schema(&self) -> Json;

    fn groups(&self) -> &'static [Group];
}

impl<K: Form, A: Absence<K>> Definition for Key<K, A> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn description(&self) -> String {
        match self.absence.default(&self.kind) {
            None => self.help.to_owned(),
            Some(Stated::Words(words) | Stated::Value(toml::Value::String(words))) => {
                format!("{} Default: {words}.", self.help)
            }
            Some(Stated::Value(value)) => format!("{} Default: {value}.", self.help),
        }
    }

    fn schema(&self) -> Json {
        let mut schema = self.kind.schema();
        schema["description"] = self.description().into();
        if let Some(Stated::Value(value)) = self.absence.default(&self.kind) {
            schema["default"] = serde_json::to_value(value).unwrap_or_default();
        }
        schema
    }

    fn groups(&self) -> &'static [Group] {
        self.kind.groups()
    }
}

/// Keys that go together. A table has those of one group or of several.
#[derive(Clone, Copy)]
pub(super) struct Group {
    /// The heading of its part of the manual.
    #[cfg_attr(not(test), expect(dead_code, reason = "a test writes the manual"))]
    pub heading: &'static str,
    pub keys: &'static [&'static dyn Definition],
}

/// The keys of some groups, in order.
pub(super) fn keys_in(groups: &'static [Group]) -> impl Iterator<Item = &'static dyn Definition> + Clone {
    groups.iter().flat_map(|group| group.keys).copied()
}

/// Defines a module with a constant for each key, and the `GROUP` that lists them.
macro_rules! group {
    ($module:ident, $heading:literal { $($name:ident: $type:ty = $definition:expr;)* }) => {
        pub(in crate::config) mod $module {
            use super::*;

            $(pub(in crate::config) const $name: $type = $definition;)*

            pub(in crate::config) const GROUP: $crate::config::key::Group =
                $crate::config::key::Group { heading: $heading, keys: &[$(&$name),*] };
        }
    };
}
pub(super) use group;
