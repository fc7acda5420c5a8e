//! foton's downloads and commands, where the cases in `fixtures/` do not reach.

use std::io::{Cursor, Write};

use manifest_download::digest_of;
use manifest_download::testing::{Reply, Server};
use zip::write::SimpleFileOptions;

use crate::support::{CLEAN, Sandbox};

fn font(name: &str) -> Vec<u8> {
    std::fs::read(xtask::root().join("fixtures/fonts").join(name)).unwrap()
}

/// A member whose content is `None` is a symbolic link.
fn archive(members: &[(&str, Option<&[u8]>)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        match content {
            None => archive.add_symlink(*name, "elsewhere", SimpleFileOptions::default()).unwrap(),
            Some(content) => {
                archive.start_file(*name, SimpleFileOptions::default()).unwrap();
                archive.write_all(content).unwrap();
            }
        }
    }
    archive.finish().unwrap().into_inner()
}

fn package(download: &[u8], rules: &str) -> Sandbox {
    let digest = digest_of(download);
    let manifest = format!(
        "name = 'sans'\nversion = '1'\ndescription = 'Sans'\nlicense = 'MIT'\n[[sources]]\nurl = 'https://example.com/1.zip'\n\
         hash = 'sha256:{digest}'\n[sources.contents]\ntype = 'archive'\n{rules}\n"
    );
    let sandbox = Sandbox::new(&[("manifest.toml", &manifest)]);
    sandbox.write("dl/1.zip", download);
    sandbox
}

const CHECK: &str = "check --format short --source-dir dl";

#[test]
fn odd_entries_and_doubled_fonts_are_reported() {
    let regular = font("ExampleFont-Regular.ttf");
    let members = [
        ("./x/../A.ttf", Some(&regular[..])),
        (r"b\B.ttf", Some(&regular)),
        ("../C.ttf", Some(&regular)),
        ("D.ttf", None),
    ];
    let sandbox = package(&archive(&members), "fonts = ['A.ttf', 'b/B.ttf', { glob = 'b/*' }]");
    insta::assert_snapshot!(sandbox.run(CHECK).shown(), @"
    exit 0
    manifest.toml:6:7: warning[foton/skipped-entry]: foton skips the archive's `../C.ttf`: it lies outside the archive's root
    manifest.toml:6:7: warning[foton/skipped-entry]: foton skips the archive's `D.ttf`: it is a link
    manifest.toml:10:19: warning[foton/duplicate-face]: `A.ttf` and `b/B.ttf` both hold the face `Example Font Regular`
    manifest.toml:10:39: warning[foton/overlapping-rules]: `b/B.ttf` is selected twice
    manifest.toml:10:39: warning[foton/wildcard]: fonts are selected by the glob `b/*`
    Checked 1 foton package: 0 errors, 5 warnings.
    ");
}

#[test]
fn the_download_turns_a_suspected_clash_into_one_error() {
    let (regular, bold) = (font("ExampleFont-Regular.ttf"), font("ExampleFont-Bold.ttf"));
    let sandbox = package(
        &archive(&[("a/F.ttf", Some(&regular)), ("b/F.ttf", Some(&bold))]),
        "fonts = ['a/F.ttf', 'b/F.ttf']",
    );
    insta::assert_snapshot!(sandbox.run("check --format short").shown(), @"
    exit 0
    manifest.toml:10:21: warning[foton/name-clash]: two fonts would be stored as `F.ttf`
    1 download was not verified: pass `--fetch`, or `--source-dir DIR` with the files in DIR.
    Checked 1 foton package: 0 errors, 1 warning.
    ");
    insta::assert_snapshot!(sandbox.run(CHECK).shown(), @"
    exit 1
    manifest.toml:10:21: error[foton/name-clash]: two fonts would be stored as `F.ttf`, from `a/F.ttf` and `b/F.ttf`
    Checked 1 foton package: 1 error, 0 warnings.
    ");
}

#[test]
fn too_many_files_are_one_error() {
    let names: Vec<_> = (0..1001).map(|number| format!("{number}.ttf")).collect();
    let members: Vec<_> = names.iter().map(|name| (name.as_str(), Some(&b""[..]))).collect();
    insta::assert_snapshot!(package(&archive(&members), "").run(CHECK).shown(), @"
    exit 1
    manifest.toml:6:7: error[foton/too-large]: 1001 files are selected, and foton's limit is 1000
    manifest.toml:8:1: warning[foton/wildcard]: without `fonts`, every font file in the archive is selected by a glob
    Checked 1 foton package: 1 error, 1 warning.
    ");
}

#[test]
fn a_source_that_is_not_at_hand_is_counted_and_not_passed() {
    let sandbox = package(b"", "fonts = ['A.ttf']");
    std::fs::remove_file(sandbox.path("dl/1.zip")).unwrap();
    insta::assert_snapshot!(sandbox.run(CHECK).shown(), @"
    exit 0
    manifest.toml:6:7: warning[foton/not-verified]: this source was not verified: the source folder has no file `1.zip`
    1 download was not verified: pass `--fetch`, or `--source-dir DIR` with the files in DIR.
    Checked 1 foton package: 0 errors, 1 warning.
    ");
    let server = Server::start(|_| Reply::status(404));
    let run = sandbox.run(&format!(
        "check --format short --fetch --mirror https://example.com/={}",
        server.url("/")
    ));
    assert!(run.stdout.starts_with("manifest.toml:6:7: error[foton/download-failed]"), "{run:?}");
}

#[test]
fn fixing_a_wildcard_lists_its_matches() {
    let (regular, bold) = (font("ExampleFont-Regular.ttf"), font("ExampleFont-Bold.ttf"));
    let download = archive(&[("t/A[wght].ttf", Some(&regular)), ("t/B.ttf", Some(&bold))]);
    let listed = "fonts = [\n  \"t/A[wght].ttf\",\n  \"t/B.ttf\",\n]";
    for rules in ["fonts = [\n  { glob = 't/*' },\n]", ""] {
        let sandbox = package(&download, rules);
        assert_eq!(sandbox.run("check --fix --warnings-as-errors --source-dir dl").status, 0);
        assert_eq!(
            sandbox.read("manifest.toml").trim(),
            package(&download, listed).read("manifest.toml").trim()
        );
    }
}

#[test]
fn rules_with_headers_get_a_right_fix_or_none() {
    let download =
        archive(&[("A.ttf", Some(&font("ExampleFont-Regular.ttf"))), ("B.ttf", Some(b""))]);
    let ignore = "[[sources.contents.ignore]]\npath = 'B.ttf'";
    let sandbox = package(&download, &format!("[[sources.contents.fonts]]\nglob = '*'\n{ignore}"));
    let report = sandbox.run("check --format json --source-dir dl").json();
    let found = &report["diagnostics"][0];
    assert!(found["code"] == "foton/wildcard" && found["fixable"] == false, "{found}");
    let sandbox = package(&download, ignore);
    assert_eq!(sandbox.run("check --fix --warnings-as-errors --source-dir dl").status, 0);
}

/// The test font, after `change` has seen the six numbers of each of its name records.
fn font_with_names(change: fn(&mut [[u8; 2]])) -> Vec<u8> {
    let mut bytes = font("ExampleFont-Regular.ttf");
    let entry = bytes.windows(4).position(|tag| tag == b"name").unwrap();
    let table = u32::from_be_bytes(bytes[entry + 8..][..4].try_into().unwrap()) as usize;
    let count = usize::from(bytes[table + 3]);
    bytes[table + 6..].as_chunks_mut().0.chunks_mut(6).take(count).for_each(change);
    bytes
}

#[test]
fn a_font_needs_names_but_not_ones_that_we_can_decode() {
    let shift_jis = font_with_names(|record| record[..2].copy_from_slice(&[[0, 3], [0, 2]]));
    let typographic = font_with_names(|record| record[3][1] += 15);
    let nameless = font_with_names(|record| record[3][1] += 100);
    for (bytes, is_font) in [(shift_jis, true), (typographic, true), (nameless, false)] {
        let sandbox = package(&archive(&[("A.ttf", Some(&bytes))]), "fonts = ['A.ttf']");
        assert_eq!(sandbox.run(CHECK).status == 0, is_font);
        let init = sandbox.run("init foton new --url https://example.com/1.zip --source-dir dl");
        assert_eq!(init.status == 0, is_font);
    }
}

#[test]
fn a_table_that_runs_past_the_end_is_named() {
    let whole = font("ExampleFont-Regular.ttf");
    let download = archive(&[("A.ttf", Some(&whole[..whole.len() - 8]))]);
    insta::assert_snapshot!(package(&download, "fonts = ['A.ttf']").run(CHECK).shown(), @"
    exit 0
    manifest.toml:10:10: warning[foton/incomplete-font]: `A.ttf` is incomplete: its `post` table runs past the end of the file
    Checked 1 foton package: 0 errors, 1 warning.
    ");
}

/// The manifest that `init` makes from an archive at `path`, which must then pass.
fn init(path: &str, download: &[u8]) -> String {
    let sandbox = Sandbox::new(&[]);
    sandbox.write(&format!("dl/{}", path.rsplit('/').next().unwrap()), download);
    sandbox.run(&format!("init foton new --url https://example.com/{path} --source-dir dl"));
    let check = sandbox.run("check new --source-dir dl");
    assert_eq!(check.status, 0, "{check:?}");
    sandbox.read("new/manifest.toml")
}

/// `bytes`, with every `old` replaced by `new`, which is as long.
fn replaced(bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut changed = bytes.to_vec();
    for (at, _) in bytes.windows(old.len()).enumerate().filter(|(_, window)| *window == old) {
        changed[at..][..new.len()].copy_from_slice(new);
    }
    changed
}

#[test]
fn init_leaves_a_file_out_only_if_all_its_faces_repeat_listed_ones() {
    let regular = font("ExampleFont-Regular.ttf");
    // The same full name, and the style `Regul`.
    let other_style = font_with_names(|record| record[4][1] -= 4 * u8::from(record[3][1] == 2));
    let collection = font("ExampleFontUI.ttc");
    let one_new_face = replaced(&collection, b"\0B\0o\0l\0d", b"\0T\0h\0i\0n");
    // An `fvar` table with one axis, in place of `glyf`, which keeps the directory sorted.
    let mut variable = replaced(&regular, b"glyf", b"fvar");
    let entry = variable.windows(4).position(|tag| tag == b"fvar").unwrap();
    let table = u32::from_be_bytes(variable[entry + 8..][..4].try_into().unwrap()) as usize;
    variable[table..][..20].copy_from_slice(b"\0\x01\0\0\0\x10\0\x02\0\x01\0\x14\0\0\0\x08wght");
    let members = [
        ("a.ttf", &regular),
        ("b.ttf", &other_style),
        ("c.ttf", &variable),
        ("d.ttc", &collection),
        ("e.ttc", &one_new_face),
        ("f.ttc", &collection),
    ];
    let made = init("a.zip", &archive(&members.map(|(name, bytes)| (name, Some(&bytes[..])))));
    assert!(made.ends_with("\"e.ttc\",\n]\nignore = [\n  \"f.ttc\",\n]\n"), "{made}");
}

#[test]
fn init_copes_with_a_repeated_entry_a_barred_name_and_a_date() {
    let bold = font("ExampleFont-Bold.ttf");
    let download = archive(&[("a|1.ttf", Some(b"stale")), ("a|2.ttf", Some(&bold))]);
    let made = init("v20260301/sans-700.zip", &replaced(&download, b"a|1.ttf", b"a|2.ttf"));
    assert!(made.contains("version = \"20260301\"") && made.contains("\"a-2.ttf\""), "{made}");
}

#[test]
fn init_minds_paths_that_differ_only_in_letter_case() {
    let (regular, bold) = (font("ExampleFont-Regular.ttf"), font("ExampleFont-Bold.ttf"));
    let init = |members: &[(&str, Option<&[u8]>)]| {
        let sandbox = package(&archive(members), "");
        let run = sandbox.run("init foton new --url https://example.com/1.zip --source-dir dl");
        let check = sandbox
            .run("check new --warnings-as-errors --allow foton/missing-metadata --source-dir dl");
        assert_eq!(run.status, check.status, "{check:?}");
        run
    };
    let (regular, bold) = (Some(&regular[..]), Some(&bold[..]));
    assert_eq!(init(&[("é.ttf", regular), ("É.ttf", bold)]).status, 0);
    assert_eq!(init(&[("a.ttf", regular), ("A.ttf", regular), ("b/b.ttf", regular)]).status, 0);
    let refused = init(&[("a.ttf", regular), ("A.ttf", bold)]);
    assert!(refused.stderr.contains("none can tell `A.ttf` from `a.ttf`"), "{refused:?}");
}

#[test]
fn init_lists_each_face_of_the_download_once() {
    let (regular, bold) = (font("ExampleFont-Regular.ttf"), font("ExampleFont-Bold.ttf"));
    let members = [
        ("otf/F.otf", Some(&regular[..])),
        ("ttf/F.ttf", Some(&regular)),
        ("bold/F.ttf", Some(&bold)),
        ("._F.ttf", Some(b"x")),
    ];
    let sandbox = Sandbox::new(&[]);
    let download = archive(&members);
    sandbox.write("dl/sans-v2.1.zip", &download);
    assert_eq!(
        sandbox
            .run("init foton sans --url https://example.com/sans-v2.1.zip --source-dir dl")
            .status,
        0
    );
    insta::assert_snapshot!(sandbox.read("sans/manifest.toml").replace(&digest_of(download).to_string(), "…"), @r#"
    name = "sans"
    version = "2.1"
    description = "Fonts of the Example Font family"
    # Add `license`, with an SPDX identifier. The fonts do not plainly name one.

    [[sources]]
    url = "https://example.com/sans-v2.1.zip"
    hash = "sha256:…"

    [sources.contents]
    type = "archive"
    fonts = [
      "bold/F.ttf",
      { path = "ttf/F.ttf", file-name = "ttf-F.ttf" },
    ]
    ignore = [
      "._F.ttf",
      "otf/F.otf",
    ]
    "#);
    assert!(sandbox.run("check sans --source-dir dl").stdout.ends_with("0 errors, 1 warning.\n"));
}

#[test]
fn migrating_a_flat_registry_moves_it_under_packages() {
    let digest = "ab".repeat(32);
    let old = format!(
        "name = 'Sans'\ndisplay-name = 'Sans'\nversion = '1'\ndescription = 'Sans'\nlicense = 'MIT'\n\
         [[sources]]\nurl = 'https://example.com/1.zip'\nhash = 'sha256:{digest}'\ninclude = ['A.ttf']\n"
    );
    let sandbox = Sandbox::new(&[("reg/Sans/1/manifest.toml", &old)]);
    assert!(sandbox.run("foton migrate --diff reg").stdout.contains("+[sources.contents]"));
    assert_eq!(sandbox.read("reg/Sans/1/manifest.toml"), old);
    insta::assert_snapshot!(sandbox.run("foton migrate reg").shown(), @"
    exit 0
    warning: reg/Sans/1/manifest.toml: the package `Sans` is renamed to `sans`
    reg/Sans/1/manifest.toml: dropped `display-name` (`Sans`), which has no equivalent
    Moved `reg/Sans` to `reg/packages/sans`
    Migrated 1 manifest.
    ");
    insta::assert_snapshot!(sandbox.run("check --no-source-checks reg/packages/sans/1").shown(), @"
    exit 0
    1 download was not verified: pass `--fetch`, or `--source-dir DIR` with the files in DIR.
    Checked 1 foton package: 0 errors, 0 warnings.
    ");
    insta::assert_snapshot!(sandbox.run("foton migrate reg").shown(), @"
    exit 0
    Migrated 0 manifests.
    ");
}

#[test]
fn migrating_renames_a_folder_under_packages() {
    let old = CLEAN.replace("contents.type = \"font-file\"", "").replace("\"sans\"", "'My_Sans'");
    let sandbox =
        Sandbox::new(&[("packages/My_Sans/1.0/manifest.toml", &old), (".foton-registry-root", "")]);
    insta::assert_snapshot!(sandbox.run("foton migrate .").shown(), @"
    exit 0
    warning: packages/My_Sans/1.0/manifest.toml: the package `My_Sans` is renamed to `my-sans`
    Moved `packages/My_Sans` to `packages/my-sans`
    Migrated 1 manifest.
    ");
    assert_eq!(sandbox.run("check --warnings-as-errors").status, 0);
}

#[test]
fn bump_follows_a_listed_font_that_has_one_new_place() {
    let (regular, bold) = (font("ExampleFont-Regular.ttf"), font("ExampleFont-Bold.ttf"));
    let (regular, bold) = (Some(&regular[..]), Some(&bold[..]));
    let bump = |members: &[(&str, Option<&[u8]>)]| {
        let old = archive(&[("R.ttf", regular), ("B.ttf", bold)]);
        let sandbox = package(&old, "fonts = ['R.ttf', 'B.ttf']");
        sandbox.write("dl/2.zip", archive(members));
        let run = sandbox.run("bump manifest.toml 2 --source-dir dl");
        format!(
            "exit {}\n{}{}\n",
            run.status,
            run.stderr,
            sandbox.read("manifest.toml").lines().last().unwrap()
        )
    };
    let runs = [
        bump(&[("R.ttf", regular), ("bold/B.ttf", bold)]),
        bump(&[("R.ttf", regular), ("a/B.ttf", bold), ("b/B.ttf", bold)]),
        bump(&[("R.ttf", regular)]),
    ];
    insta::assert_snapshot!(runs.concat(), @"
    exit 0
    Updated `manifest.toml`
    fonts = ['R.ttf', 'bold/B.ttf']
    exit 2
    error: cannot bump `manifest.toml`: the new archive has no single place for `B.ttf`, so fonts would be lost
    hint: list the fonts anew, with `manifest init foton NAME/VERSION --url URL`
    fonts = ['R.ttf', 'B.ttf']
    exit 2
    error: cannot bump `manifest.toml`: the new archive has no single place for `B.ttf`, so fonts would be lost
    hint: list the fonts anew, with `manifest init foton NAME/VERSION --url URL`
    fonts = ['R.ttf', 'B.ttf']
    ");
}

#[test]
fn init_takes_the_licence_that_the_font_names() {
    let cases = xtask::cases::read(&xtask::cases::files().unwrap()["foton"]).unwrap();
    let sandbox = Sandbox::new(&[]);
    let case = cases.iter().find(|case| case.name == "licence-contradicts-font").unwrap();
    case.lay_out(&sandbox.path("")).unwrap();
    sandbox.run("init foton new --url https://example.com/Sample.ttf --source-dir dl");
    assert!(sandbox.read("new/manifest.toml").contains("\nlicense = \"Apache-2.0\""));
}
