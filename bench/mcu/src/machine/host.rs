//! The host gives the reference bits and counts nothing.

pub(crate) use std::println;

pub(crate) fn instructions(run: impl FnOnce()) -> u64 {
    run();
    0
}

pub(crate) fn stack_used(run: impl FnOnce()) -> usize {
    run();
    0
}
