//! What a search finds.

use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};

use crate::LoneKind;

/// Something to check. Finding it decides, once, what it is and which registry it stands in.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Target {
    /// The name of its format.
    pub format: &'static str,
    /// What it is.
    pub kind: TargetKind,
    /// Its file or folder.
    pub path: PathBuf,
    /// The root of the registry that it stands in, if any.
    pub registry: Option<PathBuf>,
    /// The name of its [`LoneKind`], if it is one file that is judged without its neighbours.
    pub lone_kind: Option<&'static str>,
    subject: KnownSubject,
}

/// What a target of the kind [`TargetKind::Package`] is, for a tool whose users have files too.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    /// A package that is meant to be published.
    Package,
    /// The user's own folder, which the tool runs from.
    Folder,
    /// One file of a user's that is in neither.
    File,
}

/// A subject follows from the path, so it makes no target differ from one that was made without it.
#[derive(Clone, Copy, Debug)]
struct KnownSubject(Option<Subject>);

impl PartialEq for KnownSubject {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for KnownSubject {}

impl Hash for KnownSubject {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// What a [`Target`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum TargetKind {
    /// A package, such as `packages/demo/0.1.0`, or the manifest that is one.
    Package,
    /// A registry as a whole. Its packages are targets of their own.
    Registry,
    /// A file or folder in a registry that is part of no package, such as a signature whose manifest
    /// is gone.
    Stray,
}

impl Target {
    /// A target that stands in no registry.
    pub fn new(format: &'static str, kind: TargetKind, path: impl Into<PathBuf>) -> Self {
        let subject = KnownSubject(None);
        Self { format, kind, path: path.into(), registry: None, lone_kind: None, subject }
    }

    /// A package that stands in no registry.
    pub fn package(format: &'static str, path: impl Into<PathBuf>) -> Self {
        Self::new(format, TargetKind::Package, path)
    }

    /// One file that is judged without its neighbours. No search finds such a target.
    pub fn lone_file(format: &'static str, path: impl Into<PathBuf>, kind: &LoneKind) -> Self {
        Self { lone_kind: Some(kind.name), ..Self::package(format, path) }
    }

    /// The same target, in the registry whose root is `root`.
    pub fn in_registry<'p>(self, root: impl Into<Option<&'p Path>>) -> Self {
        Self { registry: root.into().map(Path::to_owned), ..self }
    }

    /// The same target, known to be `subject`.
    #[doc(hidden)]
    pub fn with_subject(self, subject: Subject) -> Self {
        Self { subject: KnownSubject(Some(subject)), ..self }
    }

    /// What it is, if the search that found it has said so.
    #[doc(hidden)]
    pub fn subject(&self) -> Option<Subject> {
        self.subject.0
    }

    /// Its file or folder.
    pub fn path(&self) -> &Path {
        &self.path
    }
}
