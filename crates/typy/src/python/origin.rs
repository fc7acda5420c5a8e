//! What is known about imported names, from their full names alone.

pub(super) const BUILT_IN_TEMPLATES: [&str; 7] = [
    "AcademicTemplate",
    "BasicTemplate",
    "CVTemplate",
    "InvoiceTemplate",
    "LetterTemplate",
    "PresentationTemplate",
    "ReportTemplate",
];

/// The standard modules of Python 3.11 and later.
const STANDARD_MODULES: &str = "__future__ abc aifc annotationlib antigravity argparse array ast \
    asynchat asyncio asyncore atexit audioop base64 bdb binascii bisect builtins bz2 cProfile \
    calendar cgi cgitb chunk cmath cmd code codecs codeop collections colorsys compileall \
    compression concurrent configparser contextlib contextvars copy copyreg crypt csv ctypes \
    curses dataclasses datetime dbm decimal difflib dis distutils doctest email encodings \
    ensurepip enum errno faulthandler fcntl filecmp fileinput fnmatch fractions ftplib functools \
    gc genericpath getopt getpass gettext glob graphlib grp gzip hashlib heapq hmac html http \
    idlelib imaplib imghdr imp importlib inspect io ipaddress itertools json keyword lib2to3 \
    linecache locale logging lzma mailbox mailcap marshal math mimetypes mmap modulefinder msilib \
    msvcrt multiprocessing netrc nis nntplib nt ntpath nturl2path numbers opcode operator \
    optparse os ossaudiodev pathlib pdb pickle pickletools pipes pkgutil platform plistlib poplib \
    posix posixpath pprint profile pstats pty pwd py_compile pyclbr pydoc pydoc_data pyexpat \
    queue quopri random re readline reprlib resource rlcompleter runpy sched secrets select \
    selectors shelve shlex shutil signal site smtpd smtplib sndhdr socket socketserver spwd \
    sqlite3 sre_compile sre_constants sre_parse ssl stat statistics string stringprep struct \
    subprocess sunau symtable sys sysconfig syslog tabnanny tarfile telnetlib tempfile termios \
    textwrap this threading time timeit tkinter token tokenize tomllib trace traceback \
    tracemalloc tty turtle turtledemo types typing unicodedata unittest urllib uu uuid venv \
    warnings wave weakref webbrowser winreg winsound wsgiref xdrlib xml xmlrpc zipapp zipfile \
    zipimport zlib zoneinfo";

/// typy, and the modules that are installed with it.
const INSTALLED_MODULES: &str = "annotated_doc annotated_types click colorama markdown_it mdurl \
    packaging pydantic pydantic_core pygments rich shellingham typer typing_extensions \
    typing_inspection typst typy";

/// The built-ins of Python 3.11 and later, but for the exceptions and warnings that end in
/// `Error` and `Warning`.
const BUILT_INS: &str = "BaseException BaseExceptionGroup Ellipsis Exception ExceptionGroup \
    GeneratorExit KeyboardInterrupt NotImplemented StopAsyncIteration StopIteration SystemExit \
    abs aiter all anext any ascii bin bool breakpoint bytearray bytes callable chr classmethod \
    compile complex copyright credits delattr dict dir divmod enumerate eval exec exit filter \
    float format frozendict frozenset getattr globals hasattr hash help hex id input int \
    isinstance issubclass iter len license list locals map max memoryview min next object oct \
    open ord pow print property quit range repr reversed round sentinel set setattr slice sorted \
    staticmethod str sum super tuple type vars zip";

/// The names that templates use most, by the module that has them.
const USUAL_NAMES: [(&str, &str); 9] = [
    ("dataclasses", "dataclass"),
    ("datetime", "date datetime time timedelta timezone"),
    ("decimal", "Decimal"),
    ("enum", "Enum IntEnum StrEnum"),
    ("pathlib", "Path"),
    (
        "pydantic",
        "BaseModel ConfigDict Field RootModel ValidationError computed_field field_serializer field_validator model_serializer model_validator",
    ),
    (
        "typing",
        "Annotated Any ClassVar Dict Final Generic List Literal Optional Sequence Set Tuple Union",
    ),
    ("typy.templates", "Template"),
    ("uuid", "UUID"),
];

pub(super) fn has_word(words: &str, word: &str) -> bool {
    words.split(' ').any(|it| it == word)
}

/// The names that templates use most, of those that `from module import *` brings.
pub(super) fn usual_names(module: &str) -> impl Iterator<Item = &'static str> {
    let own = USUAL_NAMES.into_iter().filter(move |(known, _)| *known == module);
    own.flat_map(|(_, names)| names.split(' '))
}

/// Whether Python may provide `name` to every file or class.
pub(super) fn is_built_in(name: &str) -> bool {
    let is_exception = name.ends_with("Error") || name.ends_with("Warning");
    name.starts_with("__")
        || has_word(BUILT_INS, name)
        || is_exception && usual_import(name).is_none()
}

/// The import that an author who uses `name` has probably forgotten.
pub(super) fn usual_import(name: &str) -> Option<String> {
    match USUAL_NAMES.iter().find(|(_, names)| has_word(names, name)) {
        Some((module, _)) => Some(format!("from {module} import {name}")),
        // As a type, `string` is a slip for `str`.
        None if name == "string" => None,
        None => (Provenance::of(name) == Provenance::Known).then(|| format!("import {name}")),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Provenance {
    /// `typy.templates.Template` itself.
    Template,
    BuiltInTemplate,
    /// Something else from typy, its dependencies or the standard library.
    Known,
    /// It may be anything, a template too.
    Foreign,
}

impl Provenance {
    pub(super) fn of(full_name: &str) -> Self {
        let top = full_name.split('.').next().unwrap_or_default();
        let own = full_name.rsplit('.').next().unwrap_or_default();
        let is_in = |modules: &str| has_word(modules, top);
        match top {
            "typy" if own == "Template" => Self::Template,
            "typy" if BUILT_IN_TEMPLATES.contains(&own) => Self::BuiltInTemplate,
            _ if is_in(INSTALLED_MODULES) || is_in(STANDARD_MODULES) => Self::Known,
            _ => Self::Foreign,
        }
    }
}
