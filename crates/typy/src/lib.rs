//! Reads, checks and packs typy template packages.
