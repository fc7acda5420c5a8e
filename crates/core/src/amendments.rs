//! Facts that bear on findings made elsewhere. A check records them in any order, and they are
//! applied when it has ended, so that no rule needs to look at another's findings.

use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::{Diagnostic, Fix, Location, Rule, Safety, SpanSet, rules};

#[derive(Clone, Debug, Default)]
pub(crate) struct Amendments {
    /// Files that no fix may change, each with the reason.
    pub(crate) files: Vec<(PathBuf, &'static str)>,
    /// Text that no fix may change.
    pub(crate) texts: Vec<(PathBuf, SpanSet)>,
    pub(crate) fixes: Vec<LateFix>,
    /// Paths that a check went to, whatever links lie on the way.
    pub(crate) followed: Vec<PathBuf>,
    pub(crate) consequences: Vec<Consequence>,
}

/// What a finding of one of `rules` leads to, in a file or below a folder.
#[derive(Clone, Debug)]
pub(crate) struct Consequence {
    pub(crate) path: PathBuf,
    pub(crate) rules: &'static [&'static Rule],
    pub(crate) text: String,
}

/// A fix for the finding of `rule` at `location`.
#[derive(Clone, Debug)]
pub(crate) struct LateFix {
    pub(crate) rule: &'static Rule,
    pub(crate) location: Location,
    pub(crate) title: &'static str,
    pub(crate) fix: Fix,
}

impl Amendments {
    pub(crate) fn merge(&mut self, other: Self) {
        self.files.extend(other.files);
        self.texts.extend(other.texts);
        self.fixes.extend(other.fixes);
        self.followed.extend(other.followed);
        self.consequences.extend(other.consequences);
    }

    pub(crate) fn apply(self, findings: &mut Vec<Diagnostic>) {
        drop_what_yields(findings);
        findings.retain(|found| !self.was_followed(found));
        self.add_consequences(findings);
        self.add_fixes(findings);
        if findings.iter().any(|found| found.fixes().next().is_some()) {
            self.protect(findings);
            wait_for_slips(findings);
        }
    }

    fn was_followed(&self, found: &Diagnostic) -> bool {
        found.rule.code == rules::UNSAFE_LINK.code
            && !found.is_error()
            && self.followed.iter().any(|path| path.starts_with(found.location.path()))
    }

    fn add_consequences(&self, findings: &mut [Diagnostic]) {
        if self.consequences.is_empty() {
            return;
        }
        let mut by_place = FxHashMap::default();
        for Consequence { path, rules, text } in &self.consequences {
            by_place.extend(rules.iter().map(|rule| ((path.as_os_str(), rule.code), text)));
        }
        // A finding that is milder than its rule, such as an ignored key that is repeated, costs nothing.
        for found in findings.iter_mut().filter(|found| found.severity <= found.rule.severity) {
            let mut places = found.location.path().ancestors();
            if let Some(text) =
                places.find_map(|up| by_place.get(&(up.as_os_str(), found.rule.code)).copied())
            {
                found.add_consequence(text);
            }
        }
    }

    fn add_fixes(&self, findings: &mut [Diagnostic]) {
        let late: FxHashMap<_, _> =
            self.fixes.iter().map(|late| ((late.rule.code, late.location.key()), late)).collect();
        if late.is_empty() {
            return;
        }
        for found in findings {
            if let Some(&late) = late.get(&(found.rule.code, found.location.key())) {
                found.offer(Safety::Safe, late.title, late.fix.clone());
            }
        }
    }

    fn protect(&self, findings: &mut [Diagnostic]) {
        let files: FxHashMap<&Path, _> = self.files.iter().map(|(at, why)| (&**at, *why)).collect();
        let texts: FxHashMap<&Path, _> = self.texts.iter().map(|(at, set)| (&**at, set)).collect();
        for found in findings {
            let reason =
                found.fixes().find_map(|offer| files.get(found.path_changed_by(offer.fix)));
            let touches_text =
                found.fixes().filter_map(|it| found.edits_of(it.fix)).any(|(source, edits)| {
                    (texts.get(source.path()))
                        .is_some_and(|text| edits.iter().any(|edit| text.covers(edit.span.start())))
                });

            if reason.is_some() || touches_text {
                found.withhold_fixes(reason.copied());
            }
        }
    }
}

/// What follows a typing slip is read by a guess, so no other fix may change that file's text yet.
fn wait_for_slips(findings: &mut [Diagnostic]) {
    let slips = findings.iter().filter(|found| found.is_slip);
    let files: FxHashSet<_> = slips.map(|found| found.location.path().to_owned()).collect();
    for found in findings.iter_mut().filter(|found| !files.is_empty() && !found.is_slip) {
        // A change of encoding moves no text.
        let is_reencoding = found.fixes().any(|offer| *offer.fix == Fix::Reencode);
        let changes_one = found.fixes().any(|offer| {
            files.contains(found.location.path())
                || files.contains(found.path_changed_by(offer.fix))
        });
        if changes_one && !is_reencoding {
            found.withhold_fixes(None);
            found.waits_for_slip = true;
        }
    }
}

fn drop_what_yields(findings: &mut Vec<Diagnostic>) {
    let may_yield = |found: &Diagnostic| found.rule.yields_to_errors && !found.is_error();
    if !findings.iter().any(may_yield) {
        return;
    }
    let errors = findings.iter().filter(|found| found.is_error());
    let errors: Vec<_> = errors.map(|found| found.location.clone()).collect();
    let places: FxHashSet<_> = errors.iter().map(Location::key).collect();
    findings.retain(|found| !may_yield(found) || !places.contains(&found.location.key()));
}
