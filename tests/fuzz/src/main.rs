//! Gives libFuzzer's inputs to the target that the environment names.
#![no_main]

use std::sync::LazyLock;

use manifest_fuzz::{TARGET_VARIABLE, Target};

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[expect(clippy::expect_used, reason = "only `cargo xtask fuzz` starts this")]
static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    // Handing a tiny input to another thread costs more than checking it.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread();
    pool.build_global().expect("nothing has run yet");
    let name = std::env::var(TARGET_VARIABLE).unwrap_or_default();
    Target::named(&name).expect("run this with `cargo xtask fuzz`")
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| (TARGET.run)(input));
