//! Paths and globs, matched as foton matches them.

use std::collections::HashMap;

use glob::MatchOptions;
use serde::Serialize;
use serde::ser::{SerializeMap, Serializer};

const OPTIONS: MatchOptions = MatchOptions {
    case_sensitive: false,
    require_literal_separator: true,
    require_literal_leading_dot: true,
};

/// How a glob spells each character that would otherwise be special.
const ESCAPES: [(&str, char); 4] = [("[[]", '['), ("[]]", ']'), ("[*]", '*'), ("[?]", '?')];

/// A literal path or a glob. Either must match a whole path; ASCII letter case is ignored, and
/// no wildcard matches `/` or a leading dot.
#[derive(Clone, Debug)]
pub struct Pattern {
    written: String,
    glob: Option<glob::Pattern>,
    only_path: Option<String>,
}

impl Pattern {
    pub(crate) fn path(text: &str) -> Self {
        Self { written: text.to_owned(), glob: None, only_path: Some(text.replace('\\', "/")) }
    }

    pub(crate) fn glob(text: &str) -> Result<Self, glob::PatternError> {
        // On Windows, where foton runs, a backslash is a separator.
        let slashed = text.replace('\\', "/");
        let glob = glob::Pattern::new(&slashed)?;
        Ok(Self { written: text.to_owned(), glob: Some(glob), only_path: unescape(&slashed) })
    }

    /// The pattern as written.
    pub fn as_str(&self) -> &str {
        &self.written
    }

    /// Whether it was written as a glob.
    pub fn is_glob(&self) -> bool {
        self.glob.is_some()
    }

    /// The one path that it names, if it has no wildcard.
    pub fn only_path(&self) -> Option<&str> {
        self.only_path.as_deref()
    }

    /// Whether it matches `path`, whose parts are joined by `/`.
    pub fn matches(&self, path: &str) -> bool {
        match (&self.only_path, &self.glob) {
            (Some(only), _) => only.eq_ignore_ascii_case(path),
            (None, glob) => glob.as_ref().is_some_and(|glob| glob.matches_with(path, OPTIONS)),
        }
    }

    /// Equal for two patterns that are the same rule.
    pub(crate) fn identity(&self) -> (bool, String) {
        let text = self.only_path().unwrap_or(&self.written);
        (self.only_path.is_some(), text.to_ascii_lowercase())
    }
}

impl Serialize for Pattern {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(Some(1))?;
        map.serialize_entry(if self.is_glob() { "glob" } else { "path" }, &self.written)?;
        map.end()
    }
}

/// A list of patterns in which a literal path is found without trying each in turn.
pub(crate) struct Index<'p> {
    paths: HashMap<String, Vec<usize>>,
    globs: Vec<(usize, &'p Pattern)>,
}

impl<'p> Index<'p> {
    pub(crate) fn new(patterns: impl IntoIterator<Item = &'p Pattern>) -> Self {
        let mut index = Self { paths: HashMap::new(), globs: Vec::new() };
        for (position, pattern) in patterns.into_iter().enumerate() {
            match pattern.only_path() {
                Some(path) => {
                    index.paths.entry(path.to_ascii_lowercase()).or_default().push(position)
                }
                None => index.globs.push((position, pattern)),
            }
        }
        index
    }

    /// The positions of the patterns that match `path`, in order.
    pub(crate) fn matching(&self, path: &str) -> std::vec::IntoIter<usize> {
        let mut found = self.paths.get(&path.to_ascii_lowercase()).cloned().unwrap_or_default();
        found.extend(self.globs.iter().filter(|(_, glob)| glob.matches(path)).map(|(at, _)| at));
        found.sort_unstable();
        found.into_iter()
    }
}

/// The path that a glob without wildcards stands for.
pub(crate) fn unescape(glob: &str) -> Option<String> {
    let mut path = String::new();
    let mut rest = glob;
    while let Some(special) = rest.find(['*', '?', '[']) {
        let (escape, meaning) =
            ESCAPES.iter().find(|(escape, _)| rest[special..].starts_with(escape))?;
        path.push_str(&rest[..special]);
        path.push(*meaning);
        rest = &rest[special + escape.len()..];
    }
    Some(path + rest)
}

/// Whether a name ends as a desktop font's does. Web fonts do not count.
pub(crate) fn has_font_extension(name: &str) -> bool {
    let extension = name.rsplit_once('.').map_or("", |(_, extension)| extension);
    ["ttf", "otf", "ttc", "otc"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}
