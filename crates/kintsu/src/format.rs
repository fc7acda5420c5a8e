use std::path::Path;

use manifest_core::editing::Draft;
use manifest_core::files::{Files, View};
use manifest_core::keys::Document;
use manifest_core::release::Releases;
use manifest_core::{
    Description, Format, Location, LoneKind, NewFile, Place, Report, Rule, Skipped, Target,
};

use crate::file_names::{FORMAT, MANIFEST_FILE};
use crate::graph::{self, Graph, PackageNode};
use crate::{
    compiler, editing, keys, locate, lockfile, package, publish, read, releases, scaffold, schema,
    texts,
};

const NOT_FETCHED: Skipped = Skipped::new("remote package", "run `manifest kintsu resolve`");

static LONE_KINDS: &[LoneKind] =
    &[LoneKind::new(&keys::MANIFEST, "Kintsu manifest", MANIFEST_FILE)];

/// The Kintsu format, and the options of a check.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Kintsu {
    /// Whether to apply a registry's rules too, and so take no dependency from a path.
    pub publish: bool,
}

impl Format for Kintsu {
    fn name(&self) -> &'static str {
        FORMAT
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

    fn identify(&self, place: &Place<'_>) -> Option<Target> {
        locate::identify(place)
    }

    fn stands_for(&self, place: &Place<'_>) -> Vec<Target> {
        Vec::from_iter(locate::stands_for(place))
    }

    fn check_targets(&self, files: &dyn Files, targets: &[Target], report: &mut Report) {
        let roots: Vec<_> = targets.iter().map(|target| target.path.clone()).collect();
        let graph = Graph::check(files, &roots, self.publish, report);
        report.skip(NOT_FETCHED, graph.nodes.iter().map(PackageNode::remote_count).sum());
        let roots: Vec<_> = graph.roots().zip(&graph.nodes).collect();
        report.in_parallel(
            &roots,
            |(_, node)| &node.package.folder,
            |(root, node), report| {
                let files = &*View::of_package(files, &node.package.folder);
                if let Some(lockfile) = lockfile::read(files, &node.package, report) {
                    lockfile::check_freshness(&lockfile, &graph, *root, files, report);
                }
            },
        );
    }

    fn describe(&self, files: &dyn Files, package: &Path) -> Option<Description> {
        let (loaded, schemas) = package::load(files, package, false, &mut Report::default())?;
        let sources = schemas.as_ref().map(schema::Schemas::loaded_names).unwrap_or_default();
        let description = Description::new(&loaded.manifest);
        Some(description.with("namespace", &loaded.manifest.namespace()).with("sources", &sources))
    }

    fn scaffold(&self, name: &str) -> Vec<NewFile> {
        scaffold::package(name)
    }

    fn releases(&self) -> Option<&dyn Releases> {
        Some(&releases::Versions)
    }

    fn documents(&self) -> &'static [&'static Document] {
        keys::DOCUMENTS
    }

    fn lone_kinds(&self) -> &'static [LoneKind] {
        LONE_KINDS
    }

    fn check_alone(&self, files: &dyn Files, path: &Path, _: &str, report: &mut Report) {
        report.add_package(FORMAT, path);
        if let Some(file) = report.read_text(files, path) {
            let _ = read::manifest(&file, report);
        }
    }

    fn document_of(&self, draft: &Draft<'_>) -> Option<&'static Document> {
        (draft.path() == draft.target.path.join(MANIFEST_FILE)).then_some(&keys::MANIFEST)
    }

    fn definition(&self, draft: &Draft<'_>, offset: usize) -> Option<Location> {
        editing::definition(draft, offset)
    }

    manifest_core::path_methods!();
}
