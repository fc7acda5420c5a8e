//! Downloads and documents from a loopback server.

use std::net::TcpListener;
use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use manifest_download::http::{Client, Get, Proxies, Settings, Trust};
use manifest_download::testing::{Ending, Received, Reply, Server};
use manifest_download::{Downloads, Failure, Outcome, Request, digest_of};
use tempfile::{TempDir, tempdir};

const LIMIT: u64 = 1 << 20;

/// Settings that reach the test's own server, and do not wait between tries.
pub(crate) fn settings() -> Settings {
    let mut settings = Settings::default();
    (settings.allow_private_hosts, settings.retry_delay) = (true, Duration::ZERO);
    settings
}

pub(crate) fn downloads(settings: Settings, cache: &TempDir) -> Downloads {
    Downloads::builder().network(Client::new(settings), cache.path(), |_, _| {}).build()
}

pub(crate) fn request(url: &str, content: impl AsRef<[u8]>) -> Request {
    Request::new(url.parse().unwrap(), digest_of(content), LIMIT)
}

/// What becomes of `url`, which should hold `tool`, in a few words.
pub(crate) fn verdict(downloads: &Downloads, url: &str) -> String {
    match downloads.get_all(&[request(url, "tool")]).remove(0) {
        Outcome::Verified(_) => "verified".to_owned(),
        Outcome::Mismatch { actual, .. } => format!("really {actual}"),
        Outcome::Absent(why) | Outcome::Failed(why) => format!("{why}; {}", why.hint),
    }
}

fn cached(cache: &TempDir) -> usize {
    std::fs::read_dir(cache.path().join("sha256")).into_iter().flatten().count()
}

#[test]
fn each_fault_has_one_clear_reason_and_leaves_nothing_in_the_cache() {
    let server = Server::start(|request| match request.target.as_str() {
        "/cut" => Reply::ok("too").ending(Ending::CutOff),
        "/loop" => Reply::redirect("/loop"),
        "/local" => Reply::redirect("file:///tool"),
        "/endless" => Reply::ok([0; 8192]).ending(Ending::Endless),
        "/large" => Reply::ok(vec![0; LIMIT as usize + 1]),
        "/other" => Reply::ok("other"),
        "/busy" => Reply::status(503),
        "/closed" => Reply::status(429).header("Retry-After", "86400"),
        _ => Reply::status(404),
    });
    let cache = tempdir().unwrap();
    let downloads = downloads(settings(), &cache);
    let paths = "/gone /cut /loop /local /endless /large /other /busy /closed".split(' ');
    let lines = paths.map(|path| {
        let verdict = verdict(&downloads, &server.url(path));
        let asked = server.requests().iter().filter(|request| request.target == path).count();
        format!("{path} x{asked}: {verdict}\n")
    });
    insta::assert_snapshot!(lines.collect::<String>(), @"
    /gone x1: the server answered 404 Not Found; check the address, and that the release is published
    /cut x3: the connection was cut off before the server had sent everything (tried 3 times); check the address and your connection, or try again later
    /loop x11: the server redirected more than 10 times; the redirects probably form a loop; use the address of the file itself
    /local x1: the server redirected to `file:///tool`, which is no web address; use the address of the file itself
    /endless x1: it is larger than the limit of 1 MiB; check that the address names the right file
    /large x1: it is larger than the limit of 1 MiB; check that the address names the right file
    /other x1: really d9298a10d1b0735837dc4bd85dac641b0f3cef27a47e5d53a54f2f3f5b2fcffa
    /busy x3: the server answered 503 Service Unavailable (tried 3 times); the server is busy or down; try again later
    /closed x1: the server answered 429 Too Many Requests and asked to wait 1440 minutes; the server is busy or down; try again later
    ");
    assert_eq!(cached(&cache), 0);
}

#[test]
fn a_stall_ends() {
    let server = Server::start(|_| Reply::ok("too").ending(Ending::Stall));
    let (cache, mut settings) = (tempdir().unwrap(), settings());
    settings.stall = Duration::from_millis(100);
    let verdict = verdict(&downloads(settings, &cache), &server.url("/tool"));
    assert!(verdict.starts_with("the server sent nothing for 100ms (tried 3 times)"), "{verdict}");
    assert_eq!(cached(&cache), 0);
}

#[test]
fn a_passing_fault_is_tried_again() {
    let tries = AtomicUsize::new(0);
    let server = Server::start(move |_| match tries.fetch_add(1, Ordering::SeqCst) {
        0 => Reply::status(429).header("Retry-After", "Thu, 01 Jan 2015 00:00:00 GMT"),
        1 => Reply::ok("to").ending(Ending::CutOff),
        _ => Reply::ok("tool"),
    });
    let cache = tempdir().unwrap();
    assert_eq!(verdict(&downloads(settings(), &cache), &server.url("/tool")), "verified");
}

#[test]
fn a_content_networks_fault_and_a_rate_limit_are_tried_again() {
    let limit = Reply::status(403).header("Retry-After", "0");
    for (reply, tries) in
        [(Reply::status(520), 3), (Reply::status(524), 3), (limit, 3), (Reply::status(403), 1)]
    {
        let server = Server::start(move |_| reply.clone());
        assert!(!failure(settings(), &server.url("/tool")).is_local);
        assert_eq!(server.requests().len(), tries);
    }
}

fn failure(settings: Settings, url: &str) -> Failure {
    downloads(settings, &tempdir().unwrap()).get_unpinned(&url.parse().unwrap(), LIMIT).unwrap_err()
}

#[test]
fn a_proxys_refusal_says_nothing_about_the_file() {
    let origin = Server::start(|_| Reply::ok("tool"));
    for (scheme, status, tries) in
        [("https", 503, 3), ("https", 403, 1), ("https", 407, 1), ("http", 407, 1)]
    {
        let (proxy, mut settings) = (Server::start(move |_| Reply::status(status)), settings());
        settings.proxies =
            Proxies::from_variables(|name| (name == "all_proxy").then(|| proxy.url("")));
        let failure = failure(settings, &origin.url("/tool").replace("http", scheme));
        assert!(failure.is_local && failure.reason.contains(&status.to_string()), "{failure}");
        assert_eq!(proxy.requests().len(), tries);
    }
}

#[test]
fn a_mirror_that_gives_no_answer_says_nothing_about_the_file() {
    let (origin, answering) =
        (Server::start(|_| Reply::ok("tool")), Server::start(|_| Reply::status(404)));
    let silent = TcpListener::bind("127.0.0.1:0").unwrap();
    for (mirror, is_local) in
        [(format!("http://{}", silent.local_addr().unwrap()), true), (answering.url(""), false)]
    {
        let mut settings = settings();
        settings.mirrors = vec![format!("{}={mirror}", origin.url("/")).parse().unwrap()];
        if is_local {
            settings.stall = Duration::from_millis(50);
        }
        assert_eq!(failure(settings, &origin.url("/tool")).is_local, is_local);
    }
}

#[test]
fn a_cached_file_is_confirmed_by_its_tag_or_else_fetched_again() {
    let asked = AtomicUsize::new(0);
    let server = Server::start(move |request| {
        match (asked.fetch_add(1, Ordering::SeqCst), request.header("if-none-match")) {
            (0, None) => Reply::ok("tool").header("ETag", "W/\"weak\""),
            (1, None) => Reply::ok("tool").header("ETag", "\"1\""),
            (2, Some("\"1\"")) => Reply::status(304),
            (3, Some("\"1\"")) => Reply::status(404),
            _ => Reply::ok("other"),
        }
    });
    let cache = tempdir().unwrap();
    let run = |confirms| {
        let builder =
            Downloads::builder().network(Client::new(settings()), cache.path(), |_, _| {});
        let downloads = builder.confirm_cached(confirms).build();
        let [first, again] = [(); 2].map(|()| verdict(&downloads, &server.url("/tool")));
        assert_eq!(first, again);
        first.split(' ').next().unwrap().to_owned()
    };
    let verdicts = [true, true, true, false, true, true, false].map(run);
    assert_eq!(
        verdicts,
        ["verified", "verified", "verified", "verified", "the", "really", "really"]
    );
    assert_eq!(server.requests().len(), 6);
}

#[test]
fn retry_after_is_waited_for() {
    let tries = AtomicUsize::new(0);
    let server = Server::start(move |_| match tries.fetch_add(1, Ordering::SeqCst) {
        0 => Reply::status(503).header("Retry-After", "1"),
        _ => Reply::ok("tool"),
    });
    let (cache, start) = (tempdir().unwrap(), Instant::now());
    assert_eq!(verdict(&downloads(settings(), &cache), &server.url("/tool")), "verified");
    assert!(start.elapsed() >= Duration::from_secs(1));
}

#[test]
fn a_cached_digest_does_not_vouch_for_a_new_url() {
    let server = Server::start(|request| match request.target.as_str() {
        "/1.0" => Reply::ok("tool"),
        _ => Reply::ok("newer"),
    });
    let cache = tempdir().unwrap();
    let run = |path| verdict(&downloads(settings(), &cache), &server.url(path));
    let mismatch = format!("really {}", digest_of("newer"));
    assert_eq!(
        ["/1.0", "/1.1", "/1.1", "/1.0"].map(run),
        ["verified", &mismatch, &mismatch, "verified"]
    );
    assert_eq!(server.requests().len(), 3);
}

#[test]
fn the_cache_remembers_the_url_before_any_mirror() {
    let (cache, mirrors) =
        (tempdir().unwrap(), [(); 2].map(|()| Server::start(|_| Reply::ok("tool"))));
    let origin = Server::start(|_| Reply::status(404));
    for mirror in &mirrors {
        let mut settings = settings();
        settings.mirrors =
            vec![format!("{}={}", origin.url("/"), mirror.url("/")).parse().unwrap()];
        assert_eq!(verdict(&downloads(settings, &cache), &origin.url("/tool")), "verified");
    }
    assert_eq!(mirrors.map(|mirror| mirror.requests().len()), [1, 0]);
}

#[test]
fn a_url_is_fetched_once_unless_the_cache_is_damaged() {
    let (server, cache) = (Server::start(|_| Reply::ok("tool")), tempdir().unwrap());
    let requests = ["/a", "/a", "/b"].map(|path| request(&server.url(path), "tool"));
    let run = || downloads(settings(), &cache).get_all(&requests);
    let [Outcome::Verified(file), Outcome::Verified(_), Outcome::Verified(_)] = &run()[..] else {
        panic!("not verified");
    };
    run();
    assert_eq!(server.requests().len(), 2);

    std::fs::write(file.path(), "damaged").unwrap();
    run();
    assert_eq!(server.requests().len(), 3);
    assert_eq!(std::fs::read(file.path()).unwrap(), b"tool");
}

#[test]
fn downloads_are_under_way_together() {
    let both_asked = Barrier::new(2);
    let server = Server::start(move |request| {
        both_asked.wait();
        Reply::ok(request.target.clone())
    });
    let requests = ["/a", "/b"].map(|path| request(&server.url(path), path));
    let outcomes = downloads(settings(), &tempdir().unwrap()).get_all(&requests);
    assert!(matches!(outcomes[..], [Outcome::Verified(_), Outcome::Verified(_)]), "{outcomes:?}");
}

#[test]
fn a_content_encoding_is_not_decoded() {
    let server = Server::start(|_| Reply::ok("tool").header("Content-Encoding", "gzip"));
    let cache = tempdir().unwrap();
    assert_eq!(verdict(&downloads(settings(), &cache), &server.url("/tool")), "verified");
    assert_eq!(server.requests()[0].header("accept-encoding"), Some("identity"));
}

#[test]
fn plain_http_is_forwarded_by_the_proxy() {
    let (proxy, origin) = (Server::start(|_| Reply::ok("tool")), Server::start(|_| Reply::ok("")));
    let address = proxy.url("").replace("//", "//user:secret@");
    let (cache, mut settings) = (tempdir().unwrap(), settings());
    settings.proxies =
        Proxies::from_variables(|name| (name == "HTTP_PROXY").then(|| address.clone()));
    assert_eq!(verdict(&downloads(settings, &cache), &origin.url("/a?b#c")), "verified");
    let seen = &proxy.requests()[0];
    assert_eq!(seen.target, origin.url("/a?b"));
    assert_eq!(seen.header("proxy-authorization"), Some("Basic dXNlcjpzZWNyZXQ="));
    assert!(origin.requests().is_empty());
}

#[test]
fn no_proxy_names_domains_ports_and_networks() {
    let proxies = Proxies::from_variables(|name| match name {
        "all_proxy" => Some("all".to_owned()),
        "HTTPS_PROXY" => Some("secure".to_owned()),
        "NO_PROXY" => Some(".Example.org, example.net:8080,192.0.2.0/24".to_owned()),
        _ => None,
    });
    for (url, expected) in [
        ("https://example.com", Some("secure")),
        ("http://myexample.org", Some("all")),
        ("http://example.org", None),
        ("http://a.example.org", None),
        ("http://example.net", Some("all")),
        ("http://example.net:8080", None),
        ("http://192.0.2.7", None),
        ("http://198.51.100.7", Some("all")),
    ] {
        assert_eq!(proxies.for_url(&url.parse().unwrap()), expected, "{url}");
    }
}

#[test]
fn a_token_stays_with_its_origin_and_any_status_is_returned() {
    let other = Server::start(|_| Reply::status(404).body("{}"));
    let away = other.url("/c");
    let first = Server::start(move |request| {
        Reply::redirect(if request.target == "/a" { "/b" } else { &away })
    });
    let url = first.url("/a").parse().unwrap();
    let get = Get::new(&url, Trust::User, LIMIT).bearer(Some("t"));
    let response = Client::new(settings()).get(get).unwrap();
    assert_eq!((response.status, &response.body[..]), (404, &b"{}"[..]));
    let has_token = |request: &Received| request.header("authorization") == Some("Bearer t");
    assert!(first.requests().iter().all(has_token));
    assert_eq!(other.requests()[0].header("authorization"), None);
}
