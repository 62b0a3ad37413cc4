//! The sample types that can be measured.

use super::Complex64;
use crate::Complex;

mod sealed {
    pub trait Convert: Copy + Default {
        #[doc(hidden)]
        const IS_IQ: bool;
        /// The value, where full scale is 1.
        #[doc(hidden)]
        fn to_complex(self) -> super::Complex64;
        /// The nearest sample. A real type keeps the real part.
        #[doc(hidden)]
        fn from_complex(value: super::Complex64) -> Self;
    }
}

/// A sample that can be measured: `i16` (Q15), `i32` (Q31), `f32` or `f64` (full scale is 1), or
/// `Complex` of one of them.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be measured",
    note = "measure `i16`, `i32`, `f32` or `f64`, or `Complex` of one; of a stereo signal, take one channel"
)]
pub trait Measurable: sealed::Convert {}

macro_rules! measurable {
    ($type:ty, $full_scale:expr, $round:expr) => {
        impl sealed::Convert for $type {
            const IS_IQ: bool = false;

            #[inline]
            fn to_complex(self) -> Complex64 {
                Complex::new(f64::from(self) / $full_scale, 0.0)
            }

            #[inline]
            fn from_complex(value: Complex64) -> Self {
                $round(value.re * $full_scale) as Self
            }
        }

        impl sealed::Convert for Complex<$type> {
            const IS_IQ: bool = true;

            #[inline]
            fn to_complex(self) -> Complex64 {
                Complex::new(self.re.to_complex().re, self.im.to_complex().re)
            }

            #[inline]
            fn from_complex(value: Complex64) -> Self {
                let part = |part: f64| <$type>::from_complex(part.into());
                Complex::new(part(value.re), part(value.im))
            }
        }

        impl Measurable for $type {}
        impl Measurable for Complex<$type> {}
    };
}

measurable!(i16, 32_768.0, f64::round);
measurable!(i32, 2_147_483_648.0, f64::round);
measurable!(f32, 1.0, core::convert::identity);
measurable!(f64, 1.0, core::convert::identity);
