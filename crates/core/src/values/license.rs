//! SPDX licence expressions.

use spdx::identifiers::{EXCEPTIONS, LICENSES};
use spdx::{Expression, ParseMode};

use super::Invalid;
use crate::words::{nearest, quote};

/// Judges an expression strictly, so deprecated identifiers such as `GPL-2.0` fail. A wrong
/// letter case is a certain correction.
///
/// ```
/// use manifest_core::values::license;
///
/// assert!(license::check("MIT OR Apache-2.0").is_ok());
/// assert_eq!(license::check("mit").unwrap_err().correction.unwrap(), "MIT");
/// ```
pub fn check(text: &str) -> Result<(), Invalid> {
    check_in(ParseMode::STRICT, text)
}

/// Like [`check`], but accepts deprecated identifiers, which are still on the SPDX list.
pub fn check_allowing_deprecated(text: &str) -> Result<(), Invalid> {
    let mut mode = ParseMode::STRICT;
    (mode.allow_deprecated, mode.allow_postfix_plus_on_gpl) = (true, true);
    check_in(mode, text)
}

/// The identifiers on the SPDX list that are not deprecated.
pub fn identifiers() -> impl Iterator<Item = &'static str> {
    LICENSES
        .iter()
        .map(|known| known.name)
        .filter(|name| Expression::parse_mode(name, ParseMode::STRICT).is_ok())
}

fn check_in(mode: ParseMode, text: &str) -> Result<(), Invalid> {
    let Err(error) = Expression::parse_mode(text, mode) else { return Ok(()) };
    let is_valid = |rewrite: &String| Expression::parse_mode(rewrite, mode).is_ok();
    if let Some(rewrite) = Some(with_listed_case(text)).filter(is_valid) {
        return Err(Invalid::certain("identifiers are case-sensitive", &rewrite));
    }
    let reason = match text.get(error.span.clone()).filter(|term| !term.trim().is_empty()) {
        Some(term) => format!("{} {}", error.reason, quote(term)),
        None => error.reason.to_string(),
    };
    let guesses = [
        is_open_font_license(text).then(|| "OFL-1.1".to_owned()),
        Expression::canonicalize(text).ok().flatten(),
        nearest(&text.replace(' ', "-"), LICENSES.iter().map(|known| known.name))
            .map(str::to_owned),
    ];
    Err(match guesses.into_iter().flatten().find(is_valid) {
        Some(guess) => Invalid::likely(reason, &guess),
        None => {
            Invalid::new(reason, "use an SPDX identifier, or `LicenseRef-` and a name of your own")
        }
    })
}

fn is_open_font_license(text: &str) -> bool {
    let text = text.to_lowercase();
    text.contains("open font") || text.split([' ', '-', '_']).any(|word| word.starts_with("ofl"))
}

fn with_listed_case(text: &str) -> String {
    let is_separator = |c: char| c.is_whitespace() || "()+".contains(c);
    let mut result = String::new();
    for piece in text.split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        let licenses = LICENSES.iter().map(|known| known.name);
        let mut listed = licenses.chain(EXCEPTIONS.iter().map(|known| known.name));
        result.push_str(listed.find(|name| name.eq_ignore_ascii_case(word)).unwrap_or(word));
        result.push_str(&piece[word.len()..]);
    }
    result
}
