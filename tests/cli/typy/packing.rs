//! `manifest typy pack`.

use super::{IMPORT, SVG, new_package, package, python, real_typy};
use crate::support::{Sandbox, git};

#[test]
fn packing_twice_gives_the_same_clean_archive() {
    let sandbox = new_package();
    assert_eq!(
        sandbox.run("typy pack demo -o demo/a.typy").shown(),
        "exit 0\nPacked `demo/a.typy`, with 3 files:\n  manifest.json\n  template.py\n  templates/main.typ\n"
    );
    sandbox.write("demo/template.py", sandbox.read("demo/template.py"));
    sandbox.run("typy pack demo -o b.typy");
    let bytes = |name| std::fs::read(sandbox.path(name)).unwrap();
    assert_eq!(bytes("demo/a.typy"), bytes("b.typy"));
    assert_eq!(sandbox.run("check b.typy --warnings-as-errors").status, 0);
    assert_eq!(sandbox.run("show b.typy").json()["entry"], "templates/main.typ");
}

#[test]
fn packing_refuses_on_an_error_and_leaves_no_file() {
    let sandbox = new_package();
    sandbox.write("demo/templates/main.typ", "#image(\"gone.png\")");
    let run = sandbox.run("typy pack demo -o a.typy");
    assert!(run.status == 1 && run.stdout.contains("typy/missing-file"), "{run:?}");
    assert!(!sandbox.path("a.typy").exists());
}

#[test]
fn packing_does_not_overwrite_a_file_of_the_package() {
    let sandbox = new_package();
    assert_eq!(sandbox.run("typy pack demo -o demo/template.py").status, 2);
    assert!(sandbox.read("demo/template.py").starts_with("from pathlib"));
}

#[cfg(unix)]
#[test]
fn packing_follows_links_only_inside_the_folder() {
    let sandbox = new_package();
    let link = |target, name| std::os::unix::fs::symlink(target, sandbox.path(name)).unwrap();
    std::fs::rename(sandbox.path("demo/templates"), sandbox.path("demo/real")).unwrap();
    link("real", "demo/templates");
    link("..", "demo/real/loop");
    assert_eq!(sandbox.run("typy pack demo -o a.typy").status, 0);

    sandbox.write("private.txt", "private");
    link("../private.txt", "demo/notes.txt");
    let run = sandbox.run("typy pack demo -o b.typy");
    assert!(run.status == 1 && run.stdout.contains("error[manifest/unsafe-link]"), "{run:?}");
}

#[test]
fn what_git_ignores_is_left_out_and_named() {
    let sandbox = new_package();
    git(&sandbox, &["init --quiet"]);
    sandbox.write(".gitignore", "*.bak\n*.log\n");
    sandbox.write(".git/info/exclude", "private.*\n");
    sandbox.write("demo/.gitignore", "data.json\nnode_modules/\n");
    for name in [
        "a.bak",
        "data.json",
        "node_modules/a/b.js",
        "private.txt",
        "kept.log",
        "Desktop.ini",
        "demo.pdf",
    ] {
        sandbox.write(&format!("demo/{name}"), "");
    }
    git(&sandbox, &["add --force demo/kept.log"]);
    insta::assert_snapshot!(sandbox.run("typy pack demo -o dist/new/a.typy").shown(), @r"
    exit 0
    Packed `dist/new/a.typy`, with 4 files:
      kept.log
      manifest.json
      template.py
      templates/main.typ
    Left out what git ignores: `a.bak`, `data.json`, `node_modules/a/b.js` and `private.txt`
    ");
}

#[test]
fn a_package_that_git_ignores_as_a_whole_is_packed() {
    let sandbox = new_package();
    git(&sandbox, &["init --quiet"]);
    sandbox.write(".gitignore", "*\n");
    assert_eq!(sandbox.run("typy pack demo -o a.typy").status, 0);
}

#[test]
fn a_file_that_a_render_needs_may_not_be_ignored() {
    let reads = "def terms(self): return (Path(__file__).parent / 'terms.txt').read_text()";
    let files = [
        ("templates/main.typ", "#let mark() = image(\"mark.svg\")"),
        ("templates/mark.svg", SVG),
        ("terms.txt", ""),
        (".gitignore", "*.svg\n*.txt"),
    ];
    let sandbox = package(&python("", reads, "templates"), &files);
    insta::assert_snapshot!(sandbox.run("typy pack demo -o a.typy").shown(), @r#"
    exit 1
    error[typy/missing-python-file]: a render needs `terms.txt`, which is not packed because git ignores it
      --> demo/template.py:5:30
      |
    5 |     def terms(self): return (Path(__file__).parent / 'terms.txt').read_text()
      |                              ^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^^
      |
      = hint: take it out of `.gitignore`, or track it with `git add --force`

    error[typy/missing-file]: a render needs `templates/mark.svg`, which is not packed because git ignores it
      --> demo/templates/main.typ:1:21
      |
    1 | #let mark() = image("mark.svg")
      |                     ^^^^^^^^^^
      |
      = hint: take it out of `.gitignore`, or track it with `git add --force`

    Checked 1 typy package: 2 errors, 0 warnings.
    Did not write `a.typy`
    "#);
}

/// Packages that typy cannot render as they stand, since the entry needs files around it.
fn entries_with_neighbours() -> Vec<Sandbox> {
    let with = |entry: &str, body: &str, typst: &str, others: &[(&str, &str)]| {
        let main =
            if entry.ends_with(".typ") { entry.to_owned() } else { format!("{entry}/main.typ") };
        let text = format!("{IMPORT}#set document(title: typy_data.title)\n{typst}");
        let body = format!("title: str\n{body}");
        package(&python("", &body, entry), &[&[(&*main, &*text)], others].concat())
    };
    let (import, lib) = ("#import \"lib.typ\": a\n#a", "#let a = 1");
    let reads = "logo: str = (Path(__file__).parent / 'assets/a.svg').read_text()";
    vec![
        with("templates/main.typ", "", import, &[("templates/lib.typ", lib)]),
        with("templates/page.typ", "", import, &[("templates/lib.typ", lib)]),
        with("src/page.typ", "", import, &[("src/lib.typ", lib)]),
        with("main.typ", "", import, &[("lib.typ", lib), ("README.md", "")]),
        with("page.typ", reads, "#image(\"assets/a.svg\")", &[("assets/a.svg", SVG)]),
        with("page.typ", "", "#json(\"manifest.json\").name", &[]),
        with(
            "templates/main.typ",
            "",
            "#let f() = image(\"../assets/a.svg\")\n#f()",
            &[("assets/a.svg", SVG)],
        ),
        with("templates", "", "#image(\"/assets/a.svg\")", &[("assets/a.svg", SVG)]),
        with(
            "templates/main.typ",
            "",
            "#let f(a) = image(\"i/\" + a + \".svg\")\n#f(\"a\")",
            &[("templates/i/a.svg", SVG)],
        ),
        with(
            "templates/main.typ",
            "",
            "#for a in (\"a\",) { image(a + \".svg\") }",
            &[("templates/a.svg", SVG)],
        ),
    ]
}

#[test]
fn an_entry_that_needs_its_neighbours_becomes_a_folder() {
    let mut listings = String::new();
    for sandbox in entries_with_neighbours() {
        listings += &sandbox.run("typy pack demo -o a.typy").shown();
        let check = sandbox.run("check a.typy --warnings-as-errors");
        assert_eq!(check.status, 0, "{listings}{check:?}");
    }
    insta::assert_snapshot!(listings);
}

#[test]
#[ignore = "needs typy"]
fn the_real_typy_installs_and_renders_such_an_archive() {
    for sandbox in entries_with_neighbours() {
        sandbox.write("data.json", r#"{"title": "A"}"#);
        assert_eq!(sandbox.run("typy pack demo -o a.typy").status, 0);
        real_typy(&sandbox, "package install a.typy");
        real_typy(&sandbox, "render --template demo --data data.json");
    }
}

#[test]
fn a_file_that_no_layout_finds_is_refused() {
    let files = [("templates/main.typ", "#image(\"assets/a.svg\")"), ("assets/a.svg", SVG)];
    let run =
        package(&python("", "", "templates/main.typ"), &files).run("typy pack demo -o a.typy");
    assert!(run.status == 1 && run.stdout.contains("error[typy/file-not-copied]"), "{run:?}");
}

#[test]
fn a_fix_makes_the_folder_the_entry() {
    let files = [
        ("templates/main.typ", "#include \"b.typ\"\n#include \"c.typ\""),
        ("templates/b.typ", ""),
        ("templates/c.typ", ""),
    ];
    let sandbox = package(&python("", "", "templates/main.typ"), &files);
    assert_eq!(sandbox.run("check demo --fix --warnings-as-errors").status, 0);
    assert!(sandbox.read("demo/template.py").ends_with("Path(__file__).parent / \"templates\"\n"));
}
