//! Whether each manifest's dependencies can be installed.

use crate::support::{LINUX, MACOS, Registry, manifest};

#[test]
fn an_older_version_is_taken_when_the_newest_does_not_fit_the_rest() {
    let registry = Registry::new()
        .index_for("app 1.0.0", "dependencies = { a = '*', z = '1' }", &[LINUX, MACOS])
        .index_for("a 2.0.0", "dependencies.z = '2'", &[LINUX, MACOS])
        .index("a 1.0.0", "dependencies.z = '1'")
        .index_for("z 1.0.0", "", &[LINUX, MACOS])
        .index_for("z 2.0.0", "", &[LINUX, MACOS]);
    insta::assert_snapshot!(registry.check(""), @"");
}

#[test]
fn exclusive_ranges_and_conflicts_name_both_sides() {
    let registry = Registry::new()
        .index("ranges 1.0.0", "dependencies = { a = '1', z = '1' }")
        .index("clash 1.0.0", "dependencies = { a = '1', b = '1' }")
        .index("a 1.0.0", "dependencies.z = '2'")
        .index("b 1.0.0", "conflicts.z = '>=2'")
        .index("z 1.0.0", "")
        .index("z 2.0.0", "");
    insta::assert_snapshot!(registry.check(""), @"");
}

#[test]
fn a_dependencys_fault_is_reported_once_and_never_lost() {
    let registry = Registry::new()
        .index_for(
            "app 1.0.0",
            "dependencies = { mid = '1', needy = '1', torn = '1' }",
            &[LINUX, MACOS],
        )
        .index_for("mid 1.0.0", "dependencies.leaf = '1'", &[LINUX, MACOS])
        .index("leaf 1.0.0", "")
        .index("needy 1.0.0", "dependencies.laef = '1'")
        .with("index/torn/1.0.0.toml", "name =");
    insta::assert_snapshot!(registry.check(""), @"");
    insta::assert_snapshot!(registry.check("index/app/1.0.0.toml"), @"");
}

#[test]
fn a_cycle_is_reported_in_each_dependent_too() {
    let registry = Registry::new()
        .index("app 1.0.0", "dependencies.a = '1'")
        .index("a 1.0.0", "dependencies.b = '1'")
        .index("b 1.0.0", "dependencies.a = '1'")
        .index("own 1.0.0", "dependencies.own = '1'")
        .index("own 2.0.0", "dependencies.own = '1'");
    insta::assert_snapshot!(registry.check(""), @"");
}

#[test]
fn what_only_some_clients_manage_is_a_warning() {
    let build = format!(
        "provides = ['cc']\nsource_build = {{ url = 'https://example.com/a.zip', archive_sha256 = '{}', \
         build_system = 'make', build_commands = ['make'], install_commands = ['make'] }}",
        "0".repeat(64)
    );
    let index = Registry::new()
        .index_for("app 1.0.0", "dependencies.cc = '1'", &[MACOS])
        .index("gcc 1.0.0", &build);
    let split = Registry::new()
        .split("app 1.0.0", "dependencies = { rebuilt = '*', early = '*' }", "")
        .split("rebuilt 2.1.0-1", "", "")
        .split("early 2.0.0-rc.1", "", "");
    insta::assert_snapshot!(index.check("index/app") + &split.check(""), @"");
}

#[test]
fn a_name_cannot_lead_out_of_the_registry() {
    let registry = Registry::new()
        .index("app 1.0.0", "dependencies.'../drafts' = '1'")
        .with("drafts/1.0.0.toml", manifest("drafts", "1.0.0", "", &[LINUX]));
    assert!(registry.check("index/app").contains("crosspack/missing-dependency"));
}

#[test]
fn a_hopeless_search_gives_up_and_says_so() {
    // Ten packages, each with a version for one of nine places that it keeps the others out of.
    let names: Vec<_> = (0..10).map(|number| format!("p{number}")).collect();
    let table = |range: &str, own: &str| {
        let entries =
            names.iter().filter(|name| *name != own).map(|name| format!("{name} = '{range}'"));
        format!("{{ {} }}", entries.collect::<Vec<_>>().join(", "))
    };
    let mut registry =
        Registry::new().index("app 1.0.0", &format!("dependencies = {}", table("*", "")));
    for (name, place) in names.iter().flat_map(|name| (1..10).map(move |place| (name, place))) {
        let conflicts = format!("conflicts = {}", table(&place.to_string(), name));
        registry = registry.index(&format!("{name} {place}.0.0"), &conflicts);
    }
    let shown = registry.check("");
    assert!(shown.contains("warning[crosspack/unchecked-dependency]: the search"), "{shown}");
}

#[test]
fn a_long_chain_neither_overflows_the_stack_nor_exhausts_the_search() {
    const LENGTH: usize = 10_000;
    let chain = (1..LENGTH).fold(Registry::new(), |all, number| {
        all.index(&format!("p{number} 1.0.0"), &format!("dependencies.p{} = '1'", number - 1))
    });
    let broken = chain.index("p0 1.0.0", "dependencies.gone = '1'");
    assert_eq!(broken.report("").diagnostics().len(), 1);
    let ring = broken.index("p0 1.0.0", &format!("dependencies.p{} = '1'", LENGTH - 1)).report("");
    let cycles =
        ring.diagnostics().iter().filter(|found| found.rule.code == "crosspack/dependency-cycle");
    assert_eq!(cycles.count(), LENGTH);
}
