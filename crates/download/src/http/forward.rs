//! Plain HTTP through a proxy. ureq would open a tunnel, which most proxies allow only for HTTPS.

use base64::prelude::{BASE64_STANDARD, Engine};
use ureq::config::Config;
use ureq::http::Uri;
use ureq::unversioned::resolver::{DefaultResolver, ResolvedSocketAddrs, Resolver};
use ureq::unversioned::transport::{
    Buffers, ConnectionDetails, Connector, NextTimeout, TcpConnector, Transport,
};
use ureq::{Agent, Error, Proxy};

/// An agent that sends each request to `proxy`, with the whole URL in its first line.
pub(super) fn agent(config: Config, proxy: Proxy) -> Agent {
    let connector = ().chain(TcpConnector::default()).chain(Forwarder(proxy.clone()));
    Agent::with_parts(config, connector, Forwarder(proxy))
}

#[derive(Debug)]
struct Forwarder(Proxy);

impl Resolver for Forwarder {
    fn resolve(
        &self,
        _: &Uri,
        config: &Config,
        timeout: NextTimeout,
    ) -> Result<ResolvedSocketAddrs, Error> {
        DefaultResolver::default().resolve(self.0.uri(), config, timeout)
    }
}

impl<In: Transport> Connector<In> for Forwarder {
    type Out = Forwarded<In>;

    fn connect(
        &self,
        details: &ConnectionDetails<'_>,
        chained: Option<In>,
    ) -> Result<Option<Self::Out>, Error> {
        let authority = details.uri.authority().map_or("", |authority| authority.as_str());
        let origin = format!("http://{}", authority.rsplit('@').next().unwrap_or_default());
        let credentials = self.0.username().map(|user| {
            let pair = format!("{user}:{}", self.0.password().unwrap_or_default());
            format!("Proxy-Authorization: Basic {}\r\n", BASE64_STANDARD.encode(pair))
        });
        Ok(chained.map(|inner| Forwarded { inner, origin, credentials }))
    }
}

#[derive(Debug)]
struct Forwarded<T> {
    inner: T,
    origin: String,
    credentials: Option<String>,
}

impl<T: Transport> Transport for Forwarded<T> {
    fn buffers(&mut self) -> &mut dyn Buffers {
        self.inner.buffers()
    }

    fn transmit_output(&mut self, amount: usize, timeout: NextTimeout) -> Result<(), Error> {
        let output = self.inner.buffers().output();
        let head = str::from_utf8(output.get(..amount).unwrap_or_default()).unwrap_or_default();
        let Some((line, headers)) = head.strip_prefix("GET ").and_then(|at| at.split_once('\n'))
        else {
            return self.inner.transmit_output(amount, timeout);
        };
        let credentials = self.credentials.as_deref().unwrap_or_default();
        let head = format!("GET {}{line}\n{credentials}{headers}", self.origin);
        let room = output.get_mut(..head.len());
        room.ok_or(Error::BadUri("it is too long".into()))?.copy_from_slice(head.as_bytes());
        self.inner.transmit_output(head.len(), timeout)
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        self.inner.await_input(timeout)
    }

    fn is_open(&mut self) -> bool {
        self.inner.is_open()
    }
}
