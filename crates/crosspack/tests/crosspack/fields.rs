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
fn every_fix_changes_only_its_own_text() {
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
    insta::assert_snapshot!(testing::fixed_unsafely(&Crosspack::default(), &[("demo.toml", &text)]), @r#"
    name = "demo"
    version = '1.0.0' # stays
    license = "MIT"
    dependencies.zlib = ">=1, <2"

    [[artifacts]]
      target = "x86_64-unknown-linux-gnu"
      url = "https://example.com/a.zip?raw" # stays
      archive = "zip"
      sha256 = "0000000000000000000000000000000000000000000000000000000000000001"
      strip_components = 1
      completions = [{ shell = "bash", path = "a" }]

    [[artifacts]]
    target = "aarch64-apple-darwin"
    url = "https://example.com/demo-mac"
    sha256 = "0000000000000000000000000000000000000000000000000000000000000002"
    archive = "bin"
    binaries = [{ name = "demo", path = "demo-mac" }]
    "#);
}

#[test]
fn the_kind_is_added_inside_an_inline_table() {
    let text = format!("{HEAD}artifacts = [{{ url = 'https://example.com/a.tgz#x', size = 1 }}]");
    let fixed = testing::fixed_unsafely(&Crosspack::default(), &[("demo.toml", &text)]);
    assert!(fixed.ends_with(r#"#x', archive = "tar.gz", size = 1 }]"#), "{fixed}");
}

#[test]
fn a_misplaced_key_is_told_where_it_belongs() {
    let text = format!(
        "{HEAD}{}license = 'MIT'\n[[artifacts.binaries]]\nname = 'a'\npath = 'a'\nsize = 1\n[[completions]]",
        artifact(LINUX, "a.zip")
    );
    insta::assert_snapshot!(check(&text), @"
    demo.toml:7:1: warning[crosspack/unknown-key]: unknown key `license`, which the client ignores
      hint: this is a top-level key: move it above the first table header
    demo.toml:11:1: warning[crosspack/unknown-key]: unknown key `size`, which the client ignores
      hint: this is a key of an artifact: move it directly below its `[[artifacts]]`
    demo.toml:12:3: warning[crosspack/unknown-key]: unknown key `completions`, which the client ignores
      hint: this belongs to an artifact: start its header with `artifacts.`
    ");
}

#[test]
fn only_a_real_triple_can_be_the_wrong_host() {
    let targets = ["x86_64-unknown-freebsd", "arm64-apple-darwin", "x86_64-unknown-linux-musl"];
    let artifacts = targets.map(|target| artifact(target, &format!("{target}.AppImage")));
    insta::assert_snapshot!(check(&format!("{HEAD}{}", artifacts.concat())), @"
    demo.toml:5:7: error[crosspack/wrong-host]: only Linux installs `appimage`, but the target is `x86_64-unknown-freebsd`
      hint: link the download for this target, or correct the target
    demo.toml:8:10: warning[crosspack/unusual-target]: the target `arm64-apple-darwin` is not a Rust triple, so no client asks for it
      hint: write `aarch64-apple-darwin`
    demo.toml:12:10: warning[crosspack/musl-only]: clients ask for a gnu target, and never for `x86_64-unknown-linux-musl`
      hint: list the same download for `x86_64-unknown-linux-gnu` too
    ");
}

#[test]
fn a_value_with_an_error_gets_no_second_finding() {
    let text = format!(
        "{HEAD}homepage = 'TODO'\n{}archive = 7\nstrip_components = 4294967296\nartifact_root = 'a'\n\
         binaries = [{{ name = 'a', path = 'b' }}]",
        artifact(LINUX, "a.unknown")
    );
    insta::assert_snapshot!(check(&text), @r#"
    demo.toml:3:12: error[crosspack/invalid-url]: `homepage` is `TODO`, which is not a web address: it has no scheme
      hint: write the whole address, starting with `https://`
    demo.toml:8:11: error[crosspack/wrong-type]: `archive` must be a string, not an integer
      hint: put it in quotes: `"7"`
    demo.toml:9:20: error[crosspack/wrong-type]: `strip_components` is `4294967296`, which is out of range
      hint: write a number of at most 4294967295
    "#);
}

#[test]
fn suspicious_values_warn() {
    let text = format!(
        "{HEAD}{}[[artifacts.gui_apps]]\napp_id = 'a'\ndisplay_name = 'A'\nexec = 'A.app/Contents/MacOS/a'\n{}",
        artifact(MACOS, "{version}.zip"),
        artifact(LINUX, "{version}.zip").replace("{version}", "b"),
    );
    insta::assert_snapshot!(check(&text), @"
    demo.toml:5:28: warning[crosspack/placeholder]: `url` still has `{version}`, which nothing fills in
      hint: write the version itself
    demo.toml:10:8: warning[crosspack/broken-bundle]: `exec` is `A.app/Contents/MacOS/a`, which is inside a bundle
      hint: name the bundle: `A.app`
    demo.toml:14:10: warning[crosspack/shared-digest]: this `sha256` is also that of another URL
      hint: take each digest from its own download
    ");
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
binary = "demo"
strategy = "eval"
"#;
    insta::assert_snapshot!(check(&(template("demo", "") + tables)), @"
    demo.toml:14:8: error[crosspack/invalid-integration]: the `name` `a` cannot stand for several pages
      hint: remove `name`, or name one file in `source`
    demo.toml:15:10: error[crosspack/invalid-integration]: `man/*.5` does not end in `.1` or `.1.gz`
      hint: name the page's own file, and give its `section`
    demo.toml:16:14: error[crosspack/invalid-integration]: `bsd` in `platforms` is not allowed: there is no such choice
      hint: write `linux`, `macos` or `windows`
    demo.toml:17:1: error[crosspack/invalid-integration]: this service has a definition for no system
      hint: add `linux_systemd_user`, `macos_launch_agent` or `windows_service`
    demo.toml:22:8: error[crosspack/invalid-integration]: the integration `a` is listed twice
      hint: remove one
    demo.toml:23:1: error[crosspack/invalid-integration]: `source` is another name for `linux_systemd_user`
      hint: keep one of the two
    demo.toml:28:10: error[crosspack/invalid-integration]: `source` is `./a`, which is not a plain path: it has a `.` part
      fix: write `a`
    demo.toml:29:1: error[crosspack/invalid-integration]: unknown key `hots` in `integrations`
      hint: did you mean `host`?
    demo.toml:30:1: error[crosspack/invalid-shell-init]: this entry of `shell_init` is for no shell
      hint: give the arguments for `bash`, `zsh`, `fish` or `powershell`
    demo.toml:33:12: error[crosspack/invalid-shell-init]: `strategy` is `eval`, which is not allowed: there is no such choice
      hint: write `eval_stdout`
    ");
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
    insta::assert_snapshot!(sources.map(|source| check(&with(source))).concat(), @"
    demo.toml:5:46: error[crosspack/wrong-type]: `major` is `0`, which is out of range
      hint: write a number of at least 1
    demo.toml:5:1: error[crosspack/missing-key]: `source` lacks the key `checksum`
      hint: add `checksum`, which is required
    demo.toml:5:51: error[crosspack/invalid-source]: `url` is `http://example.com`, which is not an HTTPS address: it uses plain HTTP
      hint: use `https://`
    demo.toml:5:88: warning[crosspack/unknown-strategy]: the `kind` `new` is not known
      hint: the known kinds here are `release_asset_url`, `json_index_asset` and `templated`
    ");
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

#[test]
fn a_placeholder_is_not_offered_as_a_files_name() {
    let artifact = artifact(LINUX, "a-{version}");
    let text = format!(
        "name = 'a'\nversion = '1.0.0'\n{artifact}binaries = [{{ name = 'a', path = 'a-1' }}]"
    );
    let report = manifest_crosspack::parse(&text).report;
    let codes: Vec<_> = report.diagnostics().iter().map(|found| found.rule.code).collect();
    assert_eq!(codes, ["crosspack/placeholder"]);
}
