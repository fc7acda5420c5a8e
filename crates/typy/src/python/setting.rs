//! The assignment to `__template_path__`, and how to point it elsewhere.

use manifest_core::fix::{Edit, string_literal};
use manifest_core::{Location, Source, Span};
use ruff_python_ast::Stmt;

use super::Value;
use super::coding::CodePage;
use super::common::{PATH_ATTRIBUTE, span_of};
use super::module::{Binding, PathName};
use super::overview::{Overview, after_preamble};

#[derive(Clone, Debug)]
pub(crate) struct EntrySetting {
    pub(crate) source: Source,
    /// The whole expression.
    pub(crate) span: Span,
    pub(crate) value: Value,
    /// The code page from which `source` was turned into UTF-8, if it was.
    pub(super) code_page: Option<CodePage>,
    /// Whether other code builds on the path, and so on whether it is a file or a folder.
    pub(crate) is_built_on: bool,
    path_name: PathName,
    /// The first place where an import may stand.
    import_at: usize,
}

impl EntrySetting {
    pub(super) fn new(
        binding: &Binding,
        body: &[Stmt],
        overview: &Overview<'_>,
        source: &Source,
        code_page: Option<CodePage>,
    ) -> Self {
        Self {
            source: source.clone(),
            span: binding.span,
            value: binding.value.clone(),
            code_page,
            is_built_on: overview.read.contains(PATH_ATTRIBUTE)
                || overview.accessed.contains(PATH_ATTRIBUTE),
            path_name: binding.path_name,
            import_at: after_preamble(body).first().map_or(0, |stmt| span_of(stmt).start()),
        }
    }

    pub(crate) fn location(&self) -> Location {
        self.source.at(self.span)
    }

    /// Whether a fix would lose nothing: neither a comment, nor the file's code page.
    pub(crate) fn can_be_fixed(&self) -> bool {
        self.code_page.is_none() && !self.source.slice(self.span).contains('#')
    }

    /// The expression for the file or folder `name`, in the form that typy's export writes.
    pub(crate) fn expression_for(&self, name: &str) -> String {
        let class = match self.path_name {
            PathName::Imported | PathName::Free => "Path",
            PathName::Taken => r#"__import__("pathlib").Path"#,
        };
        let parts = name.split('/').filter(|part| !part.is_empty());
        parts.fold(format!("{class}(__file__).parent"), |so_far, part| {
            format!("{so_far} / {}", self.literal(part))
        })
    }

    /// The edits, in order, that make it name `name`.
    pub(crate) fn edits_to_name(&self, name: &str) -> Vec<Edit> {
        let starts_line = self.source.line_at(self.import_at).start() == self.import_at;
        let end = if starts_line { self.source.line_end() } else { "; " };
        let import = Edit {
            span: Span::point(self.import_at),
            text: format!("from pathlib import Path{end}"),
        };
        let value = Edit { span: self.span, text: self.expression_for(name) };
        (self.path_name == PathName::Free).then_some(import).into_iter().chain([value]).collect()
    }

    /// Escapes hold in every code page.
    fn literal(&self, text: &str) -> String {
        let plain = string_literal(text);
        if self.source.encoding().is_utf8() && !self.source.text().contains("coding") {
            return plain;
        }
        let escape =
            |c: char| if c.is_ascii() { c.to_string() } else { format!("\\U{:08x}", u32::from(c)) };
        plain.chars().map(escape).collect()
    }
}
