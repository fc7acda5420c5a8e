//! Making sidecars. Nothing here writes a file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use manifest_core::files::{Files, TEXT_LIMIT};
use manifest_core::{
    Diagnostic, Everything, Format, Found, Levels, Location, Reading, Report, Search, Survey,
    TargetKind, parallel,
};

use crate::layout::{self, KEY_FILE};
use crate::registry::signature::{CURED_BY_SIGNING, read_key};
use crate::{Crosspack, SigningKey};

/// The signature of one manifest, for the caller to write.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sidecar {
    /// Where it belongs.
    pub path: PathBuf,
    /// What it holds.
    pub text: String,
    /// Whether that is there already.
    pub is_current: bool,
    /// Whether it takes the place of a signature that does not fit: the file has changed since it was
    /// signed, or another key signed it.
    pub replaces_another: bool,
}

/// Why nothing was signed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SignError {
    /// This path is no manifest, and has none of a registry below it.
    #[error("there is no Crosspack manifest to sign")]
    NothingAt(PathBuf),
    /// The key is not the private half of this `registry.pub`.
    #[error("the key does not belong to the registry")]
    WrongKey(PathBuf),
    /// The manifests have these errors, apart from their signatures.
    #[error("the manifests have errors")]
    Faults(Box<Report>),
    /// The registry at this `registry.pub` has that key already, so there is nothing to change.
    #[error("the registry has that key already")]
    SameKey(PathBuf),
}

/// Signs the manifests of registries at or below `paths`, all or none. A manifest outside any
/// registry is signed only if it is named itself.
pub fn sign(
    files: &dyn Files,
    paths: &[PathBuf],
    key: &SigningKey,
) -> Result<Vec<Sidecar>, SignError> {
    sign_under(files, paths, key, &|report| {
        report.settle(&Levels::default(), None);
        report.retain(Diagnostic::is_error);
        !report.has_errors()
    })
}

/// Like [`sign`], where `passes` settles the report on the manifests, and says whether to go on.
pub fn sign_under(
    files: &dyn Files,
    paths: &[PathBuf],
    key: &SigningKey,
    passes: &dyn Fn(&mut Report) -> bool,
) -> Result<Vec<Sidecar>, SignError> {
    Crosspack::default().sign(files, paths, key, passes)
}

impl Crosspack {
    /// Like [`sign_under`], with these options for the check.
    pub fn sign(
        &self,
        files: &dyn Files,
        paths: &[PathBuf],
        key: &SigningKey,
        passes: &dyn Fn(&mut Report) -> bool,
    ) -> Result<Vec<Sidecar>, SignError> {
        let formats: [&dyn Format; 1] = [self];
        let (search, survey) = (Search::new(&formats, Reading::Named), Survey::new(files));
        // Each manifest to sign, with the root of its registry.
        let (mut found, mut chosen) = (Found::default(), BTreeMap::new());
        for path in paths {
            let mut here = search.find_in(&survey, path, &Everything);
            let is_folder = files.has_folder(path);
            here.retain(|target| target.registry.is_some() || !is_folder);
            let own = here.targets().iter().filter(|target| target.kind == TargetKind::Package);
            let own: Vec<_> =
                own.map(|target| (target.path.clone(), target.registry.clone())).collect();
            if own.is_empty() {
                return Err(SignError::NothingAt(path.clone()));
            }
            chosen.extend(own);
            found.merge(here);
        }
        check_key(files, chosen.values().flatten().collect(), key)?;

        let mut report = Report::default();
        report.adopt(search.check(files, &found), |found| !CURED_BY_SIGNING.contains(&found.rule));
        let manifests = Vec::from_iter(chosen.keys());
        let signed = parallel::map(&manifests, |path| {
            (path, files.read(path, TEXT_LIMIT).map(|bytes| sidecar(files, path, &bytes, key)))
        });
        let sidecars = signed.into_iter().filter_map(|(path, sidecar)| {
            sidecar.map_err(|why| report.unreadable(Location::file(path), &why)).ok()
        });
        let sidecars = sidecars.collect();
        if passes(&mut report) { Ok(sidecars) } else { Err(SignError::Faults(Box::new(report))) }
    }
}

fn check_key(
    files: &dyn Files,
    roots: BTreeSet<&PathBuf>,
    key: &SigningKey,
) -> Result<(), SignError> {
    // A key that cannot be read is one of the errors that the check finds.
    let is_foreign = |root: &&PathBuf| {
        read_key(files, root, &mut Report::default()).is_some_and(|public| public != key.public())
    };
    roots
        .into_iter()
        .find(is_foreign)
        .map_or(Ok(()), |root| Err(SignError::WrongKey(root.join(KEY_FILE))))
}

/// The signature of `manifest`, which holds `bytes`.
pub(crate) fn sidecar(
    files: &dyn Files,
    manifest: &Path,
    bytes: &[u8],
    key: &SigningKey,
) -> Sidecar {
    let (path, text) = (layout::sidecar_of(manifest), key.sidecar_text(bytes));
    let old = files.read(&path, TEXT_LIMIT).ok();
    let is_current = old.as_deref() == Some(text.as_bytes());
    // The same signature may be written in capitals, or with another line end.
    let replaces_another =
        old.is_some_and(|old| !old.trim_ascii().eq_ignore_ascii_case(text.trim().as_bytes()));
    Sidecar { path, text, is_current, replaces_another }
}
