//! What went wrong in one try, in the user's terms.

use std::io::{self, ErrorKind};
use std::time::Duration;

use ureq::http::StatusCode;
use ureq::{Error, Timeout};

use super::guard::Refused;
use crate::Failure;

const TRY_LATER: &str = "check the address and your connection, or try again later";

const CHECK_PROXY: &str = "check the proxy's settings, or list the host in `NO_PROXY`";
const SIGN_IN_TO_PROXY: &str = "put the proxy's user name and password in its address";

/// Whom a connection is made to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Peer {
    /// A server that a package names.
    Server,
    /// A server that the user chose, such as a mirror.
    Chosen,
    Proxy,
}

impl Peer {
    fn name(self) -> &'static str {
        if self == Self::Proxy { "the proxy" } else { "the server" }
    }
}

pub(crate) struct HttpFault {
    pub(super) failure: Failure,
    /// The least wait before another try, if one could help.
    pub(super) retry_after: Option<Duration>,
}

impl HttpFault {
    pub(super) fn lasting(reason: impl Into<String>, hint: &str) -> Self {
        Failure::new(reason, hint).into()
    }

    fn passing(reason: String) -> Self {
        Self { failure: Failure::new(reason, TRY_LATER), retry_after: Some(Duration::ZERO) }
    }

    /// The same fault, on the user's side if `is_local`.
    pub(super) fn local_if(mut self, is_local: bool) -> Self {
        self.failure.is_local |= is_local;
        self
    }

    pub(super) fn of_status(status: StatusCode, retry_after: Option<Duration>) -> Self {
        let name = status.canonical_reason().map(|name| format!(" {name}")).unwrap_or_default();
        let reason = format!("the server answered {}{name}", status.as_u16());
        let hint = match status.as_u16() {
            // A 403 that says when to come back is a rate limit.
            code if may_pass(code) || code == 403 && retry_after.is_some() => {
                let failure = Failure::new(reason, "the server is busy or down; try again later");
                return Self { failure, retry_after: Some(retry_after.unwrap_or_default()) };
            }
            404 | 410 => "check the address, and that the release is published",
            401 | 403 => "the file must be public: users download it without signing in",
            407 => {
                let reason = format!("the proxy answered 407{name}");
                return Self::lasting(reason, SIGN_IN_TO_PROXY).local_if(true);
            }
            _ => "check that the address gives the file itself",
        };
        Self::lasting(reason, hint)
    }

    pub(super) fn of(error: Error, peer: Peer, stall: Duration) -> Self {
        let name = peer.name();
        let mut fault = match error {
            Error::Timeout(Timeout::Resolve) => Self::offline(name),
            Error::Timeout(_) => Self::passing(format!("{name} sent nothing for {stall:?}")),
            Error::HostNotFound => Self::passing(format!("the name of {name} was not found")),
            Error::Io(error) => match error.get_ref().and_then(|inner| inner.downcast_ref()) {
                Some(tls) => return Self::of_tls(tls).local_if(peer == Peer::Chosen),
                None => Self::of_io(&error, name),
            },
            // Inside a proxy's tunnel, the certificate is still the server's.
            Error::Rustls(error) => return Self::of_tls(&error).local_if(peer == Peer::Chosen),
            Error::ConnectProxyFailed(why) => return Self::of_tunnel(&why).local_if(true),
            Error::Protocol(why) => Self::passing(format!("the answer is not valid HTTP: {why}")),
            Error::Other(other) => match other.downcast::<Refused>() {
                Ok(refused) => return (*refused).into(),
                Err(other) => Self::lasting(other.to_string(), TRY_LATER),
            },
            other => Self::lasting(format!("the request failed: {other}"), TRY_LATER),
        };
        match peer {
            Peer::Server => {}
            Peer::Chosen => fault.failure.hint = "check that it runs at that address".to_owned(),
            Peer::Proxy => fault.failure.hint = CHECK_PROXY.to_owned(),
        }
        fault.local_if(peer != Peer::Server)
    }

    fn of_io(error: &io::Error, peer: &str) -> Self {
        Self::passing(match error.kind() {
            ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => {
                format!("the connection was cut off before {peer} had sent everything")
            }
            ErrorKind::ConnectionRefused => format!("{peer} refused the connection"),
            _ if is_offline(error) => return Self::offline(peer),
            _ => format!("{peer} cannot be reached: {error}"),
        })
    }

    fn offline(peer: &str) -> Self {
        Self::passing(format!("this machine has no network that leads to {peer}")).local_if(true)
    }

    /// A proxy's answer to `CONNECT`. ureq gives its status only as the end of a sentence.
    fn of_tunnel(why: &str) -> Self {
        let status = why.rsplit_once('/').and_then(|(_, status)| status.parse().ok());
        let reason = match status {
            Some(status) => {
                format!("the proxy answered {status} and did not connect to the server")
            }
            None => format!("the proxy did not connect to the server: {why}"),
        };
        let hint = if status == Some(407) { SIGN_IN_TO_PROXY } else { CHECK_PROXY };
        let retry_after = status.is_none_or(may_pass).then_some(Duration::ZERO);
        Self { failure: Failure::new(reason, hint), retry_after }
    }

    fn of_tls(error: &rustls::Error) -> Self {
        let hint = match error {
            rustls::Error::InvalidCertificate(_) => {
                "if a private authority issued the certificate, name its file in `SSL_CERT_FILE`"
            }
            _ => "check that the server speaks HTTPS at this address",
        };
        Self::lasting(format!("no secure connection could be made: {error}"), hint)
    }
}

/// Whether a status says that the server is busy or down. Those from 520 are a content network's.
fn may_pass(status: u16) -> bool {
    matches!(status, 408 | 429 | 500 | 502..=504 | 520..=524)
}

/// Whether there is no route, or no name server to ask. A name that does not exist is not that.
pub fn is_offline(error: &io::Error) -> bool {
    const WINDOWS_TRY_AGAIN: i32 = 11002;
    // The standard library keeps only the words of `EAI_AGAIN`: those of glibc and macOS, and musl's.
    let words = error.to_string();
    matches!(error.kind(), ErrorKind::NetworkUnreachable | ErrorKind::NetworkDown)
        || error.raw_os_error() == Some(WINDOWS_TRY_AGAIN)
        || ["Temporary failure in name resolution", "Try again"]
            .iter()
            .any(|it| words.ends_with(it))
}

impl From<Failure> for HttpFault {
    fn from(failure: Failure) -> Self {
        Self { failure, retry_after: None }
    }
}

impl From<Refused> for HttpFault {
    fn from(refused: Refused) -> Self {
        Self::lasting(
            refused.to_string(),
            "if you trust this package, pass `--allow-private-hosts`",
        )
    }
}
