//! Which addresses a package's URL may reach.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};

use ureq::config::Config;
use ureq::http::Uri;
use ureq::unversioned::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use ureq::unversioned::transport::NextTimeout;
use url::{Host, Url};

/// Whether `address` is on the public internet: not loopback, private, link-local or reserved,
/// nor an IPv6 address that stands for such an IPv4 one.
///
/// ```
/// use manifest_download::http::is_public;
///
/// assert!(!is_public("::ffff:192.168.0.1".parse().unwrap()));
/// ```
pub fn is_public(address: IpAddr) -> bool {
    match address {
        IpAddr::V4(address) => is_public_v4(address),
        IpAddr::V6(address) => is_public_v6(address),
    }
}

fn is_public_v4(address: Ipv4Addr) -> bool {
    // "This network", carrier-grade NAT, protocol assignments, multicast and above.
    let is_reserved = matches!(
        address.octets(),
        [0, ..] | [100, 64..=127, ..] | [192, 0, 0, _] | [224..=255, ..]
    );
    !(is_reserved || address.is_loopback() || address.is_private() || address.is_link_local())
}

fn is_public_v6(address: Ipv6Addr) -> bool {
    let embedded = |high: u16, low: u16| Ipv4Addr::from(u32::from(high) << 16 | u32::from(low));
    match address.segments() {
        // IPv4-compatible and -mapped, NAT64, and 6to4.
        [0, 0, 0, 0, 0, 0 | 0xFFFF, high, low]
        | [0x64, 0xFF9B, 0, 0, 0, 0, high, low]
        | [0x2002, high, low, ..] => is_public_v4(embedded(high, low)),
        [first, ..] => (0x2000..=0x3FFF).contains(&first),
    }
}

/// The private address that a URL led to.
#[derive(Debug, thiserror::Error)]
#[error("it leads to {0}, which is a loopback, private or link-local address")]
pub(super) struct Refused(IpAddr);

/// Judges a URL by its text, for when a proxy does the resolving.
pub(super) fn check_literal(url: &Url) -> Result<(), Refused> {
    let address = match url.host() {
        Some(Host::Ipv4(address)) => address.into(),
        Some(Host::Ipv6(address)) => address.into(),
        Some(Host::Domain(name)) if is_localhost(name) => Ipv4Addr::LOCALHOST.into(),
        _ => return Ok(()),
    };
    if is_public(address) { Ok(()) } else { Err(Refused(address)) }
}

fn is_localhost(name: &str) -> bool {
    name.trim_end_matches('.').rsplit('.').next() == Some("localhost")
}

/// Gives the connection only public addresses, so a name cannot change between check and use.
#[derive(Debug)]
pub(super) struct PublicOnly;

impl Resolver for PublicOnly {
    fn resolve(
        &self,
        uri: &Uri,
        config: &Config,
        timeout: NextTimeout,
    ) -> Result<ResolvedSocketAddrs, ureq::Error> {
        let all = DefaultResolver::default().resolve(uri, config, timeout)?;
        let mut public = self.empty();
        all.iter().filter(|socket| is_public(socket.ip())).for_each(|socket| public.push(*socket));
        match all.first() {
            Some(first) if public.is_empty() => Err(ureq::Error::Other(Refused(first.ip()).into())),
            _ => Ok(public),
        }
    }
}
