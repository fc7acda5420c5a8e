//! Completion, with blanks to fill in where the editor has those.

use gen_lsp_types::{self as lsp, CompletionItemKind, InsertTextFormat, InsertTextMode};
use manifest_check::editor::{Completion, CompletionKind};
use manifest_core::Source;

use crate::client::Client;
use crate::queries;
use crate::workspace::Workspace;

pub(crate) fn list(
    place: lsp::TextDocumentPositionParams,
    workspace: &Workspace,
    client: Client,
) -> Vec<lsp::CompletionItem> {
    let Some((path, offset)) = queries::locate(&place, workspace) else { return Vec::new() };
    let documents = &workspace.documents;
    let items = workspace.with_begun_file(&path, offset, |file| {
        let item = |(index, offer): (usize, Completion)| {
            let is_snippet = client.takes_snippets && offer.kind == CompletionKind::Template;
            let about = offer.about.as_deref().map(|it| client.completion_markup.content(it, None));
            lsp::CompletionItem {
                kind: Some(match offer.kind {
                    CompletionKind::Key => CompletionItemKind::Property,
                    CompletionKind::Variable => CompletionItemKind::Variable,
                    CompletionKind::Template => CompletionItemKind::Snippet,
                    _ => CompletionItemKind::EnumMember,
                }),
                // The order is that in which authors write them.
                sort_text: Some(format!("{index:05}")),
                text_edit: Some(lsp::CompletionItemTextEdit::TextEdit(lsp::TextEdit {
                    range: documents.range(file.source(), offer.span),
                    new_text: if is_snippet { snippet(&offer, file.source()) } else { offer.text },
                })),
                insert_text_format: is_snippet.then_some(InsertTextFormat::Snippet),
                insert_text_mode: (!is_snippet).then_some(InsertTextMode::AsIs),
                documentation: about.map(lsp::Documentation::MarkupContent),
                label: offer.label,
                ..lsp::CompletionItem::default()
            }
        };
        let offers = file.complete(offset).into_iter().enumerate();
        documents.shows(file.source()).then(|| offers.map(item).collect())
    });
    items.unwrap_or_default()
}

/// The text of `offer` in the protocol's syntax, such as `trigger: "${1::name}"`.
fn snippet(offer: &Completion, source: &Source) -> String {
    let escaped = |text: &str| text.replace('\\', r"\\").replace('$', r"\$");
    let (mut written, mut done) = (String::new(), 0);
    for (blank, number) in offer.blanks.iter().zip(1..) {
        let hint = escaped(&offer.text[blank.range()]).replace('}', r"\}");
        written += &format!("{}${{{number}:{hint}}}", escaped(&offer.text[done..blank.start()]));
        done = blank.end();
    }
    written += &escaped(&offer.text[done..]);
    // An editor gives each line of a snippet the indentation of the first, and its own line ends.
    let line = source.slice(source.line_at(offer.span.start()));
    let indent = &line[..line.len() - line.trim_start().len()];
    written.replace(&format!("{}{indent}", source.line_end()), "\n")
}
