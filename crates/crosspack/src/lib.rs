//! Reads, checks and signs Crosspack manifests and registries.
