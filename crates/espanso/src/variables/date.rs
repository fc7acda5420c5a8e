//! The specifiers of a `date` variable's format.

const NUMERIC: &str = "CdefGgHIjklMmqSsUuVWwYy";
const OTHER: &str = "aAbBcDFhnpPrRtTvxXzZ+%";
const LONG: [&str; 10] = [":z", "::z", ":::z", ".f", ".3f", ".6f", ".9f", "3f", "6f", "9f"];

/// The offset and text of the first `%` that starts no specifier.
pub(super) fn first_invalid_specifier(format: &str) -> Option<(usize, &str)> {
    let mut done = 0;
    while let Some(start) = format[done..].find('%').map(|at| done + at) {
        let rest = &format[start + 1..];
        let padding = usize::from(rest.starts_with(['-', '_', '0']));
        let letter = rest[padding..].chars().next();
        let length = padding + letter.map_or(0, char::len_utf8);
        let is_short =
            letter.is_some_and(|c| NUMERIC.contains(c) || (padding == 0 && OTHER.contains(c)));
        match LONG.iter().find(|long| rest.starts_with(**long)) {
            Some(long) => done = start + 1 + long.len(),
            None if is_short => done = start + 1 + length,
            None => return Some((start, &format[start..start + 1 + length])),
        }
    }
    None
}
