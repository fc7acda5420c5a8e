//! `manifest typy render`. The tests that need the real typy on the path run only with
//! `-- --ignored`, as in `.ci/run`.

use super::{IMPORT, new_package, package, python};
use crate::support::{Run, Sandbox, contents};

/// The findings of a failed render, each on one line with its hint.
fn failure(sandbox: &Sandbox, arguments: &str) -> String {
    let run = sandbox.run(&format!("typy render demo --format json {arguments}"));
    assert!(run.status == 1 && !sandbox.path("demo.pdf").exists(), "{run:?}");
    let show = |it: &serde_json::Value| {
        let [path, code, message, hint] =
            ["path", "code", "message", "hint"].map(|key| it[key].as_str().unwrap());
        format!("{path}:{}:{}: [{code}] {message}\n  {hint}\n", it["line"], it["column"])
    };
    let report = run.json();
    report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["severity"] == "error")
        .map(show)
        .collect()
}

#[test]
fn without_typy_it_says_how_to_install_it() {
    let sandbox = new_package();
    for arguments in ["", "--python ./gone"] {
        let run =
            Run::of(sandbox.command(&format!("typy render demo {arguments}")).env("PATH", ""));
        assert!(run.status == 2 && run.stderr.contains("pip install typy"), "{run:?}");
    }
}

#[test]
fn the_help_says_that_it_runs_the_package() {
    assert!(new_package().run("typy render --help").stdout.contains("runs the package's"));
}

#[test]
fn only_a_pdf_is_overwritten() {
    let run = new_package().run("typy render demo -o demo/manifest.json");
    assert!(run.status == 2 && run.stderr.contains("is not a PDF"), "{run:?}");
}

#[cfg(unix)]
#[test]
fn the_python_is_that_of_the_typy_on_the_path() {
    for (launcher, python) in [
        ("#!ROOT/env/python3.12 -E\n", "env/python3.12"),
        ("#!/bin/sh\n'''exec' \"ROOT/my env/python\" \"$0\" \"$@\"\n", "my env/python"),
        ("#!/usr/bin/env python3.12\n", "bin/python3.12"),
        ("#!/usr/bin/env bash\nexec pyenv exec typy\n", "bin/python3"),
    ] {
        let sandbox = new_package();
        sandbox.write("bin/typy", launcher.replace("ROOT/", sandbox.path("").to_str().unwrap()));
        sandbox.write(python, "");
        let run =
            Run::of(sandbox.command("typy render demo --verbose").env("PATH", sandbox.path("bin")));
        assert!(run.stderr.contains(&format!("{python}`\n")), "{run:?}");
    }
}

#[test]
#[ignore = "needs typy"]
fn a_new_package_renders_and_leaves_only_its_pdf() {
    let sandbox = new_package();
    let before = contents(&sandbox.path("demo"));
    std::fs::create_dir(sandbox.path("../scratch")).unwrap();
    let run =
        Run::of(sandbox.command("typy render demo").env("TMPDIR", sandbox.path("../scratch")));
    assert!(run.status == 0 && run.stderr.starts_with("Rendered `demo.pdf`"), "{run:?}");
    assert!(std::fs::read(sandbox.path("demo.pdf")).unwrap().starts_with(b"%PDF"));
    assert_eq!(contents(&sandbox.path("demo")), before);
    assert_eq!(std::fs::read_dir(sandbox.path("../scratch")).unwrap().count(), 0);
    assert!(!sandbox.path("../home/.typy").exists());
}

#[test]
#[ignore = "needs typy"]
fn data_that_typy_passes_over_is_not_said_to_be_rendered() {
    let sandbox = new_package();
    sandbox.write("data.json", "{}");
    assert!(
        sandbox.run("typy render demo --data data.json").stderr.contains("its sample data, since")
    );
}

#[test]
#[ignore = "needs typy"]
fn a_failure_is_at_the_line_of_the_authors_own_file() {
    let mut shown = String::new();
    let zone = "from enum import Enum\nclass Zone(int, Enum): A = 1";
    for (above, body, typst) in [
        ("", "a: int = 1", "#import \"parts/b.typ\": f\n#f(1)"),
        ("", "a: int = 1", "é #seat"),
        ("", "a: int = 1\ndef get_data(self):\n    return 1 / 0", ""),
        ("", "a: int = 1\nb: object = 1j", ""),
        (zone, "a: int = 1\nb: Zone = Zone.A\nc: int = 1", ""),
        ("from datetime import date", "a: date", ""),
        ("import sys\nsys.exit()", "", ""),
        ("import os\nos._exit(0)", "", ""),
    ] {
        let main = format!("{IMPORT}{typst}");
        let files = [("src/page.typ", &*main), ("src/parts/b.typ", "\n#let f(a) = a.b")];
        shown += &failure(&package(&python(above, body, "src/page.typ"), &files), "");
    }
    insta::assert_snapshot!(shown, @r"
    demo/src/parts/b.typ:2:15: [typy/render-failed] Typst stops: cannot access fields on type integer
      correct this and render again; a render stops at its first fault
    demo/src/page.typ:2:4: [typy/render-failed] Typst stops: unknown variable: seat
      correct this and render again; a render stops at its first fault
    demo/template.py:7:9: [typy/render-failed] ZeroDivisionError: division by zero
      correct this and render again; a render stops at its first fault
    demo/template.py:6:5: [typy/render-failed] typy cannot write the field `b`: Cannot encode type 'complex' to Typst
      give it a plain type such as `str`, or convert it in a `field_serializer`
    demo/template.py:7:5: [typy/render-failed] Typst cannot read what typy writes for the field `b`: unknown variable: Zone
      give it a plain type such as `str`
    demo/template.py:5:5: [typy/unfit-data] typy's sample data does not fit `a`: input should be a valid date or datetime, input is too short
      the template may be sound: write real values in a JSON file, and name it with `--data`
    demo/template.py:2:1: [typy/render-failed] SystemExit
      correct this and render again; a render stops at its first fault
    demo:null:null: [typy/render-failed] Python ended during the render, with exit status: 0
      look in `template.py` for code that ends the process
    ");
}

#[test]
#[ignore = "needs typy"]
fn the_lines_that_packing_adds_or_joins_do_not_count() {
    let python = "import pathlib\nfrom typy.templates import Template\nclass Demo(Template):\n    \
        __template_name__ = 'demo'\n    __template_path__ = (pathlib.Path(__file__)\n.parent\n/ 'a.typ')\n\n1 / 0\n";
    assert!(failure(&package(python, &[("a.typ", "")]), "").starts_with("demo/template.py:9:1"));
}

#[test]
#[ignore = "needs typy"]
fn data_that_does_not_fit_is_reported_at_its_key() {
    let above = "from pydantic import BaseModel\nclass Line(BaseModel):\n    price: int | float\n    name: str";
    let sandbox = package(
        &python(above, "title: str\nlines: list[Line]", "templates"),
        &[("templates/main.typ", "")],
    );
    let mut shown = String::new();
    for data in [
        "{\"lines\": [\n{\"price\": 1, \"name\": \"a\"},\n{\"price\": \"much\"}\n]}",
        "{\n\"title\": }",
        "[1]",
    ] {
        sandbox.write("data.json", data);
        shown += &failure(&sandbox, "--data data.json");
    }
    insta::assert_snapshot!(shown, @r"
    data.json:1:1: [typy/unfit-data] the data lacks `title`, which the model requires
      add that key
    data.json:3:1: [typy/unfit-data] the data lacks `lines.1.name`, which the model requires
      add that key
    data.json:3:2: [typy/unfit-data] `lines.1.price` does not fit the model: input should be a valid integer, unable to parse string as an integer
      correct the value, or change the field in `template.py`
    data.json:2:1: [typy/unfit-data] typy cannot read the data: Expecting value
      write one JSON object with a key for each field, and save it as UTF-8
    data.json:null:null: [typy/unfit-data] typy cannot read the data: it is not an object
      write one JSON object with a key for each field, and save it as UTF-8
    ");
}

#[cfg(unix)]
#[test]
#[ignore = "needs typy"]
fn a_render_that_runs_out_of_time_leaves_no_process() {
    // The template lets its own time run out, once its child holds the pipe open.
    let above = "import os, signal, subprocess\nsubprocess.Popen(['sleep', '600'], stdout=open(os.environ['PIPE'], 'w'))\n\
        signal.raise_signal(signal.SIGALRM)";
    let sandbox = package(&python(above, "", "templates"), &[("templates/main.typ", "")]);
    let pipe = sandbox.path("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let mut command = sandbox.command("typy render demo");
    command.env("PIPE", &pipe);
    // Reading ends only when no process has the pipe open any more.
    let reader = std::thread::spawn(move || std::fs::read(pipe).unwrap());
    let run = Run::of(&mut command);
    assert!(run.status == 1 && run.stdout.contains("did not end within 60 seconds"), "{run:?}");
    assert!(run.stdout.contains("template.py:3:1"), "{run:?}");
    assert_eq!(reader.join().unwrap(), b"");
}
