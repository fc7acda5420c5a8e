//! Small templates with the findings of a check. The real typy fails on just those that have one.

use std::io::Write;

use zip::write::SimpleFileOptions;

use super::{IMPORT, MANIFEST, SVG, python};
use crate::support::Sandbox;

const IMPORTS: &str = "import contextlib, dataclasses, pydantic, re\nfrom datetime import date\n\
    from decimal import Decimal\nfrom enum import Enum\nfrom typing import *\nfrom pydantic import \
    AfterValidator, BaseModel, ConfigDict, Field, PlainSerializer, RootModel, conlist, constr, \
    field_serializer, field_validator, model_serializer, root_validator, validator\n";
const BOX: &str = "V = TypeVar('V')\nclass Box(BaseModel, Generic[V]):\n    v: V\n";
const HELPER: &str = "class Part(BaseModel):\n    show: int = 1\n";
const ENUM: &str = "class Cabin(Enum):\n    A = 'a'\n";
const LATE: &str = "class Part(BaseModel):\n    due: 'date | None' = None\n";

/// The pieces of code above the class, its body, and the findings.
const PYTHON: &[(&[&str], &str, &str)] = &[
    (&["Private = Annotated[int, Field(exclude=True)]"], "show: Private = 1", ""),
    (&["A = Annotated[int, Field(exclude=True)]\nB: TypeAlias = A"], "show: B = 1", ""),
    (&["HIDDEN = Field(1, exclude=True)"], "show: int = HIDDEN", ""),
    (&["def hidden(a): return Field(a, exclude=True)"], "show: int = hidden(1)", ""),
    (&["Constant = ClassVar[int]"], "show: Constant = 1\nlet: Final[int] = 1", ""),
    (&["Small = Annotated[int, Field(le=9)]"], "show: Small = 1", "error keyword-field"),
    (&[HELPER], "a: Part = Part()\n@field_serializer('a')\ndef f(self, it): return 1", ""),
    (&[HELPER], "a: Annotated[Part, PlainSerializer(str)] = Part()", ""),
    (&[HELPER, "    @model_serializer\n    def f(self): return 1"], "a: Part = Part()", ""),
    (&[HELPER, "    def get_data(self): return 1"], "a: Part = Part()", "warning keyword-field"),
    (
        &[],
        "show: int = 1\n@field_serializer('show')\ndef f(self, it): return 1",
        "error keyword-field",
    ),
    (&[], "a: Decimal = 1\n@field_serializer('*')\ndef f(self, it): return 1", ""),
    (
        &[],
        "a: Decimal = 1\n@field_serializer('a', when_used='json')\ndef f(self, it): return 1",
        "warning unencodable-field",
    ),
    (
        &[],
        "a: Decimal = 1\nb: Annotated[Decimal, PlainSerializer(float)] = 1",
        "warning unencodable-field",
    ),
    (&[], "a: Decimal = 1\n@field_validator('a')\ndef f(cls, it): return float(it)", ""),
    (
        &[],
        "a: Decimal = 1\n@field_validator('a', mode='before')\ndef f(cls, it): return 1.0",
        "warning unencodable-field",
    ),
    (&["Fare = Annotated[Decimal, AfterValidator(float)]"], "a: Fare = 1", ""),
    (&["Fare = Annotated[Decimal, Field(ge=0)]"], "a: Fare = 1", "warning unencodable-field"),
    (&[], "a: Decimal = 1\ndef model_post_init(self, _): self.a = float(self.a)", ""),
    (
        &[],
        "a: Decimal = 1\ndef get_data(self): return super().get_data() | {'b': 1}",
        "warning unencodable-field",
    ),
    (
        &[],
        "a: Decimal = 1\ndef get_data(self):\n    d = super().get_data()\n    d['b'] = 1\n    return d",
        "warning unencodable-field",
    ),
    (
        &[],
        "a: Decimal = 1\ndef get_data(self):\n    d = super().get_data()\n    d['a'] = 1\n    return d",
        "",
    ),
    (
        &[],
        "a: Decimal = 1\ndef get_data(self): return {k: str(v) for k, v in super().get_data().items()}",
        "",
    ),
    (
        &[],
        "a: Decimal = 1\ndef get_data(self):\n    d = super().get_data()\n    for k in d: d[k] = 1\n    return d",
        "",
    ),
    (&[], "a: Decimal = 1\ndef get_data(self): return self.model_dump(mode='json')", ""),
    (
        &[],
        "show: int = 1\nb: int = 1\ndef get_data(self):\n    d = super().get_data()\n    d.pop('show')\n    return d",
        "",
    ),
    (
        &[ENUM],
        "model_config = ConfigDict(use_enum_values=True)\na: Cabin = Cabin.A",
        "warning unencodable-field",
    ),
    (&[ENUM], "model_config = ConfigDict(use_enum_values=True)\na: Cabin = Cabin.A.value", ""),
    (
        &[ENUM],
        "model_config = ConfigDict(use_enum_values=True, validate_default=True)\na: Cabin = Cabin.A",
        "",
    ),
    (
        &[ENUM],
        "model_config = ConfigDict(use_enum_values=True)\na: Cabin = Field(Cabin.A, validate_default=True)",
        "",
    ),
    (
        &[ENUM],
        "model_config = ConfigDict(use_enum_values=True)\na: Decimal = 1",
        "warning unencodable-field",
    ),
    (
        &[ENUM, "class Part(BaseModel, use_enum_values=True):\n    a: Cabin"],
        "a: Part = Part(a='a')",
        "",
    ),
    (
        &[ENUM, "class Part(BaseModel, use_enum_values=True):\n    a: Cabin = Cabin.A"],
        "a: Part = Part()",
        "warning unencodable-field",
    ),
    (&[LATE, "Part.model_rebuild()"], "a: Part | None = None", ""),
    (&[LATE, "Part.model_rebuild()"], "a: 'Part | None' = None", "warning postponed-annotations"),
    (
        &[LATE, "class Whole(BaseModel):\n    a: Part\nWhole.model_rebuild()"],
        "a: Whole | None = None",
        "",
    ),
    (&["with contextlib.suppress(OSError): open(__file__ + '/../gone')"], "", ""),
    (
        &[
            "import pathlib\ndef f(): return (pathlib.Path(__file__).parent / 'gone').read_text()\ntry: f()\nexcept OSError: ...",
        ],
        "",
        "",
    ),
    (&["with contextlib.suppress(ImportError): import pandas"], "", ""),
    (&["from pydantic import EmailStr"], "", ""),
    (&[], "a: pydantic.EmailStr | None = None", "warning unknown-import"),
    (&["from pydantic import BaseSettings"], "", "warning unknown-import"),
    (&["from pydantic import NoneStr"], "", "warning unknown-import"),
    (&["from typy.content import Markdown"], "", "warning unknown-import"),
    (&["import typy.elements"], "", "warning unknown-import"),
    (&["from typy.functions import Content, Raw, Table\nfrom typy import markup"], "", ""),
    (&[BOX, "Numbers = list[Box[int]]"], "", "error unregistered-module"),
    (&[BOX, "class Other(Box[V]): ..."], "a: Box[int] | None = None", ""),
    (&["class Stops(RootModel):\n    root: list[str]"], "", ""),
    (&["@dataclasses.dataclass\nclass A:\n    a: 'int'"], "", "error unregistered-module"),
    (&["@dataclasses.dataclass\nclass A:\n    a: list['int']\n    b: 're.Match'"], "", ""),
    (
        &[
            "from __future__ import annotations\n",
            "@dataclasses.dataclass(frozen=True)\nclass A:\n    a: int",
        ],
        "",
        "error unregistered-module",
    ),
    (&[], "a: int = Field(1, const=True)", "error old-pydantic"),
    (&["Code = constr(regex='a')"], "", "error old-pydantic"),
    (&[], "a: conlist(int, min_items=0) = []", "error old-pydantic"),
    (&["class A(BaseModel):\n    __root__: int"], "", "error old-pydantic"),
    (&[], "@root_validator\ndef f(cls, it): return it", "error old-pydantic"),
    (&[], "model_config = ConfigDict(frozen=True)\nclass Config: ...", "error old-pydantic"),
    (&[], "@validator('lost')\ndef f(cls, it): return it", "error unknown-field"),
    (&[], "a: str = Field('a', pattern='(?!b)')", "error old-pydantic"),
    (&["Code = Annotated[str, Field(pattern='(?<!b)')]"], "a: Code = 'a'", "warning old-pydantic"),
    (
        &[],
        "a: str = Field('a', pattern=re.compile('(?!b)'))\nb: str = Field('=', pattern=r'\\(?=|[(?=]')",
        "",
    ),
    (
        &[],
        "model_config = ConfigDict(regex_engine='python-re')\na: str = Field('a', pattern='(?!b)')",
        "",
    ),
    (
        &[],
        "a: list = Field([], min_items=0)\n@validator('a')\ndef f(cls, it): return it\nclass Config: ...",
        "",
    ),
    (&[], "@root_validator(skip_on_failure=True)\ndef f(cls, it): return it", ""),
    (
        &["from pydantic import v1\nclass A(v1.BaseModel):\n    a: str = v1.Field('a', regex='a')"],
        "",
        "",
    ),
];

/// What the Typst files below may import.
const LIBRARY: &str = "#let icon(name, size: 1em) = image(\"icons/\" + name + \".svg\", height: size)\n\
    #let total = state(\"total\", 0)\n#let query(a, b) = a\n\
    #let sheet(body, logo: none) = { if logo != none { image(logo) }; body }";

const TYPST: &[(&str, &str)] = &[
    ("#style(styles => [a])", "error removed-typst-feature"),
    ("#locate(spot => counter(page).at(spot))", "error removed-typst-feature"),
    ("#state(\"a\").display()", "error removed-typst-feature"),
    (
        "#import \"lib/a.typ\": total as sum\n#context sum.display()",
        "warning removed-typst-feature",
    ),
    ("#context query(heading, here())", "warning removed-typst-feature"),
    ("#context measure([a], 1)", "warning removed-typst-feature"),
    ("#context counter(page).final(here())", "warning removed-typst-feature"),
    ("#cite(\"a\")", "error removed-typst-feature"),
    ("#set outline(fill: none)", "error removed-typst-feature"),
    ("#outline(indent: true)", "error removed-typst-feature"),
    (
        "#show outline.entry.where(level: 1): it => it.body\n#outline()\n= A",
        "warning removed-typst-feature",
    ),
    ("#show outline.entry: it => it.body() + it.element.body\n#outline(indent: auto)\n= A", ""),
    ("#let style(a) = a\n#style(1)\n#let f(cite) = cite(\"a\")", ""),
    ("#import \"lib/a.typ\": *\n#query(1, 2)", ""),
    ("#if sys.version < version(0, 13) { locate(spot => [a]) }", ""),
    ("#let sheets = counter(page)\n#set page(header: [#sheets.get()])", "error context-needed"),
    ("#import \"lib/a.typ\": *\n#total.get()", "error context-needed"),
    ("#here()", "error context-needed"),
    ("#let f(a: measure([a])) = a", "error context-needed"),
    (
        "#let doc(body) = { set page(footer: counter(page).display()); body }\n#show: doc.with()",
        "warning context-needed",
    ),
    ("#let f() = counter(page).display()\n#context f()", ""),
    (
        "#set page(numbering: (..n) => counter(page).display(\"1\"))\n#layout(size => measure([a]).width)",
        "",
    ),
    ("#show heading: it => counter(heading).get()\n= A\n#counter(page).step()", ""),
    ("#let a = (get: 1, b: 2)\n#a.at(\"b\")", ""),
    ("#import \"lib/a.typ\": icon\n#icon(\"bus\", size: 2em)", ""),
    ("#import \"lib/a.typ\": icon\n#icon(\"tram\")", "warning missing-file"),
    ("#import \"lib/a.typ\": *\n#show: sheet.with(logo: \"gone.png\")", "warning missing-file"),
    ("#let f(a) = if a.ends-with(\".svg\") { image(a) } else { a }\n#f(\"text\")", ""),
    ("#let f(a) = { let a = \"lib/icons/\" + a; image(a) }\n#f(\"bus.svg\")", ""),
    ("#if \"gate\" in typy_data and typy_data.gate != none [#typy_data.at(\"gate\")]", ""),
    ("#if \"gate\" not in typy_data [none] else [#typy_data.gate]", ""),
    ("#if \"gate\" in typy_data [a] else [#typy_data.gate]", "warning unknown-field"),
    ("#if \"title\" in typy_data [#typy_data.gate]", "warning unknown-field"),
];

/// One archive for each row above, in one sandbox, with the code at issue and its findings.
fn archives() -> (Sandbox, Vec<(String, String, &'static str)>) {
    let of_python = PYTHON.iter().map(|(above, body, expected)| {
        let (future, rest): (Vec<&str>, Vec<&str>) =
            above.iter().partition(|it| it.contains("__future__"));
        let above = format!("{}{IMPORTS}{}", future.concat(), rest.concat());
        (python(&above, &format!("title: str = ''\n{body}"), "templates"), "", *expected)
    });
    let of_typst = TYPST
        .iter()
        .map(|(typst, expected)| (python("", "title: str = ''", "templates"), *typst, *expected));
    let (sandbox, mut rows) = (Sandbox::new(&[("data.json", r#"{"title": "A"}"#)]), Vec::new());
    for (index, (python, typst, expected)) in of_python.chain(of_typst).enumerate() {
        let name = format!("{index}.typy");
        let mut archive = zip::ZipWriter::new(std::fs::File::create(sandbox.path(&name)).unwrap());
        for (member, text) in [
            ("manifest.json", MANIFEST),
            ("template.py", &python),
            ("templates/main.typ", &format!("{IMPORT}{typst}")),
            ("templates/lib/a.typ", LIBRARY),
            ("templates/lib/icons/bus.svg", SVG),
        ] {
            archive.start_file(member, SimpleFileOptions::default()).unwrap();
            archive.write_all(text.as_bytes()).unwrap();
        }
        archive.finish().unwrap();
        rows.push((name, python.replace(IMPORTS, "") + typst, expected));
    }
    (sandbox, rows)
}

#[test]
fn a_check_gives_each_its_findings() {
    let (sandbox, rows) = archives();
    let (report, mut wrong) = (sandbox.run("check --format json").json(), String::new());
    for (name, code, expected) in rows {
        let all = report["diagnostics"].as_array().unwrap().iter();
        let own = all.filter(|it| it["path"].as_str().unwrap().starts_with(&name));
        let found = Vec::from_iter(own.map(|it| format!("{} {}", it["severity"], it["code"])));
        let found = found.join(", ").replace('"', "").replace("typy/", "");
        if found != expected {
            wrong += &format!("{code}\ngives `{found}`, not `{expected}`\n");
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
#[ignore = "needs typy"]
fn the_real_typy_fails_on_just_those_with_a_finding() {
    let ((sandbox, rows), mut wrong) = (archives(), String::new());
    for (name, code, expected) in rows {
        // The sample data gives each field a value, and the file leaves each its default.
        let mut run = sandbox.run(&format!("typy render {name}"));
        if run.status == 0 && code.contains("    a: ") {
            run = sandbox.run(&format!("typy render {name} --data data.json"));
        }
        if run.status != i32::from(!expected.is_empty()) {
            wrong += &format!("{code}\n{}\n", run.shown());
        }
    }
    assert!(wrong.is_empty(), "{wrong}");
}
