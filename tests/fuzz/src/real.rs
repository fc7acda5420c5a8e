//! What the real tools' parsers make of a file. Laws are judged by this, and not by our own tree.

use std::path::Path;

use manifest_check::Memory;
use manifest_core::Source;
use serde_json::Value;

/// The value of the file at `path`, unless its parser refuses `text`.
pub(crate) fn value(path: &Path, text: &str) -> Option<Value> {
    match path.extension()?.to_str()? {
        "toml" => toml_edit::de::from_str(text).ok(),
        "json" => serde_json::from_str(text).ok(),
        "yml" | "yaml" => {
            serde_json::to_value(serde_yaml::from_str::<serde_yaml::Value>(text).ok()?).ok()
        }
        _ => None,
    }
}

/// Whether each YAML, TOML and JSON file among `files` parses.
///
/// Nearly every change that the fuzzer makes is a syntax error, and the search for its slip takes a
/// hundred times as long as a check. So a target that is about something else passes those over.
pub(crate) fn all_parse(files: &Memory) -> bool {
    files.iter().all(|(path, content)| {
        let ending = path.extension().and_then(|it| it.to_str());
        !matches!(ending, Some("yml" | "yaml" | "toml" | "json"))
            || value(path, Source::decode(path, content.to_vec()).text()).is_some()
    })
}
