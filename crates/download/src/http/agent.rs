//! One request, over a connection that suits its URL.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustls::crypto::CryptoProvider;
use ureq::config::ConfigBuilder;
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::typestate::AgentScope;
use ureq::unversioned::transport::DefaultConnector;
use ureq::{Agent, Proxy, ProxyProtocol};
use url::{Position, Url};

use super::fault::Peer;
use super::{HttpFault, Incoming, Settings, forward, guard};

const USER_AGENT: &str = concat!("manifest/", env!("CARGO_PKG_VERSION"));

/// Requests share connections only within a route, so a guarded one never gets a trusted one's.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Route {
    proxy: Option<String>,
    is_guarded: bool,
    is_secure: bool,
}

#[derive(Default)]
pub(super) struct Agents {
    pub(super) settings: Settings,
    tls: OnceLock<TlsConfig>,
    by_route: Mutex<HashMap<Route, Agent>>,
}

impl Agents {
    pub(super) fn new(settings: Settings) -> Self {
        Self { settings, ..Self::default() }
    }

    pub(super) fn call(
        &self,
        url: &Url,
        is_trusted: bool,
        token: Option<&str>,
        known_tag: Option<&str>,
    ) -> Result<Incoming, HttpFault> {
        let route = Route {
            proxy: self.settings.proxies.for_url(url).map(str::to_owned),
            is_guarded: !is_trusted && !self.settings.allow_private_hosts,
            is_secure: url.scheme() == "https",
        };
        if route.is_guarded && route.proxy.is_some() {
            guard::check_literal(url)?;
        }
        let peer = match (&route.proxy, is_trusted) {
            (Some(_), _) => Peer::Proxy,
            (None, true) => Peer::Chosen,
            (None, false) => Peer::Server,
        };
        let mut request = self.agent(route)?.get(&url[..Position::AfterQuery]);
        if let Some(token) = token {
            request = request.header("Authorization", format!("Bearer {token}"));
        }
        if let Some(tag) = known_tag {
            request = request.header("If-None-Match", tag);
        }
        let stall = self.settings.stall;
        let response = request.call().map_err(|error| HttpFault::of(error, peer, stall))?;
        Ok(Incoming::new(response, url, known_tag.is_some(), stall))
    }

    fn agent(&self, route: Route) -> Result<Agent, HttpFault> {
        let mut agents = self.by_route.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(agent) = agents.get(&route) {
            return Ok(agent.clone());
        }
        let agent = self.new_agent(&route)?;
        agents.insert(route, agent.clone());
        Ok(agent)
    }

    fn new_agent(&self, route: &Route) -> Result<Agent, HttpFault> {
        let proxy = route.proxy.as_deref().map(Proxy::new).transpose().map_err(|_| {
            HttpFault::lasting(
                "the proxy's address is not valid",
                "correct `HTTPS_PROXY`, `HTTP_PROXY` or `ALL_PROXY`",
            )
            .local_if(true)
        })?;
        let protocol = proxy.as_ref().map(Proxy::protocol);
        let mut config = self.config();
        if route.is_secure || protocol == Some(ProxyProtocol::Https) {
            config = config.tls_config(self.tls.get_or_init(system_tls).clone());
        }
        Ok(match proxy {
            Some(proxy) if !route.is_secure && protocol == Some(ProxyProtocol::Http) => {
                forward::agent(config.build(), proxy)
            }
            None if route.is_guarded => {
                Agent::with_parts(config.build(), DefaultConnector::new(), guard::PublicOnly)
            }
            proxy => config.proxy(proxy).build().new_agent(),
        })
    }

    fn config(&self) -> ConfigBuilder<AgentScope> {
        let stall = Some(self.settings.stall);
        Agent::config_builder()
            .proxy(None)
            .user_agent(USER_AGENT)
            // A digest is that of the bytes as they are stored.
            .accept_encoding("identity")
            .http_status_as_error(false)
            .max_redirects(0)
            .timeout_resolve(stall)
            .timeout_connect(stall)
            .timeout_per_read(stall)
            .timeout_per_write(stall)
    }
}

/// The system's roots, which `SSL_CERT_FILE` and `SSL_CERT_DIR` replace as they do for OpenSSL.
fn system_tls() -> TlsConfig {
    let roots = rustls_native_certs::load_native_certs().certs;
    let roots: Vec<_> = roots.iter().map(|der| Certificate::from_der(der).to_owned()).collect();
    TlsConfig::builder()
        .root_certs(RootCerts::new_with_certs(&roots))
        .unversioned_rustls_crypto_provider(crypto())
        .build()
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but is far lighter to build")]
pub(crate) fn crypto() -> Arc<CryptoProvider> {
    Arc::new(rustls::crypto::ring::default_provider())
}
