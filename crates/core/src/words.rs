//! Pieces of messages: quoted values, lists, counts and "did you mean".

use std::fmt::Write;

/// The most characters of a value that a message quotes.
const QUOTED_LENGTH: usize = 160;

/// A value as messages show it: in backticks, on one line, and cut short if it is very long.
///
/// ```
/// assert_eq!(manifest_core::words::quote("a\nb"), r"`a\nb`");
/// ```
pub fn quote(value: impl AsRef<str>) -> String {
    let value = value.as_ref();
    if value.is_empty() {
        return "`\"\"`".to_owned();
    }
    let end = value.char_indices().nth(QUOTED_LENGTH).map_or(value.len(), |(end, _)| end);
    let ellipsis = if end < value.len() { "…" } else { "" };
    let shown = printable(&value[..end]);
    if shown == "`" { "a backtick".to_owned() } else { format!("`{shown}{ellipsis}`") }
}

/// Quotes a path, with `/` between its parts on any system.
pub fn quote_path(path: &std::path::Path) -> String {
    quote(crate::paths::with_slashes(path))
}

/// Escapes whatever could steer a terminal, reorder a line, or form a CI runner's command.
pub fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let is_invisible = matches!(
            character,
            '\u{200B}' | '\u{2060}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FEFF}'
        );
        if character.is_control() || is_invisible {
            let _ = write!(shown, "{}", character.escape_default());
            continue;
        }
        // GitHub's runner obeys `##[command]` anywhere in a line.
        if character == '[' && shown.ends_with("##") {
            shown.push('\\');
        }
        shown.push(character);
    }
    shown
}

/// Quotes each value and joins them: `` `a`, `b` or `c` ``. A long list ends with a count.
pub fn list<T: AsRef<str>>(values: impl IntoIterator<Item = T>, conjunction: &str) -> String {
    const SHOWN: usize = 16;
    let mut values = values.into_iter();
    let mut quoted: Vec<_> = values.by_ref().take(SHOWN).map(quote).collect();
    if let more @ 1.. = values.count() {
        quoted.push(format!("{more} more"));
    }
    match quoted.pop() {
        Some(last) if !quoted.is_empty() => format!("{} {conjunction} {last}", quoted.join(", ")),
        last => last.unwrap_or_default(),
    }
}

/// A number and its noun: `1 error`, `2 errors`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// A size in the largest binary unit that divides it: `64 MiB`.
pub fn size(bytes: u64) -> String {
    let units = [(1 << 30, "GiB"), (1 << 20, "MiB"), (1 << 10, "KiB")];
    match units.into_iter().find(|&(unit, _)| bytes >= unit && bytes.is_multiple_of(unit)) {
        Some((unit, name)) => format!("{} {name}", bytes / unit),
        None => format!("{bytes} bytes"),
    }
}

/// The candidate that `word` is most likely a slip for: within two edits, or one for candidates
/// of up to four letters. Letter case, and `_` for `-`, cost nothing.
///
/// ```
/// use manifest_core::words::nearest;
/// assert_eq!(nearest("licence", ["name", "license"]), Some("license"));
/// assert_eq!(nearest("author", ["name", "license"]), None);
/// ```
pub fn nearest<'c>(word: &str, candidates: impl IntoIterator<Item = &'c str>) -> Option<&'c str> {
    /// Comparing is quadratic, and nobody misspells anything this long by hand.
    const LONGEST: usize = 256;
    if word.len() > LONGEST {
        return None;
    }
    let word = fold(word);
    let distances = candidates.into_iter().filter_map(|candidate| {
        let allowed = if candidate.len() <= 4 { 1 } else { 2 };
        if candidate.len().abs_diff(word.len()) > allowed * 4 {
            return None;
        }
        let distance = strsim::osa_distance(&word, &fold(candidate));
        (distance <= allowed).then_some((distance, candidate))
    });
    distances.min_by_key(|(distance, _)| *distance).map(|(_, candidate)| candidate)
}

/// Whether `word` is so close to `meant` that it cannot well be a word of its own. `lable` is a slip
/// for `label`, but `level` is not.
pub fn is_misspelling(word: &str, meant: &str) -> bool {
    /// In a word of this many letters, two may be wrong.
    const LONG: usize = 7;
    strsim::osa_distance(&fold(word), &fold(meant)) <= if meant.len() >= LONG { 2 } else { 1 }
}

fn fold(word: &str) -> String {
    word.to_lowercase().replace('_', "-")
}
