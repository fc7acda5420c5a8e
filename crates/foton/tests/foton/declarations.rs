//! The rules' own examples.

#[test]
fn the_examples_and_the_new_package_hold() {
    manifest_core::testing::assert_declarations(&manifest_foton::Foton::default());
}
