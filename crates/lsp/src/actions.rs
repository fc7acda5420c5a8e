//! Code actions: fixes, additions, `allow` comments, and all safe fixes at once.

use gen_lsp_types::{self as lsp, CodeAction, CodeActionKind, Range};
use manifest_check::editor::{Action, ActionKind, WantedActions};
use manifest_check::{Files, Safety};
use manifest_core::Location;
use serde::Deserialize;

use crate::client::Client;
use crate::diagnostics::{self, Published};
use crate::documents::Documents;
use crate::edits;
use crate::workspace::Workspace;

/// The parameters of the request. The diagnostics that the editor sends back are not needed.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Wanted {
    text_document: lsp::TextDocumentIdentifier,
    range: Range,
    #[serde(default)]
    context: ActionContext,
}

#[derive(Default, Deserialize)]
struct ActionContext {
    only: Option<Vec<String>>,
}

impl Wanted {
    /// Whole lines count, so that the cursor need not be on the fault.
    fn meets(&self, range: Range) -> bool {
        range.start.line <= self.range.end.line && self.range.start.line <= range.end.line
    }

    /// Whether the editor names `kind` or a wider one; `None` if it names none.
    fn names(&self, kind: &str) -> Option<bool> {
        let covers = |wide: &String| {
            wide.is_empty() || kind == wide || kind.starts_with(&format!("{wide}."))
        };
        self.context.only.as_ref().map(|only| only.iter().any(covers))
    }
}

pub(crate) fn list(
    wanted: Wanted,
    workspace: &Workspace,
    published: &Published,
    client: Client,
) -> Vec<CodeAction> {
    let documents = &workspace.documents;
    let Some(path) = documents.path(&wanted.text_document.uri) else {
        return Vec::new();
    };
    // Editors ask at every move of the cursor, and trying fixes costs several checks.
    let is_on_finding = published.of(&path).iter().any(|it| wanted.meets(it.range));
    let wants_fixes = is_on_finding && wanted.names("quickfix").unwrap_or(true);
    let wants_all = wanted.names("source.fixAll").unwrap_or(is_on_finding);
    if !wants_fixes && !wants_all {
        return Vec::new();
    }
    let actions = workspace.with_file(&path, |file, files| {
        let is_wanted = |location: &Location| {
            (location.path() == path || !diagnostics::has_home(location, files))
                && wanted.meets(documents.range_of(location))
        };
        let mut kinds = WantedActions::default();
        kinds.fix_all = wants_all;
        if wants_fixes {
            kinds.findings = Some(&is_wanted);
        }
        let actions = file.offer(kinds);
        Some(actions.into_iter().filter_map(|it| convert(it, files, documents, client)).collect())
    });
    actions.unwrap_or_default()
}

fn convert(
    action: Action,
    files: &dyn Files,
    documents: &Documents,
    client: Client,
) -> Option<CodeAction> {
    Some(CodeAction {
        title: match action.kind {
            ActionKind::Fix(Safety::Unsafe) => format!("{} (a guess)", action.title),
            _ => action.title,
        },
        kind: Some(match action.kind {
            ActionKind::FixAll => CodeActionKind::SourceFixAll,
            _ => CodeActionKind::QuickFix,
        }),
        diagnostics: action
            .finding
            .map(|found| vec![diagnostics::convert(&found, files, documents)]),
        // An editor may apply a preferred fix without showing it.
        is_preferred: Some(action.kind == ActionKind::Fix(Safety::Safe)),
        edit: Some(edits::of(vec![action.change], documents, client)?),
        ..CodeAction::default()
    })
}
