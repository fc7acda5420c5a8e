//! A loopback server for tests. It panics if it cannot start.
//!
//! ```
//! use manifest_download::testing::{Reply, Server};
//!
//! let server = Server::start(|request| match request.target.as_str() {
//!     "/old" => Reply::redirect("/new"),
//!     "/new" => Reply::ok("hello"),
//!     _ => Reply::status(404),
//! });
//! assert!(server.url("/old").starts_with("http://127.0.0.1:"));
//! assert!(server.requests().is_empty());
//! ```
#![allow(clippy::unwrap_used, reason = "a helper fails the test that calls it")]

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{SocketAddr, TcpListener, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;

use rustls::pki_types::PrivatePkcs8KeyDer;
use rustls::{ServerConfig, ServerConnection, StreamOwned};

/// What the server was asked.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Received {
    /// The path and query; for a proxy, the whole URL.
    pub target: String,
    headers: Vec<String>,
}

impl Received {
    /// The value of a header.
    pub fn header(&self, name: &str) -> Option<&str> {
        let mut pairs = self.headers.iter().filter_map(|line| line.split_once(':'));
        pairs.find(|(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value.trim())
    }
}

/// What the server answers.
#[derive(Clone, Debug)]
#[must_use]
pub struct Reply {
    status: u16,
    headers: String,
    body: Vec<u8>,
    ending: Ending,
}

/// How a [`Reply`] ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// As announced.
    Whole,
    /// The connection closes a byte early.
    CutOff,
    /// The last byte never comes, and the connection stays open.
    Stall,
    /// The body is repeated until the client leaves.
    Endless,
}

impl Reply {
    /// A status with no body.
    pub fn status(status: u16) -> Self {
        Self { status, headers: String::new(), body: Vec::new(), ending: Ending::Whole }
    }

    /// A success.
    pub fn ok(body: impl Into<Vec<u8>>) -> Self {
        Self::status(200).body(body)
    }

    /// A redirect.
    pub fn redirect(location: &str) -> Self {
        Self::status(302).header("Location", location)
    }

    /// Sets the body.
    pub fn body(self, body: impl Into<Vec<u8>>) -> Self {
        Self { body: body.into(), ..self }
    }

    /// Adds a header.
    pub fn header(mut self, name: &str, value: &str) -> Self {
        self.headers += &format!("{name}: {value}\r\n");
        self
    }

    /// Sets how the body ends.
    pub fn ending(self, ending: Ending) -> Self {
        Self { ending, ..self }
    }

    fn send(&self, stream: &mut (impl Read + Write)) -> io::Result<()> {
        write!(stream, "HTTP/1.1 {} Test\r\nConnection: close\r\n{}", self.status, self.headers)?;
        if self.ending == Ending::Endless {
            stream.write_all(b"\r\n")?;
            return std::iter::repeat(&self.body).try_for_each(|body| stream.write_all(body));
        }
        let length = self.body.len() + usize::from(self.ending != Ending::Whole);
        write!(stream, "Content-Length: {length}\r\n\r\n")?;
        stream.write_all(&self.body)?;
        stream.flush()?;
        if self.ending == Ending::Stall {
            io::copy(stream, &mut io::sink())?;
        }
        Ok(())
    }
}

struct Shared {
    answer: Box<dyn Fn(&Received) -> Reply + Send + Sync>,
    tls: Option<Arc<ServerConfig>>,
    log: Mutex<Vec<Received>>,
    is_stopped: AtomicBool,
}

/// Answers on a free port of 127.0.0.1 until it is dropped.
pub struct Server {
    address: SocketAddr,
    shared: Arc<Shared>,
}

impl Server {
    /// Starts an HTTP server.
    pub fn start(answer: impl Fn(&Received) -> Reply + Send + Sync + 'static) -> Self {
        Self::listen(Box::new(answer), None)
    }

    /// Starts an HTTPS server with a new key, and gives the certificate to trust, as PEM.
    pub fn start_tls(
        answer: impl Fn(&Received) -> Reply + Send + Sync + 'static,
    ) -> (Self, String) {
        let identity = rcgen::generate_simple_self_signed(["127.0.0.1".to_owned()]).unwrap();
        let key = PrivatePkcs8KeyDer::from(identity.signing_key.serialize_der());
        let config = ServerConfig::builder_with_provider(crate::http::agent::crypto())
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_no_client_auth()
            .with_single_cert(vec![identity.cert.der().clone()], key.into())
            .unwrap();
        (Self::listen(Box::new(answer), Some(Arc::new(config))), identity.cert.pem())
    }

    /// The URL of `path`, which starts with `/` or is empty.
    pub fn url(&self, path: &str) -> String {
        let scheme = if self.shared.tls.is_some() { "https" } else { "http" };
        format!("{scheme}://{}{path}", self.address)
    }

    /// Every request so far.
    pub fn requests(&self) -> Vec<Received> {
        self.shared.log.lock().unwrap().clone()
    }

    fn listen(
        answer: Box<dyn Fn(&Received) -> Reply + Send + Sync>,
        tls: Option<Arc<ServerConfig>>,
    ) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let shared = Shared { answer, tls, log: Mutex::default(), is_stopped: false.into() };
        let server = Self { address: listener.local_addr().unwrap(), shared: Arc::new(shared) };
        let shared = Arc::clone(&server.shared);
        thread::spawn(move || {
            let streams = listener.incoming().flatten();
            for stream in streams.take_while(|_| !shared.is_stopped.load(Ordering::SeqCst)) {
                let shared = Arc::clone(&shared);
                thread::spawn(move || shared.accept(stream));
            }
        });
        server
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.shared.is_stopped.store(true, Ordering::SeqCst);
        // Wakes the listener.
        let _ = TcpStream::connect(self.address);
    }
}

impl Shared {
    fn accept(&self, stream: TcpStream) -> io::Result<()> {
        stream.set_nodelay(true)?;
        let Some(tls) = &self.tls else { return self.serve(stream) };
        self.serve(StreamOwned::new(ServerConnection::new(Arc::clone(tls)).unwrap(), stream))
    }

    fn serve(&self, stream: impl Read + Write) -> io::Result<()> {
        let mut stream = BufReader::new(stream);
        let lines = stream.by_ref().lines().map_while(Result::ok);
        let mut lines = lines.take_while(|line| !line.is_empty());
        let Some(first) = lines.next() else { return Ok(()) };
        let target = first.split(' ').nth(1).unwrap_or_default().to_owned();
        let request = Received { target, headers: lines.collect() };
        self.log.lock().unwrap().push(request.clone());
        (self.answer)(&request).send(stream.get_mut())
    }
}
