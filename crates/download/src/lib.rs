//! Verified downloads, their cache, and the archives inside them.
