//! The policy on versions, `bump`, and dependencies between packages.

use super::{MANIFEST, package, python};
use crate::support::{Sandbox, git};

const IMPORTS: &str =
    "from enum import Enum\nfrom typing import *\nfrom pydantic import BaseModel, Field\n";

/// `code` is the class's body, after any code above it and a line of `---`.
fn template(code: &str) -> String {
    let (above, body) = code.split_once("\n---\n").unwrap_or(("", code));
    python(&format!("{IMPORTS}{above}"), body, "templates")
}

fn commit(sandbox: &Sandbox) {
    git(sandbox, &["init --quiet", "add --all", "commit --quiet --message base"]);
}

/// What `--since` says of a step from one version and model to another.
fn verdict([old_version, new_version]: [&str; 2], old: &str, new: &str) -> String {
    let sandbox = package(&template(old), &[("templates/main.typ", "")]);
    sandbox.write("demo/manifest.json", MANIFEST.replace("1.0.0", old_version));
    commit(&sandbox);
    sandbox.write("demo/manifest.json", MANIFEST.replace("1.0.0", new_version));
    sandbox.write("demo/template.py", template(new));
    let shown = sandbox.run("check --since HEAD --format short").stdout;
    let findings = shown.lines().filter_map(|line| Some(line.split_once("]: ")?.1));
    let unread = shown.contains("1 typy model was not verified").then_some("(not verified)");
    Vec::from_iter(findings.chain(unread)).join(" ")
}

#[test]
fn the_warning_names_the_field_and_the_version() {
    let part = |name: &str, field: &str| {
        format!("class {name}(BaseModel):\n    {field}\n---\na: list[{name}]")
    };
    let cabin = |members: &str| format!("class Cabin(str, Enum):\n    {members}\n---\na: Cabin");
    let mut shown = String::new();
    for (old, new) in [
        ("title: str", "heading: str"),
        ("a: str", "a: int"),
        ("a: str = ''", "a: str = Field(max_length=9)"),
        ("a: str", "a: str\nb: Optional[str]"),
        ("a: str | None", "a: str"),
        ("a: str", "a: str = Field(alias='b')"),
        (&part("A", "b: int"), &part("Renamed", "c: int = 1")),
        (&cabin("A = 'a'; B = 'b'"), &cabin("A = 'a'")),
        ("a: str", "a: str\nb: Annotated[list, Field(default_factory=list)]"),
        ("a: Literal['a']", "a: Literal['a', 'b']"),
        ("a: str", "a: str = ''"),
        ("a: str", "b: str = Field(alias='a')"),
        ("a: Optional[List[str]]", "Names = list[str]\n---\na: None | Names"),
        (&part("A", "b: int"), &part("Renamed", "b: int")),
        ("a: str", "def made(): ...\n---\nb: str = made()"),
        ("a: str", "model_config = {'alias_generator': str.upper}\nb: str"),
    ] {
        shown += &(verdict(["1.2.3", "1.2.3"], old, new) + "\n");
    }
    insta::assert_snapshot!(shown, @r"
    since 1.2.3, the field `title` is gone and `heading` is new and required, so the version must be 2.0.0, not 1.2.3
    since 1.2.3, the field `a` has another type, so the version must be 2.0.0, not 1.2.3
    since 1.2.3, the field `a` has become required, so the version must be 2.0.0, not 1.2.3
    since 1.2.3, the field `b` is new and required, so the version must be 2.0.0, not 1.2.3
    since 1.2.3, the field `a` has another type, so the version must be 2.0.0, not 1.2.3
    since 1.2.3, the field `a` is gone and `b` is new and required, so the version must be 2.0.0, not 1.2.3
    since 1.2.3, the field `a.b` is gone, so the version must be 2.0.0, not 1.2.3
    since 1.2.3, the field `a` has another type, so the version must be 2.0.0, not 1.2.3
    since 1.2.3, the field `b` is new, so the version must be 1.3.0, not 1.2.3
    since 1.2.3, the field `a` takes more values, so the version must be 1.3.0, not 1.2.3
    since 1.2.3, `template.py` has changed, so the version must be 1.2.4, not 1.2.3
    since 1.2.3, `template.py` has changed, so the version must be 1.2.4, not 1.2.3
    since 1.2.3, `template.py` has changed, so the version must be 1.2.4, not 1.2.3
    since 1.2.3, `template.py` has changed, so the version must be 1.2.4, not 1.2.3
    since 1.2.3, `template.py` has changed, so the version must be 1.2.4, not 1.2.3 (not verified)
    since 1.2.3, `template.py` has changed, so the version must be 1.2.4, not 1.2.3 (not verified)
    ");
}

#[test]
fn a_version_must_rise_as_far_as_cargo_would_have_it() {
    let (breaking, adding, mending) = ("b: str", "a: str\nb: int = 0", "a: str # better");
    for (old, new, code, least) in [
        ("1.2.3", "1.3.0", breaking, "2.0.0"),
        ("1.2.3", "2.0.0-rc.1", breaking, ""),
        ("1.2.3", "1.2.4", adding, "1.3.0"),
        ("1.2.3", "1.3.0", adding, ""),
        ("1.2.3", "1.2.3+b", mending, "1.2.4"),
        ("1.2.3", "1.2.4", mending, ""),
        ("0.2.3", "0.2.4", breaking, "0.3.0"),
        ("0.2.3", "0.3.0", breaking, ""),
        ("0.2.3", "0.2.4", adding, ""),
        ("0.0.3", "0.0.4", breaking, ""),
        ("2.0.0-rc.1", "2.0.0-rc.2", breaking, ""),
    ] {
        let message = verdict([old, new], "a: str", code);
        let asked = message.split_once("must be ").and_then(|(_, rest)| rest.split(',').next());
        assert_eq!(asked.unwrap_or(&message), least, "{old} to {new}");
    }
    assert!(
        verdict(["1.2.3", "1.2.0"], "a: str", "a: str").contains("is now 1.2.0, and was 1.2.3")
    );
}

#[test]
fn what_is_not_packed_needs_no_new_version() {
    let sandbox = package(&template("a: str"), &[("templates/main.typ", "a\n")]);
    commit(&sandbox);
    sandbox.write("demo/.editorconfig", "");
    sandbox.write("demo/templates/main.typ", "a\r\n");
    assert_eq!(sandbox.run("check --since HEAD --warnings-as-errors").status, 0);
}

#[test]
fn a_new_archive_is_judged_by_the_one_beside_it() {
    let sandbox = package(&template("a: str"), &[("templates/main.typ", "")]);
    sandbox.run("typy pack demo -o dist/old.typy");
    commit(&sandbox);
    sandbox.write("demo/template.py", template("b: str"));
    sandbox.run("bump demo minor");
    sandbox.run("typy pack demo -o dist/new.typy");
    insta::assert_snapshot!(sandbox.run("check dist --since HEAD").shown(), @r#"
    exit 0
    warning[typy/version-policy]: since 1.0.0, the field `a` is gone and `b` is new and required, so the version must be 2.0.0, not 1.1.0
      --> dist/new.typy!manifest.json:1:52
      |
    1 | {"manifest_version": 1, "name": "demo", "version": "1.1.0",
      |                                                    ^^^^^^^
      |
      --> dist/new.typy!template.py:8:5
      |
    8 |     b: str
      |     - this is new and required
      |
      = hint: write `2.0.0`, or run `manifest bump PATH 2.0.0`

    Checked 1 typy package: 0 errors, 1 warning.
    "#);
}

#[test]
fn bump_takes_the_name_of_a_number_and_warns_of_a_lower_one() {
    let sandbox = package(&template(""), &[("templates/main.typ", "")]);
    for (word, version) in [("patch", "1.0.1"), ("minor", "1.1.0"), ("major", "2.0.0")] {
        let run = sandbox.run(&format!("bump demo {word}"));
        assert!(
            run.stdout.is_empty() && sandbox.read("demo/manifest.json").contains(version),
            "{run:?}"
        );
    }
    let run = sandbox.run("bump demo 1.5.0");
    assert!(run.status == 0 && run.stdout.contains("warning[manifest/lower-version]"), "{run:?}");
}

/// A package for each name, with one dependency unless that is empty.
fn depending(packages: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new(&[]);
    for (name, dependency) in packages {
        let list =
            format!("\"dependencies\": [{dependency:?}], \"author\"").replace("[\"\"]", "[]");
        let manifest =
            MANIFEST.replace("\"demo\"", &format!("{name:?}")).replace("\"author\"", &list);
        sandbox.write(&format!("{name}/manifest.json"), manifest);
        sandbox.write(&format!("{name}/template.py"), template(""));
        sandbox.write(&format!("{name}/templates/main.typ"), "");
    }
    sandbox
}

#[test]
fn dependencies_are_held_to_the_other_packages_of_the_run() {
    let sandbox = depending(&[
        ("aa", "bb@>=1"),
        ("bb", "aa@==1.*"),
        ("cc", "aa@>=2"),
        ("dd", "aa@>=2,<1"),
        ("ee", "far@>=1"),
    ]);
    insta::assert_snapshot!(sandbox.run("check --quiet --format short").stdout, @r"
    bb/manifest.json:2:44: warning[typy/dependency-cycle]: this dependency closes a cycle: `aa` → `bb` → `aa`
    cc/manifest.json:2:44: warning[typy/unmet-dependency]: `aa` is at 1.0.0 here, which does not meet `>=2`
    dd/manifest.json:2:48: warning[typy/dependency-specifier]: no version can meet `>=2,<1`
    ");
}

#[test]
fn a_new_version_that_breaks_a_dependent_is_told() {
    let sandbox = depending(&[("base", ""), ("flyer", "base@<2")]);
    commit(&sandbox);
    assert_eq!(sandbox.run("bump base minor").stdout, "");
    for command in ["bump base major", "check --since HEAD"] {
        let run = sandbox.run(command);
        assert!(run.status == 0 && run.stdout.contains("`base` is at 2.0.0 here"), "{run:?}");
    }
}
