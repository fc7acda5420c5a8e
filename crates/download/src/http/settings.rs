use std::str::FromStr;
use std::time::Duration;

use manifest_core::values::{Invalid, link};
use url::Url;

use super::Proxies;

/// How a [`Client`](super::Client) reaches servers.
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    /// The proxies to go through.
    pub proxies: Proxies,
    /// Where to get downloads instead. The first that fits is used.
    pub mirrors: Vec<Mirror>,
    /// Whether a package's URL may reach a private address.
    pub allow_private_hosts: bool,
    /// How long to wait for the next byte.
    pub stall: Duration,
    /// The wait before the second try; that before the third is twice as long.
    pub retry_delay: Duration,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            proxies: Proxies::default(),
            mirrors: Vec::new(),
            allow_private_hosts: false,
            stall: Duration::from_secs(30),
            retry_delay: Duration::from_millis(500),
        }
    }
}

/// Replaces the start of a download's URL. It is parsed from `FROM=TO`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mirror {
    from: String,
    to: String,
    origin: url::Origin,
}

impl Mirror {
    /// The URL at the mirror. What follows FROM is a stranger's text, and may not change the host.
    pub(super) fn apply(&self, url: &Url) -> Option<Url> {
        let rest = url.as_str().strip_prefix(&self.from)?;
        let mirrored = Url::parse(&format!("{}{rest}", self.to)).ok()?;
        (mirrored.origin() == self.origin).then_some(mirrored)
    }
}

impl FromStr for Mirror {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        let invalid = |reason: &str| {
            Invalid::new(reason, "write FROM=TO, such as `https://example.com/=http://cache.lan/`")
        };
        // FROM may have a query, with `=` in it.
        let at = text.find("=http").or_else(|| text.find('='));
        let at = at.ok_or_else(|| invalid("it has no `=`"))?;
        let (from, to) = (&text[..at], &text[at + 1..]);
        if !from.starts_with("http://") && !from.starts_with("https://") {
            return Err(invalid("FROM does not start with `http://` or `https://`"));
        }
        let url = link::parse_web(to).map_err(|_| invalid("TO is not an HTTP or HTTPS URL"))?;
        // Without this, `https://a/=http://b` would join the path to the host.
        let needs_slash = from.ends_with('/') && !to.ends_with('/') && url.query().is_none();
        let to = format!("{to}{}", if needs_slash { "/" } else { "" });
        Ok(Self { from: from.to_owned(), to, origin: url.origin() })
    }
}
