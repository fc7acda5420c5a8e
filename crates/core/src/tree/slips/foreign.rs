//! Files in which no guess is worth making, because they are in another language.

use super::lines::lines_from;
use crate::tree::reader::{Shape, Syntax};

/// What is wrong with `text` and what to do, if it is not in the language of `shape` at all.
pub(super) fn complaint(text: &str, shape: &Shape) -> Option<(String, String)> {
    let name = shape.syntax.name();
    // Both of these can hold the author's keys, between marks of their own.
    let start = text.trim_start().get(..14).unwrap_or_default().to_ascii_lowercase();
    let (what, hint) = if start.starts_with(r"{\rtf") {
        let hint = "save it as plain text; in TextEdit, choose Format > Make Plain Text";
        ("this is saved as rich text (RTF)".to_owned(), hint.to_owned())
    } else if start == "<!doctype html" {
        let hint = "download the raw file, in place of saving the page that shows it";
        ("this is a web page".to_owned(), hint.to_owned())
    } else if has_another_shape(text, shape) {
        let hint = format!("put the right file in its place, or write it in {name}");
        (format!("this does not look like {name} at all"), hint)
    } else {
        return None;
    };
    Some((format!("{what}, so the check stopped here"), hint))
}

/// Whether `text` has no key of the format, and few lines that are shaped like the language's.
fn has_another_shape(text: &str, shape: &Shape) -> bool {
    const LOOKED_AT: usize = 200;
    let separators: &[_] = if shape.syntax == Syntax::Toml { &['=', '＝'] } else { &[':', '：'] };
    let lines = lines_from(text, 0).map(|line| text[line.range()].trim());
    let (mut shaped, mut others) = (0, 0);
    for line in lines.filter(|line| !line.is_empty() && !line.starts_with('#')).take(LOOKED_AT) {
        let key = line
            .split_once(separators)
            .map(|(key, _)| key.trim_matches(|c: char| !c.is_alphanumeric()));
        if key.is_some_and(|key| shape.has_key(key)) {
            return false;
        }
        let is_word = |key: &str| {
            !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c))
        };
        match key.is_some_and(is_word) || line.starts_with(['[', ']', '{', '}', '"', '-']) {
            true => shaped += 1,
            false => others += 1,
        }
    }
    others > shaped
}
