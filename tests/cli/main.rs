//! End-to-end tests of the binary. They form one program, so that it is linked once.
#![allow(clippy::unwrap_used, clippy::panic, reason = "a helper fails the test that calls it")]

mod cases;
mod crosspack;
mod downloads;
mod kintsu;
mod support;
mod typy;
