//! The address guard: as a pure function, and against the test's own servers.

use manifest_download::http::{Mirror, Proxies, Settings, is_public};
use manifest_download::testing::{Reply, Server};
use tempfile::tempdir;

use crate::fetching::{downloads, verdict};

#[test]
fn only_public_addresses_pass() {
    let private = "0.0.0.0 10.1.2.3 100.64.0.1 127.0.0.2 169.254.1.1 172.31.0.1 192.168.1.1 \
                   224.0.0.1 255.255.255.255 :: ::1 ::ffff:10.0.0.1 64:ff9b::7f00:1 2002:a00:1:: \
                   fd00::1 fe80::1 ff02::1";
    let public = "100.128.0.1 172.32.0.1 203.0.113.1 2001:db8::1 ::ffff:203.0.113.1";
    for (addresses, expected) in [(private, false), (public, true)] {
        for address in addresses.split_whitespace() {
            assert_eq!(is_public(address.parse().unwrap()), expected, "{address}");
        }
    }
}

#[test]
fn a_package_cannot_reach_loopback_by_address_name_or_proxy() {
    let (server, cache) = (Server::start(|_| Reply::ok("tool")), tempdir().unwrap());
    let mut proxied = Settings::default();
    proxied.proxies =
        Proxies::from_variables(|name| (name == "http_proxy").then(|| server.url("")));
    for settings in [Settings::default(), proxied] {
        for url in [server.url("/a"), server.url("/a").replace("127.0.0.1", "localhost")] {
            let verdict = verdict(&downloads(settings.clone(), &cache), &url);
            assert!(verdict.ends_with("pass `--allow-private-hosts`"), "{verdict}");
        }
    }
    assert!(server.requests().is_empty());
}

#[test]
fn a_mirror_is_trusted_but_not_a_redirect_out_of_it() {
    let outside = Server::start(|_| Reply::ok("tool"));
    let away = outside.url("/tool");
    let mirror = Server::start(move |request| match request.target.as_str() {
        "/within" => Reply::redirect("/tool"),
        "/away" => Reply::redirect(&away),
        _ => Reply::ok("tool"),
    });
    let (cache, mut settings) = (tempdir().unwrap(), Settings::default());
    settings.mirrors.push(format!("{}={}", outside.url("/"), mirror.url("")).parse().unwrap());
    let downloads = downloads(settings, &cache);
    assert!(verdict(&downloads, &outside.url("/away")).contains("--allow-private-hosts"));
    assert_eq!(verdict(&downloads, &outside.url("/within")), "verified");
    assert!(outside.requests().is_empty());
}

#[test]
fn a_mirror_needs_two_web_addresses() {
    for text in ["https://example.com", "example.com=https://example.org", "https://example.com=x"]
    {
        assert!(text.parse::<Mirror>().is_err(), "{text}");
    }
}
