//! Whether each manifest's dependencies can be installed.

use crate::support::{LINUX, MACOS, Registry, manifest, template};

#[test]
fn the_client_stops_where_no_version_fits_and_the_hint_cures_that() {
    let registry = Registry::new()
        .index_for("app 1.0.0", "dependencies = { a = '*', z = '1' }", &[LINUX, MACOS])
        .index_for("a 2.0.0", "dependencies.z = '2'", &[LINUX, MACOS])
        .index("a 1.0.0", "dependencies.z = '1'")
        .index_for("z 1.0.0", "", &[LINUX, MACOS])
        .index_for("z 2.0.0", "", &[LINUX, MACOS]);
    insta::assert_snapshot!(registry.check(""), @r#"
    index/app/1.0.0.toml:3:27: error[crosspack/unsolvable]: no one version of `z` fits: this package needs `1`; `a 2.0.0` needs `2`
      hint: the client does not go back to try a lower version; write `a = ">=1.0.0, <2.0.0"` under `[dependencies]`
    "#);
    let cured = registry.index("app 1.0.0", "dependencies = { a = '>=1.0.0, <2.0.0', z = '1' }");
    assert_eq!(cured.check(""), "");
}

#[test]
fn an_older_version_is_taken_if_the_newest_breaks_a_choice_that_is_made() {
    let registry = Registry::new()
        .index("app 1.0.0", "dependencies = { a = '1', z = '*' }")
        .index("a 1.0.0", "")
        .index("a 2.0.0", "")
        .index("z 1.0.0", "dependencies.a = '1'")
        .index("z 2.0.0", "dependencies.a = '2'");
    assert_eq!(registry.check(""), "");
}

#[test]
fn a_command_may_be_shared_only_with_a_package_that_is_replaced_or_kept_apart() {
    let codes = |extra: &str| {
        let rival = manifest("b", "1.0.0", extra, &[LINUX]).replace("{ name = 'b'", "{ name = 'a'");
        let report = Registry::new()
            .index("a 1.0.0", "")
            .with("index/b/1.0.0.toml", rival)
            .report("index/b");
        Vec::from_iter(report.diagnostics().iter().map(|found| found.rule.code)).join(" ")
    };
    assert_eq!(codes(""), "crosspack/shared-command");
    assert_eq!(codes("dependencies.a = '*'"), "crosspack/unsolvable");
    assert_eq!([codes("conflicts.a = '*'"), codes("replaces.a = '*'")], ["", ""]);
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
    insta::assert_snapshot!(registry.check(""), @"
    index/clash/1.0.0.toml:3:18: error[crosspack/unsolvable]: `a` cannot be installed with this package: `b 1.0.0` conflicts with `z 2.0.0`
      hint: narrow the conflict, or depend on versions outside it
    index/ranges/1.0.0.toml:3:27: error[crosspack/unsolvable]: no one version of `z` fits: this package needs `1`; `a 1.0.0` needs `2`
      hint: widen a range, so that they overlap
    ");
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
    insta::assert_snapshot!(registry.check(""), @"
    index/mid/1.0.0.toml:3:14: error[crosspack/dependency-lacks-target]: `leaf 1.0.0` has no artifact for `aarch64-apple-darwin`
      hint: add the target there, drop it here, or require a version that has it
    index/needy/1.0.0.toml:3:14: error[crosspack/missing-dependency]: no package in this registry is called `laef` or provides it
      hint: did you mean `leaf`? If not, users may have it from another registry
    index/torn/1.0.0.toml:1:7: error[crosspack/syntax]: invalid TOML: `name` has no value
      hint: write one after the `=`, or remove the line
    ");
    insta::assert_snapshot!(registry.check("index/app/1.0.0.toml"), @"
    index/app/1.0.0.toml:3:18: error[crosspack/dependency-lacks-target]: `leaf 1.0.0`, needed in turn, has no artifact for `aarch64-apple-darwin`
      hint: add the target there, drop it here, or require a version that has it
    index/app/1.0.0.toml:3:29: error[crosspack/missing-dependency]: no package in this registry is called `laef` or provides it, and `needy 1.0.0` needs that
      hint: did you mean `leaf`? If not, users may have it from another registry
    index/app/1.0.0.toml:3:42: warning[crosspack/unchecked-dependency]: `torn 1.0.0` is needed, but errors keep it from being read
      hint: check that package, or the whole registry
    ");
}

#[test]
fn a_providers_fault_is_not_repeated_and_hides_no_other() {
    let index = || Registry::new().index("app 1.0.0", "dependencies = { cc = '1', gone = '1' }");
    let split =
        || Registry::new().split("app 1.0.0", "dependencies = { cc = '1', gone = '1' }", "");
    let misplaced = manifest("cc", "1.0.0", "", &[LINUX]);
    for (registry, cause) in [
        (index().index("gcc 1.0.0", "provides = [\n'c99', # gone\n'cc'\n]\nx ="), "syntax"),
        (index().index("gcc 1.0.0", "provides = 'cc'"), "wrong-type"),
        (index().with("index/gcc/1.0.0.toml", misplaced), "path-mismatch"),
        (split().split("gcc 1.0.0", "provides = ['cc']", "x ="), "syntax"),
        (split().split("gcc 1.0.0", "provides = ['cc']\nx =", ""), "syntax"),
        (split().with("packages/gcc.toml", template("gcc", "provides = ['cc']")), "missing-half"),
    ] {
        let shown = registry.check("");
        assert_eq!(registry.report("").diagnostics().len(), 2, "{shown}");
        assert!(shown.contains("is called `gone`") && shown.contains(cause), "{shown}");
    }
    let alone = index().index("gcc 1.0.0", "provides = ['cc']\nx =").check("index/app");
    assert!(alone.contains("`gcc 1.0.0` is needed, but errors keep it from being read"), "{alone}");
}

#[test]
fn a_cycle_is_reported_in_each_dependent_too() {
    let registry = Registry::new()
        .index("app 1.0.0", "dependencies.a = '1'")
        .index("a 1.0.0", "dependencies.b = '1'")
        .index("b 1.0.0", "dependencies.a = '1'")
        .index("own 1.0.0", "dependencies.own = '1'")
        .index("own 2.0.0", "dependencies.own = '1'");
    insta::assert_snapshot!(registry.check(""), @"
    index/a/1.0.0.toml:3:14: error[crosspack/dependency-cycle]: the dependencies form a cycle: `b` → `a` → `b`
      hint: remove a dependency to break the cycle
    index/app/1.0.0.toml:3:14: error[crosspack/dependency-cycle]: the dependencies form a cycle: `b` → `a` → `b`
      hint: remove a dependency to break the cycle
    index/b/1.0.0.toml:3:14: error[crosspack/dependency-cycle]: the dependencies form a cycle: `b` → `a` → `b`
      hint: remove a dependency to break the cycle
    index/own/1.0.0.toml:3:14: error[crosspack/dependency-cycle]: `own` depends on itself
      hint: remove a dependency to break the cycle
    index/own/2.0.0.toml:3:14: error[crosspack/dependency-cycle]: `own` depends on itself
      hint: remove a dependency to break the cycle
    ");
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
    insta::assert_snapshot!(index.check("index/app") + &split.check(""), @"
    index/app/1.0.0.toml:3:14: warning[crosspack/dependency-lacks-target]: `gcc 1.0.0` has no artifact for `aarch64-apple-darwin`
      hint: users there must build it from source; add the target to spare them that
    index/app/1.0.0.toml:3:14: warning[crosspack/doubtful-dependency]: `cc` is only a capability, which clients of this layout do not look for
      hint: depend on a package that provides it, such as `gcc 1.0.0`
    packages/app.toml:2:18: warning[crosspack/doubtful-dependency]: only `rebuilt 2.1.0-1` fits `rebuilt`, and SemVer takes that for a pre-release
      hint: name it in the range: `>=2.1.0-1`
    packages/app.toml:2:33: error[crosspack/missing-dependency]: no version of `early` in this registry fits `*`
      hint: it has `2.0.0-rc.1`; users may have it from another registry
    ");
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
