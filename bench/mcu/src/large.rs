//! Shared by the programs whose blocks fill a third of the smallest core's RAM.

/// `case!` for a constructor's own result. Unwrapping it and wrapping it again would copy the block.
macro_rules! large_case {
    ($name:literal, $make:expr) => {{
        {
            type S = i16;
            block(concat!($name, "_q15"), || $make);
        }
        {
            type S = i32;
            block(concat!($name, "_q31"), || $make);
        }
    }};
}
