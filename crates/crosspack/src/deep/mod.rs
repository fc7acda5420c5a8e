//! What only the real downloads can show.

mod contents;
mod copying;
mod exposed;
mod links;
mod outcome;
mod runnable;
pub(crate) mod tree;
pub(crate) mod unpacker;

use manifest_core::{Fix, Report, Rule};
use manifest_download::{
    Content, Download, Downloads, Failure, NOT_VERIFIED, Outcome, Request, UNCHANGED,
};

pub(crate) use self::outcome::{
    DIGEST_MISMATCH, DOWNLOAD_FAILED, DOWNLOAD_LIMIT, INFLATED_LIMIT, RULES, UNVERIFIED, WRONG_SIZE,
};
use crate::located::Text;
use crate::program::Nature;
use crate::{Artifact, Manifest};

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, contents::RULES, copying::RULES, exposed::RULES, runnable::RULES].concat()
}

/// Checks the artifacts of a whole run together, so that they are fetched side by side.
pub(crate) fn check<'m>(
    downloads: Option<&Downloads>,
    only_triple: Option<&str>,
    manifests: impl Iterator<Item = &'m Manifest>,
    report: &mut Report,
) {
    let whole = manifests.filter(|manifest| !manifest.is_template);
    let artifacts = whole.flat_map(|manifest| &manifest.artifacts).filter(|artifact| {
        let is_wanted = only_triple.is_none_or(|triple| artifact.target_name() == triple);
        is_wanted && !artifact.is_refused && artifact.url.is_some() && artifact.sha256.is_some()
    });
    let Some(downloads) = downloads else {
        return report.skip(NOT_VERIFIED, artifacts.count());
    };
    let requests = artifacts.filter_map(|artifact| Some((artifact, request(artifact)?)));
    let (wanted, others): (Vec<_>, Vec<_>) = requests.partition(|(_, it)| downloads.wants(it));
    report.skip(UNCHANGED, others.len());
    let (artifacts, requests): (Vec<_>, Vec<_>) = wanted.into_iter().unzip();
    let work: Vec<_> = artifacts.into_iter().zip(downloads.get_all(&requests)).collect();
    report.in_parallel(
        &work,
        |(artifact, _)| artifact.table.file.path(),
        |(artifact, outcome), report| check_outcome(artifact, outcome, report),
    );
}

pub(crate) fn request(artifact: &Artifact) -> Option<Request> {
    let (url, digest) = (artifact.url.as_ref()?.parse().ok()?, artifact.sha256.as_ref()?.value);
    Some(Request::new(url, digest, DOWNLOAD_LIMIT))
}

fn check_outcome(artifact: &Artifact, outcome: &Outcome, report: &mut Report) {
    let Some((url, digest)) = artifact.url.as_ref().zip(artifact.sha256.as_ref()) else { return };
    match outcome {
        Outcome::Verified(file) => check_download(artifact, url, file, report),
        Outcome::Absent(why) => {
            url.report(&UNVERIFIED, format!("this download was not verified: {why}"), report)
                .hint(&why.hint);
            report.skip(NOT_VERIFIED, 1);
        }
        Outcome::Failed(why) => why.report(&DOWNLOAD_FAILED, url, url.location(), report),
        Outcome::Mismatch { actual, content } => {
            let hint = match content {
                Content::Html | Content::LfsPointer | Content::Empty => {
                    format!("the download is {content}; use the address of the file itself")
                }
                _ => "if the download is the one that you mean to publish, write that digest"
                    .to_owned(),
            };
            let message = format!("`sha256` is not the download's digest, which is `{actual}`");
            digest.report(&DIGEST_MISMATCH, message, report).hint(hint);
        }
    }
}

fn check_download(artifact: &Artifact, url: &Text, file: &Download, report: &mut Report) {
    if let Some(size) = artifact.size.as_ref().filter(|size| size.value != file.size()) {
        let message =
            format!("`size` is `{}`, but the download has {} bytes", size.value, file.size());
        // A template's size would be right for one release at most.
        let is_own = size.file.path() == artifact.table.file.path();
        (size.report(&WRONG_SIZE, message, report))
            .hint(format!("write `{}`", file.size()))
            .safe_fix(
                "Write the size of the download",
                is_own.then(|| Fix::replace(size.span, file.size().to_string())),
            );
    }
    match artifact.kind {
        Some(kind) if kind.is_single_file() => {
            match file.reader().and_then(|mut content| Nature::read(&mut content)) {
                Ok(nature) => runnable::check_single(artifact, kind, &nature, report),
                Err(why) => {
                    Failure::unreadable(&why).report(&DOWNLOAD_FAILED, url, url.location(), report);
                }
            }
        }
        Some(kind) => contents::check(artifact, kind, file, report),
        None => {}
    }
}
