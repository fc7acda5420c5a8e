//! The patterns of `files.exclude`, in which `*` and `?` also match `/`.

use glob::Pattern;
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};
use manifest_core::tree::{self, Field, Reader};
use manifest_core::values::Invalid;
use manifest_core::words::quote;
use manifest_core::{Spanned, declare_rules};

use crate::file_names::{LIB_FILE, MANIFEST_FILE, SCHEMA_FOLDER};

declare_rules! {
    INVALID = Rule::error("kintsu/invalid-pattern", "An exclusion pattern is not valid.")
        .why("The compiler refuses it. `**` must stand alone between slashes, and `[` needs its `]`.")
        .example(MANIFEST_FILE, r#"files.exclude = ["**.old.ks"]"#, r#"files.exclude = ["*.old.ks"]"#);
    DOUBTFUL = Rule::warning("kintsu/doubtful-pattern", "An exclusion pattern does not do what it seems to.")
        .why("`lib.ks` is always compiled. Patterns start in `schema/`, and braces, backslashes and \
              `!` stand for themselves.")
        .example(MANIFEST_FILE, r#"files.exclude = ["{old,new}/**"]"#, r#"files.exclude = ["old/**", "new/**"]"#);
}

/// The pattern without a start that only repeats where patterns start.
pub(crate) fn from_schema_folder(pattern: &str) -> &str {
    let pattern = pattern.strip_prefix("./").unwrap_or(pattern);
    pattern.strip_prefix("schema/").unwrap_or(pattern)
}

pub(crate) fn read_pattern(field: Field<'_>, reader: &mut Reader<'_>) -> Option<Spanned<String>> {
    let text = tree::string(field, reader)?;
    let pattern = Pattern::new(from_schema_folder(&text)).map_err(|error| {
        let fault = match error.msg.contains("wildcard") {
            true => Invalid::new(
                "`**` must stand alone between slashes",
                "write one `*`, which also matches `/`",
            ),
            false => Invalid::new(
                "a `[…]` is empty or not closed",
                "close it, or write `[[]` for a plain `[`",
            ),
        };
        fault.report(&INVALID, field, "a valid pattern", reader);
    });
    if let Some((fault, hint)) = doubt(&text, &pattern.ok()?) {
        reader
            .add(&DOUBTFUL, text.span, format!("the pattern {} {fault}", quote(&*text)))
            .hint(hint);
    }
    Some(text)
}

fn doubt(text: &str, pattern: &Pattern) -> Option<(&'static str, &'static str)> {
    const INSIDE: &str = "write it from inside `schema/`";
    Some(match text.as_bytes() {
        [b'/', ..] | [_, b':', b'/', ..] => ("is absolute, and matches nothing", INSIDE),
        [b'!', ..] => {
            ("starts with `!`, which brings nothing back", "narrow the other patterns instead")
        }
        _ if text.split('/').any(|part| part == "..") => ("has `..`, and matches nothing", INSIDE),
        _ if text.contains(['{', '}']) => {
            ("has braces, which stand for themselves", "write one pattern for each choice")
        }
        _ if text.contains('\\') => {
            ("has a backslash, which stands for itself", "write `/` between folders")
        }
        _ if pattern.matches(LIB_FILE) => {
            ("matches `lib.ks`, which is always compiled", "narrow the pattern")
        }
        _ => return None,
    })
}

/// Decides which files are left out.
pub(crate) struct Exclusion {
    /// What stands before a file's name when it is matched.
    prefix: String,
    set: GlobSet,
    /// The patterns with `?` or a class, which `globset` reads differently: by bytes, and with `^`.
    others: Vec<Pattern>,
}

impl Exclusion {
    pub(crate) fn as_specified(patterns: &[Spanned<String>]) -> Self {
        Self::new(String::new(), patterns.iter().map(|it| from_schema_folder(it)).collect())
    }

    /// The compiler matches the path by which it opened a file.
    pub(super) fn as_compiled(patterns: &[Spanned<String>]) -> Self {
        Self::new(format!("{SCHEMA_FOLDER}/"), patterns.iter().map(|it| it.as_str()).collect())
    }

    fn new(prefix: String, patterns: Vec<&str>) -> Self {
        let is_plain = |it: &&str| !it.contains(['?', '[']) && !it.ends_with('/');
        let (plain, mut others): (Vec<_>, Vec<_>) = patterns.into_iter().partition(is_plain);
        let set = set_of(&plain).unwrap_or_else(|_| {
            others.extend(plain);
            GlobSet::empty()
        });
        Self { prefix, set, others: others.into_iter().flat_map(Pattern::new).collect() }
    }

    /// `name` is relative to `schema/`.
    pub(crate) fn excludes(&self, name: &str) -> bool {
        let path = format!("{}{name}", self.prefix);
        name != LIB_FILE
            && (self.set.is_match(&path) || self.others.iter().any(|it| it.matches(&path)))
    }
}

fn set_of(patterns: &[&str]) -> Result<GlobSet, globset::Error> {
    let mut set = GlobSetBuilder::new();
    for pattern in patterns {
        let escaped = pattern.replace('{', "[{]").replace('}', "[}]");
        set.add(
            GlobBuilder::new(&escaped).literal_separator(false).backslash_escape(false).build()?,
        );
    }
    set.build()
}
