use super::slips::Sense;
use super::{Field, Node, Value, comments};
use crate::keys::{Document, Table};
use crate::{Diagnostic, Report, Rule, Source, Span, rules};

/// The language of a file, which decides what messages call its values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Syntax {
    /// Strings, arrays and tables.
    Toml,
    /// Strings, arrays and objects.
    Json,
    /// Text, lists and mappings.
    Yaml,
}

impl Syntax {
    /// What people call the language.
    pub fn name(self) -> &'static str {
        match self {
            Self::Toml => "TOML",
            Self::Json => "JSON",
            Self::Yaml => "YAML",
        }
    }

    pub(super) fn a_string(self) -> &'static str {
        if self == Self::Yaml { "text" } else { "a string" }
    }

    pub(super) fn a_list(self) -> &'static str {
        if self == Self::Yaml { "a list" } else { "an array" }
    }

    pub(super) fn a_table(self) -> &'static str {
        match self {
            Self::Toml => "a table",
            Self::Json => "an object",
            Self::Yaml => "a mapping",
        }
    }

    /// What to call a value of this type, with its article.
    pub fn describe(self, value: &Value<'_>) -> &'static str {
        match value {
            Value::Null => "null",
            Value::Bool(_) => "a boolean",
            Value::Integer(_) => "an integer",
            Value::Float(_) => "a decimal number",
            Value::DateTime => "a date",
            Value::String(_) | Value::Plain(_) => self.a_string(),
            Value::List(_) => self.a_list(),
            Value::Table(_) => self.a_table(),
        }
    }
}

/// The rules under which one format reports faults in the shape of a file.
#[derive(Debug)]
pub struct Shape {
    pub(super) syntax: Syntax,
    pub(super) malformed: &'static Rule,
    pub(super) missing_key: &'static Rule,
    pub(super) wrong_type: &'static Rule,
    pub(super) documents: &'static [&'static Document],
    /// Parses a text, and says what works in it. Core itself parses only TOML.
    pub(super) judge: Option<SenseReader>,
}

type SenseReader = fn(&str, &'static Shape) -> Option<Sense>;

impl Shape {
    /// The rules for a syntax error, a missing key and a value of the wrong type.
    pub const fn new(
        syntax: Syntax,
        malformed: &'static Rule,
        missing_key: &'static Rule,
        wrong_type: &'static Rule,
    ) -> Self {
        Self { syntax, malformed, missing_key, wrong_type, documents: &[], judge: None }
    }

    /// Names the kinds of file that are read this way. A debug build then holds the readers to the
    /// keys that those declare.
    pub const fn of(self, documents: &'static [&'static Document]) -> Self {
        Self { documents, ..self }
    }

    /// Gives a language other than TOML its way to tell what works in a text.
    #[doc(hidden)]
    pub const fn judged_by(self, judge: SenseReader) -> Self {
        Self { judge: Some(judge), ..self }
    }

    /// Whether `name` is a key of any table of the format.
    pub fn has_key(&self, name: &str) -> bool {
        self.documents.iter().any(|it| it.has_key(name))
    }

    /// Whether `name` is a key at the top of any kind of file of the format.
    pub fn has_top_key(&self, name: &str) -> bool {
        self.documents.iter().any(|it| it.top.has(name))
    }

    /// Whether one declared table has all of `keys`.
    pub(super) fn declares(&self, keys: &[&str]) -> bool {
        let has_all = |table: &Table| keys.iter().all(|key| table.has(key));
        self.documents.is_empty() || self.documents.iter().any(|it| it.top.any(&has_all))
    }
}

/// Reports the faults of one file.
#[derive(Debug)]
pub struct Reader<'r> {
    source: &'r Source,
    pub(super) shape: &'static Shape,
    report: &'r mut Report,
    /// The keys that each open table was asked for, outermost first. One list for all of them spares
    /// an allocation for each table.
    pub(super) asked_keys: Vec<&'static str>,
}

impl<'r> Reader<'r> {
    /// A reader whose findings in `source` go to `report`.
    pub fn new(source: &'r Source, shape: &'static Shape, report: &'r mut Report) -> Self {
        source.read_as(shape);
        Self { source, shape, report, asked_keys: Vec::new() }
    }

    /// The file being read.
    pub fn source(&self) -> &'r Source {
        self.source
    }

    /// The rules and the keys that the file is read by.
    pub fn shape(&self) -> &'static Shape {
        self.shape
    }

    /// The report, for a finding that is not at a span of this file.
    pub fn report(&mut self) -> &mut Report {
        self.report
    }

    /// Runs `read`, and says whether that found no error.
    pub fn watch<T>(&mut self, read: impl FnOnce(&mut Self) -> T) -> (T, bool) {
        let start = self.report.diagnostics().len();
        let value = read(self);
        (value, !self.has_error_since(start))
    }

    pub(super) fn has_error_since(&self, start: usize) -> bool {
        self.report.diagnostics().iter().skip(start).any(Diagnostic::is_error)
    }

    /// Records a finding at `span`.
    pub fn add(
        &mut self,
        rule: &'static Rule,
        span: Span,
        message: impl Into<String>,
    ) -> &mut Diagnostic {
        self.report.add(rule, self.source.at(span), message)
    }

    /// Reports that `field` is not `expected`, a phrase such as "a string".
    pub fn wrong_type(&mut self, field: Field<'_>, expected: &str) -> &mut Diagnostic {
        let found = self.shape.syntax.describe(&field.node.value);
        let message = format!("{} must be {expected}, not {found}", field.subject());
        let is_empty = field.span().range().is_empty();
        self.add(
            self.shape.wrong_type,
            if is_empty { field.key_span() } else { field.span() },
            message,
        )
    }

    /// Reports that the file is nested deeper than `limit` levels.
    pub fn too_deep(&mut self, span: Span, limit: usize) {
        self.add(
            &rules::LIMIT,
            span,
            format!("this is nested deeper than the limit of {limit} levels"),
        )
        .hint("flatten the structure; the file was not checked");
    }

    /// Takes note of the file's `# manifest: allow(…)` comments. A front end calls this once.
    pub fn note_comments(&mut self, root: &Node<'_>) {
        self.report.allowances.extend(comments::collect(self.source, root));
    }
}
