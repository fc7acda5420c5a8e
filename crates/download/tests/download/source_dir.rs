//! Downloads from a folder.

use manifest_download::http::Client;
use manifest_download::testing::{Reply, Server};
use manifest_download::{Downloads, Outcome, digest_of};
use tempfile::{TempDir, tempdir};

use crate::fetching::{request, settings, verdict};

fn folder_with(name: &str, content: &str) -> TempDir {
    let folder = tempdir().unwrap();
    std::fs::write(folder.path().join(name), content).unwrap();
    folder
}

#[test]
fn a_shared_name_counts_only_for_the_digest_that_it_matches() {
    let folder = folder_with("tool", "new");
    let downloads = Downloads::builder().source_dir(folder.path()).build();
    let old = request("https://example.com/1/tool", "old");
    let both = downloads.get_all(&[old.clone(), request("https://example.com/2/tool?x", "new")]);
    assert!(matches!(both[..], [Outcome::Absent(_), Outcome::Verified(_)]), "{both:?}");
    let alone = downloads.get_all(&[old]);
    assert!(matches!(alone[..], [Outcome::Mismatch { actual, .. }] if actual == digest_of("new")));
}

#[test]
fn a_name_may_be_decoded_but_stays_in_the_folder() {
    let folder = folder_with("my tool", "tool");
    let inner = folder.path().join("inner");
    std::fs::create_dir(&inner).unwrap();
    let [outer, inner] =
        [folder.path(), &inner].map(|folder| Downloads::builder().source_dir(folder).build());
    assert_eq!(verdict(&outer, "https://example.com/my%20tool"), "verified");
    assert!(verdict(&inner, "https://example.com/..%2Fmy%20tool").contains("has no file"));
}

#[test]
fn the_network_is_asked_only_for_what_the_folder_lacks() {
    let (folder, cache) = (folder_with("a", "a"), tempdir().unwrap());
    let server = Server::start(|_| Reply::ok("b"));
    let builder = Downloads::builder().source_dir(folder.path());
    let downloads = builder.network(Client::new(settings()), cache.path(), |_, _| {}).build();
    let requests = [request(&server.url("/a"), "a"), request(&server.url("/b"), "b")];
    assert!(downloads.get_all(&requests).iter().all(|got| matches!(got, Outcome::Verified(_))));
    assert_eq!(server.requests().len(), 1);
}
