//! A manifest against its sources.

use manifest_core::files::Memory;
use manifest_core::{Level, Levels, Report, testing};
use manifest_kintsu::Kintsu;

use crate::{check, codes, manifest};

const STOCK: &str = "depot/schema/stock.ks";
const LIB: &str = "depot/schema/lib.ks";

/// `depot`, which imports from `units`, with some files replaced or added.
fn world(changes: &[(&str, &str)]) -> Memory {
    let depot = manifest("depot@1.0.0", "units = { path = '../units' }");
    let units = manifest("units@1.0.0", "money = '^1'");
    let files = [
        ("depot/schema.toml", &*depot),
        (LIB, "namespace depot;\nuse stock;"),
        (STOCK, "namespace stock;\nuse units::mass::Kilos;"),
        ("units/schema.toml", &units),
        (
            "units/schema/lib.ks",
            "namespace units;\nuse mass;\nnamespace time { enum Unit { Day }; };",
        ),
        ("units/schema/mass/a.ks", "namespace mass;\nstruct Kilos { n: i64 };"),
        ("units/schema/mass/b.ks", "namespace mass;\nstruct Load { gross: { n: i64 } };"),
    ];
    files.into_iter().chain(changes.iter().copied()).collect()
}

fn shown(changes: &[(&str, &str)]) -> String {
    testing::show(&check(&world(changes)))
}

fn importing(lines: &str) -> String {
    shown(&[(STOCK, &format!("namespace stock;\nuse units::mass;\n{lines}"))])
}

#[test]
fn what_the_compiler_accepts_is_clean() {
    for lines in [
        "use units::{mass::{Kilos, LoadGross,}, time::Unit};",
        "use stock::Crate; use depot::stock; use schema::stock;",
        "namespace inner {}; use inner::A;",
        "#[err(E)] operation find(use_case: str) -> oneof A | B; // use gone;",
    ] {
        assert_eq!(importing(lines), "", "{lines}");
    }
    let lib = "#![version(1)]\nnamespace depot;\n#[version(2)]\nnamespace a { type B = i32; };\nuse stock;";
    assert_eq!(shown(&[(LIB, lib), ("units/schema/mass/empty.ks", "// later")]), "");
}

#[test]
fn an_import_must_lead_somewhere() {
    let each = [
        "use money::a;",
        "use unit::mass;",
        "use units::weight::A;",
        "use units::mass::{Kilos, Kilo};",
    ];
    insta::assert_snapshot!(each.map(importing).concat(), @r"
    depot/schema/stock.ks:3:5: error[kintsu/unknown-import]: `money` is neither a namespace of this package nor a dependency; only `units` depends on it
      hint: add `money` to this package's own `[dependencies]`
    depot/schema/stock.ks:3:5: error[kintsu/unknown-import]: `unit` is neither a namespace of this package nor a dependency
      hint: write `units`, or add `unit` to `[dependencies]`
    depot/schema/stock.ks:3:12: warning[kintsu/missing-import]: `units` loads no namespace `weight`
      hint: correct the name, or add the namespace to that package
    depot/schema/stock.ks:3:26: warning[kintsu/missing-import]: the namespace `mass` of `units` does not define `Kilo`
      hint: write `Kilos`
    ");
}

#[test]
fn a_file_that_is_not_loaded_is_no_part_of_the_package() {
    let stock = "namespace stock;\nuse units::mass;\nuse returns::Slip;";
    let files = [
        (STOCK, stock),
        ("depot/schema/returns.ks", ""),
        ("depot/schema/stock/a.ks", ""),
        ("depot/schema/stock/b.ks", ""),
    ];
    insta::assert_snapshot!(shown(&files), @r"
    depot/schema/returns.ks: warning[kintsu/unloaded-source]: `returns.ks` is never loaded, since `lib.ks` has no `use returns;`
      hint: add `use returns;` to `lib.ks`, or add `**/returns.ks` to `files.exclude`
    depot/schema/stock.ks:3:5: error[kintsu/unknown-import]: `returns` is neither a namespace of this package nor a dependency, since `lib.ks` does not load it
      hint: add `use returns;` to `lib.ks`
    depot/schema/stock/a.ks: warning[kintsu/unloaded-source]: `stock/a.ks` and 1 more file are never loaded, since `stock.ks` hides the folder
      hint: move `stock.ks` into the folder, or add `**/stock/**` to `files.exclude`
    ");
}

#[test]
fn an_excluded_file_defines_nothing() {
    let units = manifest("units@1.0.0", "[files]\nexclude = ['**/a.ks']");
    insta::assert_snapshot!(shown(&[("units/schema.toml", &units)]), @r"
    depot/schema/stock.ks:2:18: warning[kintsu/missing-import]: `Kilos` is defined only in `mass/a.ks`, which `units` excludes
      hint: narrow `files.exclude` in `units`, or move the type to another file
    ");
}

#[test]
fn a_loaded_file_declares_its_namespace_in_plain_utf8() {
    for (text, code) in [
        ("namespace weight;", "kintsu/wrong-namespace"),
        ("struct A {};", "kintsu/wrong-namespace"),
        ("\u{FEFF}namespace mass;", "kintsu/encoding"),
    ] {
        assert_eq!(codes(&check(&world(&[("units/schema/mass/deep/c.ks", text)]))), [code]);
    }
}

#[test]
fn the_top_level_of_lib_holds_only_whole_statements() {
    let each = [
        "namespace depot\nuse stock;",
        "namespace depot;\nuse stock\nnamespace a {}",
        "namespace depot;\nuse stock;\nstruct A { b: { c: i32 } };",
        "namespace depot;\nuse stock;\nnamespace a {};\nnamespace a {};",
        "namespace depot;\nuse stock;\nnamespace a { struct B { c: i32 };",
        "<<<<<<< HEAD\nnamespace depot;\n=======\nnamespace store;\n>>>>>>> main\nuse stock;",
    ];
    insta::assert_snapshot!(each.map(|lib| shown(&[(LIB, lib)])).concat(), @r"
    depot/schema/lib.ks:1:11: error[kintsu/invalid-lib]: a `;` is missing after `depot`
      hint: end the statement with `;`
    depot/schema/lib.ks:2:5: error[kintsu/invalid-lib]: a `;` is missing after `stock`
      hint: end the statement with `;`
    depot/schema/lib.ks:3:14: error[kintsu/invalid-lib]: a `;` is missing after `}`
      hint: end the statement with `;`
    depot/schema/lib.ks:3:1: error[kintsu/invalid-lib]: `struct` cannot stand at the top level of `lib.ks`
      hint: put types inside `namespace NAME { … };`, or in a file that a `use` loads
    depot/schema/lib.ks:4:11: error[kintsu/invalid-lib]: the namespace `a` has a second body
      hint: move what it holds into the first
    depot/schema/lib.ks:3:13: error[kintsu/invalid-lib]: this `{` is never closed
      hint: end the namespace with `};`
    depot/schema/lib.ks:1:1: error[kintsu/invalid-lib]: `<<<<<<< HEAD` is a marker of a merge conflict
      hint: keep the lines that you want, and remove all the markers
    ");
}

#[test]
fn a_dependency_must_be_within_reach_and_used() {
    let hidden = shown(&[(LIB, "namespace depot;\nuse stock;\nnamespace units {};")]);
    insta::assert_snapshot!(hidden + &shown(&[(STOCK, "namespace stock;")]), @r"
    depot/schema/lib.ks:3:11: warning[kintsu/hidden-dependency]: this namespace hides the dependency `units`
      hint: rename the namespace
    depot/schema.toml:6:1: warning[kintsu/unused-dependency]: no loaded file imports `units`
      hint: remove the dependency, or write `use units::…;` in a namespace
    ");
}

#[test]
fn a_later_format_may_have_other_kinds_of_dependency() {
    let text = manifest("depot@1.0.0", "units = { oci = 'a' }");
    assert!(manifest_kintsu::parse(&text).report.has_errors());
    assert!(!manifest_kintsu::parse(&text.replace("v1", "v2")).report.has_errors());
}

#[test]
fn the_limits_of_the_compiler_are_counted_until_they_have_a_level() {
    let units = manifest("units@1.0.0", "[files]\nexclude = ['schema/mass/old.ks', '**/new.ks']");
    let stock = "namespace stock;\nuse units::mass;\nuse schema::stock;";
    let files = world(&[("units/schema.toml", &units), (STOCK, stock)]);
    let under = |level: Option<Level>| {
        let (mut report, mut levels) = (Report::default(), Levels::default());
        level.into_iter().for_each(|level| levels.set("kintsu/compiler-*", level));
        let targets = [manifest_core::Target::package("kintsu", std::path::Path::new("depot"))];
        manifest_core::Format::check_targets(&Kintsu::default(), &files, &targets, &mut report);
        report.settle(&levels, None);
        (testing::show(&report), report.skipped().map(|(_, count)| count).sum::<usize>())
    };
    assert_eq!([under(None), under(Some(Level::Allow))], [(String::new(), 2), (String::new(), 0)]);
    insta::assert_snapshot!(under(Some(Level::Warn)).0, @r"
    depot/schema/stock.ks:3:5: warning[kintsu/compiler-own-import]: the compiler takes `schema` for a dependency
      hint: drop `schema::`, and start with the namespace
    units/schema.toml:7:12: warning[kintsu/compiler-pattern]: the compiler excludes nothing for `schema/mass/old.ks` where this package is a dependency
      hint: write `**/mass/old.ks`
    ");
}
