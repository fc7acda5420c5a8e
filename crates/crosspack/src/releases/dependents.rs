//! Which packages of a registry need some others, directly or not.
//!
//! Parsing every manifest would cost much of a whole check, so only their keys are picked out. That
//! may take a package for a dependent which is none, but misses none.

use std::path::{Path, PathBuf};

use manifest_core::release::Difference;
use manifest_core::tree::{Node, peek_toml};
use manifest_core::{Files, parallel};
use memchr::{memchr, memmem};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Dialect;
use crate::layout::{self, Home};

/// What one manifest may need, and what it offers beside its own name.
#[derive(Default)]
struct Mentions {
    needs: Vec<String>,
    provides: Vec<String>,
}

/// The folder and template of each package of one layout that may need one of `names`.
pub(super) fn of(
    difference: &Difference<'_>,
    root: &Path,
    dialect: Dialect,
    mut names: Vec<String>,
) -> Vec<PathBuf> {
    if names.is_empty() {
        return Vec::new();
    }
    let is_toml = |path: &&PathBuf| layout::stem_of(path).is_some();
    let manifests = difference
        .present
        .iter()
        .filter(is_toml)
        .filter_map(|path| Some((Home::of_file(path)?.0, path)));
    let manifests: Vec<_> = manifests
        .filter(|(home, _)| home.dialect == dialect && home.root.as_os_str() == root)
        .collect();
    let packages: Vec<_> = manifests.chunk_by(|a, b| a.0.name == b.0.name).collect();
    let mentions = parallel::map(&packages, |files| {
        let mut mentions = Mentions::default();
        files.iter().for_each(|(_, path)| mentions.add(difference.after, path));
        mentions
    });

    let mut needed_by: FxHashMap<&str, Vec<Home<'_>>> = FxHashMap::default();
    let mut provided_by: FxHashMap<&str, Vec<&String>> = FxHashMap::default();
    for (files, mentions) in packages.iter().zip(&mentions) {
        let home = files[0].0;
        mentions.needs.iter().for_each(|name| needed_by.entry(name).or_default().push(home));
        provided_by.entry(home.name).or_default().extend(&mentions.provides);
    }
    let (mut seen, mut reached) = (FxHashSet::default(), Vec::new());
    while let Some(name) = names.pop() {
        for home in needed_by.remove(&*name).into_iter().flatten().filter(|it| seen.insert(it.name))
        {
            names.extend(provided_by.remove(home.name).into_iter().flatten().cloned());
            names.push(home.name.to_owned());
            reached.push(home.folder());
            reached.extend((dialect == Dialect::Split).then(|| home.template()));
        }
    }
    reached
}

impl Mentions {
    fn add(&mut self, files: &dyn Files, path: &Path) {
        let Some(file) = files.peek(path) else { return };
        let (text, bytes) = (file.text(), file.text().as_bytes());
        // An escape can spell any key, and a capability is a value.
        if memchr(b'\\', bytes).is_some() || memmem::find(bytes, b"provides").is_some() {
            return peek_toml(text).iter().for_each(|root| self.add_parsed(root));
        }
        let mut mentions = memmem::find_iter(bytes, b"dependencies");
        let Some(first) = mentions.next() else { return };
        // Nothing that follows an artifact's header is a dependency, unless the table is opened later.
        let last = mentions.last().unwrap_or(first);
        let end = memmem::find(&bytes[last..], b"\n[[artifacts").map_or(text.len(), |at| last + at);
        self.needs.extend(text[first..end].split('=').map(|before| last_key(before).to_owned()));
    }

    fn add_parsed(&mut self, root: &Node<'_>) {
        let needs = root.get("dependencies").and_then(Node::as_table).unwrap_or_default();
        self.needs.extend(needs.iter().map(|entry| entry.name().to_owned()));
        let provides = root.get("provides").and_then(Node::as_list).unwrap_or_default();
        self.provides.extend(provides.iter().filter_map(Node::as_str).map(str::to_owned));
    }
}

/// The bare or quoted key at the end of `text`.
fn last_key(text: &str) -> &str {
    let text = text.trim_end();
    let quoted =
        ['"', '\''].into_iter().find_map(|quote| text.strip_suffix(quote)?.rsplit(quote).next());
    let is_bare = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '-';
    quoted.unwrap_or_else(|| &text[text.trim_end_matches(is_bare).len()..])
}
