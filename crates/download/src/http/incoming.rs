use std::io::Read;
use std::time::{Duration, SystemTime};

use manifest_core::words::quote;
use ureq::Body;
use ureq::http::Response;
use url::Url;

use super::fault::{HttpFault, Peer};
use super::validator::Validator;
use crate::Failure;
use crate::file::BUFFER_SIZE;

/// An answer whose body has not been read.
pub(crate) struct Incoming {
    response: Response<Body>,
    url: Url,
    is_conditional: bool,
    stall: Duration,
}

impl Incoming {
    pub(super) fn new(
        response: Response<Body>,
        url: &Url,
        is_conditional: bool,
        stall: Duration,
    ) -> Self {
        Self { response, url: url.clone(), is_conditional, stall }
    }

    /// Whether the server says that it still has the file that the request described.
    pub(crate) fn is_unchanged(&self) -> bool {
        self.is_conditional && self.status() == 304
    }

    pub(crate) fn validator(&self) -> Option<Validator> {
        Validator::new(&self.url, &self.header("etag")?)
    }

    pub(super) fn status(&self) -> u16 {
        self.response.status().as_u16()
    }

    pub(crate) fn length(&self) -> Option<u64> {
        self.response.body().content_length()
    }

    /// Where it leads, if it is a redirect.
    pub(super) fn redirect(&self) -> Result<Option<Url>, HttpFault> {
        let (301..=303 | 307 | 308, Some(location)) = (self.status(), self.header("location"))
        else {
            return Ok(None);
        };
        match self.url.join(&location) {
            Ok(next) if matches!(next.scheme(), "http" | "https") => Ok(Some(next)),
            _ => Err(HttpFault::lasting(
                format!("the server redirected to {}, which is no web address", quote(location)),
                "use the address of the file itself",
            )),
        }
    }

    /// The fault that the status stands for, unless it is a success.
    pub(super) fn refusal(&self) -> Option<HttpFault> {
        let status = self.response.status();
        (!status.is_success() && !self.is_unchanged())
            .then(|| HttpFault::of_status(status, self.retry_after()))
    }

    /// Hands the body to `take` piece by piece.
    pub(crate) fn drain(
        self,
        limit: u64,
        mut take: impl FnMut(&[u8]) -> Result<(), Failure>,
    ) -> Result<(), HttpFault> {
        if self.length().is_some_and(|length| length > limit) {
            return Err(Failure::too_large(limit).into());
        }
        let mut body = self.response.into_body().into_reader();
        let (mut buffer, mut room) = (vec![0; BUFFER_SIZE], limit);
        loop {
            let count = body.read(&mut buffer);
            let count = count.map_err(|why| HttpFault::of(why.into(), Peer::Server, self.stall))?;
            if count == 0 {
                return Ok(());
            }
            room = room.checked_sub(count as u64).ok_or_else(|| Failure::too_large(limit))?;
            take(&buffer[..count])?;
        }
    }

    fn retry_after(&self) -> Option<Duration> {
        let value = self.header("retry-after")?;
        let until =
            || httpdate::parse_http_date(&value).ok()?.duration_since(SystemTime::now()).ok();
        value.parse().ok().map(Duration::from_secs).or_else(until)
    }

    fn header(&self, name: &str) -> Option<String> {
        let value = self.response.headers().get(name)?;
        Some(String::from_utf8_lossy(value.as_bytes()).trim().to_owned())
    }
}
