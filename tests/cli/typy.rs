//! The commands and options of typy.

use crate::support::Sandbox;

fn new_package() -> Sandbox {
    let sandbox = Sandbox::new(&[]);
    assert_eq!(sandbox.run("init typy demo").status, 0);
    sandbox
}

#[test]
fn packing_twice_gives_the_same_clean_archive() {
    let sandbox = new_package();
    assert_eq!(
        sandbox.run("typy pack demo -o demo/a.typy").shown(),
        "exit 0\nPacked `demo/a.typy`\n"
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
fn a_bad_typy_version_is_a_usage_error() {
    let run = new_package().run("check --typy-version latest");
    assert!(run.status == 2 && run.stderr.contains("PEP 440"), "{run:?}");
}

#[test]
fn naming_any_file_of_a_package_checks_it_once() {
    let run = new_package().run("check demo/templates/main.typ demo/manifest.json --format json");
    assert_eq!(run.json()["packages"], serde_json::json!([{"format": "typy", "path": "demo"}]));
}
