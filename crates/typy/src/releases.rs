//! Versions of a template.

use manifest_core::files::{Memory, name_of};
use manifest_core::release::{Release, Releases, Renumbering};
use manifest_core::values::version;
use manifest_core::{Files, Refusal, Report, Source, Target};

use crate::file_names::MANIFEST_FILE;
use crate::{Manifest, names, read};

pub(crate) struct Versions;

/// The manifest of a folder, or one that stands alone. That of an archive is not read.
fn load(files: &dyn Files, target: &Target) -> Option<(Source, Manifest)> {
    let path = match files.has_folder(&target.path) {
        true => target.path.join(MANIFEST_FILE),
        false => Some(target.path.clone()).filter(|path| name_of(path).ends_with(".json"))?,
    };
    let file = files.peek(&path)?;
    let manifest = read::manifest(&file, None, &mut Report::default()).into_manifest()?;
    Some((file, manifest))
}

impl Releases for Versions {
    fn read(&self, files: &dyn Files, target: &Target) -> Option<Release> {
        let (file, manifest) = load(files, target)?;
        let (name, version) = manifest.name.zip(manifest.version)?;
        Some(Release::new(target, &name, version.value, file.at(version.span)))
    }

    fn renumber(
        &self,
        files: &dyn Files,
        target: &Target,
        version: &str,
    ) -> Result<Memory, Refusal> {
        if name_of(&target.path).ends_with(names::EXTENSION) && !files.has_folder(&target.path) {
            return Err(Refusal::new("an archive is never rewritten")
                .hint("bump the folder that it was made from, and run `manifest typy pack`"));
        }
        version::parse(version).map_err(|fault| Renumbering::invalid(version, &fault))?;
        let unreadable = || Renumbering::unreadable(&target.path);
        let (file, manifest) = load(files, target).ok_or_else(unreadable)?;
        let old = manifest.version.ok_or_else(unreadable)?;
        Renumbering::new(&file, old.span, &old, version).finish()
    }
}
