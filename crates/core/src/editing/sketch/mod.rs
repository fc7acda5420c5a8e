//! The keys and values of a TOML, JSON or YAML text that need not be valid.
//!
//! A sketch judges nothing and never fails. It resolves no escape or alias, and does not join a TOML
//! table that is written in several places.

mod brackets;
mod parts;
mod scanner;
mod yaml;

use std::path::Path;

pub use self::parts::{Part, Role, Sketch};
use self::scanner::Scanner;
use crate::tree::Syntax;

impl Syntax {
    /// The syntax that a file's name promises.
    pub fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_str()?.to_ascii_lowercase() {
            "toml" => Some(Self::Toml),
            "json" => Some(Self::Json),
            "yml" | "yaml" => Some(Self::Yaml),
            _ => None,
        }
    }
}

impl<'t> Sketch<'t> {
    /// Reads what it can of `text`.
    ///
    /// ```
    /// use manifest_core::{editing::Sketch, tree::Syntax};
    ///
    /// let sketch = Sketch::new("[package]\nname = \"dem", Syntax::Toml);
    /// assert_eq!(sketch.root().get("package").unwrap().text_of("name"), Some("dem"));
    /// ```
    pub fn new(text: &'t str, syntax: Syntax) -> Self {
        let (mut sketch, mut scanner) = (Self::empty(text), Scanner::new(text, syntax));
        match syntax {
            Syntax::Yaml => yaml::read(&mut scanner, &mut sketch),
            Syntax::Toml | Syntax::Json => brackets::read_file(&mut scanner, &mut sketch),
        }
        sketch.finish();
        sketch
    }
}
