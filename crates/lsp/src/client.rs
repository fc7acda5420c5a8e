//! What the editor and the server agree on at the start.

use serde_json::{Value, json};

use crate::markup::Markup;
use crate::text::Unit;

/// What the editor can do.
#[derive(Clone, Copy, Default)]
pub(crate) struct Client {
    pub(crate) unit: Unit,
    /// Whether an edit may name the version of the text that it is for.
    pub(crate) takes_versioned_edits: bool,
    pub(crate) creates_files: bool,
    pub(crate) takes_nested_symbols: bool,
    /// Whether a completion may have blanks to go through with Tab.
    pub(crate) takes_snippets: bool,
    prepares_renames: bool,
    pub(crate) hover_markup: Markup,
    pub(crate) completion_markup: Markup,
}

impl Client {
    /// Reads the parameters of `initialize`. Editors differ in the rest of them, so that is left
    /// unread, and cannot be a reason to refuse.
    pub(crate) fn new(params: &Value) -> Self {
        let get = |pointer: &str| params["capabilities"].pointer(pointer).unwrap_or(&Value::Null);
        let lists =
            |pointer, item| get(pointer).as_array().is_some_and(|all| all.contains(&json!(item)));
        let markup =
            |pointer| if lists(pointer, "markdown") { Markup::Markdown } else { Markup::Plain };
        let takes_versioned_edits = get("/workspace/workspaceEdit/documentChanges") == true;
        Self {
            unit: if lists("/general/positionEncodings", "utf-8") {
                Unit::Utf8
            } else {
                Unit::Utf16
            },
            takes_versioned_edits,
            creates_files: takes_versioned_edits
                && lists("/workspace/workspaceEdit/resourceOperations", "create"),
            takes_nested_symbols: get(
                "/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport",
            ) == true,
            takes_snippets: get("/textDocument/completion/completionItem/snippetSupport") == true,
            prepares_renames: get("/textDocument/rename/prepareSupport") == true,
            hover_markup: markup("/textDocument/hover/contentFormat"),
            completion_markup: markup(
                "/textDocument/completion/completionItem/documentationFormat",
            ),
        }
    }

    /// The answer to `initialize`.
    pub(crate) fn greeting(self) -> Value {
        const INCREMENTAL: u8 = 2;
        json!({
            "serverInfo": {"name": "manifest", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": if self.unit == Unit::Utf8 { "utf-8" } else { "utf-16" },
                "textDocumentSync": {"openClose": true, "change": INCREMENTAL, "save": true},
                "codeActionProvider": {"codeActionKinds": ["quickfix", "source.fixAll"]},
                "completionProvider": {"triggerCharacters": ["{", ".", "(", "\"", "/"]},
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "renameProvider": if self.prepares_renames { json!({"prepareProvider": true}) } else { json!(true) },
                "documentSymbolProvider": true,
            },
        })
    }
}
