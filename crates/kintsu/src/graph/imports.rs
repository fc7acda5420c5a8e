//! Holds each manifest's dependencies to what its sources import.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet, HashMap};

use manifest_core::words::{nearest, quote};
use manifest_core::{Report, Span, declare_rules};

use super::edges::misnamed;
use super::node::{Graph, PackageNode};
use crate::schema::{Exports, Outline, SUGGESTIONS, Schemas, Use};
use crate::{Dependency, names};

declare_rules! {
    UNKNOWN = Rule::error("kintsu/unknown-import", "A `use` starts with neither a namespace nor a dependency.")
        .why("The compiler stops with an internal error. A dependency's own dependencies do not \
              count, nor does a file that `lib.ks` does not load.")
        .example(
            "schema/lib.ks",
            "namespace cart { use items::Item; };",
            "namespace items { struct Item { id: i32 }; };\nnamespace cart { use items::Item; };",
        );
    MISSING = Rule::warning("kintsu/missing-import", "A `use` names something that the path dependency lacks, or excludes.")
        .why("The compiler fails as soon as a type uses that name.");
    HIDDEN = Rule::warning("kintsu/hidden-dependency", "A namespace of the package has the name of a dependency.")
        .why("A `use` of that name means the namespace, so the dependency's types are never found.");
    UNUSED = Rule::warning("kintsu/unused-dependency", "No loaded file imports a path dependency.")
        .why("The compiler leaves it out of the lockfile, which then no longer agrees with the \
              manifest. A package that has no namespace yet is not judged.");
}

pub(super) fn check(graph: &Graph, report: &mut Report) {
    // Many packages may import from one, whose names are then gathered only once.
    let exports = vec![OnceCell::new(); graph.nodes.len()];
    for node in &graph.nodes {
        let Some(schemas) = &node.schemas else { continue };
        let mut imports = Imports { graph, exports: &exports, node, schemas, report };
        let imported = imports.check_uses();
        imports.check_dependencies(&imported);
    }
}

/// The check of one package.
struct Imports<'c, 'g> {
    graph: &'g Graph,
    exports: &'c [OnceCell<Exports<'g>>],
    node: &'g PackageNode,
    schemas: &'g Schemas,
    report: &'c mut Report,
}

impl<'g> Imports<'_, 'g> {
    /// Each dependency, and the package at its path.
    fn dependencies(&self) -> impl Iterator<Item = (&'g Dependency, Option<usize>)> + use<'g> {
        self.node.package.manifest.dependencies.iter().zip(self.node.targets.iter().copied())
    }

    /// Gives the first name of each import.
    fn check_uses(&mut self) -> BTreeSet<&'g str> {
        let own = self.schemas.declared();
        let mut others = BTreeMap::new();
        for (dependency, target) in self.dependencies() {
            // A wrong key is reported already, and the sources may use either name.
            let real = target.and_then(|it| misnamed(dependency, &self.graph.nodes[it].package));
            let target = if real.is_some() { None } else { target };
            for name in real.into_iter().chain([&dependency.name]) {
                others.extend(names::spellings(name).map(|spelling| (spelling, target)));
            }
        }
        let package = &self.node.package;
        let mut imported = BTreeSet::new();
        for (outline, import) in self.schemas.imports() {
            let name = outline.text(import.first);
            let is_first = imported.insert(name);
            if own.contains(name) || package.is_called(name) {
                continue;
            }
            match others.get(name) {
                Some(Some(target)) => self.check_path(outline, import, *target),
                None if is_first => {
                    let theirs = others.keys().map(String::as_str);
                    let known = theirs.chain(own.iter().copied()).take(SUGGESTIONS);
                    self.report_unknown(outline, import.first, known.collect());
                }
                _ => {}
            }
        }
        imported
    }

    fn report_unknown(&mut self, outline: &Outline, span: Span, known: BTreeSet<&str>) {
        let name = outline.text(span);
        let key = quote(name.replace('_', "-"));
        let needs_it = |(_, target): &(&Dependency, usize)| {
            let mut theirs = self.graph.nodes[*target].package.manifest.dependencies.iter();
            theirs.any(|it| names::is_namespace_of(&it.name, name))
        };
        let mut message =
            format!("{} is neither a namespace of this package nor a dependency", quote(name));
        let hint = if self.schemas.files.iter().any(|file| file.namespace() == name) {
            message += ", since `lib.ks` does not load it";
            format!("add {} to `lib.ks`", quote(format!("use {name};")))
        } else if let Some((owner, _)) = self.node.edges().find(needs_it) {
            message += &format!("; only {} depends on it", quote(&*owner.name));
            format!("add {key} to this package's own `[dependencies]`")
        } else if let Some(meant) = nearest(name, known) {
            format!("write {}, or add {key} to `[dependencies]`", quote(meant))
        } else {
            format!("correct the name, or add {key} to `[dependencies]`")
        };
        self.report.add(&UNKNOWN, outline.file.at(span), message).hint(hint);
    }

    /// Checks the names after the first, which stands for the package `target`.
    fn check_path(&mut self, outline: &Outline, import: &Use, target: usize) {
        let PackageNode { package, schemas, .. } = &self.graph.nodes[target];
        let (Some(schemas), [namespace, inner @ ..]) = (schemas, &import.rest[..]) else { return };
        let exports = self.exports[target].get_or_init(|| schemas.exports());
        let (owner, name) = (quote(package.name()), outline.text(*namespace));
        let Some(defined) = exports.get(name) else {
            let hint = match schemas.files.iter().any(|file| file.namespace() == name) {
                true => format!("add {} to its `lib.ks`", quote(format!("use {name};"))),
                false => other_name(name, exports, "namespace"),
            };
            let message = format!("{owner} loads no namespace {}", quote(name));
            self.report.add(&MISSING, outline.file.at(*namespace), message).hint(hint);
            return;
        };
        // What a missing file would define is not known.
        if defined.is_empty() && !schemas.is_whole() {
            return;
        }
        let namespace = quote(name);
        for span in inner {
            let name = outline.text(*span);
            // A type written inside `Order` gets a name such as `OrderAddress`.
            let is_inner_type = || {
                let mut starts = name.char_indices().filter_map(|(at, _)| defined.get(&name[..at]));
                starts.any(|it| it.has_inner_types)
            };
            let (message, hint) = match defined.get(name).map(|it| it.excluded_with) {
                Some(None) => continue,
                None if is_inner_type() => continue,
                Some(Some(file)) => (
                    format!(
                        "{} is defined only in {}, which {owner} excludes",
                        quote(name),
                        quote(file)
                    ),
                    format!("narrow `files.exclude` in {owner}, or move the type to another file"),
                ),
                None => (
                    format!("the namespace {namespace} of {owner} does not define {}", quote(name)),
                    other_name(name, defined, "type"),
                ),
            };
            self.report.add(&MISSING, outline.file.at(*span), message).hint(hint);
            return;
        }
    }

    fn check_dependencies(&mut self, imported: &BTreeSet<&str>) {
        let own: HashMap<_, _> = self.schemas.namespaces().map(|it| (it.value, it.span)).collect();
        // What a missing file would import is not known, and its `use` is an error already.
        if own.is_empty() || !self.schemas.is_whole() {
            return;
        }
        let file = &self.node.package.file;
        for (dependency, target) in self.dependencies() {
            let (key, spellings) = (&dependency.name, names::spellings(&dependency.name));
            let is_sound = target
                .is_some_and(|it| misnamed(dependency, &self.graph.nodes[it].package).is_none());
            if let Some(span) = own.get(spellings[0].as_str()) {
                let message = format!("this namespace hides the dependency {}", quote(&**key));
                self.report
                    .add(&HIDDEN, self.schemas.lib.file.at(*span), message)
                    .label(file.at(key.span), "the dependency")
                    .hint("rename the namespace");
            } else if is_sound && !spellings.iter().any(|it| imported.contains(it.as_str())) {
                let message = format!("no loaded file imports {}", quote(&**key));
                let example = quote(format!("use {}::…;", spellings[0]));
                let hint = format!("remove the dependency, or write {example} in a namespace");
                self.report.add(&UNUSED, file.at(key.span), message).hint(hint);
            }
        }
    }
}

fn other_name<T>(name: &str, known: &BTreeMap<&str, T>, kind: &str) -> String {
    match nearest(name, known.keys().copied().take(SUGGESTIONS)) {
        Some(meant) => format!("write {}", quote(meant)),
        None => format!("correct the name, or add the {kind} to that package"),
    }
}
