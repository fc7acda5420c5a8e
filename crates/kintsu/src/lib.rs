//! Reads and checks Kintsu schema packages, and resolves their dependencies.
