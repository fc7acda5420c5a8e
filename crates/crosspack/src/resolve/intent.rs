//! The names that a faulty release was meant to answer to.
//!
//! The fault has its own error, and a dependency on such a name should not get a second. Taking
//! every faulty release for a provider of anything would hide each misspelt dependency instead.

use manifest_core::files::Files;

use crate::Dialect;
use crate::layout::Home;
use crate::registry::RegistryRelease;

/// The capabilities that an error keeps from being read, and a `name` that is not the folder's.
pub(super) fn names(files: &dyn Files, home: Home<'_>, release: &RegistryRelease) -> Vec<String> {
    let manifest = release.manifest.as_ref();
    let name = manifest.and_then(|own| own.name.as_deref()).filter(|name| *name != home.name);
    let mut names = Vec::from_iter(name.cloned());
    if manifest.is_none_or(|own| {
        own.provides.is_empty() && (own.is_partial || own.written.has("provides"))
    }) {
        let template = (home.dialect == Dialect::Split).then(|| home.template());
        let mut texts =
            [&release.path].into_iter().chain(&template).filter_map(|path| files.peek(path));
        names.extend(texts.find_map(|file| capabilities(file.text())).unwrap_or_default());
    }
    names
}

/// The words after `provides =`, up to the next key or header. `text` need not be valid TOML.
fn capabilities(text: &str) -> Option<Vec<String>> {
    let mut lines = text.lines().map(|line| line.split('#').next().unwrap_or(line).trim());
    let first =
        lines.find_map(|line| line.strip_prefix("provides")?.trim_start().strip_prefix('='))?;
    let rest = lines.take_while(|line| !line.contains('=') && !line.starts_with('['));
    let is_mark = |c: char| c.is_whitespace() || "[],'\"".contains(c);
    let words = [first].into_iter().chain(rest).flat_map(|line| line.split(is_mark));
    Some(words.filter(|word| !word.is_empty()).map(str::to_owned).collect())
}
