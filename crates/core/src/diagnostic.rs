use std::path::Path;

use crate::editing::Addition;
use crate::fix::{Edit, Fix, Offer, Safety};
use crate::{Encoding, Location, Rule, Severity, Source, Span};

const UNTITLED: &str = "Follow the hint";

/// A second place that a finding involves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Label {
    /// Where.
    pub location: Location,
    /// What it has to do with the finding.
    pub message: String,
}

/// What a finding has in common with others that are reported with it.
#[derive(Clone, Debug)]
pub(crate) struct SharedCause {
    pub(crate) place: Location,
    /// What this finding is about, as a message names it.
    pub(crate) subject: String,
}

/// One finding.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The rule that was broken.
    pub rule: &'static Rule,
    /// How much it matters here.
    pub severity: Severity,
    /// The format whose check found it, if any.
    pub format: Option<&'static str>,
    /// Where it is.
    pub location: Location,
    /// What is wrong, quoting the value.
    pub message: String,
    /// What to write instead.
    pub hint: Option<String>,
    /// Other places that are involved.
    pub labels: Vec<Label>,
    /// The safe fix, if there is one. [`Diagnostic::fixes`] gives the unsafe ones too.
    pub fix: Option<Fix>,
    /// Why a fix that exists is not applied to this file.
    pub fix_withheld: Option<&'static str>,
    fix_title: Option<Box<str>>,
    unsafe_fixes: Vec<(String, Fix)>,
    addition: Option<Box<Addition>>,
    /// The folder in which equal findings are reported as one.
    pub(crate) folds_within: Option<Box<Path>>,
    pub(crate) cause: Option<Box<SharedCause>>,
    /// How many bytes at the end of the message say what the fault leads to.
    consequence_length: usize,
    /// Whether the rest of the file was read as if this typing slip had been mended.
    pub(crate) is_slip: bool,
    pub(crate) waits_for_slip: bool,
}

impl Diagnostic {
    pub(crate) fn new(rule: &'static Rule, location: Location, message: String) -> Self {
        Self {
            rule,
            severity: rule.severity,
            format: None,
            location,
            message,
            hint: None,
            labels: Vec::new(),
            fix: None,
            fix_withheld: None,
            fix_title: None,
            unsafe_fixes: Vec::new(),
            addition: None,
            folds_within: None,
            cause: None,
            consequence_length: 0,
            is_slip: false,
            waits_for_slip: false,
        }
    }

    /// Whether the severity is [`Severity::Error`].
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// Whether it names a typing slip. The other findings of its file are then about the mended text.
    pub fn is_slip(&self) -> bool {
        self.is_slip
    }

    /// Whether it will have a fix once the typing slips of its file are mended.
    pub fn waits_for_slip(&self) -> bool {
        self.waits_for_slip
    }

    /// Says what to write instead.
    pub fn hint(&mut self, hint: impl Into<String>) -> &mut Self {
        self.hint = Some(hint.into());
        self
    }

    /// Points at a second place.
    pub fn label(&mut self, location: Location, message: impl Into<String>) -> &mut Self {
        self.labels.push(Label { location, message: message.into() });
        self
    }

    /// Points at a second place in the same file.
    pub fn label_here(&mut self, span: Span, message: impl Into<String>) -> &mut Self {
        match self.location.source().map(|source| source.at(span)) {
            Some(location) => self.label(location, message),
            None => self,
        }
    }

    /// Departs from the rule's usual severity.
    pub fn severity(&mut self, severity: Severity) -> &mut Self {
        self.severity = severity;
        self
    }

    /// Has the findings with this rule and message in `folder` reported as one, with a count. Each can
    /// still be silenced where it stands.
    pub fn once_in(&mut self, folder: &Path) -> &mut Self {
        self.folds_within = Some(folder.into());
        self
    }

    /// Has the findings of this rule in one file that the text at `cause` leads to reported as one. The
    /// first names the `subject` of each other, and points at it. Each can still be silenced where it stands.
    pub fn once_for(&mut self, cause: Location, subject: impl Into<String>) -> &mut Self {
        self.cause = Some(Box::new(SharedCause { place: cause, subject: subject.into() }));
        self
    }

    /// Offers a fix that cannot change what the file means to its author, if `fix` is one.
    pub fn safe_fix(&mut self, title: impl Into<String>, fix: impl Into<Option<Fix>>) -> &mut Self {
        self.offer(Safety::Safe, title, fix)
    }

    /// Offers a fix that guesses, or may change what a working file does, if `fix` is one. Of
    /// several such fixes the user must choose one, so `--fix` applies none.
    pub fn unsafe_fix(
        &mut self,
        title: impl Into<String>,
        fix: impl Into<Option<Fix>>,
    ) -> &mut Self {
        self.offer(Safety::Unsafe, title, fix)
    }

    /// Offers a fix, if `fix` is one. An archive, or a file that could not be decoded whole, is
    /// never rewritten.
    pub fn offer(
        &mut self,
        safety: Safety,
        title: impl Into<String>,
        fix: impl Into<Option<Fix>>,
    ) -> &mut Self {
        let Some(fix) = fix.into() else { return self };
        let source = self.edits_of(&fix).map_or(self.location.source(), |(source, _)| Some(source));
        if self.location.member().is_some() {
            self.fix_withheld = Some("it is an archive; fix its sources and pack it again");
        } else if source.is_some_and(|source| !source.decoded().faithful) {
            self.fix_withheld =
                Some("its encoding is not certain; save it as UTF-8 in your editor");
        // No file says which code page it is in, so any change to such a file rests on a guess.
        } else if safety == Safety::Unsafe
            || source.is_some_and(|source| source.encoding() == Encoding::Legacy)
        {
            self.unsafe_fixes.push((title.into(), fix));
        } else {
            (self.fix, self.fix_title) = (Some(fix), Some(title.into().into()));
        }
        self
    }

    /// Replaces the fixes on offer by a safe one without a title of its own, or by none.
    pub fn fix(&mut self, fix: impl Into<Option<Fix>>) -> &mut Self {
        (self.fix, self.unsafe_fixes) = (None, Vec::new());
        self.safe_fix(UNTITLED, fix)
    }

    /// Says what an editor could add, if anything.
    pub fn lacks(&mut self, addition: impl Into<Option<Addition>>) -> &mut Self {
        self.addition = addition.into().map(Box::new);
        self
    }

    /// What it [lacks](Self::lacks).
    pub fn addition(&self) -> Option<&Addition> {
        self.addition.as_deref()
    }

    /// The fixes on offer, the safe one first.
    pub fn fixes(&self) -> impl Iterator<Item = Offer<'_>> {
        let title = self.fix_title.as_deref().unwrap_or(UNTITLED);
        let safe = self.fix.iter().map(move |fix| Offer { title, safety: Safety::Safe, fix });
        let others = self.unsafe_fixes.iter();
        safe.chain(others.map(|(title, fix)| Offer { title, safety: Safety::Unsafe, fix }))
    }

    /// The fix that is applied without a choice: the safe one or, if `most` allows, the only one.
    pub fn chosen_fix(&self, most: Safety) -> Option<Offer<'_>> {
        let is_clear = self.fix.is_some() || most == Safety::Unsafe && self.unsafe_fixes.len() == 1;
        if is_clear { self.fixes().next() } else { None }
    }

    /// The file that `fix`, one of this finding's, changes.
    pub fn path_changed_by<'d>(&'d self, fix: &'d Fix) -> &'d Path {
        match fix {
            Fix::Write { path, .. } | Fix::EditsIn { path, .. } => path,
            _ => self.location.path(),
        }
    }

    /// The edits of `fix`, one of this finding's, and the text that they were made for.
    pub fn edits_of<'d>(&'d self, fix: &'d Fix) -> Option<(&'d Source, &'d [Edit])> {
        match fix {
            Fix::Edits(edits) => Some((self.location.source()?, edits)),
            Fix::EditsIn { path, edits } => {
                let mut sources = self.labels.iter().filter_map(|label| label.location.source());
                Some((sources.find(|source| source.path() == path)?, edits))
            }
            _ => None,
        }
    }

    /// The message, less what the fault leads to. That may hold a count, which changes with the file.
    #[doc(hidden)]
    pub fn fault(&self) -> &str {
        let end = self.message.len().saturating_sub(self.consequence_length);
        self.message.get(..end).unwrap_or(&self.message)
    }

    /// Ends the message with what the fault leads to.
    pub(crate) fn add_consequence(&mut self, consequence: &str) {
        let ending = format!("; {consequence}");
        self.consequence_length = ending.len();
        self.message += &ending;
    }

    /// Whether the file may be misread until this is mended.
    pub fn is_about_syntax(&self) -> bool {
        self.rule.is_syntax || self.is_slip
    }

    /// Offers the whole file in each of several readings, which rest on its bytes and not on its text.
    pub(crate) fn offer_readings(&mut self, readings: impl Iterator<Item = (String, Fix)>) {
        self.unsafe_fixes.extend(readings);
    }

    /// Has its one unsafe fix also cure `repeat`, an equal finding further down the same file.
    pub(crate) fn absorb_fix(&mut self, repeat: &Self) {
        if self.location.path() == repeat.location.path()
            && let [(_, Fix::Edits(own))] = &mut self.unsafe_fixes[..]
            && let [(_, Fix::Edits(more))] = &repeat.unsafe_fixes[..]
        {
            own.extend(more.iter().cloned());
        }
    }

    /// Takes back every fix. `reason`, if there is one, follows "no automatic fix, because".
    pub(crate) fn withhold_fixes(&mut self, reason: Option<&'static str>) {
        if self.fixes().next().is_some() {
            self.fix(None).fix_withheld = reason;
        }
    }

    /// Orders findings by place, and tells equal ones apart from different ones.
    pub(crate) fn sort_key(&self) -> impl Ord + '_ {
        (self.location.key(), self.severity, self.rule.code, &self.message)
    }
}
