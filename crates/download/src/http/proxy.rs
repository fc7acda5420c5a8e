use std::net::IpAddr;

use url::{Host, Url};

/// Which proxy serves which URL.
#[derive(Clone, Default)]
pub struct Proxies {
    http: Option<String>,
    https: Option<String>,
    exceptions: Vec<String>,
}

impl Proxies {
    /// Reads `http_proxy`, `https_proxy`, `all_proxy` and `no_proxy` through `variable`, in lower
    /// case first and then in upper.
    pub fn from_variables(variable: impl Fn(&str) -> Option<String>) -> Self {
        let get = |name: &str| {
            let values = [variable(name), variable(&name.to_uppercase())].into_iter().flatten();
            values.map(|value| value.trim().to_owned()).find(|value| !value.is_empty())
        };
        let exceptions = get("no_proxy").unwrap_or_default().to_lowercase();
        let exceptions = exceptions.split([',', ' ']).filter(|entry| !entry.is_empty());
        Self {
            http: get("http_proxy").or_else(|| get("all_proxy")),
            https: get("https_proxy").or_else(|| get("all_proxy")),
            exceptions: exceptions.map(str::to_owned).collect(),
        }
    }

    /// The proxy for `url`, as the user wrote it.
    pub fn for_url(&self, url: &Url) -> Option<&str> {
        let proxy = if url.scheme() == "https" { &self.https } else { &self.http };
        if self.exceptions.iter().any(|entry| covers(entry, url)) { None } else { proxy.as_deref() }
    }
}

/// Whether an entry of `no_proxy` names `url`: `*`, a domain, an address or a network.
fn covers(entry: &str, url: &Url) -> bool {
    let port = format!(":{}", url.port_or_known_default().unwrap_or_default());
    let host = entry.strip_suffix(&port).unwrap_or(entry);
    match url.host() {
        _ if entry == "*" => true,
        Some(Host::Domain(domain)) => domain
            .strip_suffix(host.trim_start_matches(['*', '.']))
            .is_some_and(|rest| rest.is_empty() || rest.ends_with('.')),
        Some(Host::Ipv4(address)) => is_in_network(address.into(), host),
        Some(Host::Ipv6(address)) => is_in_network(address.into(), host),
        None => false,
    }
}

fn is_in_network(address: IpAddr, network: &str) -> bool {
    let (base, prefix) = network.split_once('/').unwrap_or((network, "128"));
    let shared_bits = match (address, base.trim_matches(['[', ']']).parse()) {
        (IpAddr::V4(a), Ok(IpAddr::V4(b))) => (a.to_bits() ^ b.to_bits()).leading_zeros(),
        (IpAddr::V6(a), Ok(IpAddr::V6(b))) => (a.to_bits() ^ b.to_bits()).leading_zeros(),
        _ => return false,
    };
    let width = if address.is_ipv4() { 32 } else { 128 };
    prefix.parse().is_ok_and(|prefix: u32| shared_bits >= prefix.min(width))
}
