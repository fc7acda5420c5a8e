//! What Typst's syntax says about when code runs, and which names it binds.

use manifest_core::Span;
use typst_syntax::{SyntaxKind as Kind, SyntaxNode, ast};

/// A node and where it starts.
#[derive(Clone, Copy)]
pub(super) struct Placed<'n> {
    pub(super) node: &'n SyntaxNode,
    pub(super) offset: usize,
}

impl<'n> Placed<'n> {
    pub(super) fn span(self) -> Span {
        Span::new(self.offset, self.offset + self.node.len())
    }

    pub(super) fn children(self) -> impl Iterator<Item = Placed<'n>> {
        self.node.children().scan(self.offset, |next, node| {
            let offset = std::mem::replace(next, *next + node.len());
            Some(Placed { node, offset })
        })
    }

    /// The first child of this kind.
    pub(super) fn child(self, kind: Kind) -> Option<Self> {
        self.children().find(|it| it.node.kind() == kind)
    }

    /// The children that are expressions or spreads; so no named arguments.
    pub(super) fn operands(self) -> impl Iterator<Item = Placed<'n>> {
        self.children()
            .filter(|it| it.node.cast::<ast::Expr>().is_some() || it.node.kind() == Kind::Spread)
    }

    /// The value of the named argument `name`, among these arguments.
    pub(super) fn named(self, name: &str) -> Option<Self> {
        let is_it =
            |it: &Self| it.node.cast::<ast::Named>().is_some_and(|it| it.name().as_str() == name);
        self.children().find(is_it)?.operands().last()
    }

    /// Whether these arguments set `name`, or may by a spread.
    pub(super) fn may_set(self, name: &str) -> bool {
        self.named(name).or_else(|| self.child(Kind::Spread)).is_some()
    }

    /// The text of a string literal.
    pub(super) fn string(self) -> Option<String> {
        Some(self.node.cast::<ast::Str>()?.get().into())
    }

    /// The two sides of `OWNER.FIELD`.
    pub(super) fn access(self) -> Option<(Self, Self)> {
        if self.node.kind() != Kind::FieldAccess {
            return None;
        }
        let mut parts = self.operands();
        parts.next().zip(parts.next())
    }

    /// What a call or a set rule names, and its arguments.
    pub(super) fn call(self) -> Option<(Self, Self)> {
        if !matches!(self.node.kind(), Kind::FuncCall | Kind::SetRule) {
            return None;
        }
        self.operands().next().zip(self.child(Kind::Args))
    }

    /// The operands of a chain of one `operator`: `a`, `b` and `c` of `a + (b + c)`.
    pub(super) fn chained(self, operator: ast::BinOp) -> Vec<Self> {
        let (mut found, mut waiting) = (Vec::new(), vec![self]);
        while let Some(part) = waiting.pop() {
            let is_link = part.node.cast::<ast::Binary>().is_some_and(|it| it.op() == operator);
            if is_link || part.node.kind() == Kind::Parenthesized {
                waiting.extend(Vec::from_iter(part.operands()).into_iter().rev());
            } else {
                found.push(part);
            }
        }
        found
    }

    /// The name of an identifier.
    pub(super) fn name(self) -> Option<&'n str> {
        self.node.cast::<ast::Ident>().map(ast::Ident::as_str)
    }
}

/// What surrounds a node.
#[derive(Clone, Copy, Default)]
pub(super) struct Context {
    /// It may never run.
    pub(super) is_guarded: bool,
    /// Its value is kept, and may never be shown.
    pub(super) is_kept: bool,
    /// What it binds cannot be imported.
    pub(super) is_local: bool,
    /// It stands after the keyword `context`.
    pub(super) is_contextual: bool,
    /// The body of the innermost function.
    pub(super) function: Option<Span>,
    /// It may not run even when that function does.
    pub(super) is_guarded_in_function: bool,
}

impl Context {
    /// The context of a child of `parent`, which has this one. `guarded` is the parent's
    /// [guarded part](guarded_part), if the child lies in it.
    pub(super) fn inside(self, parent: &SyntaxNode, guarded: Option<Span>) -> Self {
        let mut inner = Self {
            is_kept: self.is_kept || matches!(parent.kind(), Kind::LetBinding | Kind::ShowRule),
            is_local: self.is_local || is_scope(parent),
            ..self
        };
        if guarded.is_some() {
            inner.is_guarded = true;
            match parent.kind() {
                Kind::Closure => (inner.function, inner.is_guarded_in_function) = (guarded, false),
                Kind::Contextual => inner.is_contextual = true,
                _ => inner.is_guarded_in_function = true,
            }
        }
        inner
    }
}

/// Whether the names that are bound inside `node` end with it.
pub(super) fn is_scope(node: &SyntaxNode) -> bool {
    use Kind::{Closure, CodeBlock, ContentBlock, Contextual, ForLoop};
    matches!(node.kind(), CodeBlock | ContentBlock | Closure | Contextual | ForLoop)
}

/// The names that a function or loop binds for its body.
pub(super) fn bound_in_body(node: &SyntaxNode) -> Vec<String> {
    let mut names = node.cast::<ast::ForLoop>().map_or_else(Vec::new, |it| it.pattern().bindings());
    if let Some(closure) = node.cast::<ast::Closure>() {
        names.extend(closure.name());
        for parameter in closure.params().children() {
            match parameter {
                ast::Param::Pos(pattern) => names.extend(pattern.bindings()),
                ast::Param::Named(named) => names.push(named.name()),
                ast::Param::Spread(spread) => names.extend(spread.sink_ident()),
            }
        }
    }
    owned(names)
}

/// The names that `let` or `import` binds for the code after it.
pub(super) fn bound_after(node: &SyntaxNode) -> Vec<String> {
    if let Some(binding) = node.cast::<ast::LetBinding>() {
        return owned(binding.kind().bindings());
    }
    let Some(import) = node.cast::<ast::ModuleImport>() else { return Vec::new() };
    let mut names = owned(import.new_name());
    match import.imports() {
        Some(ast::Imports::Items(items)) => {
            names.extend(owned(items.iter().map(|it| it.bound_name())))
        }
        None if names.is_empty() => names.extend(import.bare_name().ok().map(String::from)),
        _ => {}
    }
    names
}

fn owned<'n>(names: impl IntoIterator<Item = ast::Ident<'n>>) -> Vec<String> {
    names.into_iter().map(|name| name.as_str().to_owned()).collect()
}

/// The part of a node that may not run when the node does. A first condition, a loop's iterable,
/// a parameter's default and both sides of a show rule always do.
pub(super) fn guarded_part(placed: Placed<'_>) -> Option<Span> {
    let after = |first: Placed<'_>| Span::new(first.span().end(), placed.span().end());
    match placed.node.kind() {
        Kind::Conditional | Kind::WhileLoop => placed.operands().next().map(after),
        Kind::Binary => placed.child(Kind::And).or_else(|| placed.child(Kind::Or)).map(after),
        Kind::ForLoop | Kind::Closure | Kind::Contextual => {
            placed.operands().last().map(Placed::span)
        }
        Kind::SetRule => placed.child(Kind::If).and(placed.child(Kind::Args)).map(Placed::span),
        _ => None,
    }
}
