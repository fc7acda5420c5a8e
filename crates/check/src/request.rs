//! How a search was asked for.

use std::path::PathBuf;

use manifest_core::Reading;

use crate::focus::Focus;

/// Who chose the paths.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Asker {
    /// A person, who means each of them. A path that is no package's is a mistake.
    User,
    /// A hook, which passes every changed file of a commit, and perhaps a stranger's. A path counts
    /// only if a walk would get there, and a deleted file stands for its package.
    Hook,
}

/// What to search.
#[derive(Clone)]
pub(crate) struct Request<'r> {
    /// As [`Settings::absolute`](crate::Settings::absolute) gives them.
    pub(crate) paths: Vec<PathBuf>,
    pub(crate) asker: Asker,
    /// How readily a format claims one of the paths.
    pub(crate) reading: Reading,
    /// What the search is narrowed to, if anything.
    pub(crate) focus: Option<&'r Focus>,
}

impl Request<'_> {
    pub(crate) fn by_user(paths: Vec<PathBuf>, reading: Reading) -> Self {
        Self { paths, asker: Asker::User, reading, focus: None }
    }

    pub(crate) fn by_hook(paths: Vec<PathBuf>) -> Self {
        Self { paths, asker: Asker::Hook, reading: Reading::Strict, focus: None }
    }
}
