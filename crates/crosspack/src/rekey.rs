//! Changing a registry's key. Nothing here writes a file.

use std::path::Path;

use manifest_core::files::{Files, TEXT_LIMIT};
use manifest_core::{Diagnostic, Levels, Location, Report};

use crate::layout::{self, FORMAT, KEY_FILE};
use crate::registry::signature::{Verifier, read_key};
use crate::sign::sidecar;
use crate::{Sidecar, SignError, SigningKey};

/// A registry under its new key, for the caller to write: first the sidecars, then `registry.pub`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Rekeyed {
    /// The new signature of each manifest that had a sound one.
    pub sidecars: Vec<Sidecar>,
    /// How many manifests had no signature. They get none.
    pub unsigned: usize,
}

/// Signs with `key` all that the present key of the registry at `root` has signed. It fails if any old
/// signature does not verify, since the new key would then vouch for a file that nobody has approved.
/// No other fault stands in its way: a key that has leaked must be changed at once.
pub fn rekey(files: &dyn Files, root: &Path, key: &SigningKey) -> Result<Rekeyed, SignError> {
    if read_key(files, root, &mut Report::default()) == Some(key.public()) {
        return Err(SignError::SameKey(root.join(KEY_FILE)));
    }
    let mut report = Report::default();
    let verifier = Verifier::before_new_key(files, root, &mut report);
    let (signed, unsigned): (Vec<_>, Vec<_>) = layout::all_manifests(files, root)
        .into_iter()
        .partition(|path| files.kind(&layout::sidecar_of(path)).is_some());
    let sidecars = report.in_parallel(
        &signed,
        |path| path,
        |path, report| {
            let bytes = files.read(path, TEXT_LIMIT);
            let bytes = bytes.map_err(|why| report.unreadable(Location::file(path), &why)).ok()?;
            let new = sidecar(files, path, &bytes, key);
            // An earlier run may have been stopped halfway.
            if !new.is_current {
                verifier.check(files, path, &bytes, report);
            }
            Some(new)
        },
    );
    report.attribute(FORMAT);
    report.settle(&Levels::default(), None);
    report.retain(Diagnostic::is_error);
    if report.has_errors() {
        return Err(SignError::Faults(Box::new(report)));
    }
    Ok(Rekeyed {
        sidecars: sidecars.into_iter().flatten().flatten().collect(),
        unsigned: unsigned.len(),
    })
}

/// Whether any manifest of the registry at `root` has a sidecar.
pub fn has_signatures(files: &dyn Files, root: &Path) -> bool {
    layout::all_manifests(files, root).iter().any(|path| files.has_file(&layout::sidecar_of(path)))
}
