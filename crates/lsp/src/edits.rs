//! Changes to files, as the editor takes them.

use gen_lsp_types::{self as lsp, DocumentChange, Range};
use manifest_check::editor::Change;

use crate::client::Client;
use crate::documents::Documents;

/// All of `changes` as one edit, unless the editor could not make one of them without harm.
pub(crate) fn of(
    changes: Vec<Change>,
    documents: &Documents,
    client: Client,
) -> Option<lsp::WorkspaceEdit> {
    let (mut by_file, mut steps) = (Vec::new(), Vec::new());
    for Change { path, before, edits, .. } in changes {
        if !before.as_ref().map_or(client.creates_files, |source| documents.shows(source)) {
            return None;
        }
        let uri = documents.uri(&path)?;
        let edits = edits.into_iter().map(|edit| lsp::TextEdit {
            range: before
                .as_ref()
                .map_or_else(Range::default, |source| documents.range(source, edit.span)),
            new_text: edit.text,
        });
        if !client.takes_versioned_edits {
            by_file.push((uri, edits.collect()));
            continue;
        }
        let mut edits = Vec::from_iter(edits);
        if before.is_none() {
            let creation = lsp::CreateFile { uri: uri.clone(), options: None, annotation_id: None };
            steps.push(DocumentChange::CreateFile(creation));
            edits.retain(|edit| !edit.new_text.is_empty());
        }
        if !edits.is_empty() {
            let text_document = lsp::OptionalVersionedTextDocumentIdentifier {
                version: documents.version(&path),
                text_document_identifier: lsp::TextDocumentIdentifier { uri },
            };
            let edits = edits.into_iter().map(lsp::Edit::TextEdit).collect();
            steps.push(DocumentChange::TextDocumentEdit(lsp::TextDocumentEdit {
                text_document,
                edits,
            }));
        }
    }
    Some(match client.takes_versioned_edits {
        true => lsp::WorkspaceEdit { document_changes: Some(steps), ..Default::default() },
        false => lsp::WorkspaceEdit {
            changes: Some(by_file.into_iter().collect()),
            ..Default::default()
        },
    })
}
