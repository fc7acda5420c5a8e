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

/// The standard modules that a template has any use for. Any other counts as foreign, which only
/// ever turns an error off.
const STANDARD_MODULES: &str = "__future__ abc argparse array ast asyncio base64 binascii bisect \
    builtins bz2 calendar cmath codecs collections colorsys concurrent configparser contextlib \
    contextvars copy csv ctypes dataclasses datetime decimal difflib email enum errno fnmatch \
    fractions functools getpass gettext glob graphlib gzip hashlib heapq hmac html http importlib \
    inspect io ipaddress itertools json keyword locale logging lzma math mimetypes multiprocessing \
    numbers operator os pathlib pickle pkgutil platform posixpath pprint queue random re secrets \
    shlex shutil site socket sqlite3 stat statistics string struct subprocess sys tarfile tempfile \
    textwrap threading time tomllib traceback types typing unicodedata unittest urllib uuid \
    warnings weakref xml zipfile zlib zoneinfo";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// `typy.templates.Template` itself.
    Template,
    BuiltInTemplate,
    /// Something else from typy, pydantic or the standard library.
    Known,
    /// It may be anything, a template too.
    Foreign,
}

impl Origin {
    pub(super) fn of(full_name: &str) -> Self {
        let top = full_name.split('.').next().unwrap_or_default();
        let own = full_name.rsplit('.').next().unwrap_or_default();
        match top {
            "typy" if own == "Template" => Self::Template,
            "typy" if BUILT_IN_TEMPLATES.contains(&own) => Self::BuiltInTemplate,
            "typy" | "pydantic" | "pydantic_core" | "typing_extensions" => Self::Known,
            _ if STANDARD_MODULES.split(' ').any(|module| module == top) => Self::Known,
            _ => Self::Foreign,
        }
    }
}
