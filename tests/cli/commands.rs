//! `explain`, `show`, `init`, `schema` and `completions`.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Value, json};
use xtask::cases;

use crate::support::{CLEAN, Sandbox, contents, espanso};

#[test]
fn explain_describes_a_rule() {
    insta::assert_snapshot!(Sandbox::new(&[]).run("explain foton/invalid-version").shown(), @r#"
    exit 0
    foton/invalid-version (error)

    The version is not in foton's grammar.

    A version is numbers joined by dots. A pre-release adds lower-case words and numbers,
    each after a hyphen, and the first a word. It is not SemVer.

    Bad, in manifest.toml:

        version = "v3.1-beta2"

    Good:

        version = "3.1-beta-2"
    "#);
}

/// Codes are a promise to users, so a new, renamed or re-levelled one must show in review.
#[test]
fn the_codes_and_their_levels_are_stable() {
    let list = Sandbox::new(&[]).run("explain").stdout;
    let rows: Vec<_> = list
        .lines()
        .map(|line| line.split_whitespace().take(2).collect::<Vec<_>>().join(" "))
        .collect();
    insta::assert_snapshot!("codes", rows.join("\n"));
}

#[test]
fn every_rule_has_a_tested_example_or_is_raised_by_a_test() {
    let crates = std::fs::read_dir(xtask::root().join("crates"))
        .unwrap()
        .map(|entry| entry.unwrap().path().join("tests"));
    let folders =
        crates.chain(["tests/cli", "fixtures/expected"].map(|folder| xtask::root().join(folder)));
    let files = folders
        .flat_map(|folder| contents(&folder))
        .filter(|(path, _)| !path.to_string_lossy().ends_with("codes.snap"));
    let expected_output: String =
        files.map(|(_, bytes)| String::from_utf8_lossy(&bytes).into_owned()).collect();
    let untested = manifest_check::formats(&manifest_check::Options::default())
        .into_iter()
        .flat_map(|format| format.rules())
        .chain(manifest_core::rules::ALL.iter().copied());
    let untested = untested.filter(|rule| {
        let is_expected = |end| expected_output.contains(&format!("{}{end}", rule.code));
        rule.example.is_none() && !is_expected(']') && !is_expected('"')
    });
    assert_eq!(untested.map(|rule| rule.code).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn show_prints_the_model() {
    let sandbox =
        Sandbox::new(&espanso("imports: [_more.yml]\nmatches: [{trigger: a, replace: b}]"));
    sandbox.write("demo/_more.yml", "matches: [{trigger: c, replace: d}]");
    sandbox.write("fonts/manifest.toml", CLEAN);
    let shown = sandbox.run("show demo").json();
    assert_eq!(
        [&shown["format"], &shown["path"], &shown["manifest"]["version"]],
        ["espanso", "demo", "0.1.0"]
    );
    assert_eq!(
        [&shown["files"], &shown["matches"]],
        [&json!(["_more.yml", "package.yml"]), &json!(2)]
    );
    insta::assert_snapshot!(sandbox.run("show fonts").shown(), @r#"
    exit 0
    {
      "format": "foton",
      "path": "fonts/manifest.toml",
      "manifest": {
        "name": "sans",
        "version": "1.0",
        "display-name": null,
        "description": "A sans serif",
        "aliases": [],
        "faces": [],
        "homepage": null,
        "repository": null,
        "license": "OFL-1.1",
        "sources": [
          {
            "url": "https://example.com/1.0/Sans.ttf",
            "hash": "sha256:ca978112ca1bbdcafac231b39a23dc4da786eff8147c4e72b9807785afee48bb",
            "contents": {
              "type": "font-file",
              "file-name": null
            }
          }
        ]
      },
      "dialect": "current"
    }
    "#);
    insta::assert_snapshot!(sandbox.run("show .").shown(), @"
    exit 2
    error: `.` holds several packages
    hint: name one, such as `demo`
    ");
}

#[test]
fn init_makes_a_package_that_passes_and_overwrites_nothing() {
    for format in manifest_check::formats(&manifest_check::Options::default())
        .iter()
        .map(|format| format.name())
    {
        let sandbox = Sandbox::new(&[]);
        assert_eq!(sandbox.run(&format!("init {format} new/my-thing")).status, 0);
        assert_eq!(sandbox.run("check --warnings-as-errors").status, 0, "{format}");
        assert!(sandbox.run("show new/my-thing").stdout.contains("\"my-thing\""), "{format}");
        let written = contents(&sandbox.path(""));
        std::fs::write(&written[0].0, "mine").unwrap();
        written[1..].iter().for_each(|(path, _)| std::fs::remove_file(path).unwrap());
        assert_eq!(sandbox.run(&format!("init {format} new/my-thing")).status, 2);
        assert_eq!(contents(&sandbox.path("")), [(written[0].0.clone(), b"mine".to_vec())]);
    }
}

#[test]
fn init_refuses_a_folder_whose_name_cannot_be_the_packages() {
    let sandbox = Sandbox::new(&[]);
    let run = sandbox.run("init espanso My_Snippets");
    assert!(
        run.status == 2
            && run.stderr.contains("`my-snippets`")
            && !sandbox.path("My_Snippets").exists(),
        "{run:?}"
    );
}

/// The kind of schema for a file of a case, and the file as JSON.
fn as_json(format: &str, name: &str, text: &str) -> Option<(&'static str, Value)> {
    let path = Path::new(name);
    let toml = || toml_edit::de::from_str(text).ok();
    let folder = path.parent()?.file_name().unwrap_or_default();
    match (format, path.file_name()?.to_str()?) {
        ("espanso", "_manifest.yml") => Some(("espanso", serde_yaml::from_str(text).ok()?)),
        ("espanso", "package.yml") => Some(("espanso-matches", serde_yaml::from_str(text).ok()?)),
        ("espanso-folder", _) if folder == "config" => {
            Some(("espanso-config", serde_yaml::from_str(text).ok()?))
        }
        ("foton", "manifest.toml") => Some(("foton", toml()?)),
        ("kintsu", "schema.toml") => Some(("kintsu", toml()?)),
        ("typy", "manifest.json") if text.contains("typy_compatibility") => {
            Some(("typy", serde_json::from_str(text).ok()?))
        }
        ("crosspack", _) if !name.ends_with(".toml") => None,
        ("crosspack", _) if name.contains("releases/") => Some(("crosspack-release", toml()?)),
        ("crosspack", _) if folder == "packages" || text.contains("asset =") => {
            Some(("crosspack-template", toml()?))
        }
        ("crosspack", _) => Some(("crosspack", toml()?)),
        _ => None,
    }
}

#[test]
fn the_schemas_accept_every_case_without_errors_and_refuse_some_others() {
    let sandbox = Sandbox::new(&[]);
    let (mut schemas, mut compiler) = (boon::Schemas::new(), boon::Compiler::new());
    let kinds: Vec<_> = manifest_check::formats(&manifest_check::Options::default())
        .into_iter()
        .flat_map(|format| format.schemas())
        .map(|schema| schema.kind)
        .collect();
    for kind in &kinds {
        compiler
            .add_resource(&format!("schema:{kind}"), sandbox.run(&format!("schema {kind}")).json())
            .unwrap();
    }
    let mut accepting = BTreeSet::new();
    for (format, path) in cases::files().unwrap() {
        for case in cases::read(&path).unwrap().into_iter().filter(|case| !case.expects_errors()) {
            for (name, bytes) in case.build().unwrap() {
                let Some((kind, value)) = as_json(&format, &name, &String::from_utf8_lossy(&bytes))
                else {
                    continue;
                };
                let schema = compiler.compile(&format!("schema:{kind}"), &mut schemas).unwrap();
                schemas
                    .validate(&value, schema)
                    .unwrap_or_else(|why| panic!("{format}/{}: {why:#}", case.name));
                assert!(
                    schemas.validate(&json!({"matches": 7, "backend": []}), schema).is_err(),
                    "{kind} accepts anything"
                );
                accepting.insert(kind);
            }
        }
    }
    assert_eq!(accepting, BTreeSet::from_iter(kinds));
}

#[test]
fn completions_know_the_options() {
    assert!(Sandbox::new(&[]).run("completions bash").stdout.contains("--skip-unknown"));
}

#[test]
fn the_man_page_has_a_section_for_each_command() {
    let page = Sandbox::new(&[]).run("man").stdout;
    let (_, section) = page.split_once("\n.SH MANIFEST TYPY PACK\n").unwrap();
    let section = section.split("\n.SH ").next().unwrap();
    assert!(section.contains(".SS OPTIONS") && section.contains(".SS EXAMPLES"), "{section}");
    assert!(page.contains(".SH EXAMPLES") && !page.contains("EXTRA"), "{page}");
}

#[test]
fn a_new_package_passes_and_its_placeholders_are_pointed_out() {
    let expected = [
        ("espanso demo", "note[espanso/placeholder]"),
        ("foton packages/sans/3", "note[foton/placeholder]"),
        ("crosspack demo", "note[crosspack/placeholder]"),
    ];
    for (arguments, note) in expected {
        let sandbox = Sandbox::new(&[]);
        assert_eq!(sandbox.run(&format!("init {arguments}")).status, 0);
        let run = sandbox.run("check");
        assert!(run.status == 0 && run.stdout.contains(note), "{run:?}");
    }
}
