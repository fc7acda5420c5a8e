//! The next release, from the text of an earlier one.

use manifest_core::files::Memory;
use manifest_core::release::{GivenUrl, OldDownload, Renumbering, assign_urls};
use manifest_core::{Files, Refusal, Report, Span, Target};
use manifest_download::{Download, Downloads};

use super::moved_fonts::ArchiveRules;
use crate::install::{DOWNLOAD_LIMIT, request};
use crate::loaded::Loaded;
use crate::{Contents, Source, Version, read};

pub(crate) fn renumber(
    files: &dyn Files,
    target: &Target,
    version: &str,
    given: &[GivenUrl],
    downloads: Option<&Downloads>,
) -> Result<Memory, Refusal> {
    version.parse::<Version>().map_err(|fault| Renumbering::invalid(version, &fault))?;
    let unreadable = || Renumbering::unreadable(&target.path);
    let loaded =
        Loaded::read(files, &target.path, &mut Report::default()).ok_or_else(unreadable)?;
    let old = loaded.manifest.version.as_ref().ok_or_else(unreadable)?;
    let mut text = Renumbering::new(&loaded.file, old.span, old.as_str(), version);

    let sources = loaded.manifest.sources.iter();
    let sources: Vec<_> = sources.filter_map(|it| Some((it, it.url.as_ref()?, it.hash?))).collect();
    let numbers = Vec::from_iter((1..=sources.len()).map(|number| number.to_string()));
    let labelled = sources
        .iter()
        .zip(&numbers)
        .map(|((_, url, _), label)| OldDownload { label, url: url.as_str() });
    // One address for each source can only mean them in order.
    let in_order =
        |position: usize, _: &_| (given.len() == numbers.len()).then(|| numbers[position].clone());
    let given = assign_urls(given, &Vec::from_iter(labelled), in_order)?;

    let mut urls = Vec::new();
    for ((source, url, _), given) in sources.iter().zip(given) {
        let respelling = text.respelling_for(url.as_str());
        match given {
            Some(given) => text.set(url.span, given.as_str()),
            None => text.respell(url.span, &respelling),
        }
        urls.push(given.map_or_else(|| respelling.apply(url.as_str()), ToString::to_string));
        paths(source).into_iter().for_each(|span| text.respell(span, &respelling));
    }
    let downloads = Downloads::required(downloads)?;
    let got = downloads
        .get_all_unpinned(&Vec::from_iter(urls.iter().map(String::as_str)), DOWNLOAD_LIMIT)?;
    for ((.., hash), file) in sources.iter().zip(&got) {
        text.set(hash.span, &format!("sha256:{}", file.digest()));
    }
    let draft = text.finish()?;
    let old_sources = Vec::from_iter(sources.iter().map(|(source, ..)| *source));
    with_moves_followed(draft, target, &old_sources, &got, downloads)
}

/// `draft`, with each listed font at the place that it has in the new downloads `got`.
fn with_moves_followed(
    draft: Memory,
    target: &Target,
    old_sources: &[&Source],
    got: &[Download],
    downloads: &Downloads,
) -> Result<Memory, Refusal> {
    // What cannot be read is left to the check that follows.
    let Some(file) = draft.peek(&target.path) else { return Ok(draft) };
    let Some(manifest) = read::manifest(&file, &mut Report::default()) else { return Ok(draft) };
    let Some(version) = &manifest.version else { return Ok(draft) };
    let mut text = Renumbering::new(&file, version.span, version.as_str(), version.as_str());
    let sources = manifest.sources.iter().filter(|it| request(it).is_some());
    for ((source, old), download) in sources.zip(old_sources).zip(got) {
        if let Some(archive) = ArchiveRules::open(source, download, manifest.dialect) {
            for (span, path) in archive.moves(old, downloads)? {
                text.set(span, &path);
            }
        }
    }
    text.finish()
}

/// Where the paths and the names of a source's fonts are written.
fn paths(source: &Source) -> Vec<Span> {
    let mut spans = Vec::new();
    match &source.contents {
        Some(Contents::Archive { fonts, ignore }) => {
            for rule in fonts.iter().flatten().chain(ignore) {
                spans.push(rule.pattern.span);
                spans.extend(rule.file_name.as_ref().map(|name| name.span));
            }
        }
        Some(Contents::FontFile { file_name }) => {
            spans.extend(file_name.as_ref().map(|name| name.span))
        }
        None => {}
    }
    spans
}
