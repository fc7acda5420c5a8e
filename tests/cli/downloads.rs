//! The download options, against servers of the tests' own.

use manifest_download::digest_of;
use manifest_download::testing::{Reply, Server};

use crate::crosspack::{TARGET, manifest};
use crate::support::{Run, Sandbox, contents};

fn server() -> Server {
    Server::start(|request| match request.target.contains("gone") {
        true => Reply::status(404),
        false => Reply::ok("program"),
    })
}

fn package(url: &str) -> Sandbox {
    Sandbox::new(&[("demo.toml", &manifest(url, "program"))])
}

#[test]
fn the_network_is_used_only_when_asked_and_once_a_run() {
    let server = server();
    let sandbox = package(&server.url("/demo"));
    for options in ["", "--fetch --no-source-checks"] {
        let run = sandbox.run(&format!("check --allow-private-hosts {options}"));
        assert!(run.stdout.starts_with("1 download was not verified: pass `--fetch`"), "{run:?}");
    }
    assert!(server.requests().is_empty());
    for _ in 0..2 {
        let run = sandbox.run("check --fetch --allow-private-hosts");
        assert_eq!(run.shown(), "exit 0\nChecked 1 crosspack package: 0 errors, 0 warnings.\n");
    }
    assert_eq!(server.requests().len(), 2);
    let staged = sandbox.run(&format!("stage demo.toml --into out --target {TARGET}"));
    assert_eq!((staged.status, server.requests().len()), (0, 2), "{staged:?}");
}

#[test]
fn a_fault_of_this_machine_is_not_the_packages() {
    let server = server();
    let sandbox = package(&server.url("/demo"));
    sandbox.write("../cache", "a file, where the folder should be");
    for command in ["check --fetch".to_owned(), format!("stage --into out --target {TARGET}")] {
        let run = sandbox.run(&format!("{command} --allow-private-hosts demo.toml"));
        assert!(
            run.status == 2 && run.shown().contains("could not be checked: the cache"),
            "{run:?}"
        );
        assert!(!run.shown().contains("download-failed"), "{run:?}");
    }
}

#[test]
fn a_failure_is_one_error_at_the_url_and_leaves_nothing_behind() {
    let server = server();
    let sandbox = package(&server.url("/gone/demo"));
    let runs = ["", "--allow-private-hosts"]
        .map(|flag| sandbox.run(&format!("check -q --fetch --format short {flag}")).shown());
    insta::assert_snapshot!(runs.concat().replace(&server.url(""), "SERVER"), @"
    exit 1
    demo.toml:8:7: error[crosspack/download-failed]: `SERVER/gone/demo` cannot be downloaded: it leads to 127.0.0.1, which is a loopback, private or link-local address
    exit 1
    demo.toml:8:7: error[crosspack/download-failed]: `SERVER/gone/demo` cannot be downloaded: the server answered 404 Not Found
    ");
    assert_eq!(contents(&sandbox.path("../cache")), []);
}

#[test]
fn https_trusts_the_roots_that_the_environment_names() {
    let (server, certificate) = Server::start_tls(|_| Reply::ok("program"));
    let text = manifest(&server.url("/demo"), "program");
    let sandbox = Sandbox::new(&[("demo.toml", &text), ("roots.pem", &certificate)]);
    let mut command = sandbox.command("check --fetch --allow-private-hosts");
    let refused = Run::of(&mut command);
    assert!(refused.status == 1 && refused.stdout.contains("SSL_CERT_FILE"), "{refused:?}");
    let trusted = Run::of(command.env("SSL_CERT_FILE", sandbox.path("roots.pem")));
    assert_eq!(trusted.status, 0, "{trusted:?}");
}

#[test]
fn the_environment_names_the_proxy_and_its_exceptions() {
    let (proxy, origin) = (server(), server());
    for (exceptions, expected) in [("example.com", (1, 0)), ("127.0.0.1", (1, 1))] {
        let sandbox = package(&origin.url("/demo"));
        let mut command = sandbox.command("check --fetch --allow-private-hosts");
        assert_eq!(
            Run::of(command.env("http_proxy", proxy.url("")).env("NO_PROXY", exceptions)).status,
            0
        );
        assert_eq!((proxy.requests().len(), origin.requests().len()), expected);
    }
}

#[test]
fn init_and_stage_fetch_by_themselves_through_a_mirror() {
    let (mirror, origin, sandbox) = (server(), server(), Sandbox::new(&[]));
    let option = format!("--mirror {}={}", origin.url("/"), mirror.url("/files/"));
    let run =
        sandbox.run(&format!("init crosspack demo --url {} {option}", origin.url("/1.2.0/demo")));
    assert!(sandbox.read("demo/demo.toml").contains(&digest_of("program").to_string()), "{run:?}");
    assert_eq!(sandbox.run(&format!("stage demo --into out --target {TARGET} {option}")).status, 0);
    assert_eq!(sandbox.read("out/demo"), "program");
    assert_eq!(mirror.requests()[0].target, "/files/1.2.0/demo");
    assert!(origin.requests().is_empty());
}

#[test]
fn stage_gives_fotons_fonts_their_stored_names() {
    let font = std::fs::read(xtask::root().join("fixtures/fonts/ExampleFont-Regular.ttf")).unwrap();
    let text = format!(
        "name = 'sans'\nversion = '1'\n[[sources]]\nurl = 'https://example.com/a.ttf'\n\
         hash = 'sha256:{}'\ncontents = {{ type = 'font-file', file-name = 'Sans.ttf' }}",
        digest_of(&font)
    );
    let sandbox = Sandbox::new(&[("manifest.toml", &text)]);
    sandbox.write("dl/a.ttf", &font);
    assert_eq!(sandbox.run("stage manifest.toml --into out --source-dir dl").status, 0);
    assert_eq!(contents(&sandbox.path("out")), [(sandbox.path("out/Sans.ttf"), font)]);
}

#[test]
fn a_bad_option_is_a_usage_error() {
    let sandbox = package("http://example.com/demo");
    for options in ["--source-dir nowhere", "--mirror example.com"] {
        assert_eq!(sandbox.run(&format!("check {options}")).status, 2, "{options}");
    }
}
