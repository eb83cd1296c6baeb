//! From raw codes to corrected lines.
