//! The requests that change nothing: completion, hover, definition and the outline.

use gen_lsp_types::{self as lsp, CompletionItemKind, TextDocumentPositionParams};
use manifest_check::editor::{CompletionKind, OpenFile};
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

fn at<T>(
    place: &TextDocumentPositionParams,
    workspace: &Workspace,
    work: impl FnOnce(&OpenFile<'_>, usize) -> Option<T>,
) -> Option<T> {
    let path = workspace.documents.path(&place.text_document.uri)?;
    let offset = workspace.documents.offset(&path, place.position)?;
    workspace.with_file(&path, |file, _| work(file, offset))
}

fn markdown(value: String) -> lsp::MarkupContent {
    lsp::MarkupContent { kind: lsp::MarkupKind::Markdown, value }
}

pub(crate) fn complete(
    place: TextDocumentPositionParams,
    workspace: &Workspace,
) -> Vec<lsp::CompletionItem> {
    let items = at(&place, workspace, |file, offset| {
        let offers = file.complete(offset).into_iter().enumerate();
        let items = offers.map(|(index, offer)| lsp::CompletionItem {
            kind: Some(match offer.kind {
                CompletionKind::Key => CompletionItemKind::Property,
                CompletionKind::Variable => CompletionItemKind::Variable,
                _ => CompletionItemKind::EnumMember,
            }),
            // The order is that in which authors write them.
            sort_text: Some(format!("{index:05}")),
            text_edit: Some(lsp::CompletionItemTextEdit::TextEdit(lsp::TextEdit {
                range: workspace.documents.range(file.source(), offer.span),
                new_text: offer.text,
            })),
            documentation: offer.about.map(|it| lsp::Documentation::MarkupContent(markdown(it))),
            label: offer.label,
            ..lsp::CompletionItem::default()
        });
        workspace.documents.shows(file.source()).then(|| items.collect())
    });
    items.unwrap_or_default()
}

pub(crate) fn hover(
    place: TextDocumentPositionParams,
    workspace: &Workspace,
) -> Option<lsp::Hover> {
    at(&place, workspace, |file, offset| {
        let help = file.help(offset)?;
        let range = Some(workspace.documents.range(file.source(), help.span));
        Some(lsp::Hover { contents: lsp::Contents::MarkupContent(markdown(help.text)), range })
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
