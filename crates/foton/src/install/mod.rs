//! Proves from the real downloads that an install would work.

mod archive;
pub(crate) mod font;
mod inspector;
pub(crate) mod license;
mod listing;
mod package;
pub(crate) mod selection;

use manifest_core::{Report, Rule};
use manifest_download::{Downloads, NOT_VERIFIED, Request, Staged, UNCHANGED};

use self::inspector::Inspector;
pub(crate) use self::inspector::{DOWNLOAD_LIMIT, INFLATED_LIMIT, Install, RULES};
use crate::Source;
use crate::loaded::Loaded;

pub(crate) fn rules() -> Vec<&'static Rule> {
    [RULES, archive::RULES, package::RULES].concat()
}

/// The outcome of [`Foton::stage`](crate::Foton::stage).
#[derive(Debug)]
#[non_exhaustive]
pub struct Trial {
    /// What the check found.
    pub report: Report,
    /// What was written; `None` after an error, or if a download was not at hand.
    pub staged: Option<Staged>,
}

pub(crate) fn request(source: &Source) -> Option<Request> {
    Some(Request::new(source.url.as_deref()?.clone(), source.hash?.value, DOWNLOAD_LIMIT))
}

/// Checks the downloads of every manifest, and gives each one's install if that is fully known.
pub(crate) fn verify(
    downloads: Option<&Downloads>,
    all: &[Loaded],
    report: &mut Report,
) -> Vec<Option<Install>> {
    let requests: Vec<_> =
        all.iter().flat_map(|loaded| &loaded.manifest.sources).filter_map(request).collect();
    let Some(downloads) = downloads else {
        report.skip(NOT_VERIFIED, requests.len());
        return Vec::new();
    };
    let (requests, others): (Vec<_>, Vec<_>) =
        requests.into_iter().partition(|it| downloads.wants(it));
    report.skip(UNCHANGED, others.len());
    let mut outcomes = downloads.get_all(&requests).into_iter();
    let with_outcomes = all.iter().map(|loaded| {
        let own = loaded.manifest.sources.iter().map(|source| {
            request(source).filter(|it| downloads.wants(it)).and_then(|_| outcomes.next())
        });
        (loaded, own.collect::<Vec<_>>())
    });
    let work: Vec<_> = with_outcomes.collect();
    let done = report.in_parallel(
        &work,
        |(loaded, _)| loaded.file.path(),
        |(loaded, outcomes), report| {
            Inspector { loaded, report, is_complete: true }.inspect(outcomes)
        },
    );
    done.into_iter().map(Option::flatten).collect()
}
