use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::{Edit, Fix, apply};
use crate::files::{Files, Memory, Overlay};
use crate::{Diagnostic, Encoding, Report, Span, encoding};

/// A fix can uncover another, as when quoting a version lets its `v` be seen.
const ROUNDS: usize = 10;

/// The outcome of trying every fix.
#[derive(Debug)]
#[non_exhaustive]
pub struct Plan {
    /// The new content of each file that changes.
    pub changes: Memory,
    /// How many findings that cures.
    pub fixed: usize,
    /// What a check finds after the changes.
    pub report: Report,
}

/// Works out in memory what fixing would do. `check` gives the settled report for a tree, and a
/// fix is kept only if that shows no new error.
pub fn plan(files: &dyn Files, check: &dyn Fn(&dyn Files) -> Report) -> Plan {
    let mut plan = Plan { changes: Memory::default(), fixed: 0, report: check(files) };
    for _ in 0..ROUNDS {
        let (start, before) = (plan.changes.clone(), plan.report.clone());
        let errors = error_counts(&before);
        let mut accepted: Vec<&Diagnostic> = Vec::new();
        let candidates = compatible(&before);
        // Try all at once; halve a batch that does harm until the culprit stands alone.
        let mut batches = vec![&candidates[..]];
        while let Some(batch) = batches.pop() {
            if batch.is_empty() {
                continue;
            }
            let changes = with_fixes(&start, accepted.iter().chain(batch).copied());
            let after = changes.as_ref().map(|changes| check(&Overlay::new(files, changes)));
            match changes.zip(after).filter(|(_, after)| adds_no_error(&errors, after)) {
                Some((changes, after)) => {
                    accepted.extend(batch);
                    (plan.changes, plan.report) = (changes, after);
                }
                None if batch.len() > 1 => batches.extend(batch.rchunks(batch.len().div_ceil(2))),
                None => {}
            }
        }
        plan.fixed += accepted.len();
        if plan.changes == start {
            break;
        }
    }
    plan.report.withhold_fixes("a fix would uncover another error; follow the hints", |_| true);
    plan
}

type ErrorCounts = BTreeMap<(PathBuf, &'static str), usize>;

fn error_counts(report: &Report) -> ErrorCounts {
    let mut counts = ErrorCounts::new();
    for error in report.diagnostics().iter().filter(|found| found.is_error()) {
        *counts.entry((error.location.path().to_owned(), error.rule.code)).or_default() += 1;
    }
    counts
}

fn adds_no_error(before: &ErrorCounts, after: &Report) -> bool {
    error_counts(after).iter().all(|(key, count)| before.get(key).is_some_and(|old| count <= old))
}

/// The findings whose fixes do not touch each other. The others wait for the next round.
fn compatible(report: &Report) -> Vec<&Diagnostic> {
    let mut chosen = Vec::new();
    let mut rewritten: BTreeSet<&Path> = BTreeSet::new();
    for found in report.diagnostics() {
        if let Some(Fix::Write { path, .. }) = &found.fix
            && rewritten.insert(path)
        {
            chosen.push(found);
        }
    }
    let mut taken: BTreeMap<&Path, BTreeSet<Span>> = BTreeMap::new();
    for found in report.diagnostics() {
        let path = found.location.path();
        match &found.fix {
            _ if rewritten.contains(path) => {}
            Some(Fix::Reencode) => chosen.push(found),
            Some(Fix::Edits(edits)) => {
                let taken = taken.entry(path).or_default();
                if edits.iter().all(|edit| is_free(taken, edit.span)) {
                    taken.extend(edits.iter().map(|edit| edit.span));
                    chosen.push(found);
                }
            }
            _ => {}
        }
    }
    chosen
}

fn is_free(taken: &BTreeSet<Span>, span: Span) -> bool {
    let clear_before = taken
        .range(..span)
        .next_back()
        .is_none_or(|other| other.end() <= span.start() && other.start() < span.start());
    let clear_after = taken
        .range(span..)
        .next()
        .is_none_or(|other| span.end() <= other.start() && span.start() < other.start());
    clear_before && clear_after
}

/// `start` with the fixes of `findings` applied, or `None` if one of them cannot be stored.
fn with_fixes<'d>(
    start: &Memory,
    findings: impl Iterator<Item = &'d Diagnostic>,
) -> Option<Memory> {
    let mut changes = start.clone();
    let mut texts: BTreeMap<&Path, (&str, Encoding, Vec<&Edit>)> = BTreeMap::new();
    for found in findings {
        if let Some(Fix::Write { path, content }) = &found.fix {
            changes.insert(path, content.clone());
            continue;
        }
        let source = found.location.source()?;
        let fresh = (source.text(), source.encoding(), Vec::new());
        let (_, encoding, all_edits) = texts.entry(source.path()).or_insert(fresh);
        match found.fix.as_ref()? {
            Fix::Edits(edits) => all_edits.extend(edits),
            _ => *encoding = Encoding::Utf8,
        }
    }
    for (path, (text, encoding, edits)) in texts {
        changes.insert(path, encoding::encode(&apply(text, edits)?, encoding)?);
    }
    Some(changes)
}
