//! A client for the reading half of a registry's API.

use std::collections::BTreeMap;

use manifest_core::files::{Memory, TEXT_LIMIT};
use manifest_core::words::{printable, quote};
use manifest_core::{declare_rules, rules};
use manifest_download::http::{Client, Get, Response, Trust};
use semver::Version;
use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};
use url::Url;

use super::fault::ResolveFault;

declare_rules! {
    FAILURE = Rule::error("kintsu/registry-failure", "A registry cannot be reached, refuses, or gives a bad answer.")
        .why("Its packages cannot be resolved. Where this machine, its network or a registry that you \
              named is at fault, the finding is `manifest/unreadable` instead.")
        .conditional();
}

/// A server that offers more pages than this is going in circles.
const PAGE_LIMIT: usize = 1_000;

const CHECK_URL: &str = "check that the URL is the base of a Kintsu registry's API";

/// It has no `Debug`, so that the token cannot be printed by accident.
#[derive(Clone)]
pub(super) struct Registry {
    pub(super) url: Url,
    /// The address as it is shown and recorded.
    pub(super) base: String,
    pub(super) trust: Trust,
    pub(super) token: Option<String>,
}

pub(super) struct ListedRelease {
    pub(super) is_yanked: bool,
    pub(super) source_checksum: Option<String>,
}

#[derive(Deserialize)]
struct Page {
    items: Vec<Item>,
    next_page: Option<u64>,
}

#[derive(Deserialize)]
struct Item {
    version: Published,
}

#[derive(Deserialize)]
struct Published {
    qualified_version: String,
    yanked_at: Option<IgnoredAny>,
    source_checksum: Option<String>,
}

#[derive(Deserialize)]
struct RegistryFault {
    error_description: String,
}

impl Registry {
    /// Every version of a package; none if the registry does not know it.
    pub(super) fn releases(
        &self,
        name: &str,
        client: &Client,
    ) -> Result<BTreeMap<Version, ListedRelease>, ResolveFault> {
        let what = format!("list the versions of {}", quote(name));
        let (mut releases, mut number) = (BTreeMap::new(), 1);
        for _ in 0..PAGE_LIMIT {
            let mut url = self.route(&["packages", name, "versions"]);
            url.set_query(Some(&format!("page={number}&size=100")));
            let page: Page = self.get(&url, &what, client)?;
            releases.extend(page.items.into_iter().filter_map(|Item { version }| {
                let release = ListedRelease {
                    is_yanked: version.yanked_at.is_some(),
                    source_checksum: version.source_checksum,
                };
                Some((version.qualified_version.parse().ok()?, release))
            }));
            match page.next_page {
                None => return Ok(releases),
                Some(next) if next > number => number = next,
                Some(_) => break,
            }
        }
        Err(self.fault(&what, "its pages never end", CHECK_URL))
    }

    /// The files of one version. They stay in memory.
    pub(super) fn download(
        &self,
        name: &str,
        version: &Version,
        client: &Client,
    ) -> Result<Memory, ResolveFault> {
        let what = format!("deliver {} {version}", quote(name));
        let url = self.route(&["package", name, &version.to_string(), "download"]);
        let files: BTreeMap<String, String> = self.get(&url, &what, client)?;
        if let Some(path) = files.keys().find(|path| !is_safe(path)) {
            let reason = format!("it has the unsafe path {}", quote(path));
            return Err(self.fault(
                &what,
                &reason,
                "do not use this version, and tell the registry's keepers",
            ));
        }
        Ok(files.into_iter().collect())
    }

    fn route(&self, parts: &[&str]) -> Url {
        let mut url = self.url.clone();
        if let Ok(mut path) = url.path_segments_mut() {
            path.pop_if_empty().extend(parts);
        }
        url
    }

    fn get<T: DeserializeOwned>(
        &self,
        url: &Url,
        what: &str,
        client: &Client,
    ) -> Result<T, ResolveFault> {
        let request = Get::new(url, self.trust, TEXT_LIMIT).bearer(self.token.as_deref());
        let response = client.get(request).map_err(|why| ResolveFault {
            rule: if why.is_local { &rules::UNREADABLE } else { &FAILURE },
            ..self.fault(what, &why.reason, &why.hint)
        })?;
        if response.status != 200 {
            return Err(self.refusal(what, &response));
        }
        serde_json::from_slice(&response.body).map_err(|error| {
            let reason = match error.is_data() {
                _ if response.body.trim_ascii_start().starts_with(b"<") => {
                    "it answered with an HTML page, not JSON"
                }
                true => "its JSON is not that of a registry",
                false => "its answer is not valid JSON",
            };
            self.fault(what, reason, CHECK_URL)
        })
    }

    fn refusal(&self, what: &str, response: &Response) -> ResolveFault {
        let said = serde_json::from_slice::<RegistryFault>(&response.body);
        let said = said.map(|it| format!(", saying {}", quote(self.redact(&it.error_description))));
        let hint = match (response.status, &self.token, self.trust) {
            (401 | 403, Some(_), _) => "check that your token is valid, and may read this package",
            (401 | 403, None, Trust::User) => {
                "give it a `token` from `env` or `file` in your `kintsu.toml`"
            }
            (401 | 403, None, Trust::Package) => {
                "a token is sent only to a registry in your own `kintsu.toml` or flags"
            }
            (408 | 429 | 500.., ..) => "the registry is busy or down; try again later",
            _ => CHECK_URL,
        };
        self.fault(
            what,
            &format!("it answered {}{}", response.status, said.unwrap_or_default()),
            hint,
        )
    }

    fn fault(&self, what: &str, reason: &str, hint: &str) -> ResolveFault {
        let reason = printable(&self.redact(reason));
        ResolveFault::new(
            &FAILURE,
            format!("the registry {} did not {what}: {reason}", quote(&self.base)),
            hint,
        )
    }

    /// A server may repeat what it was sent.
    fn redact(&self, text: &str) -> String {
        self.token.as_ref().map_or_else(|| text.to_owned(), |token| text.replace(token, "[token]"))
    }
}

fn is_safe(path: &str) -> bool {
    let is_rooted = matches!(path.as_bytes(), [] | [b'/', ..] | [_, b':', ..]);
    !is_rooted && !path.contains(['\\', '\0']) && path.split('/').all(|part| part != "..")
}
