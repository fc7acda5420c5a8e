//! Writes the files that an install would give.

use std::io;
use std::path::Path;

use manifest_core::files::Files;
use manifest_core::words::{list, quote};
use manifest_core::{Installed, Refusal, Target};
use manifest_download::archive::{self, Archive, Family, MemberKind};
use manifest_download::{Download, Downloads, Outcome, Staged, Staging};
use rustc_hash::FxHashMap;

use crate::deep::unpacker::Opened;
use crate::deep::{self, INFLATED_LIMIT};
use crate::{Artifact, Kind, load, locate};

/// Why nothing was staged.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StageError {
    /// The file is a template, or has an error that a check reports.
    #[error("it is not a whole, valid manifest or release")]
    Incomplete,
    /// The manifest has no artifact for the target.
    #[error("it has no artifact for {}, only for {}", quote(target), list(available, "and"))]
    NoArtifact {
        /// The target that was asked for.
        target: String,
        /// The targets that it has.
        available: Vec<String>,
    },
    /// The download is not there, or is not the one in the manifest.
    #[error("{0}")]
    Download(String),
    /// The download is verified, but only the target's own system can look inside it.
    #[error("a download of kind `{}` is verified, but not unpacked", .0.name())]
    Installer(Kind),
    /// The archive cannot be read.
    #[error("the download cannot be unpacked: {0}")]
    Archive(#[from] archive::Error),
    /// The folder is not empty, or cannot be written.
    #[error(transparent)]
    Folder(#[from] io::Error),
}

/// Fills the empty folder `into` with what the manifest or release at `path` installs on `target`.
///
/// This does not look for faults in the manifest: check it first, with the same `downloads`.
pub fn stage(
    files: &dyn Files,
    path: &Path,
    target: &str,
    downloads: &Downloads,
    into: &Path,
) -> Result<Staged, StageError> {
    stage_target(files, &locate::manifest_at(files, path), target, downloads, into)
}

/// Like [`stage`], with the outcome in the words that every format uses.
pub(crate) fn install(
    files: &dyn Files,
    package: &Target,
    triple: &str,
    downloads: &Downloads,
    into: &Path,
) -> Result<Installed, Refusal> {
    match stage_target(files, package, triple, downloads, into) {
        Ok(staged) => Ok(staged.into()),
        Err(why @ StageError::Installer(_)) => {
            let mut nothing = Installed::default();
            nothing.warnings.push(format!("nothing was staged: {why}"));
            Ok(nothing)
        }
        Err(why @ StageError::NoArtifact { .. }) => Err(Refusal::new(why).hint("pass `--target`")),
        Err(StageError::Folder(why)) => Err(Staging::refusal(into, &why)),
        Err(why) => Err(Refusal::new(why)),
    }
}

fn stage_target(
    files: &dyn Files,
    package: &Target,
    target: &str,
    downloads: &Downloads,
    into: &Path,
) -> Result<Staged, StageError> {
    let manifest = load::whole(files, package).filter(|manifest| !manifest.is_template);
    let artifacts = manifest.ok_or(StageError::Incomplete)?.artifacts;
    let Some(artifact) = artifacts.iter().find(|artifact| artifact.target_name() == target) else {
        let available =
            artifacts.iter().map(|artifact| artifact.target_name().to_owned()).collect();
        return Err(StageError::NoArtifact { target: target.to_owned(), available });
    };
    let kind = artifact.kind.ok_or(StageError::Incomplete)?;
    let mut staging = Staging::new(into)?;
    let file = download(artifact, downloads)?;
    match (kind.family(), artifact.staged_name()) {
        (Some(family), _) => unpack(artifact, family, &file, &mut staging)?,
        (None, Some(name)) => staging.add_file(name, &mut file.reader()?, true)?,
        (None, None) if kind.is_single_file() => return Err(StageError::Incomplete),
        (None, None) => return Err(StageError::Installer(kind)),
    }
    Ok(staging.finish()?)
}

fn download(artifact: &Artifact, downloads: &Downloads) -> Result<Download, StageError> {
    let request = deep::request(artifact).ok_or(StageError::Incomplete)?;
    match downloads.get_all(&[request]).pop() {
        Some(Outcome::Verified(file)) => Ok(file),
        Some(Outcome::Absent(why) | Outcome::Failed(why)) => Err(StageError::Download(why.reason)),
        _ => Err(StageError::Download("the download has another digest".to_owned())),
    }
}

fn unpack(
    artifact: &Artifact,
    family: Family,
    file: &Download,
    staging: &mut Staging,
) -> Result<(), StageError> {
    let opened = Opened::new(file, family, artifact.target_name())?;
    let unpacked = opened.unpacked();
    let tree = unpacked.strip(artifact.strip().ok_or(StageError::Incomplete)?);

    let mut places: FxHashMap<usize, Vec<&str>> = FxHashMap::default();
    for (path, entry) in &tree.entries {
        match &entry.content.kind {
            MemberKind::Link(target) => staging.add_link(path, target)?,
            MemberKind::Special => {}
            _ if entry.content.is_readable() => {
                places.entry(entry.content.index).or_default().push(path)
            }
            _ => return Err(StageError::Download(format!("{} cannot be inflated", quote(path)))),
        }
    }
    Archive::new(file, opened.family, INFLATED_LIMIT).read(
        |member| places.contains_key(&member.index),
        |member, content| {
            let Some([first, copies @ ..]) = places.get(&member.index).map(Vec::as_slice) else {
                return Ok(());
            };
            // The client changes no mode, so a file without one cannot be run.
            let is_executable = member.mode.is_some_and(|mode| mode & 0o100 != 0);
            staging.add_file(first, content, is_executable)?;
            copies.iter().try_for_each(|copy| staging.add_copy(copy, first))
        },
    )?;
    Ok(())
}
