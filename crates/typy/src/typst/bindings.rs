//! Gathers the names that a Typst file binds, imports and uses.

use std::collections::{HashMap, HashSet};

use manifest_core::{Span, Spanned};
use typst_syntax::{SyntaxKind as Kind, SyntaxNode, ast};

use super::build_folder::GENERATED;
use super::syntax::{Context, Placed, bound_after, bound_in_body};

/// A word in the code.
pub(super) struct Mention {
    pub(super) text: Spanned<String>,
    pub(super) is_guarded: bool,
}

/// An `import` of a path that is written out.
pub(super) struct Import {
    pub(super) path: String,
    /// What it asks the file for, and the name that this gets, unless only a part of it is taken.
    pub(super) items: Vec<(Mention, Option<String>)>,
    pub(super) is_wildcard: bool,
}

#[derive(Default)]
pub(super) struct Bindings {
    /// How often each name is bound or changed, in any scope.
    bound: HashMap<String, usize>,
    /// Where the code starts that binds or changes each name, in order.
    changes: HashMap<String, Vec<usize>>,
    /// The names that other files can import.
    pub(super) exported: HashSet<String>,
    /// The names that `let` binds.
    pub(super) defined: HashSet<String>,
    pub(super) has_wildcard: bool,
    /// Whether an `import …: *` takes from something else than a file of the package.
    pub(super) has_foreign_wildcard: bool,
    pub(super) imports: Vec<Import>,
    /// Each use of a name that typy's own files define.
    pub(super) uses: Vec<Mention>,
    /// Each `NAME.KEY` and `NAME.at("KEY")`.
    pub(super) accesses: Vec<(String, Mention)>,
    /// Each `NAME("KEY", …)`.
    pub(super) calls: Vec<(String, Mention)>,
    /// Each `let NAME = FUNCTION(ARGUMENT)`, in that order.
    pub(super) results: Vec<[String; 3]>,
}

impl Bindings {
    /// How often `name` is bound or changed.
    pub(super) fn count(&self, name: &str) -> usize {
        self.bound.get(name).copied().unwrap_or_default()
    }

    /// Whether `name` may get another value somewhere in `body`.
    pub(super) fn changes_in(&self, name: &str, body: Span) -> bool {
        let offsets = self.changes.get(name).map_or(&[][..], Vec::as_slice);
        let next = offsets.partition_point(|offset| *offset < body.start());
        offsets.get(next).is_some_and(|offset| *offset < body.end())
    }

    fn bind(&mut self, name: impl Into<String>, place: Placed<'_>) {
        let name = name.into();
        *self.bound.entry(name.clone()).or_default() += 1;
        self.changes.entry(name).or_default().push(place.offset);
    }

    pub(super) fn note(&mut self, placed: Placed<'_>, parent: &SyntaxNode, context: Context) {
        for name in bound_after(placed.node) {
            self.exported.extend((!context.is_local).then(|| name.clone()));
            self.defined.extend((placed.node.kind() == Kind::LetBinding).then(|| name.clone()));
            self.bind(name, placed);
        }
        // `let f(a) = …` binds `f` once, though its body sees that name too.
        let own_name = placed.node.cast::<ast::Closure>().and_then(ast::Closure::name);
        for name in bound_in_body(placed.node).into_iter().skip(usize::from(own_name.is_some())) {
            self.bind(name, placed);
        }
        let is_first = || parent.children().next().is_some_and(|it| std::ptr::eq(it, placed.node));
        match placed.node.kind() {
            Kind::Ident => {
                let is_use = match parent.kind() {
                    Kind::FieldAccess => is_first(),
                    Kind::Named => !is_first(),
                    kind => kind != Kind::ImportItemPath,
                };
                let name = placed.name().filter(|name| GENERATED.iter().any(|it| it.name == *name));
                if is_use && let Some(name) = name {
                    self.uses.push(mention(placed, name, context));
                }
            }
            Kind::ModuleImport => drop(self.note_import(placed, context)),
            Kind::LetBinding => drop(self.note_result(placed)),
            Kind::FuncCall => drop(self.note_call(placed, context)),
            Kind::FieldAccess if !(parent.kind() == Kind::FuncCall && is_first()) => {
                if let Some((owner, key)) = access(placed) {
                    let key = mention(key, key.name().unwrap_or_default(), context);
                    self.accesses.push((owner.to_owned(), key));
                }
            }
            Kind::Binary | Kind::DestructAssignment => self.note_change(placed),
            _ => {}
        }
    }

    fn note_import(&mut self, placed: Placed<'_>, context: Context) -> Option<()> {
        let is_wildcard = placed.child(Kind::Star).is_some();
        self.has_wildcard |= is_wildcard;
        let path = placed.operands().next()?.string();
        self.has_foreign_wildcard |=
            is_wildcard && path.as_ref().is_none_or(|it| it.starts_with('@'));
        let path = path?;
        let item = |item: Placed<'_>| {
            let steps = item.child(Kind::ImportItemPath).unwrap_or(item);
            let first = steps.child(Kind::Ident)?;
            let last = item.operands().last()?;
            let new = if steps.operands().count() == 1 { last.name() } else { None };
            Some((mention(first, first.name()?, context), new.map(str::to_owned)))
        };
        let items = placed.child(Kind::ImportItems).into_iter().flat_map(Placed::children);
        self.imports.push(Import { path, items: items.filter_map(item).collect(), is_wildcard });
        Some(())
    }

    fn note_result(&mut self, binding: Placed<'_>) -> Option<()> {
        let (name, call) = (binding.child(Kind::Ident)?, binding.child(Kind::FuncCall)?);
        let parts = [name, call.operands().next()?, call.child(Kind::Args)?.operands().next()?];
        let [Some(name), Some(function), Some(argument)] = parts.map(Placed::name) else {
            return None;
        };
        self.results.push([name, function, argument].map(str::to_owned));
        Some(())
    }

    fn note_call(&mut self, call: Placed<'_>, context: Context) -> Option<()> {
        let (callee, arguments) = (call.operands().next()?, call.child(Kind::Args)?);
        let method = access(callee).map(|(owner, method)| (owner, method.name()));
        if let Some((owner, Some("insert"))) = method {
            self.bind(owner, call);
        }
        if arguments.may_set("default") {
            return None;
        }
        let first = arguments.operands().next()?;
        let key = mention(first, &first.string()?, context);
        match method {
            Some((owner, Some("at"))) => self.accesses.push((owner.to_owned(), key)),
            _ => self.calls.push((callee.name()?.to_owned(), key)),
        }
        Some(())
    }

    /// Counts every name on the left of an assignment as changed.
    fn note_change(&mut self, placed: Placed<'_>) {
        use ast::BinOp::{AddAssign, Assign};
        if placed
            .node
            .cast::<ast::Binary>()
            .is_some_and(|it| !matches!(it.op(), Assign | AddAssign))
        {
            return;
        }
        let mut waiting = Vec::from_iter(placed.children().next());
        while let Some(part) = waiting.pop() {
            part.name().into_iter().for_each(|name| self.bind(name, placed));
            waiting.extend(part.children());
        }
    }
}

fn mention(placed: Placed<'_>, text: &str, context: Context) -> Mention {
    Mention { text: placed.span().with(text.to_owned()), is_guarded: context.is_guarded }
}

/// The two sides of `NAME.FIELD`.
fn access(placed: Placed<'_>) -> Option<(&str, Placed<'_>)> {
    let (owner, field) = placed.access()?;
    Some((owner.name()?, field))
}
