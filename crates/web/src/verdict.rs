//! A report, in the shape that the page shows.

use std::collections::BTreeMap;

use manifest_check::editor::Coverage;
use manifest_core::words::count;
use manifest_core::{Diagnostic, Report, Rule, Safety, Severity};
use serde::Serialize;

use crate::place::PagePlace;
use crate::subject::{Resolved, SubjectKind};

/// A longer list would slow the page, and nobody reads it.
const MOST_LISTED: usize = 200;

/// Follows "no automatic fix, because".
const WAITS: &str = "a typing slip comes first; a button appears here once that is mended";
const IS_PACKED: &str = "the file is inside the archive; “Unpack to edit” brings its fix";

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PageVerdict<'r> {
    kind: Option<SubjectKind>,
    /// How many packages or lone files were checked.
    checked: usize,
    counts: BTreeMap<Severity, usize>,
    /// Each file that was checked, could have been, or has a finding.
    files: BTreeMap<String, FileVerdict>,
    findings: Vec<PageFinding<'r>>,
    unlisted: usize,
    safe_fixes: usize,
    guesses: usize,
    unverified: Vec<Unverified>,
    rules: BTreeMap<&'static str, Explanation>,
}

#[derive(Default, Serialize)]
struct FileVerdict {
    reach: FileReach,
    counts: BTreeMap<Severity, usize>,
}

/// How far a file was checked.
#[derive(Clone, Copy, Default, Serialize)]
#[serde(rename_all = "lowercase")]
enum FileReach {
    Checked,
    /// Without its neighbours.
    Alone,
    /// Not at all, although it may be ours.
    Doubtful,
    #[default]
    Unread,
}

#[derive(Serialize)]
struct PageFinding<'r> {
    /// Its place in the report.
    index: usize,
    code: &'static str,
    severity: Severity,
    message: &'r str,
    hint: Option<&'r str>,
    place: PagePlace,
    labels: Vec<Label<'r>>,
    fixes: Vec<PageFix<'r>>,
    withheld: Option<&'static str>,
}

#[derive(Serialize)]
struct Label<'r> {
    message: &'r str,
    place: PagePlace,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PageFix<'r> {
    title: &'r str,
    is_guess: bool,
}

#[derive(Serialize)]
struct Unverified {
    what: String,
    /// What a user of the command would do.
    advice: &'static str,
}

#[derive(Serialize)]
struct Explanation {
    summary: &'static str,
    why: &'static str,
}

impl<'r> PageVerdict<'r> {
    pub(crate) fn new(subject: &Resolved, report: &'r Report, coverage: &Coverage) -> Self {
        let all = report.diagnostics();
        let (mut counts, mut files) = (BTreeMap::new(), BTreeMap::<_, FileVerdict>::new());
        let Coverage { checked, alone, doubtful, .. } = coverage;
        for (paths, reach) in [
            (checked, FileReach::Checked),
            (alone, FileReach::Alone),
            (doubtful, FileReach::Doubtful),
        ] {
            paths.iter().for_each(|it| files.entry(subject.path_of(it)).or_default().reach = reach);
        }
        for found in all {
            *counts.entry(found.severity).or_default() += 1;
            let own = files.entry(subject.file_of(&found.location)).or_default();
            *own.counts.entry(found.severity).or_default() += 1;
        }
        // Errors come first: they are what stops the file from working.
        let mut listed = Vec::from_iter(all.iter().enumerate());
        listed.sort_by_key(|(_, found)| found.severity);
        listed.truncate(MOST_LISTED);
        let fixable = |most| all.iter().filter_map(|found| found.chosen_fix(most)).count();
        // The page names each such file itself.
        let skipped = report.skipped().filter(|(kind, _)| kind.noun != "YAML file");
        let unverified = skipped.map(|(kind, number)| Unverified {
            what: count(number, kind.noun),
            advice: kind.advice,
        });
        Self {
            kind: subject.kind().map(SubjectKind::from),
            checked: report.packages().len(),
            counts,
            files,
            findings: listed
                .iter()
                .map(|&(index, it)| PageFinding::new(subject, index, it))
                .collect(),
            unlisted: all.len() - listed.len(),
            safe_fixes: fixable(Safety::Safe),
            guesses: fixable(Safety::Unsafe) - fixable(Safety::Safe),
            unverified: unverified.collect(),
            rules: listed.iter().map(|(_, it)| (it.rule.code, Explanation::new(it.rule))).collect(),
        }
    }
}

impl<'r> PageFinding<'r> {
    fn new(subject: &Resolved, index: usize, found: &'r Diagnostic) -> Self {
        let labels = found.labels.iter();
        let labels = labels
            .map(|it| Label { message: &it.message, place: PagePlace::new(subject, &it.location) });
        let fixes = found.fixes();
        let fixes =
            fixes.map(|it| PageFix { title: it.title, is_guess: it.safety != Safety::Safe });
        let is_shown_packed =
            matches!(subject, Resolved::Whole { path } if found.location.path() == path);
        let withheld = match found.fix_withheld {
            Some(_) if is_shown_packed && found.location.member().is_some() => Some(IS_PACKED),
            None if found.waits_for_slip() => Some(WAITS),
            other => other,
        };
        Self {
            index,
            code: found.rule.code,
            severity: found.severity,
            message: &found.message,
            hint: found.hint.as_deref(),
            place: PagePlace::new(subject, &found.location),
            labels: labels.collect(),
            fixes: fixes.collect(),
            withheld,
        }
    }
}

impl Explanation {
    fn new(rule: &Rule) -> Self {
        Self { summary: rule.summary, why: rule.why }
    }
}
