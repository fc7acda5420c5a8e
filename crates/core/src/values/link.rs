//! URLs, as the WHATWG standard reads them.

use url::{ParseError, Url};

use super::Invalid;
use crate::words::quote;

const ADVICE: &str = "write the whole address, starting with `https://`";

/// Parses an absolute URL of any scheme.
pub fn parse(text: &str) -> Result<Url, Invalid> {
    Url::parse(text).map_err(|error| {
        if error != ParseError::RelativeUrlWithoutBase {
            return Invalid::new(error.to_string(), ADVICE);
        }
        let address = match text.strip_prefix("git@") {
            Some(rest) => rest.replacen(':', "/", 1),
            None => text.to_owned(),
        };
        let host = address.split('/').next().unwrap_or_default();
        let rewrite = format!("https://{address}");
        if host.contains('.') && !host.starts_with('.') && Url::parse(&rewrite).is_ok() {
            return Invalid::likely("it has no scheme", &rewrite);
        }
        Invalid::new(if text.is_empty() { "it is empty" } else { "it has no scheme" }, ADVICE)
    })
}

/// Parses an `http` or `https` URL.
///
/// ```
/// let fault = manifest_core::values::link::parse_web("example.com/a").unwrap_err();
/// assert_eq!(fault.hint, "write `https://example.com/a`");
/// ```
pub fn parse_web(text: &str) -> Result<Url, Invalid> {
    let url = parse(text)?;
    match url.scheme() {
        "http" | "https" => Ok(url),
        other => Err(Invalid::new(format!("its scheme is {}", quote(other)), ADVICE)),
    }
}

/// What follows the last `/` of the path: no query or fragment, and not percent-decoded.
pub fn last_segment(url: &Url) -> &str {
    url.path().rsplit('/').next().unwrap_or_default()
}

/// Whether `segment` of a path names a branch or release whose content changes over time.
pub fn is_moving(segment: &str) -> bool {
    matches!(segment, "latest" | "main" | "master" | "HEAD")
}
