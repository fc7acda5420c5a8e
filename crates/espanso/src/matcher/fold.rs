//! Letter case, as the matcher sees it.

/// A key as `propagate_case` compares it. So `ς` is `σ`, but `İ` and `ı` are not `i`.
pub(crate) fn fold(key: char) -> char {
    if key.is_ascii() || key == 'ı' {
        return key.to_ascii_lowercase();
    }
    let upper = only(key.to_uppercase()).unwrap_or(key);
    only(upper.to_lowercase()).unwrap_or(key)
}

fn only(mut characters: impl ExactSizeIterator<Item = char>) -> Option<char> {
    if characters.len() == 1 { characters.next() } else { None }
}
