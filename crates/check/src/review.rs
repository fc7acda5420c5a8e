//! Fixing with the user's word on each fix.

use manifest_core::files::Memory;
use manifest_core::fix::proof::Patch;
use manifest_core::{Diagnostic, Report, Safety};

use crate::checker::{Checker, Keeping};
use crate::fix::{Fixed, FixesSoFar};
use crate::selection::Selection;

/// Goes through the findings that have a fix, one at a time. It writes nothing.
///
/// ```
/// use manifest_check::{Checker, Memory, Reading, Settings};
///
/// let files = Memory::from_iter([("base.yml", "matches:\n- trigger: a\n  replace: @me\n")]);
/// let checker = Checker::new(&files, Settings::new(""));
/// let selection = checker.find(&["base.yml"], Reading::Named);
///
/// let mut review = checker.review(&selection);
/// assert_eq!(review.finding().unwrap().fixes().next().unwrap().title, "Put the text in quotes");
/// review.accept(0);
/// assert!(review.finding().is_none());
/// assert!(review.finish().changes.get("base.yml").unwrap().ends_with(b"\"@me\"\n"));
/// ```
pub struct Review<'r> {
    checker: &'r Checker<'r>,
    selection: &'r Selection,
    so_far: FixesSoFar,
    /// What is wrong after the fixes so far.
    report: Report,
}

impl<'f> Checker<'f> {
    /// Starts to go through the fixes of `selection`, the unsafe ones too.
    pub fn review(&'f self, selection: &'f Selection) -> Review<'f> {
        let (so_far, report) = (FixesSoFar::default(), self.check(selection));
        Review { checker: self, selection, so_far, report }
    }
}

impl Review<'_> {
    /// The finding to ask about, until there is none left. Each of its fixes is one choice.
    pub fn finding(&self) -> Option<&Diagnostic> {
        next_in(&self.report, &self.so_far)
    }

    /// The new content of the files that one `choice`, counted from 0, would change.
    pub fn preview(&self, choice: usize) -> Option<Memory> {
        Some(self.patch(choice)?.files)
    }

    /// Takes one `choice`, and checks again. One that has no [preview](Review::preview) is declined.
    pub fn accept(&mut self, choice: usize) {
        let Some(patch) = self.patch(choice) else { return self.decline() };
        self.report = self.checker.with_fixer(self.selection, Keeping::Everything, |fixer| {
            self.so_far.take(patch, 1, fixer.files);
            fixer.report_after(&self.so_far.changes)
        });
    }

    /// Leaves the finding as it is.
    pub fn decline(&mut self) {
        if let Some(found) = next_in(&self.report, &self.so_far) {
            self.so_far.decline(found);
        }
    }

    /// Takes every fix that is left, but for those that were declined or need a choice.
    pub fn accept_all(self) -> Fixed {
        self.checker.with_fixer(self.selection, Keeping::Everything, |fixer| {
            fixer.fix(Safety::Unsafe, self.so_far)
        })
    }

    /// Stops, with the fixes that were taken.
    pub fn finish(self) -> Fixed {
        self.so_far.finish(self.report)
    }

    fn patch(&self, choice: usize) -> Option<Patch> {
        let found = self.finding()?;
        Patch::of_one(found, found.fixes().nth(choice)?.fix)
    }
}

fn next_in<'r>(report: &'r Report, so_far: &FixesSoFar) -> Option<&'r Diagnostic> {
    let mut fixable = report.diagnostics().iter().filter(|found| found.fixes().next().is_some());
    fixable.find(|found| !so_far.has_declined(found))
}
