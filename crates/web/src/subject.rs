//! What the page asks to have checked.

use std::path::Path;

use manifest_check::editor::{self, Inspection};
use manifest_core::files::{Memory, TEXT_LIMIT, with_slashes};
use manifest_core::{Location, LoneKind, Source};
use serde::{Deserialize, Serialize};

use crate::tree::Tree;

#[derive(Debug, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub(crate) enum Subject {
    /// A folder, or a `.typy`.
    Whole { path: String },
    /// One file. Pasted text has an empty path, and without a `kind` that is detected.
    File { path: String, kind: Option<String> },
}

/// A subject whose kind is settled.
#[derive(Debug)]
pub(crate) enum Resolved {
    Whole { path: String },
    Lone { path: String, kind: &'static LoneKind },
    Unknown,
}

impl Subject {
    pub(crate) fn resolve(self, tree: &Tree) -> Resolved {
        let (path, chosen) = match self {
            Self::Whole { path } => return Resolved::Whole { path },
            Self::File { path, kind } => (path, kind),
        };
        let all = editor::lone_kinds();
        let content = tree.get(&path).unwrap_or_default();
        let detected = || {
            let kind = editor::detect(&Source::decode(&path, content.to_vec()));
            // Every kind has the same message for a file that is too large.
            if kind.is_none() && content.len() as u64 > TEXT_LIMIT {
                all.first().copied()
            } else {
                kind
            }
        };
        let chosen = all.iter().copied().find(|kind| Some(kind.name) == chosen.as_deref());
        chosen.or_else(detected).map_or(Resolved::Unknown, |kind| Resolved::Lone { path, kind })
    }
}

impl Resolved {
    pub(crate) fn kind(&self) -> Option<&'static LoneKind> {
        match self {
            Self::Lone { kind, .. } => Some(kind),
            _ => None,
        }
    }

    pub(crate) fn inspect<T: Default>(
        &self,
        tree: &Tree,
        work: impl FnOnce(&Inspection<'_>) -> T,
    ) -> T {
        match self {
            Self::Whole { path } => work(&Inspection::new(tree, path.as_ref())),
            Self::Lone { path, kind } => {
                let name = if path.is_empty() { kind.file_name } else { path };
                let files = Memory::from_iter([(name, tree.get(path).unwrap_or_default())]);
                work(&Inspection::of_lone_file(&files, name.as_ref(), kind))
            }
            Self::Unknown => T::default(),
        }
    }

    /// What the page calls the file that a check calls `checked`.
    pub(crate) fn path_of(&self, checked: &Path) -> String {
        match self {
            Self::Lone { path, .. } => path.clone(),
            _ => with_slashes(checked),
        }
    }

    /// The same for a place, which may be in an archive.
    pub(crate) fn file_of(&self, location: &Location) -> String {
        let path = self.path_of(location.path());
        location.member().map(|member| format!("{path}/{member}")).unwrap_or(path)
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct SubjectKind {
    name: &'static str,
    title: &'static str,
    file_name: &'static str,
}

impl From<&LoneKind> for SubjectKind {
    fn from(kind: &LoneKind) -> Self {
        Self { name: kind.name, title: kind.title, file_name: kind.file_name }
    }
}

/// The kinds that a lone file can be checked as, in JSON.
#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
pub fn kinds() -> Result<String, String> {
    crate::to_json(&Vec::from_iter(editor::lone_kinds().into_iter().map(SubjectKind::from)))
}
