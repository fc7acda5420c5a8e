//! Findings as the editor takes them, and which of them it has.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use gen_lsp_types::{self as lsp, DiagnosticSeverity, Uri};
use manifest_core::{Diagnostic, Files, Location, Report, Severity};
use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::documents::Documents;

/// A file can have thousands, which must not be copied at each keystroke.
type Shared = Rc<lsp::Diagnostic>;

pub(crate) type ByFile = BTreeMap<PathBuf, Vec<Shared>>;

/// What one check found.
#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) by_file: ByFile,
    /// Those about a folder or a missing file. An editor has nowhere to show them but an open file.
    pub(crate) homeless: Vec<Shared>,
}

impl Findings {
    pub(crate) fn new(report: &Report, files: &dyn Files, documents: &Documents) -> Self {
        let mut findings = Self::default();
        for found in report.diagnostics() {
            let list = match has_home(&found.location, files) {
                true => findings.by_file.entry(found.location.path().to_owned()).or_default(),
                false => &mut findings.homeless,
            };
            list.push(Rc::new(convert(found, files, documents)));
        }
        findings
    }
}

/// Whether an editor can open `location`.
pub(crate) fn has_home(location: &Location, files: &dyn Files) -> bool {
    location.member().is_none() && (location.source().is_some() || files.has_file(location.path()))
}

pub(crate) fn convert(
    found: &Diagnostic,
    files: &dyn Files,
    documents: &Documents,
) -> lsp::Diagnostic {
    let origin =
        (!has_home(&found.location, files)).then_some((&found.location, "it is about this"));
    let labels = found.labels.iter().map(|label| (&label.location, &*label.message));
    let related = labels.chain(origin).filter_map(|(location, message)| {
        Some(lsp::DiagnosticRelatedInformation {
            location: documents.location(location)?,
            message: message.to_owned(),
        })
    });
    let hint = found.hint.as_ref().map(|hint| format!("\nhint: {hint}")).unwrap_or_default();
    lsp::Diagnostic {
        range: documents.range_of(&found.location),
        severity: Some(match found.severity {
            Severity::Error => DiagnosticSeverity::Error,
            Severity::Warning => DiagnosticSeverity::Warning,
            Severity::Note => DiagnosticSeverity::Information,
        }),
        code: Some(lsp::Code::String(found.rule.code.to_owned())),
        source: Some("manifest".to_owned()),
        message: lsp::Message::String(format!("{}{hint}", found.message)),
        related_information: Some(Vec::from_iter(related)).filter(|all| !all.is_empty()),
        ..lsp::Diagnostic::default()
    }
}

/// Adds `more` to the diagnostics of a file, but for those that another check has given it.
pub(crate) fn join(all: &mut ByFile, path: &Path, more: &[Shared]) {
    let own = all.entry(path.to_owned()).or_default();
    let known = FxHashSet::from_iter(own.iter());
    let new = Vec::from_iter(more.iter().filter(|it| !known.contains(it)).cloned());
    own.extend(new);
}

/// The parameters of `textDocument/publishDiagnostics`.
#[derive(Clone, PartialEq, Serialize)]
pub(crate) struct Publication {
    uri: Uri,
    #[serde(skip_serializing_if = "Option::is_none")]
    version: Option<i32>,
    diagnostics: Vec<Shared>,
}

/// What the editor was last told of each file.
#[derive(Default)]
pub(crate) struct Published(BTreeMap<PathBuf, Publication>);

impl Published {
    pub(crate) fn of(&self, path: &Path) -> &[Shared] {
        self.0.get(path).map_or(&[], |it| &it.diagnostics)
    }

    /// Records `now`, and gives what the editor must be told. A new version of a text is news too.
    pub(crate) fn update(&mut self, now: ByFile, documents: &Documents) -> Vec<Publication> {
        let nothing = |uri: Uri| Publication { uri, version: None, diagnostics: Vec::new() };
        let (mut old, mut news) = (std::mem::take(&mut self.0), Vec::new());
        for (path, diagnostics) in now {
            let Some(uri) = documents.uri(&path) else { continue };
            let new = Publication { uri, version: documents.version(&path), diagnostics };
            let previous = old.remove(&path);
            if previous.as_ref() != Some(&new) {
                // The editor may spell the URI of a file that it has opened otherwise than we did.
                news.extend(previous.filter(|it| it.uri != new.uri).map(|it| nothing(it.uri)));
                news.push(new.clone());
            }
            self.0.insert(path, new);
        }
        news.extend(
            old.into_values().filter(|it| !it.diagnostics.is_empty()).map(|it| nothing(it.uri)),
        );
        news
    }
}
