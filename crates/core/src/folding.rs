//! Several findings that are reported as one.

use rustc_hash::FxHashMap;

use crate::Diagnostic;
use crate::words::count;

/// How many of the other findings of its cause a message names.
const NAMED: usize = 3;

/// Leaves the first of the findings that are [reported as one](Diagnostic::once_in).
pub(crate) fn fold_repeats(findings: &mut Vec<Diagnostic>) {
    let mut groups: FxHashMap<_, (usize, Vec<usize>)> = FxHashMap::default();
    for (index, found) in findings.iter().enumerate() {
        if let Some(folder) = &found.folds_within {
            let key = (folder, found.rule.code, found.severity, &found.message);
            groups
                .entry(key)
                .and_modify(|(_, repeats)| repeats.push(index))
                .or_insert((index, Vec::new()));
        }
    }
    let groups = Vec::from_iter(groups.into_values());
    for (first, repeats) in groups {
        let (earlier, later) = findings.split_at_mut(first + 1);
        let found = &mut earlier[first];
        found.folds_within = None;
        if !repeats.is_empty() {
            found.message += &format!(" (here and in {})", count(repeats.len(), "more place"));
        }
        for repeat in repeats {
            found.absorb_fix(&later[repeat - first - 1]);
        }
    }
    findings.retain(|found| found.folds_within.is_none());
}

/// Leaves, in each file, the first of the findings that [have one cause](Diagnostic::once_for).
pub(crate) fn fold_causes(findings: &mut Vec<Diagnostic>) {
    let mut groups: FxHashMap<_, Vec<usize>> = FxHashMap::default();
    for (index, found) in findings.iter().enumerate() {
        if let Some(cause) = &found.cause {
            let key = (cause.place.key(), found.location.path(), found.rule.code, found.severity);
            groups.entry(key).or_default().push(index);
        }
    }
    for group in Vec::from_iter(groups.into_values()) {
        let mut subjects = Vec::new();
        for other in &group[1..] {
            let place = findings[*other].location.clone();
            subjects.extend(findings[*other].cause.as_ref().map(|cause| cause.subject.clone()));
            findings[group[0]].label(place, "this one too");
        }
        let first = &mut findings[group[0]];
        first.cause = None;
        if subjects.len() > NAMED {
            let more = subjects.split_off(NAMED - 1).len();
            subjects.push(format!("{more} more"));
        }
        first.message += &match subjects.split_last() {
            None => continue,
            Some((only, [])) => format!("; the same goes for {only}"),
            Some((last, rest)) => format!("; the same goes for {} and {last}", rest.join(", ")),
        };
    }
    findings.retain(|found| found.cause.is_none());
}
