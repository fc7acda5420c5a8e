//! Reads and checks Espanso packages, down to each match.
