//! The next release, from the text of an earlier one.

use manifest_core::files::Memory;
use manifest_core::release::{GivenUrl, OldDownload, Renumbering, Respelling, assign_urls};
use manifest_core::values::Digest;
use manifest_core::words::quote;
use manifest_core::{Files, Refusal, Source, Span, Target};
use manifest_download::{Download, Downloads};
use url::Url;

use super::inherited::own_entries;
use crate::deep::DOWNLOAD_LIMIT;
use crate::kind::file_name;
use crate::located::Text;
use crate::{Artifact, Kind, Located, Manifest, Version, load, target};

/// What `--url` calls the archive of `source_build`.
const SOURCES: &str = "source_build";

/// One download of a manifest.
struct Pinned<'m> {
    /// `None` for the archive of `source_build`.
    artifact: Option<&'m Artifact>,
    url: &'m Text,
    digest: &'m Located<Digest>,
}

/// The new values for one table of the release.
struct Rewriting<'r, 't> {
    text: &'r mut Renumbering<'t>,
    release: &'r Source,
    /// Those that stand in the template, which must not change.
    inherited: Option<(Source, Vec<(Span, String)>)>,
}

pub(crate) fn renumber(
    files: &dyn Files,
    target: &Target,
    version: &str,
    given: &[GivenUrl],
    downloads: Option<&Downloads>,
) -> Result<Memory, Refusal> {
    let unreadable = || Renumbering::unreadable(&target.path);
    let manifest = load::whole(files, target).ok_or_else(unreadable)?;
    Version::parse(version, manifest.dialect)
        .map_err(|fault| Renumbering::invalid(version, &fault))?;
    let old = manifest.version.as_ref().ok_or_else(unreadable)?;
    let mut text = Renumbering::new(&manifest.file, old.span, old.as_str(), version);

    let pinned = pinned(&manifest);
    let labelled = pinned.iter().map(|it| OldDownload {
        label: it.artifact.map_or(SOURCES, Artifact::target_name),
        url: it.url,
    });
    let guess = |_, url: &Url| target::guess(file_name(url.as_str()));
    let given = assign_urls(given, &Vec::from_iter(labelled), guess)?;
    let respellings = Vec::from_iter(pinned.iter().map(|it| text.respelling_for(it.url)));
    let urls = (pinned.iter().zip(&given).zip(&respellings)).map(|((it, given), respelling)| {
        given.map_or_else(|| respelling.apply(it.url), Url::to_string)
    });
    let urls = Vec::from_iter(urls);
    let got = Downloads::required(downloads)?
        .get_all_unpinned(&Vec::from_iter(urls.iter().map(String::as_str)), DOWNLOAD_LIMIT)?;

    let mut top = Vec::new();
    for (((pinned, url), respelling), file) in pinned.iter().zip(&urls).zip(&respellings).zip(&got)
    {
        let mut table = Rewriting { text: &mut text, release: &manifest.file, inherited: None };
        table.set(pinned.url, url, respelling);
        table.set_plain(pinned.digest, file.digest().to_string());
        match pinned.artifact {
            Some(artifact) => {
                table.follow_download(artifact, url, respelling, file);
                let entries = table.own_entries(Some(artifact.target_name()));
                add_entries(&mut text, &artifact.table, pinned.digest.span, &entries);
            }
            None if file.digest() == pinned.digest.value => return Err(old_sources(url, old)),
            None => top = table.own_entries(None),
        }
    }
    let mut table = Rewriting { text: &mut text, release: &manifest.file, inherited: None };
    if let Some(respelling) = respellings.first() {
        let integrations = manifest.integrations.iter();
        let paths =
            integrations.flat_map(|it| [&it.source, &it.macos_launch_agent, &it.windows_service]);
        paths.flatten().for_each(|path| table.follow(path, respelling));
    }
    top.extend(table.own_entries(None));
    add_entries(&mut text, &old.with(()), old.span, &top);
    text.finish()
}

fn pinned(manifest: &Manifest) -> Vec<Pinned<'_>> {
    let artifacts = manifest.artifacts.iter().filter_map(|it| {
        Some(Pinned { artifact: Some(it), url: it.url.as_ref()?, digest: it.sha256.as_ref()? })
    });
    let build = manifest.source_build.iter().filter_map(|it| {
        Some(Pinned { artifact: None, url: it.url.as_ref()?, digest: it.archive_sha256.as_ref()? })
    });
    artifacts.chain(build).collect()
}

fn old_sources(url: &str, version: &Version) -> Refusal {
    Refusal::new(format!("{} still gives the sources of version `{version}`", quote(url)))
        .hint(format!("give the new address with `--url {SOURCES}=URL`"))
}

/// Writes `entries` into `table`, after its value at `after`.
fn add_entries(text: &mut Renumbering<'_>, table: &Located<()>, after: Span, entries: &[String]) {
    if !entries.is_empty() {
        let (place, written) = table.new_entries(after, entries);
        text.replace(place, written);
    }
}

impl Rewriting<'_, '_> {
    /// Has the paths and the size of `artifact` fit the new download at `url`.
    fn follow_download(
        &mut self,
        artifact: &Artifact,
        url: &str,
        respelling: &Respelling,
        file: &Download,
    ) {
        let icons = artifact.gui_apps.iter().flat_map(|app| &app.icon);
        let paths = (artifact.binary_paths().chain(artifact.completion_paths()))
            .chain(artifact.exec_paths())
            .chain(icons)
            .chain(&artifact.artifact_root);
        for path in paths {
            // A `bin` is installed under the name in its address, however that changes.
            if artifact.kind == Some(Kind::Bin)
                && artifact.staged_name() == Some(&artifact.tidy(path))
            {
                self.set(path, file_name(url), respelling);
            } else {
                self.follow(path, respelling);
            }
        }
        if let Some((signature, old_url)) = artifact.signature.as_ref().zip(artifact.url.as_ref()) {
            match signature.strip_prefix(old_url.as_str()) {
                Some(ending) => self.set(signature, &format!("{url}{ending}"), respelling),
                None => self.follow(signature, respelling),
            }
        }
        if let Some(size) = artifact.size.as_ref().filter(|size| size.value != file.size()) {
            self.set_plain(size, file.size().to_string());
        }
    }

    fn follow(&mut self, value: &Text, respelling: &Respelling) {
        self.set(value, &respelling.apply(value), respelling);
    }

    /// Gives `value` the text `new`. If that is what `respelling` makes of it, its other bytes stay.
    fn set(&mut self, value: &Text, new: &str, respelling: &Respelling) {
        if self.is_own(value) && respelling.apply(value) == new {
            self.text.respell(value.span, respelling);
        } else if **value != new {
            self.set_plain(value, new.to_owned());
        }
    }

    fn set_plain<T>(&mut self, value: &Located<T>, new: String) {
        if self.is_own(value) {
            self.text.set(value.span, &new);
        } else {
            let (_, changes) =
                self.inherited.get_or_insert_with(|| (value.file.clone(), Vec::new()));
            changes.push((value.span, new));
        }
    }

    fn is_own<T>(&self, value: &Located<T>) -> bool {
        value.file.path() == self.release.path()
    }

    fn own_entries(self, target: Option<&str>) -> Vec<String> {
        self.inherited
            .map(|(template, changes)| own_entries(&template, target, &changes))
            .unwrap_or_default()
    }
}
