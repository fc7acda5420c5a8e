//! What lets a server say that a file has not changed, without sending it again.

use std::fmt;

use url::Url;

use crate::digest_of;

/// A strong entity tag. A date would not do: it misses a file that is replaced within a second, or
/// by an older one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Validator {
    /// Stands for the address that gave the tag, as a tag means nothing at another.
    resource: String,
    tag: String,
}

impl Validator {
    pub(super) fn new(url: &Url, tag: &str) -> Option<Self> {
        Self::parse(&format!("{} {tag}", resource(url)))
    }

    /// Reads what [`fmt::Display`] wrote, unless that was cut short.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (resource, tag) = text.split_once(' ')?;
        let inner = tag.strip_prefix('"')?.strip_suffix('"')?;
        let is_plain = inner.bytes().all(|byte| byte.is_ascii_graphic());
        is_plain.then(|| Self { resource: resource.to_owned(), tag: tag.to_owned() })
    }

    pub(super) fn tag_for(&self, url: &Url) -> Option<&str> {
        (self.resource == resource(url)).then_some(&self.tag)
    }
}

/// The query is left out, as release hosts sign it anew for each request.
fn resource(url: &Url) -> String {
    digest_of(url.origin().ascii_serialization() + url.path()).to_string()
}

impl fmt::Display for Validator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.resource, self.tag)
    }
}
