//! What a version does on a user's machine, as far as its reviewer needs to know.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use url::Url;

use crate::{Location, Source};

/// What installing and using one version does.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Conduct {
    /// The commands and scripts that it runs.
    pub executions: Vec<Execution>,
    /// What it says of itself and of other packages.
    pub declarations: Vec<Declaration>,
    /// Where it has things fetched from, beside its [pins](super::Release::pins).
    pub addresses: Vec<Url>,
}

impl Conduct {
    /// Adds a declaration. `detail` is a range of versions or the like, and may be empty.
    pub fn declare(&mut self, kind: Declared, name: &str, detail: &str) {
        self.declarations.push(Declaration {
            kind,
            name: name.to_owned(),
            detail: detail.to_owned(),
        });
    }
}

/// A command or a script, and what sets it off.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Execution {
    /// What it is, such as `shell command`.
    pub kind: &'static str,
    /// What it is called: a variable, a key, or a file's path in the package.
    pub name: String,
    /// All that decides what it does.
    pub text: String,
    /// Where it is written.
    pub place: Location,
    /// What the user types to set it off.
    pub triggers: Vec<String>,
    /// When it runs if it has no trigger, as words that follow "it runs".
    pub occasion: &'static str,
}

impl Execution {
    /// One without a trigger.
    pub fn new(
        kind: &'static str,
        name: impl Into<String>,
        text: impl Into<String>,
        place: Location,
        occasion: &'static str,
    ) -> Self {
        Self { kind, name: name.into(), text: text.into(), place, triggers: Vec::new(), occasion }
    }

    /// The [text](Self::text) of a program with its arguments. Quotes show where each one ends.
    pub fn text_of_words<'w>(words: impl IntoIterator<Item = &'w str>) -> String {
        let shown = words.into_iter().map(|word| {
            if word.is_empty() || word.starts_with('"') || word.contains(char::is_whitespace) {
                format!("\"{}\"", word.replace('"', "\\\""))
            } else {
                word.to_owned()
            }
        });
        Vec::from_iter(shown).join(" ")
    }

    /// The [text](Self::text) of a file that holds `bytes`. One that is no text is told by its size and a
    /// checksum, so that a change to it still shows.
    pub fn text_of_file(path: &Path, bytes: Vec<u8>) -> String {
        let (size, mut hasher) = (bytes.len(), DefaultHasher::new());
        bytes.hash(&mut hasher);
        let source = Source::decode(path, bytes);
        if source.text().contains('\0') {
            return format!("(not text: {size} bytes, checksum {:016x})", hasher.finish());
        }
        // A checkout may have changed the line ends.
        source.text().replace("\r\n", "\n")
    }
}

/// One thing that a version says of itself or of another package.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Declaration {
    /// What sort of thing it is.
    pub kind: Declared,
    /// Its name.
    pub name: String,
    /// A range of versions or the like; it may be empty.
    pub detail: String,
}

/// The sorts of [`Declaration`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Declared {
    /// A platform that it can be installed on.
    Target,
    /// A command that it puts on the user's `PATH`.
    Command,
    /// A package that installing it removes.
    Replacement,
    /// A package that is installed with it.
    Dependency,
    /// A name under which others may depend on it.
    Capability,
}
