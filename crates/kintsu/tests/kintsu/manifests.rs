use manifest_core::testing;
use manifest_kintsu::{Kintsu, parse};

use crate::{check, codes, manifest, packages};

fn verdict(dependency: &str) -> Vec<&'static str> {
    codes(&parse(&manifest("shop@1.0.0", &format!("money = {dependency}"))).report)
}

#[test]
fn only_a_requirement_that_nothing_meets_is_impossible() {
    for narrow in
        [">1.2.3, <1.2.5", ">1, <=2", "<0.0.1", ">1.0.0-a, <1.0.0-b", "<1.0.0-a, >0", "=1.0.0-a"]
    {
        assert_eq!(verdict(&format!("'{narrow}'")), [""; 0], "{narrow}");
    }
    for empty in [">1.2.3, <1.2.4", ">1, <2", "<0", "~1.2, ~1.3", ">1.0.0-b, <1.0.0-a"] {
        assert_eq!(verdict(&format!("'{empty}'")), ["kintsu/impossible-requirement"], "{empty}");
    }
}

#[test]
fn no_git_value_can_pass_for_an_option_or_a_helper() {
    for address in [
        "--help",
        "-a@host:b",
        "a@-host:b",
        "ssh://-host/a",
        "ext::true",
        "ext::a://b",
        "C:/a",
        "https:example.com/a",
        "",
    ] {
        assert_eq!(
            verdict(&format!("{{ git = '{address}' }}")),
            ["kintsu/invalid-source"],
            "{address}"
        );
    }
    for reference in ["-f", "a..b", "a/.b", "a.lock", "a:b", "@", "a/"] {
        assert_eq!(
            verdict(&format!("{{ git = '../a', ref = '{reference}' }}")),
            ["kintsu/invalid-source"],
            "{reference}"
        );
    }
}

#[test]
fn safe_fixes_change_only_the_faulty_text() {
    let text = "# Stock.\r\n[package]\r\nname = 'shop'\r\nversion = ' v1.0.0' # Next.\r\nkeywords = ['API', 'api', 'db']\r\n\
                [dependencies]\r\n'stock_levels' = '>=1 <2'\r\nmoney.path = '..\\money'\r\n";
    let files = [("shop/schema.toml", text), ("shop/schema/lib.ks", "")];
    let fixed = testing::fixed(&Kintsu::default(), &files);
    assert!(!fixed.replace("\r\n", "").contains('\n'));
    insta::assert_snapshot!(fixed, @r#"
    version = "v1"

    # Stock.
    [package]
    name = 'shop'
    version = '1.0.0' # Next.
    keywords = ['api', 'db']
    [dependencies]
    'stock-levels' = '>=1, <2'
    money.path = '../money'
    "#);

    let lib = [("a/schema/lib.ks", "\u{FEFF}namespace my-shop; // Root.")];
    assert_eq!(testing::fixed(&Kintsu::default(), &lib), "namespace my_shop; // Root.");
}

#[test]
fn only_statements_at_the_top_of_lib_count() {
    let mut files = packages(&[("shop@1.0.0", "")]);
    let lib = "#![doc(\"use a; ]\", [1])] namespace /* b */ shop; #[note(use c)] type A = 'use d;'; namespace e { use f; namespace g; }; use cart::items;";
    files.insert("shop/schema/lib.ks", lib);
    insta::assert_snapshot!(testing::show(&check(&files)), @r"
    shop/schema/lib.ks:1:65: error[kintsu/invalid-lib]: `type` cannot stand at the top level of `lib.ks`
      hint: put types inside `namespace NAME { … };`, or in a file that a `use` loads
    shop/schema/lib.ks:1:102: error[kintsu/unknown-import]: `f` is neither a namespace of this package nor a dependency
      hint: write `e`, or add `f` to `[dependencies]`
    shop/schema/lib.ks:1:125: error[kintsu/missing-source]: the namespace `cart` has no file
      hint: add `schema/cart.ks`, or a folder of that name with `.ks` files
    ");
}

#[test]
fn the_text_of_a_named_file_is_never_shown() {
    let mut files = packages(&[("shop@1.0.0", "[package.readme]\npath = '../key'")]);
    files.insert("key", b"private \xFF");
    let report = check(&files);
    assert_eq!(codes(&report), ["kintsu/unreadable-text"]);
    assert!(
        !testing::show(&report).contains("private")
            && report.diagnostics()[0].location.path().ends_with("schema.toml")
    );
}

#[test]
fn a_path_in_place_of_a_requirement_is_recognised() {
    insta::assert_snapshot!(testing::show(&parse(&manifest("shop@1.0.0", "money = '../money'")).report), @r#"
    schema.toml:6:9: error[kintsu/invalid-requirement]: `money` is `../money`, which is not a version requirement: it is a path
      hint: write the dependency as `{ path = "../money" }`
    "#);
}

#[test]
fn an_envelope_below_a_header_is_one_finding() {
    for header in ["[files]", "[dependencies]"] {
        let text = format!("[package]\nname = 'shop'\nversion = '1.0.0'\n{header}\nversion = 'v1'");
        assert_eq!(codes(&parse(&text).report), ["kintsu/missing-envelope"], "{header}");
    }
}

#[test]
fn a_dependency_with_dotted_keys_is_renamed_in_each() {
    let text = manifest("shop@1.0.0", "a_b.version = '1'\n'a_b' . registry = 'corp'");
    let files = [("shop/schema.toml", text.as_str()), ("shop/schema/lib.ks", "namespace shop;")];
    assert_eq!(testing::fixed(&Kintsu::default(), &files), text.replace("a_b", "a-b"));
}

#[test]
fn one_byte_order_mark_is_read_but_not_two() {
    for (count, expected) in [(1, &[][..]), (2, &["kintsu/syntax"])] {
        let mut files = packages(&[("shop@1.0.0", "")]);
        files.insert("shop/schema.toml", "\u{FEFF}".repeat(count) + &manifest("shop@1.0.0", ""));
        assert_eq!(codes(&check(&files)), expected);
    }
}
