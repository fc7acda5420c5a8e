//! Gathers the files that a Typst file names.

use std::collections::HashSet;

use manifest_core::Span;
use typst_syntax::{SyntaxKind as Kind, ast};

use super::content::Decoding;
use super::scope::{Scope, reader};
use super::syntax::{Context, Placed};

/// A path that is written out in full.
#[derive(Clone)]
pub(super) struct PathReference {
    pub(super) path: String,
    pub(super) span: Span,
    /// The function that reads it, or `None` for `import` and `include`.
    pub(super) function: Option<&'static str>,
    /// What that makes of the file's bytes, if not every file will do.
    pub(super) decoding: Option<Decoding>,
    /// Whether it stands where it may never run.
    pub(super) is_guarded: bool,
    /// Whether it is an image that may never be placed, and so never decoded.
    pub(super) may_lie_unused: bool,
    /// Whether an `import …: *` may have given the function's name another meaning.
    pub(super) follows_wildcard: bool,
}

/// A path that a function builds from one variable: `"icons/" + name + ".svg"`.
pub(super) struct PathPattern {
    /// The function's body.
    pub(super) function: Span,
    pub(super) variable: String,
    pub(super) suffix: String,
    /// What is read, with the text before the variable as its path.
    pub(super) prefix: PathReference,
    /// Whether the function may run without reading it.
    pub(super) is_optional: bool,
}

#[derive(Default)]
pub(super) struct Paths {
    pub(super) references: Vec<PathReference>,
    pub(super) patterns: Vec<PathPattern>,
    /// Whether some path is not written out.
    pub(super) has_computed: bool,
    /// Every string of the file, since any may be part of such a path.
    pub(super) strings: Vec<String>,
    /// Where each starts. A call of `path` is met again after the call that it stands in.
    starts: HashSet<usize>,
}

impl Paths {
    /// The references of `import` and `include`.
    pub(super) fn sources(&self) -> impl Iterator<Item = &PathReference> {
        self.references.iter().filter(|it| it.function.is_none())
    }

    pub(super) fn note(&mut self, placed: Placed<'_>, context: Context, scope: Scope) {
        let (function, decoding, values) = match placed.node.kind() {
            Kind::ModuleImport | Kind::ModuleInclude => {
                (None, None, placed.operands().take(1).collect())
            }
            Kind::FuncCall | Kind::SetRule => match called(placed, scope) {
                Some((function, arguments)) => {
                    let is_call = placed.node.kind() == Kind::FuncCall;
                    (
                        Some(function),
                        decoding(function, arguments),
                        paths(function, arguments, is_call),
                    )
                }
                None => return,
            },
            Kind::Str => return self.strings.extend(placed.string()),
            _ => return,
        };
        for value in values {
            let literal = match called(value, scope) {
                Some(("path", arguments)) => arguments.operands().next().unwrap_or(value),
                _ => value,
            };
            let reference = |path| PathReference {
                path,
                span: literal.span(),
                function,
                decoding,
                // A path alone opens nothing.
                is_guarded: context.is_guarded || function == Some("path"),
                may_lie_unused: context.is_kept && decoding == Some(Decoding::Image),
                follows_wildcard: scope.imports_all,
            };
            match literal.string() {
                Some(path) if self.starts.insert(literal.offset) => {
                    self.references.push(reference(path))
                }
                Some(_) => {}
                None => {
                    self.has_computed = true;
                    if let Some((body, (prefix, variable, suffix))) =
                        context.function.zip(split(literal))
                    {
                        self.patterns.push(PathPattern {
                            function: body,
                            variable: variable.to_owned(),
                            suffix,
                            prefix: reference(prefix),
                            is_optional: context.is_guarded_in_function,
                        });
                    }
                }
            }
        }
    }
}

/// The one variable in a sum of it and strings, with the text before and after it.
fn split(path: Placed<'_>) -> Option<(String, &str, String)> {
    let parts = path.chained(ast::BinOp::Add);
    let at = parts.iter().position(|part| part.name().is_some())?;
    let text =
        |parts: &[Placed<'_>]| parts.iter().map(|it| it.string()).collect::<Option<String>>();
    Some((text(&parts[..at])?, parts[at].name()?, text(&parts[at + 1..])?))
}

/// The function of Typst's that a call or set rule names, if it takes a path, and its arguments.
fn called(call: Placed<'_>, scope: Scope) -> Option<(&'static str, Placed<'_>)> {
    let (callee, arguments) = call.call()?;
    let function = match Vec::from_iter(callee.operands().map(Placed::name))[..] {
        [Some("pdf"), Some("attach")] if callee.node.kind() == Kind::FieldAccess => "pdf",
        _ => reader(callee.name()?).filter(|name| *name != "pdf")?,
    };
    (!scope.hides(function)).then_some((function, arguments))
}

/// The arguments that may be paths.
fn paths<'n>(function: &str, arguments: Placed<'n>, is_call: bool) -> Vec<Placed<'n>> {
    let first = if is_call { arguments.operands().next() } else { None };
    // Any other style is one of Typst's own.
    let is_file = |style: &Placed<'_>| style.string().is_none_or(|it| it.ends_with(".csl"));
    let style = || arguments.named("style").filter(is_file);
    let each = |list: Option<Placed<'n>>| match list {
        Some(array) if array.node.kind() == Kind::Array => array.operands().collect(),
        one => Vec::from_iter(one),
    };
    match function {
        // Given the data too, it reads nothing.
        "pdf" if arguments.operands().nth(1).is_some() => Vec::new(),
        "bibliography" => each(first).into_iter().chain(style()).collect(),
        "cite" => Vec::from_iter(style()),
        "raw" => {
            each(arguments.named("syntaxes")).into_iter().chain(arguments.named("theme")).collect()
        }
        _ => Vec::from_iter(first),
    }
}

fn decoding(function: &str, arguments: Placed<'_>) -> Option<Decoding> {
    match function {
        "image" if !arguments.may_set("format") => Some(Decoding::Image),
        "read" if !arguments.may_set("encoding") => Some(Decoding::Text),
        "csv" | "toml" | "xml" | "yaml" => Some(Decoding::Text),
        "json" => Some(Decoding::Json),
        _ => None,
    }
}
