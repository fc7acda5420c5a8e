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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    /// `typy.templates.Template` itself.
    Template,
    BuiltInTemplate,
    /// Something else from typy, its dependencies or the standard library.
    Known,
    /// It may be anything, a template too.
    Foreign,
}

impl Origin {
    pub(super) fn of(full_name: &str) -> Self {
        let top = full_name.split('.').next().unwrap_or_default();
        let own = full_name.rsplit('.').next().unwrap_or_default();
        let is_in = |modules: &str| modules.split(' ').any(|module| module == top);
        match top {
            "typy" if own == "Template" => Self::Template,
            "typy" if BUILT_IN_TEMPLATES.contains(&own) => Self::BuiltInTemplate,
            _ if is_in(INSTALLED_MODULES) || is_in(STANDARD_MODULES) => Self::Known,
            _ => Self::Foreign,
        }
    }
}
