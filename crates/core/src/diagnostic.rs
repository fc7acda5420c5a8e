use std::path::{Path, PathBuf};

use crate::{Fix, Position, Rule, Severity, Source, Span};

/// Where a finding is: a file or folder, a member of an archive, or a span of text in either.
#[derive(Clone, Debug)]
pub struct Location(Place);

#[derive(Clone, Debug)]
enum Place {
    Path(PathBuf, Option<String>),
    Text(Source, Option<Span>),
}

impl Location {
    /// A file or folder as a whole. It need not exist.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self(Place::Path(path.into(), None))
    }

    /// A member of an archive as a whole.
    pub fn in_archive(archive: impl Into<PathBuf>, member: &str) -> Self {
        Self(Place::Path(archive.into(), Some(member.to_owned())))
    }

    pub(crate) fn text(source: &Source, span: Option<Span>) -> Self {
        // A parser may point past the end, or into the middle of a character.
        let text = source.text();
        let span = span.map(|span| {
            Span::new(text.floor_char_boundary(span.start()), text.ceil_char_boundary(span.end()))
        });
        Self(Place::Text(source.clone(), span))
    }

    /// The file, folder or archive.
    pub fn path(&self) -> &Path {
        match &self.0 {
            Place::Path(path, _) => path,
            Place::Text(source, _) => source.path(),
        }
    }

    /// The member's name, inside an archive.
    pub fn member(&self) -> Option<&str> {
        match &self.0 {
            Place::Path(_, member) => member.as_deref(),
            Place::Text(source, _) => source.member(),
        }
    }

    /// The file's text, if it was read.
    pub fn source(&self) -> Option<&Source> {
        match &self.0 {
            Place::Path(..) => None,
            Place::Text(source, _) => Some(source),
        }
    }

    /// The span, which lies on character boundaries inside the text.
    pub fn span(&self) -> Option<Span> {
        match self.0 {
            Place::Path(..) => None,
            Place::Text(_, span) => span,
        }
    }

    /// The position of the span's first character, and the one after its last.
    pub fn positions(&self) -> Option<(Position, Position)> {
        let (source, span) = (self.source()?, self.span()?);
        Some((source.position(span.start()), source.position(span.end())))
    }
}

/// A second place that a finding involves.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Label {
    /// Where.
    pub location: Location,
    /// What it has to do with the finding.
    pub message: String,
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
    /// A safe automatic cure.
    pub fix: Option<Fix>,
    /// Why a cure that exists is not applied to this file.
    pub fix_withheld: Option<&'static str>,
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
        }
    }

    /// Whether the severity is [`Severity::Error`].
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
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

    /// Offers a safe cure, if there is one. An archive, or a file whose decoding was a guess, is
    /// never rewritten.
    pub fn fix(&mut self, fix: impl Into<Option<Fix>>) -> &mut Self {
        self.fix = fix.into();
        if self.location.member().is_some() {
            self.withhold_fix("it is an archive; fix its sources and pack it again");
        } else if self.location.source().is_some_and(|source| !source.decoded().faithful) {
            self.withhold_fix("its encoding is not certain; save it as UTF-8 in your editor");
        }
        self
    }

    pub(crate) fn withhold_fix(&mut self, reason: &'static str) {
        if self.fix.take().is_some() {
            self.fix_withheld = Some(reason);
        }
    }

    /// Orders findings by place, and tells equal ones apart from different ones.
    pub(crate) fn sort_key(&self) -> impl Ord + '_ {
        let place = &self.location;
        let file = (place.path().as_os_str(), place.member());
        (file, place.span(), self.severity, self.rule.code, &self.message)
    }
}
