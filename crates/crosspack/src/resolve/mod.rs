//! Whether each manifest of a registry can be installed with its dependencies.
//!
//! [`catalog`] reads the packages that could be needed, and [`graph`] numbers them. [`solver`]
//! builds each release's solution from those of its dependencies, and only where they clash does
//! [`search`] go through the versions as the client would. [`findings`] words the outcome.

mod catalog;
mod claims;
mod findings;
mod graph;
mod intent;
mod outcome;
mod search;
mod solver;

use std::path::Path;

use manifest_core::files::Files;
use manifest_core::{Report, parallel};

use self::catalog::Catalog;
use self::findings::Findings;
pub(crate) use self::findings::RULES;
use self::graph::Graph;
use self::solver::Solver;
use crate::Dialect;
use crate::clients::OldestClient;
use crate::registry::RegistryPackage;

/// Resolves each release of `checked`, which are the packages that this run has read.
pub(crate) fn check(
    files: &dyn Files,
    root: &Path,
    checked: Vec<RegistryPackage>,
    oldest_client: Option<OldestClient<'_>>,
    report: &mut Report,
) {
    let (index, split) = checked.into_iter().partition(|package| package.dialect == Dialect::Index);
    for (dialect, checked) in [(Dialect::Index, index), (Dialect::Split, split)] {
        let packages = Catalog::new(files, root, dialect, checked).complete();
        let releases = packages.iter().flat_map(|package| &package.releases);
        if releases.flat_map(|release| &release.manifest).any(|own| !own.dependencies.is_empty()) {
            check_graph(&Graph::new(&packages, dialect), oldest_client, report);
        }
        parallel::discard(packages);
    }
}

fn check_graph(graph: &Graph<'_>, oldest_client: Option<OldestClient<'_>>, report: &mut Report) {
    let roots = (0..graph.nodes.len()).filter(|id| graph.nodes[*id].release.is_checked);
    let mut solver = Solver::new(graph);
    roots.clone().for_each(|root| solver.resolve(root));
    let mut findings =
        Findings::new(graph, &solver, oldest_client.and_then(OldestClient::if_limited), report);
    roots.for_each(|root| findings.report(root));
}
