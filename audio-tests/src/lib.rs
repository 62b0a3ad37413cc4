//! Helpers shared by the end-to-end checks in `tests/`.
