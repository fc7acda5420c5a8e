//! References to a name, and its renaming.

use gen_lsp_types::{self as lsp, ErrorCodes, TextDocumentPositionParams};
use serde::Deserialize;

use crate::client::Client;
use crate::edits;
use crate::queries::at;
use crate::wire::RpcError;
use crate::workspace::Workspace;

const REQUEST_FAILED: ErrorCodes = ErrorCodes::Custom(-32803);

#[derive(Deserialize)]
pub(crate) struct ReferenceSearch {
    #[serde(flatten)]
    place: TextDocumentPositionParams,
    context: lsp::ReferenceContext,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Renaming {
    #[serde(flatten)]
    place: TextDocumentPositionParams,
    new_name: String,
}

pub(crate) fn references(
    search: ReferenceSearch,
    workspace: &Workspace,
) -> Option<Vec<lsp::Location>> {
    let uses = at(&search.place, workspace, |file, offset| file.uses(offset))?;
    let definitions = if search.context.include_declaration { &uses.definitions[..] } else { &[] };
    let all = definitions.iter().chain(&uses.references);
    Some(all.filter_map(|place| workspace.documents.location(place)).collect())
}

/// The name that would be renamed, so that the user is not asked for a new one in vain.
pub(crate) fn prepare(
    place: TextDocumentPositionParams,
    workspace: &Workspace,
) -> Result<Option<lsp::Range>, RpcError> {
    let answer = at(&place, workspace, |file, offset| {
        let uses = file.uses(offset)?;
        Some(match uses.obstacle {
            Some(why) => Err(refusal(format!("this cannot be renamed, because {why}"))),
            None => Ok(workspace.documents.range(file.source(), uses.span)),
        })
    });
    answer.transpose()
}

pub(crate) fn rename(
    Renaming { place, new_name }: Renaming,
    workspace: &Workspace,
    client: Client,
) -> Result<Option<lsp::WorkspaceEdit>, RpcError> {
    let answer = at(&place, workspace, |file, offset| {
        Some(file.rename(offset, &new_name).map_err(refusal).and_then(|changes| {
            edits::of(changes, &workspace.documents, client).ok_or_else(|| {
                refusal("nothing was renamed, because a file that has the name is not UTF-8")
            })
        }))
    });
    answer.transpose()
}

fn refusal(why: impl ToString) -> RpcError {
    RpcError::new(REQUEST_FAILED, why)
}
