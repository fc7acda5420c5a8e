//! What lies in a registry, and is part of no package.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};

use manifest_core::files::{Files, name_of, relative};
use manifest_core::words::quote;
use manifest_core::{Location, Report, declare_rules};

use super::signature::read_key;
use crate::layout::{self, Home};
use crate::{Dialect, Manifest, SigningKey};

declare_rules! {
    STRAY_SIDECAR = Rule::warning("crosspack/stray-sidecar", "A signature has no manifest beside it.")
        .why("The manifest was probably renamed or removed without it.");
    PRIVATE_KEY = Rule::warning("crosspack/private-key", "The registry's private key lies in the registry.")
        .why("Whoever gets a copy of the registry can then sign any program in its name.");
    UNREACHABLE_MANIFEST = Rule::warning("crosspack/unreachable-manifest", "A manifest in a registry is where no client looks.")
        .why("Nobody can install it, and neither its signature nor its dependencies are checked.");
}

/// Reports a stray file or folder of the registry at `root`.
pub(super) fn check(files: &dyn Files, root: &Path, path: &Path, report: &mut Report) {
    if layout::signed_by(path).is_some() {
        let message = format!("{} signs no manifest", quote(name_of(path)));
        (report.add(&STRAY_SIDECAR, Location::file(path), message))
            .hint("delete it, or put its manifest back");
        return;
    }
    for key in private_keys_in(files, root, path) {
        let message = format!("{} holds the registry's private key", quote(relative(&key, root)));
        (report.add(&PRIVATE_KEY, Location::file(key), message))
            .hint("move it out of the registry; if it was ever committed or published, change the key with `manifest crosspack rekey`");
    }
}

/// The files at or below `path` that hold the private half of the key of the registry at `root`.
pub(crate) fn private_keys_in(files: &dyn Files, root: &Path, path: &Path) -> Vec<PathBuf> {
    /// A hidden folder may be a cache of any size. Its upper levels are searched first.
    const MOST_SEARCHED: usize = 1000;
    let (mut waiting, mut keys) = (VecDeque::from([path.to_owned()]), Vec::new());
    for _ in 0..MOST_SEARCHED {
        let Some(path) = waiting.pop_front() else { break };
        if !files.has_folder(&path) {
            if holds_private_key(files, root, &path) {
                keys.push(path);
            }
        } else if !path.ends_with(".git") && !files.is_link(&path) {
            waiting.extend(files.list(&path).unwrap_or_default().into_iter().map(|it| it.path));
        }
    }
    keys
}

fn holds_private_key(files: &dyn Files, root: &Path, file: &Path) -> bool {
    /// Room for a key inside a script or a workflow.
    const LARGEST: u64 = 64 << 10;
    let bytes = files.read(file, LARGEST).unwrap_or_default();
    if memchr::memmem::find(&bytes, b"-----BEGIN PRIVATE").is_none() {
        return false;
    }
    // In YAML it is indented.
    let text = Vec::from_iter(String::from_utf8_lossy(&bytes).lines().map(str::trim)).join("\n");
    let public = read_key(files, root, &mut Report::default());
    SigningKey::from_pem(&text).is_ok_and(|key| Some(key.public()) == public)
}

/// Reports a `manifest` that lies below the `root` of a registry, but in none of its places.
pub(crate) fn check_misplaced(
    files: &dyn Files,
    root: &Path,
    manifest: &Manifest,
    report: &mut Report,
) {
    // Other tools have a `registry.pub` too.
    if read_key(files, root, &mut Report::default()).is_none() {
        return;
    }
    let name = manifest.name.as_ref().map_or("<name>", |name| name);
    let version = manifest.version.as_ref().map_or("<version>", |version| version.as_str());
    let dialect = layout::dialect_in_use(files, root).unwrap_or(Dialect::Split);
    let home = Home { root, dialect, name };
    let [template, release] =
        [home.template(), home.version_file(version)].map(|it| quote(relative(&it, root)));
    let hint = match dialect {
        _ if manifest.is_template => format!("move it to {template}"),
        Dialect::Index => format!("move it to {release}"),
        Dialect::Split => {
            format!("move it to {release}, and put its name and targets into {template}")
        }
    };
    let message = format!(
        "no client looks for a manifest at {}",
        quote(relative(manifest.file.path(), root))
    );
    report.add(&UNREACHABLE_MANIFEST, manifest.file.whole(), message).hint(hint);
}
