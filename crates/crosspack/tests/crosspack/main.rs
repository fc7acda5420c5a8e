//! Tests of the public API. They form one program, so that it is linked once.
#![allow(clippy::unwrap_used, clippy::panic, reason = "a helper fails the test that calls it")]

mod archives;
mod clients;
mod dependencies;
mod downloads;
mod fields;
mod programs;
mod properties;
mod registry;
mod signatures;
mod support;
mod unpacking;

#[test]
fn the_examples_and_the_new_package_hold() {
    manifest_core::testing::assert_declarations(&manifest_crosspack::Crosspack::default());
}
