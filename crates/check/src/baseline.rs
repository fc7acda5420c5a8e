//! Which findings were there before a change.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use manifest_core::values::Digest;
use manifest_core::{Diagnostic, Excuse, Levels, Report, rules};
use rustc_hash::FxHashMap;
use url::Url;

use crate::versions::VersionStep;

/// How many characters before and after a finding must agree, in each round of matching. Of several
/// findings of a kind, the one in new surroundings is thus the one that is left over.
const SURROUNDINGS: [[usize; 2]; 5] = [[80, 80], [16, 16], [0, 16], [16, 0], [0, 0]];

/// What a check of a change needs to know about the state before it.
#[derive(Debug, Default)]
pub(crate) struct Baseline {
    /// The settled findings of that state, by their file.
    pub(crate) findings: FxHashMap<PathBuf, Vec<Diagnostic>>,
    /// What each file or folder that is new in its place is compared with.
    pub(crate) origins: FxHashMap<PathBuf, Origin>,
    /// The findings of the release rules.
    pub(crate) releases: Report,
    /// The downloads that are new, or are used in a new way.
    pub(crate) downloads: BTreeSet<(Url, Digest)>,
    /// How many of each `allow` comment that state has.
    comments: FxHashMap<CommentKey, usize>,
    /// The settings files that the change edits.
    pub(crate) edited_settings: Vec<PathBuf>,
    /// The levels to judge the change by, if it edits them.
    pub(crate) levels: Option<Levels>,
    /// What became of each version that the change may have touched.
    pub(crate) steps: Vec<VersionStep>,
}

/// A comment's file and code, and the line that it covers. That has no digits, since the next version's
/// copy of the line has other numbers.
type CommentKey = (PathBuf, String, String);

#[derive(Debug)]
pub(crate) enum Origin {
    /// It is the same thing, which lay here.
    Moved(PathBuf),
    /// It is a new version, and the one before it lay here.
    Follows(PathBuf),
}

#[derive(PartialEq, Eq, Hash)]
struct Fingerprint<'d> {
    code: &'static str,
    is_error: bool,
    member: Option<&'d str>,
    /// The text at fault with its surroundings, and the message where that text does not tell.
    texts: [String; 4],
}

impl Baseline {
    /// Takes the settled `report` on the earlier state.
    pub(crate) fn remember(&mut self, report: &Report) {
        for found in report.diagnostics() {
            self.findings.entry(found.location.path().to_owned()).or_default().push(found.clone());
        }
    }

    /// Takes the `allow` comments of the earlier state.
    pub(crate) fn remember_comments(&mut self, comments: &[(Excuse, String)]) {
        for (comment, line) in comments {
            let key = comment_key(comment.place.path().to_owned(), comment, line);
            *self.comments.entry(key).or_default() += 1;
        }
    }

    /// Those of `comments` that the change has brought.
    pub(crate) fn new_among(&self, comments: &[(Excuse, String)]) -> Vec<Excuse> {
        let (mut met, mut new) = (FxHashMap::<_, usize>::default(), Vec::new());
        for (comment, line) in comments {
            let path = comment.place.path();
            let key = comment_key(self.origin_of(path).0, comment, line);
            let known = self.comments.get(&key).copied().unwrap_or_default();
            let times = met.entry((path, key)).or_default();
            *times += 1;
            if *times > known {
                new.push(comment.clone());
            }
        }
        new.sort_by(|a, b| (a.place.path(), a.place.span()).cmp(&(b.place.path(), b.place.span())));
        new
    }

    /// Leaves out of a settled `report` what was there before.
    pub(crate) fn leave_out_existing(&self, report: &mut Report) {
        let files = report.diagnostics().chunk_by(|a, b| a.location.path() == b.location.path());
        let flags: Vec<_> = files.flat_map(|findings| self.existing_among(findings)).collect();
        report.leave_out(&flags);
    }

    /// Takes the findings of one file.
    fn existing_among(&self, findings: &[Diagnostic]) -> Vec<bool> {
        let (path, has_errors) = self.origin_of(findings[0].location.path());
        let old = self.findings.get(&path).into_iter().flatten();
        let mut old: Vec<_> =
            old.filter(|it| !it.is_error() || has_errors && !is_unchecked(it)).collect();
        let mut is_existing = vec![false; findings.len()];
        for width in SURROUNDINGS {
            if old.is_empty() {
                break;
            }
            let mut waiting: FxHashMap<_, Vec<_>> = FxHashMap::default();
            old.into_iter().for_each(|found| {
                waiting.entry(fingerprint(found, width)).or_default().push(found)
            });
            for (found, is_existing) in
                findings.iter().zip(&mut is_existing).filter(|(_, it)| !**it)
            {
                *is_existing =
                    waiting.get_mut(&fingerprint(found, width)).and_then(Vec::pop).is_some();
            }
            old = waiting.into_values().flatten().collect();
        }
        is_existing
    }

    /// The file that `path` is compared with, and whether its errors count too.
    fn origin_of(&self, path: &Path) -> (PathBuf, bool) {
        let moved = path
            .ancestors()
            .find_map(|up| Some((self.origins.get(up)?, path.strip_prefix(up).ok()?)));
        match moved {
            Some((Origin::Moved(old), inside)) => (old.join(inside), true),
            Some((Origin::Follows(old), inside)) => (old.join(inside), false),
            None => (path.to_owned(), true),
        }
    }
}

fn comment_key(file: PathBuf, comment: &Excuse, line: &str) -> CommentKey {
    (file, comment.subject.clone(), line.trim().replace(|c: char| c.is_ascii_digit(), ""))
}

/// What could not be checked, then or now, is never passed over.
fn is_unchecked(found: &Diagnostic) -> bool {
    [&rules::UNREADABLE, &rules::INTERNAL_ERROR].contains(&found.rule)
}

fn fingerprint(found: &Diagnostic, width: [usize; 2]) -> Fingerprint<'_> {
    let place = &found.location;
    let parts = place.source().zip(place.span()).map(|(source, span)| {
        let text = source.text();
        // A slip is blamed on one mark, such as a quote, and only its line tells it from another.
        let span = if found.is_slip() { source.line_at(span.start()) } else { span };
        [&text[..span.start()], source.slice(span), &text[span.end()..]]
    });
    let [before, own, after] = parts.unwrap_or_default();
    // A checkout may have changed the line ends.
    let counts = |c: &char| *c != '\r';
    // A missing key points at its table, and only the message says which key. Counts and line numbers
    // in a message can change while the fault stays.
    let value = own.trim_matches(['"', '\'']);
    let is_quoted = !value.is_empty() && found.message.contains(&format!("`{value}`"));
    let message = found.fault().chars().filter(|c| !is_quoted && !c.is_ascii_digit());
    let texts = [
        before.chars().rev().filter(counts).take(width[0]).collect(),
        own.chars().filter(counts).collect(),
        after.chars().filter(counts).take(width[1]).collect(),
        message.collect(),
    ];
    Fingerprint { code: found.rule.code, is_error: found.is_error(), member: place.member(), texts }
}
