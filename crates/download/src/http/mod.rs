//! A guarded HTTP client: redirects, proxies, mirrors, time-outs and retries.
//!
//! A stranger's manifest must not make a CI runner probe its own network, so an address that the
//! user did not give may not be [private](is_public).

pub(crate) mod agent;
mod fault;
mod forward;
mod guard;
mod incoming;
mod proxy;
mod settings;
mod validator;

use std::sync::Arc;
use std::time::Duration;

use manifest_core::words::quote;
use url::{Origin, Url};

use self::agent::Agents;
pub(crate) use self::fault::HttpFault;
#[doc(hidden)]
pub use self::fault::is_offline;
pub use self::guard::is_public;
pub(crate) use self::incoming::Incoming;
pub use self::proxy::Proxies;
pub use self::settings::{Mirror, Settings};
pub(crate) use self::validator::Validator;
use crate::Failure;

const REDIRECTS: usize = 10;
const TRIES: u32 = 3;

/// A server that asks for more patience than this is not asked again.
const LONGEST_WAIT: Duration = Duration::from_secs(120);

/// Who chose an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trust {
    /// The user, by a flag or their own settings. It may be private, as may redirects within it.
    User,
    /// A package. It must be public.
    Package,
}

/// A request for a small document, such as the answer of a JSON API.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Get<'g> {
    /// The address.
    pub url: &'g Url,
    /// Who chose it.
    pub trust: Trust,
    /// The most bytes that the body may have.
    pub limit: u64,
    /// A bearer token. It is sent only to the origin of `url`.
    pub token: Option<&'g str>,
}

impl<'g> Get<'g> {
    /// A request without a token.
    pub fn new(url: &'g Url, trust: Trust, limit: u64) -> Self {
        Self { url, trust, limit, token: None }
    }

    /// Sends `token`, if there is one.
    pub fn bearer(self, token: Option<&'g str>) -> Self {
        Self { token, ..self }
    }
}

/// A server's last word on a [`Get`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Response {
    /// The status, which may be that of an error.
    pub status: u16,
    /// The body, as it was sent.
    pub body: Vec<u8>,
}

/// Makes requests. It sets nothing up before the first one, and clones share their connections.
#[derive(Clone, Default)]
pub struct Client(Arc<Agents>);

/// Where a request starts, and what its first origin is entitled to.
struct Start<'s> {
    url: Url,
    trusted: Option<Origin>,
    token: Option<&'s str>,
    known: Option<&'s Validator>,
}

impl Client {
    /// A client with these settings.
    pub fn new(settings: Settings) -> Self {
        Self(Arc::new(Agents::new(settings)))
    }

    /// Gets a document. A status that may pass, such as 503, is returned once the tries are spent.
    pub fn get(&self, get: Get<'_>) -> Result<Response, Failure> {
        let trusted = (get.trust == Trust::User).then(|| get.url.origin());
        let start = Start { url: get.url.clone(), trusted, token: get.token, known: None };
        self.persist(|is_last| {
            let incoming = self.follow(&start)?;
            let refusal = incoming.refusal().filter(|fault| !is_last && may_wait(fault).is_some());
            if let Some(fault) = refusal {
                return Err(fault);
            }
            let mut response = Response { status: incoming.status(), body: Vec::new() };
            incoming.drain(get.limit, |bytes| {
                response.body.extend(bytes);
                Ok(())
            })?;
            Ok(response)
        })
    }

    /// Hands `receive` a successful answer for a manifest's `url`, anew for each try. With
    /// `known`, the answer may only say that the file [is unchanged](Incoming::is_unchanged).
    pub(crate) fn download<T>(
        &self,
        url: &Url,
        known: Option<&Validator>,
        mut receive: impl FnMut(Incoming) -> Result<T, HttpFault>,
    ) -> Result<T, Failure> {
        let mirrored = self.0.settings.mirrors.iter().find_map(|mirror| mirror.apply(url));
        let trusted = mirrored.as_ref().map(Url::origin);
        let start =
            Start { url: mirrored.unwrap_or_else(|| url.clone()), trusted, token: None, known };
        let result = self.persist(|_| {
            let incoming = self.follow(&start)?;
            incoming.refusal().map_or_else(|| receive(incoming), Err)
        });
        result.map_err(|mut failure| {
            if start.trusted.is_some() {
                let mirror = quote(start.url.origin().ascii_serialization());
                failure.reason += &format!(", at the mirror {mirror}");
            }
            failure
        })
    }

    /// Tries again after a fault that may pass. `attempt` is told whether it is the last.
    fn persist<T>(
        &self,
        mut attempt: impl FnMut(bool) -> Result<T, HttpFault>,
    ) -> Result<T, Failure> {
        let mut tries = 1;
        loop {
            let mut fault = match attempt(tries == TRIES) {
                Ok(value) => return Ok(value),
                Err(fault) => fault,
            };
            match may_wait(&fault) {
                Some(asked) if tries < TRIES => {
                    std::thread::sleep(asked.max(self.0.settings.retry_delay * tries));
                }
                Some(_) => {
                    fault.failure.reason += &format!(" (tried {TRIES} times)");
                    return Err(fault.failure);
                }
                None => {
                    if let Some(asked) = fault.retry_after {
                        let minutes = asked.as_secs().div_ceil(60);
                        fault.failure.reason += &format!(" and asked to wait {minutes} minutes");
                    }
                    return Err(fault.failure);
                }
            }
            tries += 1;
        }
    }

    fn follow(&self, start: &Start<'_>) -> Result<Incoming, HttpFault> {
        let mut url = start.url.clone();
        let mut token = start.token;
        for _ in 0..=REDIRECTS {
            if url.origin() != start.url.origin() {
                token = None;
            }
            let is_trusted = start.trusted.as_ref() == Some(&url.origin());
            let known_tag = start.known.and_then(|known| known.tag_for(&url));
            let incoming = self.0.call(&url, is_trusted, token, known_tag)?;
            match incoming.redirect()? {
                Some(next) => url = next,
                None => return Ok(incoming),
            }
        }
        Err(HttpFault::lasting(
            format!("the server redirected more than {REDIRECTS} times"),
            "the redirects probably form a loop; use the address of the file itself",
        ))
    }
}

fn may_wait(fault: &HttpFault) -> Option<Duration> {
    fault.retry_after.filter(|asked| *asked <= LONGEST_WAIT)
}

// The settings may hold a proxy's password.
impl std::fmt::Debug for Client {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Client").finish_non_exhaustive()
    }
}
