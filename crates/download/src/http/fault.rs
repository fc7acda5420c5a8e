//! What went wrong in one try, in the user's terms.

use std::io::{self, ErrorKind};
use std::time::Duration;

use ureq::Error;
use ureq::http::StatusCode;

use super::guard::Refused;
use crate::Failure;

const TRY_LATER: &str = "check the address and your connection, or try again later";

pub(crate) struct Fault {
    pub(super) failure: Failure,
    /// The least wait before another try, if one could help.
    pub(super) retry_after: Option<Duration>,
}

impl Fault {
    pub(super) fn lasting(reason: impl Into<String>, hint: &str) -> Self {
        Failure::new(reason, hint).into()
    }

    fn passing(reason: String) -> Self {
        Self { failure: Failure::new(reason, TRY_LATER), retry_after: Some(Duration::ZERO) }
    }

    pub(super) fn of_status(status: StatusCode, retry_after: Option<Duration>) -> Self {
        let name = status.canonical_reason().map(|name| format!(" {name}")).unwrap_or_default();
        let reason = format!("the server answered {}{name}", status.as_u16());
        let hint = match status.as_u16() {
            408 | 429 | 500 | 502..=504 => {
                let failure = Failure::new(reason, "the server is busy or down; try again later");
                return Self { failure, retry_after: Some(retry_after.unwrap_or_default()) };
            }
            404 | 410 => "check the address, and that the release is published",
            401 | 403 => "the file must be public: users download it without signing in",
            407 => "put the proxy's user name and password in its address",
            _ => "check that the address gives the file itself",
        };
        Self::lasting(reason, hint)
    }

    /// `peer` is "the server" or "the proxy".
    pub(super) fn of(error: Error, peer: &str, stall: Duration) -> Self {
        match error {
            Error::Timeout(_) => Self::passing(format!("{peer} sent nothing for {stall:?}")),
            Error::HostNotFound => Self::passing(format!("the name of {peer} was not found")),
            Error::Io(error) => Self::of_io(&error, peer),
            Error::Rustls(error) => Self::of_tls(&error),
            Error::ConnectProxyFailed(why) => Self::lasting(
                format!("the proxy did not connect to the server: {why}"),
                "check the proxy's settings, or list the host in `NO_PROXY`",
            ),
            Error::Protocol(why) => Self::passing(format!("the answer is not valid HTTP: {why}")),
            Error::Other(other) => match other.downcast::<Refused>() {
                Ok(refused) => (*refused).into(),
                Err(other) => Self::lasting(other.to_string(), TRY_LATER),
            },
            other => Self::lasting(format!("the request failed: {other}"), TRY_LATER),
        }
    }

    fn of_io(error: &io::Error, peer: &str) -> Self {
        if let Some(tls) = error.get_ref().and_then(|inner| inner.downcast_ref()) {
            return Self::of_tls(tls);
        }
        Self::passing(match error.kind() {
            ErrorKind::UnexpectedEof | ErrorKind::ConnectionReset | ErrorKind::BrokenPipe => {
                format!("the connection was cut off before {peer} had sent everything")
            }
            ErrorKind::ConnectionRefused => format!("{peer} refused the connection"),
            _ => format!("{peer} cannot be reached: {error}"),
        })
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

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        Self { failure, retry_after: None }
    }
}

impl From<Refused> for Fault {
    fn from(refused: Refused) -> Self {
        Self::lasting(
            refused.to_string(),
            "if you trust this package, pass `--allow-private-hosts`",
        )
    }
}
