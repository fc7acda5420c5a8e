//! Helpers for the tests of a format crate. They panic when an expectation fails.

use std::collections::BTreeSet;
use std::path::Path;

use crate::files::{Files, Memory, Overlay};
use crate::render::Renderer;
use crate::single::check_unsettled;
use crate::{Format, Level, Levels, Report, Safety, Severity, fix, rules};

/// Checks files in memory, and gives one line for each finding and one for its hint.
///
/// It also tries the fixes, and panics if they leave something for a second run to change.
pub fn check(format: &dyn Format, files: &[(&str, &str)]) -> String {
    let files = Memory::from_iter(files.iter().copied());
    fixed_files(Safety::Unsafe, format, &files);
    show(&crate::check(format, &files, Path::new("")))
}

/// The text of the first file after every safe fix.
pub fn fixed(format: &dyn Format, files: &[(&str, &str)]) -> String {
    fixed_up_to(Safety::Safe, format, files)
}

/// The text of the first file after every fix, the unsafe ones too.
pub fn fixed_unsafely(format: &dyn Format, files: &[(&str, &str)]) -> String {
    fixed_up_to(Safety::Unsafe, format, files)
}

fn fixed_up_to(most: Safety, format: &dyn Format, files: &[(&str, &str)]) -> String {
    let (path, text) = files[0];
    let changes = fixed_files(most, format, &Memory::from_iter(files.iter().copied()));
    changes.get(path).map_or(text.into(), String::from_utf8_lossy).into_owned()
}

/// One line for each finding, and one for its hint.
pub fn show(report: &Report) -> String {
    let renderer = Renderer::default();
    let lines = report.diagnostics().iter().map(|found| {
        assert_ne!(found.rule.code, rules::INTERNAL_ERROR.code, "{}", found.message);
        let mark = if found.fix.is_some() { "fix" } else { "hint" };
        let hint = found.hint.as_ref().map(|hint| format!("  {mark}: {hint}\n"));
        format!("{}\n{}", renderer.short(found), hint.unwrap_or_default())
    });
    lines.collect()
}

/// Checks and fixes any input, and panics if a check did, or if a finding cannot be shown.
pub fn survives(format: &dyn Format, files: &Memory) {
    let report = crate::check(format, files, Path::new(""));
    show(&report);
    for found in report.diagnostics() {
        if let (Some(source), Some(span)) = (found.location.source(), found.location.span()) {
            assert!(source.text().get(span.range()).is_some(), "{found:?}");
        }
        let mut sink = crate::render::termcolor::NoColor::new(std::io::sink());
        assert!(Renderer::default().human(found, &mut sink).is_ok(), "{found:?}");
    }
    if report.diagnostics().iter().any(|found| found.chosen_fix(Safety::Unsafe).is_some()) {
        fixed_files(Safety::Unsafe, format, files);
    }
}

/// Holds a format to its declarations: the new package is clean, codes are distinct, each rule
/// says why, and each bad example raises its rule while the good one does not.
pub fn assert_declarations(format: &dyn Format) {
    let scaffold = format.scaffold("demo");
    let package: Memory =
        scaffold.iter().map(|new| (format!("demo/{}", new.path), &*new.text)).collect();
    let report = crate::check(format, &package, Path::new(""));
    assert_eq!(report.packages().len(), 1, "the new package is not found");
    assert_eq!(
        report.count(Severity::Error) + report.count(Severity::Warning),
        0,
        "{}",
        show(&report)
    );

    let mut codes = BTreeSet::new();
    for rule in format.rules() {
        assert!(codes.insert(rule.code), "{} is declared twice", rule.code);
        assert_eq!(rule.group(), format.name());
        assert!(rule.summary.ends_with('.') && rule.why.ends_with('.'), "{}", rule.code);
        let Some(example) = &rule.example else { continue };
        for (text, expected) in [(example.bad, true), (example.good, false)] {
            // A folder that is named after the tool is the user's own, and lies in no package.
            let is_own = Path::new(example.file).starts_with(format.name());
            let path = Path::new(if is_own { "" } else { "demo" }).join(example.file);
            let mut files = package.clone();
            files.insert(&path, text);
            let mut report = check_unsettled(format, &files, &path);
            let mut levels = Levels::default();
            levels.set(rule.code, Level::Warn);
            report.settle(&levels, None);
            let raised = report.diagnostics().iter().any(|found| found.rule.code == rule.code);
            assert_eq!(raised, expected, "{} on\n{text}\n{}", rule.code, show(&report));
        }
    }
}

fn fixed_files(most: Safety, format: &dyn Format, files: &Memory) -> Memory {
    let check = |files: &dyn Files| crate::check(format, files, Path::new(""));
    let changes = fix::plan_up_to(most, files, &check).changes;
    let again = fix::plan_up_to(most, &Overlay::new(files, &changes), &check).changes;
    assert_eq!(again, Memory::default(), "a second run of the fixes changes something");
    changes
}
