//! The checks that need no download, where the cases in `fixtures/` do not reach.

use manifest_core::files::Memory;
use manifest_core::testing;
use manifest_foton::{Contents, Foton};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn manifest(version: &str, contents: &str) -> String {
    let digest = "ab".repeat(32);
    format!(
        "name = 'sans'\nversion = '{version}'\ndescription = 'Sans'\nlicense = 'MIT'\n[[sources]]\n\
         url = 'https://example.com/sans-{version}.zip'\nhash = 'sha256:{digest}'\n[sources.contents]\ntype = 'archive'\n{contents}\n"
    )
}

fn check(files: &[(&str, &str)]) -> String {
    testing::check(&Foton::default(), files)
}

#[test]
fn globs_match_as_fotons_do() {
    let matches = |glob: &str, path: &str| {
        let parsed =
            manifest_foton::parse(&manifest("1", &format!("ignore = [{{ glob = '{glob}' }}]")));
        let Some(Contents::Archive { ignore, .. }) =
            parsed.value.unwrap().sources.remove(0).contents
        else {
            unreachable!()
        };
        ignore[0].pattern.matches(path)
    };
    let hits = [
        ("*.otf", "X.OTF"),
        ("**/*.otf", "x.otf"),
        ("**/*.otf", "p/q/x.otf"),
        (r"p\*", "p/x"),
        ("X[[]opsz[]]", "X[opsz]"),
    ];
    let misses = [
        ("*.otf", "p/x.otf"),
        ("Ö", "ö"),
        ("**/*.otf", "p/._x.otf"),
        ("p", "p/x"),
        ("X[opsz]", "X[opsz]"),
        ("*.{otf,ttf}", "x.otf"),
    ];
    assert_eq!(hits.map(|(glob, path)| matches(glob, path)), [true; 5]);
    assert_eq!(misses.map(|(glob, path)| matches(glob, path)), [false; 6]);
}

/// The codes of the errors in a manifest whose sources are `sources`, each after its `url`.
fn errors(sources: &[(&str, &str)]) -> Vec<&'static str> {
    let mut text = "name = 'sans'\nversion = '1'\n".to_owned();
    for (path, rest) in sources {
        let rest = rest.replace("HASH", &format!("hash = 'sha256:{}'", "ab".repeat(32)));
        text += &format!("[[sources]]\nurl = 'https://example.com/{path}'\n{rest}\n");
    }
    let report = manifest_foton::parse(&text).report;
    let errors = report.diagnostics().iter().filter(|found| found.is_error());
    let mut codes: Vec<_> = errors.map(|found| found.rule.code).collect();
    codes.sort_unstable();
    codes
}

#[test]
fn one_slip_in_contents_is_one_error() {
    let font = ("A.ttf", "HASH\ncontents.type = 'font-file'");
    for second in [
        ("B.ttf", "HASH\n[contents]\ntype = 'font-file'"),
        ("B.ttf", "HASH\ntype = 'font-file'"),
        ("7/", "HASH\ncontents = { type = 'font-file', filename = 'B.ttf' }"),
    ] {
        assert_eq!(errors(&[font, second]), ["foton/unknown-key"], "{second:?}");
    }
}

#[test]
fn a_slip_in_the_header_of_contents_is_the_only_finding() {
    let shown = ["", "[contents]", "[sources.content]", "[source.contents]"].map(|header| {
        let text = manifest("1", "fonts = ['A.ttf']").replace("[sources.contents]", header);
        check(&[("manifest.toml", &text)])
    });
    insta::assert_snapshot!(shown.concat(), @"
    manifest.toml:9:1: error[foton/unknown-key]: unknown keys `type` and `fonts`
      hint: move them under `[sources.contents]`
    manifest.toml:8:2: error[foton/unknown-key]: unknown key `contents`
      hint: write `[sources.contents]`, below its `[[sources]]`
    manifest.toml:8:10: error[foton/unknown-key]: unknown key `content`
      hint: did you mean `contents`?
    manifest.toml:8:2: error[foton/unknown-key]: unknown key `source`
      hint: did you mean `sources`?
    ");
}

#[test]
fn a_repeated_rule_with_a_header_has_no_fix() {
    let text = manifest("1", &"[[sources.contents.fonts]]\npath = 'A.ttf'\n".repeat(2));
    assert!(check(&[("manifest.toml", &text)]).ends_with("hint: remove the repeat\n"));
}

#[test]
fn a_manifest_without_sources_is_found_by_its_place() {
    let is_found = |text: &str, other: &str| {
        let sure = manifest("1", "fonts = ['A.ttf']");
        check(&[("sans/2/manifest.toml", text), (other, &sure)]).contains("sans/2/")
    };
    let (alone, own) = ("notes.txt", "name = 'sans'\nversion = '2'\n");
    assert!(is_found(own, alone));
    assert!(is_found(&manifest("2", "").replace("sources", "source"), alone));
    assert!(is_found("", "sans/1/manifest.toml"));
    assert!(is_found("name = 'sans'", "serif/1/manifest.toml"));
    assert!(!is_found("name = 'sans'", alone));
    for foreign in ["[dependencies]", "[source]\ngit = 'a'"] {
        assert!(!is_found(&format!("{own}{foreign}"), "serif/1/manifest.toml"), "{foreign}");
    }
}

#[test]
fn a_registry_is_one_even_if_no_version_folder_is_valid() {
    let text = manifest("1", "fonts = ['A.ttf']");
    for path in ["packages/serif/v1/manifest.toml", "packages/sans/latest/manifest.toml"] {
        assert!(check(&[(path, &text)]).contains("error[foton/invalid-folder]"), "{path}");
    }
    assert_eq!(check(&[("packages/website/fonts/manifest.toml", &text)]), "");
}

#[test]
fn a_wrong_hash_hides_no_other_fault() {
    let [first, second] =
        ["1/A.ttf", "2/A.ttf"].map(|path| (path, "hash = ''\ncontents.type = 'font-file'"));
    assert_eq!(
        errors(&[first, second]),
        ["foton/invalid-hash", "foton/invalid-hash", "foton/name-clash"]
    );
}

#[test]
fn one_fix_drops_every_leading_dot() {
    let text = manifest("1", "fonts = ['././A.ttf']");
    assert!(
        testing::fixed_unsafely(&Foton::default(), &[("manifest.toml", &text)])
            .contains("fonts = ['A.ttf']")
    );
}

#[test]
fn a_copied_version_that_keeps_its_hash_is_noticed() {
    let [old, new] = ["1", "2"].map(|version| manifest(version, "fonts = ['A.ttf']"));
    insta::assert_snapshot!(check(&[("sans/1/manifest.toml", &old), ("sans/2/manifest.toml", &new)]), @"
    sans/2/manifest.toml:7:8: warning[foton/inconsistent-hash]: this hash is also that of `https://example.com/sans-1.zip`
      hint: if the two are different files, update the hash
    ");
}

#[test]
fn a_registry_needs_its_marker_and_its_manifests_under_packages() {
    let text = manifest("1", "fonts = ['A.ttf']");
    insta::assert_snapshot!(check(&[("packages/sans/1/manifest.toml", &text)]), @"
    .foton-registry-root: warning[foton/missing-marker]: this registry has no `.foton-registry-root`
      fix: create it, empty, beside `packages`
    ");
    insta::assert_snapshot!(check(&[("sans/1/manifest.toml", &text), (".foton-registry-root", "")]), @"
    sans/1/manifest.toml: warning[foton/unreachable-manifest]: foton never looks for a manifest at `sans/1/manifest.toml`
      hint: move it to `packages/sans/1/manifest.toml`
    ");
}

#[test]
fn a_flat_registry_only_warns_about_its_folders() {
    insta::assert_snapshot!(check(&[("serif/1/manifest.toml", &manifest("1", "fonts = ['A.ttf']"))]), @r#"
    serif/1/manifest.toml:1:8: warning[foton/wrong-path]: `name` is `sans`, but its folder is `serif`
      hint: rename the folder, or write `name = "serif"`
    "#);
}

#[test]
fn another_tools_packages_folder_is_left_alone() {
    assert_eq!(
        check(&[
            ("packages/Web_App/1.0/manifest.toml", "name = 'app'\n"),
            ("a.toml", "sources = ['src']\n")
        ]),
        ""
    );
}

#[test]
fn a_misspelt_or_misplaced_key_is_not_also_missing() {
    let text = manifest("1", "fonts = ['A.ttf']\nversion = '1'")
        .replacen("version = '1'\n", "", 1)
        .replace("hash", "sha256");
    insta::assert_snapshot!(check(&[("manifest.toml", &text)]), @"
    manifest.toml:6:1: error[foton/unknown-key]: unknown key `sha256`
      hint: did you mean `hash`?
    manifest.toml:10:1: error[foton/unknown-key]: unknown key `version`
      hint: this is a top-level key: move it above the first `[[sources]]`
    ");
}

#[test]
fn fixes_change_only_the_faulty_text() {
    let clean =
        manifest("2.10", "fonts = [\n  'A.ttf', # the one\n  'B.ttf',\n]").replace('\n', "\r\n");
    let faulty = clean
        .replace("'MIT'", "'mit'")
        .replace("sha256:", "")
        .replace("'Sans'", "' Sans'")
        .replace("'B.ttf',", "'./B.ttf',\r\n  'A.ttf',");
    assert_eq!(
        testing::fixed_unsafely(
            &Foton::default(),
            &[("manifest.toml", &format!("[package]\r\n{faulty}"))]
        ),
        clean
    );
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_input_panics(edits in prop::collection::vec((any::<prop::sample::Index>(), 0..4usize, "[]\\[{}*'\"=.,/\\\\#\n é0a-]{0,3}"), 1..4)) {
        let mut text = manifest("1.0", "fonts = ['a/A.ttf', { path = 'b/A.ttf', file-name = 'B.ttf' }]\nignore = [{ glob = 'c/**' }]");
        for (at, length, new) in edits {
            let start = text.floor_char_boundary(at.index(text.len()));
            text.replace_range(start..text.floor_char_boundary(start + length), &new);
        }
        testing::survives(&Foton::default(), &Memory::from_iter([("packages/sans/1.0/manifest.toml", text)]));
    }
}
