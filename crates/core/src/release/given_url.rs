//! Addresses that the user gives for the downloads of a new release.

use std::str::FromStr;

use url::Url;

use crate::Refusal;
use crate::values::{Invalid, link};
use crate::words::{list, quote};

/// An address, and perhaps the download that it is for. It is written `[TARGET=]URL`.
///
/// ```
/// use manifest_core::release::GivenUrl;
///
/// let given: GivenUrl = "aarch64-apple-darwin=https://example.com/get?os=mac".parse().unwrap();
/// assert_eq!(given.label.as_deref(), Some("aarch64-apple-darwin"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GivenUrl {
    /// A Crosspack target, or the number of a foton source.
    pub label: Option<String>,
    /// The address.
    pub url: Url,
}

impl GivenUrl {
    /// Says that no package can be made from this address, and `why`.
    #[doc(hidden)]
    pub fn cannot_start(&self, why: Refusal) -> Refusal {
        Refusal { reason: format!("cannot start from {}: {}", quote(&self.url), why.reason), ..why }
    }
}

impl From<Url> for GivenUrl {
    fn from(url: Url) -> Self {
        Self { label: None, url }
    }
}

impl FromStr for GivenUrl {
    type Err = Invalid;

    fn from_str(text: &str) -> Result<Self, Invalid> {
        match text.split_once('=') {
            Some((label, url)) if !label.contains([':', '/']) => {
                Ok(Self { label: Some(label.to_owned()), url: link::parse_web(url)? })
            }
            _ => Ok(link::parse_web(text)?.into()),
        }
    }
}

/// One download of the release that is copied.
#[derive(Clone, Copy)]
pub struct OldDownload<'o> {
    /// What a [`GivenUrl`] calls it.
    pub label: &'o str,
    /// Its address.
    pub url: &'o str,
}

/// For each of the `old` downloads, the address that was given for it, if any.
///
/// One without a label goes to the only download, or to the one whose file name differs only in its
/// numbers. Otherwise `guess` may name the download, from the position among `given` and the address.
pub fn assign_urls<'g>(
    given: &'g [GivenUrl],
    old: &[OldDownload<'_>],
    guess: impl Fn(usize, &Url) -> Option<String>,
) -> Result<Vec<Option<&'g Url>>, Refusal> {
    let labels = || list(old.iter().map(|download| download.label), "or");
    let mut assigned: Vec<Option<&Url>> = vec![None; old.len()];
    for (position, GivenUrl { label, url }) in given.iter().enumerate() {
        let label = label.clone().or_else(|| likeliest(url, old)).or_else(|| guess(position, url));
        let Some(index) = old.iter().position(|it| Some(it.label) == label.as_deref()) else {
            let reason = format!("cannot tell which download {} is for", quote(url));
            let hint = format!("write `--url TARGET=URL`, where TARGET is {}", labels());
            return Err(Refusal::new(reason).hint(hint));
        };
        if assigned[index].replace(url).is_some() {
            let reason = format!("two addresses are given for {}", quote(old[index].label));
            return Err(Refusal::new(reason).hint("write each as `--url TARGET=URL`"));
        }
    }
    // Two targets that shared a download go on sharing it.
    let shared = |own: &OldDownload<'_>| {
        old.iter()
            .zip(&assigned)
            .find_map(|(other, url)| if other.url == own.url { *url } else { None })
    };
    Ok(old.iter().zip(&assigned).map(|(own, url)| url.or_else(|| shared(own))).collect())
}

/// The label of the one download that `url` must be for, if that is plain.
fn likeliest(url: &Url, old: &[OldDownload<'_>]) -> Option<String> {
    let letters = |url: &str| {
        let file_name = url.rsplit('/').next().unwrap_or(url);
        String::from_iter(file_name.chars().filter(|it| it.is_alphabetic()))
    };
    let mut alike = old.to_vec();
    if old.iter().any(|it| it.url != old[0].url) {
        alike.retain(|it| letters(it.url) == letters(url.as_str()));
    }
    let first = alike.first()?;
    alike.iter().all(|it| it.url == first.url).then(|| first.label.to_owned())
}
