//! What the page asks to have checked.

use std::path::Path;

use manifest_check::editor::{self, Coverage, Inspection};
use manifest_core::files::{Memory, TEXT_LIMIT, with_slashes};
use manifest_core::{Files, Location, LoneKind, Report, Source, Target};
use serde::{Deserialize, Serialize};

use crate::batch::Batch;
use crate::tree::Tree;
use crate::{archive, text};

/// What the download of an unpacked `.typy` is called while it is checked.
const PACKED: &str = "package.typy";

#[derive(Debug, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub(crate) enum Subject {
    /// A folder, or a `.typy`. Files that came without a folder have the empty path.
    Whole { path: String },
    /// The members of a `.typy`, which the download packs again.
    Unpacked,
    /// One file. Pasted text has an empty path, and without a `kind` that is detected.
    File { path: String, kind: Option<String> },
}

/// A subject whose kind is settled.
#[derive(Debug)]
pub(crate) enum Resolved {
    Whole { path: String },
    Unpacked,
    Lone { path: String, kind: &'static LoneKind },
    Unknown,
}

impl Subject {
    pub(crate) fn is_loose(&self) -> bool {
        matches!(self, Self::Unpacked) || matches!(self, Self::Whole { path } if path.is_empty())
    }

    pub(crate) fn resolve(self, tree: &Tree) -> Resolved {
        let (path, chosen) = match self {
            Self::Whole { path } => return Resolved::Whole { path },
            Self::Unpacked => return Resolved::Unpacked,
            Self::File { path, kind } => (path, kind),
        };
        let all = editor::lone_kinds();
        let content = tree.get(&path).unwrap_or_default();
        if !text::is_text(content) {
            return Resolved::Unknown;
        }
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

    /// Runs `work` on the files as a check sees them.
    pub(crate) fn with_files<T>(&self, tree: &Tree, work: impl FnOnce(&dyn Files) -> T) -> T {
        let Self::Lone { path, .. } = self else { return work(tree) };
        work(&Memory::from_iter([(self.checked_path(path), tree.get(path).unwrap_or_default())]))
    }

    pub(crate) fn inspect<T: Default>(
        &self,
        tree: &Tree,
        work: impl FnOnce(&Inspection<'_>) -> T,
    ) -> T {
        self.with_files(tree, |files| match self {
            Self::Whole { path } => work(&Inspection::new(files, path.as_ref())),
            Self::Unpacked => work(&Inspection::new(files, "".as_ref())),
            Self::Lone { path, kind } => {
                work(&Inspection::of_lone_file(files, self.checked_path(path), kind))
            }
            Self::Unknown => T::default(),
        })
    }

    /// The findings, the files that those are a verdict on, and what was checked.
    pub(crate) fn check(&self, tree: &Tree) -> Result<(Report, Coverage, Vec<Target>), String> {
        let ((mut report, mut coverage), targets) =
            self.inspect(tree, |it| (it.findings_and_coverage(), it.targets().to_vec()));
        if matches!(self, Self::Unpacked) && !report.has_errors() {
            // Only a folder's findings have fixes, but it is the archive that the user gets.
            let files = tree.iter().map(|(path, content)| (path, content.to_vec())).collect();
            let packed = Memory::from_iter([(PACKED, archive::pack(None, Batch { files })?)]);
            let mut own = Inspection::new(&packed, PACKED.as_ref()).findings();
            let is_known = |rule| report.diagnostics().iter().any(|it| it.rule == rule);
            own.retain(|found| found.is_error() || !is_known(found.rule));
            own.forget_skipped();
            report.merge(own);
            coverage.doubtful.clear();
        }
        Ok((report, coverage, targets))
    }

    /// What a check calls the file that the page calls `path`.
    pub(crate) fn checked_path<'p>(&self, path: &'p str) -> &'p Path {
        match self {
            Self::Lone { kind, .. } if path.is_empty() => Path::new(kind.file_name),
            _ => Path::new(path),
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
        match (self, location.member()) {
            (Self::Unpacked, member) if path == PACKED => member.unwrap_or_default().to_owned(),
            (_, Some(member)) => format!("{path}/{member}"),
            (_, None) => path,
        }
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
