//! The commands and options of typy.
