//! A file's bytes, as the editor shows them.

use manifest_core::{Encoding, Source, words};
use serde::Serialize;

/// A larger file is still checked.
const MOST_SHOWN: usize = 16 << 20;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Decoded<'t> {
    text: &'t str,
    has_mark: bool,
    /// Whether it is no picture, archive or the like.
    is_text: bool,
    /// Why it may not be edited.
    lock: Option<String>,
}

/// The text of a file, in JSON. The page writes only UTF-8, so it may edit no other file.
#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
pub fn decode(content: Vec<u8>) -> Result<String, String> {
    let is_text = is_text(&content);
    let hidden =
        |lock| crate::to_json(&Decoded { text: "", has_mark: false, is_text, lock: Some(lock) });
    if !is_text {
        return hidden("This file holds no plain text.".to_owned());
    }
    if content.len() > MOST_SHOWN {
        let limit = words::size(MOST_SHOWN as u64);
        return hidden(format!("This file is larger than {limit}, which is too large to show."));
    }
    let source = Source::decode("", content);
    let (text, encoding) = (source.text(), source.encoding());
    let lock = "This file is not saved as UTF-8, so some letters may look wrong. To edit or copy it, \
                convert it with a fix, or save it as UTF-8 in your own editor.";
    let lock = (!encoding.is_utf8()).then(|| lock.to_owned());
    crate::to_json(&Decoded { text, has_mark: encoding == Encoding::Utf8WithBom, is_text, lock })
}

/// Pictures, archives and Word files have a zero byte near their start. So has UTF-16, until it is
/// decoded, and text that a crash has padded with zeros; but that has no other control characters.
pub(crate) fn is_text(content: &[u8]) -> bool {
    const SAMPLE_BYTES: usize = 1024;
    let start = Source::decode("", content[..content.len().min(SAMPLE_BYTES)].to_vec());
    let is_binary = |c: char| c.is_control() && c != '\0' && !c.is_whitespace();
    !(start.text().contains('\0') && start.text().contains(is_binary))
}
