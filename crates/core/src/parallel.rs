//! Work on several threads, or on one where the `threads` feature is off.

#[cfg(feature = "threads")]
use rayon::prelude::*;

/// Applies `work` to each item, and gives the results in order.
pub fn map<'i, T: Sync, R: Send>(items: &'i [T], work: impl Fn(&'i T) -> R + Sync) -> Vec<R> {
    #[cfg(feature = "threads")]
    if items.len() > 1 {
        // Sizes vary a thousandfold, so any item may go to any thread.
        return items.par_iter().with_max_len(1).map(&work).collect();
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
