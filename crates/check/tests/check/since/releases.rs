//! The rules about what is published.

use super::support::{BROKEN, SOUND, TestTree, digest, key};

const NOTHING: [&str; 0] = [];

#[test]
fn only_what_espanso_loads_or_runs_must_stay() {
    let at = |name: &str| format!("packages/a/1.0.0/{name}");
    let base = TestTree::default().espanso("a", "1.0.0", &format!("imports: [_more.yml]\n{SOUND}"));
    let base = base
        .with(&at("_more.yml"), "matches: []\n")
        .with(&at("run.py"), "1\n")
        .with(&at("_draft.yml"), "");
    let changed = base
        .edit(&at("package.yml"), "replace: A", "replace: B")
        .with(&at("_more.yml"), "matches: [] # None\n")
        .with(&at("logo.png"), "\0")
        .without(&at("run.py"));
    insta::assert_snapshot!(changed.since(&base).join("\n"), @"
    packages/a/1.0.0/_more.yml:1 warning espanso/edited-release
    packages/a/1.0.0/logo.png warning espanso/edited-release
    packages/a/1.0.0/package.yml:3 warning espanso/edited-release
    packages/a/1.0.0/run.py warning espanso/edited-release
    1 existing
    ");
    let harmless = base.edit(&at("_manifest.yml"), "title: T", "title: U").edit(
        &at("package.yml"),
        "\n",
        "\r\n",
    );
    let harmless = ["README.md", "LICENSE", "CHANGES.md", "_draft.yml"]
        .iter()
        .fold(harmless, |tree, name| tree.with(&at(name), "# New"));
    assert_eq!(harmless.since(&base), ["1 existing"]);
}

#[test]
fn a_version_is_published_unless_the_hubs_validator_refuses_it() {
    let path = "packages/a/1.0.0/package.yml";
    let (refused, taken) = (
        TestTree::default().espanso("a", "1.0.0", "matches: ["),
        TestTree::default().espanso("a", "1.0.0", BROKEN),
    );
    assert_eq!(refused.with(path, SOUND).since(&refused), NOTHING);
    assert_eq!(refused.without("packages").since(&refused), NOTHING);
    assert_eq!(
        taken.with(path, SOUND).since(&taken),
        [format!("{path}:2 warning espanso/edited-release")]
    );
    let alone = taken.moved("packages/a/1.0.0", "a");
    assert_eq!(alone.with("a/package.yml", SOUND).since(&alone), NOTHING);
}

#[test]
fn a_digest_must_stay_but_not_its_url() {
    let (tool, font) = ("index/a/1.0.0.toml", "packages/b/1.0/manifest.toml");
    let base = TestTree::default().crosspack("a", "1.0.0", "").foton("b", "1.0");
    let replaced = base.edit(tool, &digest("a", "1.0.0"), &digest("a", "")).edit(
        font,
        &digest("b", "1.0"),
        &digest("b", ""),
    );
    let messages: Vec<_> = replaced
        .report_since(&base)
        .diagnostics()
        .iter()
        .map(|it| format!("{}: {}", it.rule.code, it.message))
        .collect();
    insta::assert_snapshot!(messages.join("\n"), @"
    crosspack/changed-digest: version `1.0.0` is published with another `sha256` for `x86_64-apple-darwin`: `877aaedde905690410e6f2e88e1d448c3fbf9b175ae2f48968caf8e4bed43d83`
    foton/changed-hash: version `1.0` is published with the hash `sha256:48b7e88e623cebac847380d8a0d97a5f3a2a5ef03b528548611e9514d8036020`, which is gone
    ");

    let artifact = &base.text(tool)[base.text(tool).find("[[").unwrap()..];
    let another = artifact
        .replace("x86_64", "aarch64")
        .replace(&digest("a", "1.0.0"), &digest("a", "arm"))
        .replace(".com/", ".com/arm/");
    let harmless = base
        .with(tool, base.text(tool) + &another)
        .edit(tool, ".com/a", ".org/a")
        .edit(font, ".com", ".org");
    assert_eq!(harmless.crosspack("a", "0.9.0", "").since(&base), NOTHING);
}

#[test]
fn a_source_may_be_added_but_not_taken_away() {
    let (one, path) = (TestTree::default().foton("a", "1.0"), "packages/a/1.0/manifest.toml");
    let other = TestTree::default().foton("b", "1.0").text("packages/b/1.0/manifest.toml");
    let two = one.with(path, one.text(path) + &other[other.find("[[").unwrap()..]);
    assert_eq!(two.since(&one), NOTHING);
    assert_eq!(one.since(&two), [format!("{path}:2 warning foton/changed-hash")]);
}

#[test]
fn a_removed_version_is_only_a_note_if_a_higher_one_arrives() {
    let base = TestTree::default().foton("a", "1.9").foton("a", "1.10");
    let cases = [
        base.without("packages/a/1.9"),
        base.without("packages/a/1.10"),
        base.without("packages/a/1.10").foton("a", "1.11"),
        base.without("packages"),
    ];
    insta::assert_snapshot!(cases.map(|now| now.since(&base).join("\n")).join("\n\n"), @"
    packages/a/1.9/manifest.toml warning manifest/removed-version

    packages/a/1.10/manifest.toml warning manifest/removed-version
    packages/a/1.9/manifest.toml:2 warning manifest/lower-version

    packages/a/1.10/manifest.toml note manifest/removed-version

    packages/a/1.10/manifest.toml warning manifest/removed-version
    packages/a/1.9/manifest.toml warning manifest/removed-version
    ");
    // One cause gives one finding.
    assert_eq!(
        base.with("packages/a/1.10/manifest.toml", "[").since(&base),
        ["packages/a/1.10/manifest.toml:1 error foton/syntax"]
    );
}

#[test]
fn a_version_is_known_by_name_and_not_by_path() {
    let now = TestTree::default().foton("a", "1.0").foton("a", "2.0");
    let flat = now.moved("packages", "").without(".foton-registry-root");
    assert_eq!(now.since(&flat), NOTHING);
    assert_eq!(
        now.without("packages/a/1.0").since(&flat),
        ["a/1.0/manifest.toml warning manifest/removed-version"]
    );
    // A namesake in another registry is no stand-in.
    let mut both = now.moved("", "one");
    both.0.merge(now.moved("", "two").0);
    assert_eq!(
        both.without("one/packages/a/1.0").since(&both),
        ["one/packages/a/1.0/manifest.toml warning manifest/removed-version"]
    );
}

#[test]
fn the_key_must_stay_byte_for_byte() {
    let base = TestTree::default().crosspack("a", "1.0.0", "");
    for text in [key(2), key(1).trim().to_owned()] {
        assert_eq!(
            base.with("registry.pub", text).since(&base),
            ["registry.pub warning crosspack/changed-key"]
        );
    }
}

#[test]
fn a_published_version_must_keep_its_targets() {
    let (one, path) = (TestTree::default().crosspack("a", "1.0.0", ""), "index/a/1.0.0.toml");
    let other = TestTree::default().crosspack("b", "1.0.0", "").text("index/b/1.0.0.toml");
    let artifact = other[other.find("[[").unwrap()..].replace("x86_64", "aarch64");
    let two = one.with(path, one.text(path) + &artifact);
    assert_eq!(one.since(&two), [format!("{path}:2 warning crosspack/removed-target")]);
    assert!(one.report_since(&two).diagnostics()[0].message.contains("`aarch64-apple-darwin`"));
}
