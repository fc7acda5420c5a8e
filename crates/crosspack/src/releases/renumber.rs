//! The next release, from the text of the last one.

use manifest_core::files::Memory;
use manifest_core::release::Renumbering;
use manifest_core::values::Digest;
use manifest_core::{Files, Refusal, Target};
use manifest_download::Downloads;

use crate::deep::DOWNLOAD_LIMIT;
use crate::located::Text;
use crate::{Located, Manifest, Version, load};

/// One download of a manifest, and the values that describe it.
struct Pinned<'m> {
    url: &'m Text,
    digest: &'m Located<Digest>,
    size: Option<&'m Located<u64>>,
}

pub(crate) fn renumber(
    files: &dyn Files,
    target: &Target,
    version: &str,
    downloads: Option<&Downloads>,
) -> Result<Memory, Refusal> {
    let unreadable = || Renumbering::unreadable(&target.path);
    let manifest = load::whole(files, target).ok_or_else(unreadable)?;
    Version::parse(version, manifest.dialect)
        .map_err(|fault| Renumbering::invalid(version, &fault))?;
    let old = manifest.version.as_ref().ok_or_else(unreadable)?;
    let mut text = Renumbering::new(&manifest.file, old.span, old.as_str(), version);
    // What a release takes from its template serves every version, and stays.
    let is_own = |file: &manifest_core::Source| file.path() == manifest.file.path();
    places(&manifest).filter(|it| is_own(&it.file)).for_each(|it| text.follow(it.span));

    let pinned: Vec<_> =
        pinned(&manifest).filter(|it| is_own(&it.url.file) && is_own(&it.digest.file)).collect();
    let urls: Vec<_> = pinned.iter().map(|it| text.followed(it.url)).collect();
    let urls: Vec<_> = urls.iter().map(String::as_str).collect();
    let got = Downloads::required(downloads)?.get_all_unpinned(&urls, DOWNLOAD_LIMIT)?;
    for (pinned, file) in pinned.iter().zip(got) {
        text.set(pinned.digest.span, &file.digest().to_string());
        if let Some(size) = pinned.size.filter(|size| is_own(&size.file)) {
            text.set(size.span, &file.size().to_string());
        }
    }
    text.finish()
}

fn pinned(manifest: &Manifest) -> impl Iterator<Item = Pinned<'_>> {
    let artifacts = manifest.artifacts.iter().filter_map(|it| {
        Some(Pinned { url: it.url.as_ref()?, digest: it.sha256.as_ref()?, size: it.size.as_ref() })
    });
    let build = manifest.source_build.iter().filter_map(|it| {
        Some(Pinned { url: it.url.as_ref()?, digest: it.archive_sha256.as_ref()?, size: None })
    });
    artifacts.chain(build)
}

/// The URLs of the downloads, and the paths in them.
fn places(manifest: &Manifest) -> impl Iterator<Item = &Text> {
    let of_artifacts = manifest.artifacts.iter().flat_map(|it| {
        let own = [&it.url, &it.signature, &it.artifact_root].into_iter().flatten();
        let icons = it.gui_apps.iter().flat_map(|app| &app.icon);
        own.chain(it.binary_paths())
            .chain(it.completion_paths())
            .chain(it.exec_paths())
            .chain(icons)
    });
    let integrations = manifest.integrations.iter();
    let integrations =
        integrations.flat_map(|it| [&it.source, &it.macos_launch_agent, &it.windows_service]);
    of_artifacts
        .chain(integrations.flatten())
        .chain(manifest.source_build.iter().flat_map(|it| &it.url))
}
