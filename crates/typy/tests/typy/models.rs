//! What loading `template.py` needs, and what pydantic and typy make of its classes.

use crate::{codes_of, with_path};

const IMPORTS: &str = "from datetime import date\nfrom enum import Enum\nfrom typing import \
    Annotated, ClassVar, Literal, Optional\nfrom pydantic import BaseModel, Field, computed_field, \
    field_validator\n";

/// The findings with `above` before the template's class, and `body` in it.
fn verdict(above: &str, body: &str) -> String {
    let class = with_path("Path(__file__).parent / 'templates'");
    let (start, class) = class.split_at(class.find("class").unwrap());
    let python = format!("{IMPORTS}{start}{above}\n{class}    {}\n", body.replace('\n', "\n    "));
    codes_of(&[("template.py", &python), ("terms.txt", "")]).join(", ").replace("typy/", "")
}

fn assert_verdicts(rows: &[(&str, &str, &str)]) {
    for (above, body, expected) in rows {
        assert_eq!(verdict(above, body), *expected, "{above}\n{body}");
    }
}

#[test]
fn a_name_that_loading_needs_must_be_bound() {
    assert_verdicts(&[
        ("", "a: Union[int, str]\nb: Union[int, str]", "error undefined-name"),
        ("", "a: bool = true", "error undefined-name"),
        ("", "time: time", "error undefined-name"),
        ("@cache\ndef f(): ...", "", "error undefined-name"),
        ("def f(rate): ...\ndef g(): rate = 1", "a: int = rate", "error undefined-name"),
        ("if date: gone()", "", "warning undefined-name"),
        ("", "a: Line\nclass Line(BaseModel): ...", "error undefined-name"),
        ("A = LATE\nLATE = 1", "", "warning undefined-name"),
    ]);
}

#[test]
fn a_name_that_may_be_bound_or_never_read_passes() {
    for above in [
        "def f(): gone()",
        "f = lambda a: a + gone",
        "A = [b for b in () if gone]",
        "A = True or gone",
        "try: unicode\nexcept NameError: ...",
        "A = (b := 1)\nC = b",
        "match 1:\n    case b: ...\nC = b",
        "def f():\n    global b\n    b = 1\nf()\nC = b",
        "def f[T](a: T): ...",
        "type A = Later",
        "from math import *\nA = pi",
        "globals()['b'] = 1\nC = b",
        "A = __name__, KeyError",
    ] {
        assert_eq!(verdict(above, ""), "", "{above}");
    }
}

#[test]
fn an_attribute_of_a_model_needs_a_type() {
    assert_verdicts(&[
        ("", "a = -1", "error untyped-attribute"),
        ("", "a = Field(1)", "error untyped-attribute"),
        ("class A(BaseModel):\n    b: int\nclass C(A):\n    b = 1", "", "error untyped-attribute"),
        ("if date:\n    class A(BaseModel): b = 1", "", "warning untyped-attribute"),
        ("", "_a = 1\nmodel_config = {}\nverification_config = None\nf = lambda self: 1", ""),
        ("", "a: int\na = 1", ""),
        ("", "a = 1\ndel a", ""),
        ("class A(BaseModel):\n    b: ClassVar[int]\nclass C(A):\n    b = 1", "", ""),
        ("class A(str, Enum):\n    B = 'b'", "class Config:\n    frozen = True", ""),
    ]);
}

#[test]
fn a_default_hides_a_type_of_the_same_name() {
    assert_verdicts(&[
        ("", "date: date | None = None", "error field-hides-type"),
        ("", "date: date = Field()", "error field-hides-type"),
        ("", "date: Optional[date] = None", "warning field-hides-type"),
        ("", "date: date", ""),
        ("", "date: Annotated[str, date] = ''", ""),
    ]);
}

#[test]
fn a_validator_names_a_field() {
    let with = |arguments| {
        let computed = "@computed_field\n@property\ndef b(self) -> int: ...";
        verdict(
            "",
            &format!("a: int\n{computed}\n@field_validator({arguments})\ndef f(cls, it): ..."),
        )
    };
    assert_eq!(with("'a', 'c'"), "error unknown-field");
    for fine in ["'a', 'b'", "'*'", "'c', check_fields=False"] {
        assert_eq!(with(fine), "", "{fine}");
    }
}

#[test]
fn the_data_must_be_something_that_typy_can_write() {
    let (keyword, plain) = ("class A(BaseModel):\n    show: bool", "class A(Enum):\n    B = 1");
    assert_verdicts(&[
        (keyword, "a: A", "error keyword-field"),
        (keyword, "a: list[A]", "warning keyword-field"),
        (keyword, "", ""),
        ("", "show: bool = Field(True, exclude=True)", ""),
        ("", "show: bool\na: bytes\ndef get_data(self): ...", ""),
        ("", "a: Optional[set[str]]", "warning unencodable-field"),
        (plain, "a: A", "warning unencodable-field"),
        (plain, "a: ClassVar[A]", ""),
    ]);
}

#[test]
fn a_quoted_type_is_not_found() {
    assert_verdicts(&[
        ("", "a: Optional['date']", "warning postponed-annotations"),
        ("", "a: list['Demo']\nb: 'int'\nc: Literal['date']", ""),
    ]);
}

#[test]
fn an_import_must_be_installed() {
    assert_verdicts(&[
        ("import pandas as pd", "", "warning unknown-import"),
        ("from typy.templates import CvTemplate", "", "warning unknown-import"),
        ("from typy.builders import DocumentBuilder", "", "warning unknown-import"),
        ("try: import pandas\nexcept ImportError: ...", "", ""),
        ("import tomllib, rich\nfrom typy.builder import DocumentBuilder", "", ""),
    ]);
}

#[test]
fn a_file_that_is_read_must_be_in_the_package() {
    for (code, expected) in [
        ("A = (HERE / 'Terms.txt').read_bytes()", "error missing-python-file"),
        ("with open(HERE / 'gone', 'rb') as a: ...", "error missing-python-file"),
        ("def f(): return (HERE / 'gone').open()", "warning missing-python-file"),
        ("def f(): return open('terms.txt')", "warning relative-read"),
        ("A = (HERE / 'terms.txt').read_text()", ""),
        ("A = open(HERE / 'log', mode='a'), open('input.csv')", ""),
        ("try: open(HERE / 'gone')\nexcept OSError: ...", ""),
        ("if (HERE / 'gone').exists(): open(HERE / 'gone')", ""),
    ] {
        assert_eq!(
            verdict(&format!("HERE = Path(__file__).parent\n{code}"), ""),
            expected,
            "{code}"
        );
    }
}
