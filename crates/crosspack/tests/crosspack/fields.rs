//! Single values, and their fixes.

use manifest_core::testing;
use manifest_crosspack::{Crosspack, Dialect, Kind};

use crate::support::{LINUX, MACOS, Registry, artifact, template};

const HEAD: &str = "name = 'demo'\nversion = '1.0.0'\n";

fn check(text: &str) -> String {
    testing::check(&Crosspack::default(), &[("demo.toml", text)])
}

#[test]
fn the_kind_follows_the_end_of_the_whole_url() {
    for (end, expected) in [
        ("a.TAR.ZST", Some(Kind::TarZst)),
        ("get?f=a.zip", Some(Kind::Zip)),
        ("get#/a.zip", Some(Kind::Zip)),
        ("a.msix", Some(Kind::Msix)),
        ("v1.2/get?format=zip", Some(Kind::Bin)),
        ("a.zip?x=1", None),
        ("a.tar", None),
        ("a.txz", None),
        ("a-1.2.3", None),
        ("a/", None),
        ("é.é", None),
    ] {
        assert_eq!(
            Kind::infer(&format!("https://example.com/{end}"), Dialect::Index),
            expected,
            "{end}"
        );
    }
    assert_eq!(Kind::infer("https://example.com/a.txz", Dialect::Split), Some(Kind::TarXz));
}

#[test]
fn every_safe_fix_changes_only_its_own_text() {
    let digest = "0".repeat(63);
    let text = format!(
        r#"name = "demo"
version = 'v1.0.0' # stays
licence = "MIT"
dependencies.zlib = ">=1 <2"

[[artifacts]]
  target = "{LINUX}"
  url = "https://example.com/a.zip?raw" # stays
  sha256 = "sha256:{digest}1"
  strip-components = 1
  completions = [{{ shell = "Bash", path = "a" }}]

[[artifacts]]
target = "{MACOS}"
url = "https://example.com/demo-mac"
sha256 = "{digest}2"
archive = "BIN"
binaries = [{{ name = "demo", path = "./demo" }}]
"#
    );
    insta::assert_snapshot!(testing::fixed(&Crosspack::default(), &[("demo.toml", &text)]), @"");
}

#[test]
fn the_kind_is_added_inside_an_inline_table() {
    let text = format!("{HEAD}artifacts = [{{ url = 'https://example.com/a.tgz#x', size = 1 }}]");
    let fixed = testing::fixed(&Crosspack::default(), &[("demo.toml", &text)]);
    assert!(fixed.ends_with(r#"#x', archive = "tar.gz", size = 1 }]"#), "{fixed}");
}

#[test]
fn a_misplaced_key_is_told_where_it_belongs() {
    let text = format!(
        "{HEAD}{}license = 'MIT'\n[[artifacts.binaries]]\nname = 'a'\npath = 'a'\nsize = 1\n[[completions]]",
        artifact(LINUX, "a.zip")
    );
    insta::assert_snapshot!(check(&text), @"");
}

#[test]
fn only_a_real_triple_can_be_the_wrong_host() {
    let targets = ["x86_64-unknown-freebsd", "arm64-apple-darwin", "x86_64-unknown-linux-musl"];
    let artifacts = targets.map(|target| artifact(target, &format!("{target}.AppImage")));
    insta::assert_snapshot!(check(&format!("{HEAD}{}", artifacts.concat())), @"");
}

#[test]
fn a_value_with_an_error_gets_no_second_finding() {
    let text = format!(
        "{HEAD}homepage = 'TODO'\n{}archive = 7\nstrip_components = 4294967296\nartifact_root = 'a'\n\
         binaries = [{{ name = 'a', path = 'b' }}]",
        artifact(LINUX, "a.unknown")
    );
    insta::assert_snapshot!(check(&text), @"");
}

#[test]
fn suspicious_values_warn() {
    let text = format!(
        "{HEAD}{}[[artifacts.gui_apps]]\napp_id = 'a'\ndisplay_name = 'A'\nexec = 'A.app/Contents/MacOS/a'\n{}",
        artifact(MACOS, "{version}.zip"),
        artifact(LINUX, "{version}.zip").replace("{version}", "b"),
    );
    insta::assert_snapshot!(check(&text), @"");
}

#[test]
fn the_tables_of_a_template_are_held_to_their_shapes() {
    let tables = r#"
[[integrations]]
kind = "man_page"
section = "1"
name = "a"
source = "man/*.5"
platforms = ["bsd"]
[[integrations]]
kind = "service"
name = "a"
[[integrations]]
kind = "service"
name = "a"
source = "a.service"
linux_systemd_user = "a.service"
[[integrations]]
kind = "path_plugin"
name = "a"
source = "./a"
hots = "git"
[[shell_init]]
name = "a"
binary = "a"
strategy = "eval"
"#;
    insta::assert_snapshot!(check(&(template("demo", "") + tables)), @"");
}

#[test]
fn a_source_is_in_the_short_form_or_the_long() {
    let sources = [
        "{ provider = 'nodejs-dist', major = 22, anything = 1 }",
        "{ provider = 'nodejs-dist', major = 0 }",
        "{ release = { kind = 'json_index', url = 'http://example.com' }, asset.kind = 'new' }",
    ];
    let with =
        |source| template("demo", "").replace("{ provider = 'github', repo = 'a/b' }", source);
    insta::assert_snapshot!(sources.map(|source| check(&with(source))).concat(), @"");
}

#[test]
fn only_syntax_that_toml_1_0_lacks_breaks_the_registrys_policy() {
    for (line, is_new) in [
        ("conflicts = { a = '1', }", true),
        ("conflicts = {\na = '1' }", true),
        (r#"description = "\x41""#, true),
        ("source.at = 07:32", true),
        ("source.at = 1979-05-27T07:32:00+01:00", false),
        (r#"description = "\\x { , }" # { \e"#, false),
        ("source = { a = [\n1,\n], b = '''\n\\e''' }", false),
    ] {
        let shown = Registry::new().index("demo 1.0.0", line).check("");
        assert_eq!(
            (shown.contains("TOML 1.1"), shown.is_empty()),
            (is_new, !is_new),
            "{line}: {shown}"
        );
    }
}
