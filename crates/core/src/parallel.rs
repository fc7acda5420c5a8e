//! Work on several threads, or on one where the `threads` feature is off.

#[cfg(feature = "threads")]
use std::sync::atomic::{AtomicUsize, Ordering};

#[cfg(feature = "threads")]
use rayon::prelude::*;

/// Applies `work` to each item, and gives the results in order. The items are also started in
/// order, so a caller that puts its largest first leaves no thread idle at the end.
pub fn map<'i, T: Sync, R: Send>(items: &'i [T], work: impl Fn(&'i T) -> R + Sync) -> Vec<R> {
    #[cfg(feature = "threads")]
    if items.len() > 1 {
        let next = AtomicUsize::new(0);
        let take_next = |_| {
            let index = next.fetch_add(1, Ordering::Relaxed);
            (index, work(&items[index]))
        };
        // Sizes vary a thousandfold, so any item may go to any thread.
        let mut done: Vec<_> = items.par_iter().with_max_len(1).map(take_next).collect();
        done.sort_by_cached_key(|(index, _)| *index);
        return done.into_iter().map(|(_, result)| result).collect();
    }
    items.iter().map(work).collect()
}

/// Frees `items`. On one thread, a large registry takes a noticeable part of the run to free.
pub fn discard<T: Send>(items: Vec<T>) {
    #[cfg(feature = "threads")]
    let items = items.into_par_iter();
    #[cfg(not(feature = "threads"))]
    let items = items.into_iter();
    items.for_each(drop);
}
