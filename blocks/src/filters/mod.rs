//! Filters and rate changers.
