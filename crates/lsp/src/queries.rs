//! The requests that change nothing: hover, definition and the outline.

use std::path::PathBuf;

use gen_lsp_types::{self as lsp, TextDocumentPositionParams};
use manifest_check::editor::OpenFile;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::client::Client;
use crate::workspace::Workspace;

/// The parameters of a request or notification about a whole text.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct AboutText {
    pub(crate) text_document: lsp::TextDocumentIdentifier,
}

/// The open file at `place`, and the offset in it.
pub(crate) fn locate(
    place: &TextDocumentPositionParams,
    workspace: &Workspace,
) -> Option<(PathBuf, usize)> {
    let path = workspace.documents.path(&place.text_document.uri)?;
    let offset = workspace.documents.offset(&path, place.position)?;
    Some((path, offset))
}

/// Runs `work` on the file at `place`, if that is ours.
pub(crate) fn at<T>(
    place: &TextDocumentPositionParams,
    workspace: &Workspace,
    work: impl FnOnce(&OpenFile<'_>, usize) -> Option<T>,
) -> Option<T> {
    let (path, offset) = locate(place, workspace)?;
    workspace.with_file(&path, |file, _| work(file, offset))
}

pub(crate) fn hover(
    place: TextDocumentPositionParams,
    workspace: &Workspace,
    client: Client,
) -> Option<lsp::Hover> {
    at(&place, workspace, |file, offset| {
        let help = file.help(offset)?;
        let range = Some(workspace.documents.range(file.source(), help.span));
        let content = client.hover_markup.content(&help.text, help.sample.as_deref());
        Some(lsp::Hover { contents: lsp::Contents::MarkupContent(content), range })
    })
}

pub(crate) fn definition(
    place: TextDocumentPositionParams,
    workspace: &Workspace,
) -> Option<lsp::Location> {
    at(&place, workspace, |file, offset| workspace.documents.location(&file.definition(offset)?))
}

pub(crate) fn outline(about: AboutText, workspace: &Workspace, client: Client) -> Vec<Value> {
    let (uri, kind) = (about.text_document.uri, lsp::SymbolKind::Key);
    let of_file = |file: &OpenFile<'_>| {
        let symbols = file.outline().into_iter().map(|it| {
            let [range, name] = [it.span, it.name_span].map(|span| workspace.documents.range(file.source(), span));
            match client.takes_nested_symbols {
                true => json!({"name": it.name, "kind": kind, "detail": it.detail.unwrap_or_default(), "range": range, "selectionRange": name}),
                false => json!({"name": it.name, "kind": kind, "location": {"uri": uri, "range": range}}),
            }
        });
        Some(symbols.collect())
    };
    workspace
        .documents
        .path(&uri)
        .and_then(|path| workspace.with_file(&path, |file, _| of_file(file)))
        .unwrap_or_default()
}
