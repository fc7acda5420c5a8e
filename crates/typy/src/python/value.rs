//! What a Python expression is known to be.

use std::fmt;

use crate::file_names::PYTHON_FILE;
use crate::names;

/// No real path is longer, and without a bound `a = a + a` would double one on every line.
pub(super) const LONGEST_TEXT: usize = 4096;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Unknown,
    /// A module or something in one, by its full name: `pathlib.Path`.
    Imported(String),
    /// A class of this file, by its index.
    Class(usize),
    Function,
    /// A string that is written out.
    Text(String),
    /// A string made from a path, as by `os.path.join`.
    PathText(Option<Trail>),
    Path(Trail),
    Tuple,
    /// Anything else that is surely no path, in words.
    Other(&'static str),
}

impl Value {
    /// Where it leads, if it is a path or a string.
    pub(super) fn trail(&self) -> Option<Trail> {
        match self {
            Self::Text(text) => Some(Trail::parse(text)),
            Self::PathText(trail) => trail.clone(),
            Self::Path(trail) => Some(trail.clone()),
            _ => None,
        }
    }

    pub(super) fn path(trail: Option<Trail>) -> Self {
        trail.map_or(Self::Unknown, Self::Path)
    }
}

/// Where a [`Trail`] starts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Anchor {
    /// This many folders above the package's root.
    Package(usize),
    WorkingDirectory,
    Absolute,
}

/// A path as `pathlib` holds it, in which `..` is a part like any other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Trail {
    pub(crate) anchor: Anchor,
    parts: String,
}

impl Trail {
    /// The value of `__file__`.
    pub(super) fn of_this_file() -> Self {
        Self { anchor: Anchor::Package(0), parts: PYTHON_FILE.to_owned() }
    }

    pub(crate) fn parse(text: &str) -> Self {
        if names::is_absolute(text) {
            return Self { anchor: Anchor::Absolute, parts: text.to_owned() };
        }
        let parts: Vec<_> = text.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
        Self { anchor: Anchor::WorkingDirectory, parts: parts.join("/") }
    }

    pub(super) fn join(self, next: Self) -> Option<Self> {
        Some(match next.anchor {
            Anchor::WorkingDirectory if next.parts.is_empty() => self,
            Anchor::WorkingDirectory => {
                Self { parts: names::join(&self.parts, &next.parts), ..self }
            }
            _ => next,
        })
        .filter(|joined| joined.parts.len() <= LONGEST_TEXT)
    }

    pub(super) fn parent(self) -> Self {
        match self.anchor {
            Anchor::Package(above) if self.parts.is_empty() => {
                Self { anchor: Anchor::Package(above + 1), ..self }
            }
            _ => Self { parts: names::folder_of(&self.parts).to_owned(), ..self },
        }
    }

    /// Folds `..`, as `resolve()` does.
    pub(super) fn resolved(self) -> Self {
        let parts = self.inside_package().unwrap_or_else(|| self.parts.clone());
        Self { parts, ..self }
    }

    /// The name that it has inside the package, taking the working directory for the root.
    pub(crate) fn inside_package(&self) -> Option<String> {
        let starts_inside = matches!(self.anchor, Anchor::Package(0) | Anchor::WorkingDirectory);
        if starts_inside { names::resolve("", &self.parts) } else { None }
    }
}

impl fmt::Display for Trail {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Anchor::Package(above) = self.anchor {
            f.write_str(&"../".repeat(above))?;
        }
        f.write_str(&self.parts)
    }
}
