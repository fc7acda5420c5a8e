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
    /// Why it may not be edited.
    lock: Option<String>,
}

/// The text of a file, in JSON. The page writes only UTF-8, so it may edit no other file.
#[cfg_attr(target_family = "wasm", wasm_bindgen::prelude::wasm_bindgen)]
pub fn decode(content: Vec<u8>) -> Result<String, String> {
    let hidden = |lock| crate::to_json(&Decoded { text: "", has_mark: false, lock: Some(lock) });
    if content.len() > MOST_SHOWN {
        let limit = words::size(MOST_SHOWN as u64);
        return hidden(format!("This file is larger than {limit}, which is too large to show."));
    }
    let source = Source::decode("", content);
    let (text, encoding) = (source.text(), source.encoding());
    if !encoding.is_utf8() && text.contains('\0') {
        return hidden("This file holds no text.".to_owned());
    }
    let lock = "This file is not saved as UTF-8. You can edit it here once it is converted.";
    let lock = (!encoding.is_utf8()).then(|| lock.to_owned());
    crate::to_json(&Decoded { text, has_mark: encoding == Encoding::Utf8WithBom, lock })
}
