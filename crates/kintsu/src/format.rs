use std::path::{Path, PathBuf};

use manifest_core::files::{Files, enclosing, name_of, parent_of};
use manifest_core::tree;
use manifest_core::{Description, Folder, Format, NewFile, Reading, Report, Rule, Schema, Skipped};

use crate::graph::{self, Graph, Node};
use crate::{LIB_FILE, LOCKFILE, MANIFEST_FILE, SCHEMA_FOLDER};
use crate::{compiler, lockfile, package, publish, read, scaffold, schema, texts};

pub(crate) const NAME: &str = "kintsu";

const NOT_FETCHED: Skipped = Skipped::new("remote package", "run `manifest kintsu resolve`");

/// The Kintsu format, and the options of a check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Kintsu {
    /// Whether to apply a registry's rules too, and so take no dependency from a path.
    pub publish: bool,
}

impl Format for Kintsu {
    fn name(&self) -> &'static str {
        NAME
    }

    fn recognises(&self) -> &'static str {
        "`schema.toml`, or a folder with `schema/lib.ks`"
    }

    fn rules(&self) -> Vec<&'static Rule> {
        let mut rules =
            [read::rules(), schema::rules(), graph::rules(), lockfile::rules()].concat();
        rules.extend([package::RULES, texts::RULES, publish::RULES, compiler::RULES].concat());
        #[cfg(feature = "fetch")]
        rules.extend(crate::resolve::rules());
        rules
    }

    fn detect(&self, files: &dyn Files, folder: &Folder<'_>) -> Vec<PathBuf> {
        let may_be = folder.has_file(MANIFEST_FILE) || folder.has_folder(SCHEMA_FOLDER);
        Vec::from_iter((may_be && is_package(files, folder.path)).then(|| folder.path.to_owned()))
    }

    fn claim(&self, files: &dyn Files, path: &Path, reading: Reading) -> Option<PathBuf> {
        let target = match reading {
            Reading::Strict => enclosing(files, path, |folder| is_package(files, folder)),
            _ if matches!(name_of(path), MANIFEST_FILE | LOCKFILE) => Some(parent_of(path)),
            Reading::Named => None,
            Reading::Forced => Some(path),
        };
        target.map(Path::to_owned)
    }

    fn check(&self, files: &dyn Files, targets: &[PathBuf], report: &mut Report) {
        let graph = Graph::check(files, targets, self.publish, report);
        report.skip(NOT_FETCHED, graph.nodes.iter().map(Node::remote_count).sum());
        let roots: Vec<_> = graph.roots().zip(&graph.nodes).collect();
        report.in_parallel(
            &roots,
            |(_, node)| &node.package.folder,
            |(root, node), report| {
                if let Some(lockfile) = lockfile::read(files, &node.package, report) {
                    lockfile::check_freshness(&lockfile, &graph, *root, report);
                }
            },
        );
    }

    fn describe(&self, files: &dyn Files, package: &Path) -> Option<Description> {
        let loaded = package::load(files, package, false, &mut Report::default())?;
        let sources = crate::sources(files, &loaded.folder, &loaded.manifest);
        let description = Description::new(&loaded.manifest);
        Some(description.with("namespace", &loaded.manifest.namespace()).with("sources", &sources))
    }

    fn scaffold(&self, name: &str) -> Vec<NewFile> {
        scaffold::package(name)
    }

    fn schemas(&self) -> Vec<Schema> {
        vec![Schema::new(NAME, include_str!("../schemas/manifest.json"))]
    }
}

/// Many tools have a `schema.toml`, so the name alone says nothing.
fn is_package(files: &dyn Files, folder: &Path) -> bool {
    let manifest = folder.join(MANIFEST_FILE);
    files.has_file(&folder.join(SCHEMA_FOLDER).join(LIB_FILE))
        || files.has_file(&manifest)
            && (files
                .peek(&manifest)
                .is_some_and(|file| tree::peek_toml(file.text()).is_some_and(is_manifest))
                || !schema::list(files, folder, &mut Report::default()).is_empty())
}

fn is_manifest(root: tree::Node<'_>) -> bool {
    let envelope = root.get("version").and_then(tree::Node::as_str);
    root.get("resolver").is_some()
        || root.get("package").is_some() && envelope.is_some_and(read::is_envelope)
}
