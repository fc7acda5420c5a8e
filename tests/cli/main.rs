//! End-to-end tests of the binary. They form one program, so that it is linked once.
#![allow(clippy::unwrap_used, clippy::panic, reason = "a helper fails the test that calls it")]

#[cfg(unix)]
mod action;
mod bump;
mod cases;
mod ci;
mod commands;
mod crosspack;
mod crosspack_registry;
mod downloads;
mod espanso;
mod espanso_typing;
mod fix;
mod foton;
mod hooks;
mod kintsu;
mod kintsu_git;
mod kintsu_locks;
mod kintsu_world;
mod output;
mod paths;
mod registries;
mod samples;
mod server;
mod settings;
mod since;
mod support;
mod typy;
mod untrusted;
#[cfg(windows)]
mod windows;
