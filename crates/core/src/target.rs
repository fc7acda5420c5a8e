//! What a search finds.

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
        Self { format, kind, path: path.into(), registry: None, lone_kind: None }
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

    /// Its file or folder.
    pub fn path(&self) -> &Path {
        &self.path
    }
}
