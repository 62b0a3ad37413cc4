//! idsp, the `cordic` crate and the standard library, from `bench/peers`.

use std::f64::consts::PI;
use std::path::Path;

use aligned_vec::AVec;
use anyhow::Result;
use libloading::Library;

use crate::contest::Entry;
use crate::signals::{BLOCK, Job, buffer, phase_bits, ramp, scattered, vectors, zeros};

const Q31: f64 = (1_u32 << 31) as f64;
const CORDIC_GAIN: f64 = 1.646_760_258_121_065_6;

pub(crate) fn entries(library: &Path) -> Result<Vec<Entry>> {
    // SAFETY: it is our own library, which runs nothing as it loads.
    let library: &'static Library = Box::leak(Box::new(unsafe { Library::new(library) }?));
    let phases = || scattered().map(phase_bits);
    let iq = || vectors().map(|vector| vector.map(|part| (part * Q31) as i32));
    let (unit, polar) = ([Q31; 2], [Q31 * CORDIC_GAIN, Q31 / PI]);
    let q16 = scattered().map(|radians| (radians * 65536.0).round() as i32);
    Ok(vec![
        entry::<_, i32>(
            library,
            "idsp_cossin",
            "idsp `cossin`",
            Job::SineAndCosine,
            phases(),
            unit,
        )?,
        entry::<_, i32>(
            library,
            "idsp_cossin_each",
            "idsp `cossin`, per sample",
            Job::Oscillator,
            ramp().map(phase_bits),
            unit,
        )?,
        entry::<_, i32>(
            library,
            "idsp_cordic_cos_sin",
            "idsp CORDIC `cos_sin`",
            Job::SineAndCosine,
            phases(),
            unit,
        )?,
        entry::<_, i32>(
            library,
            "idsp_atan2",
            "idsp `atan2`",
            Job::PhaseOnly,
            iq(),
            polar,
        )?,
        entry::<_, i32>(
            library,
            "idsp_cordic_sqrt_atan2",
            "idsp CORDIC `sqrt_atan2`",
            Job::Polar,
            iq(),
            polar,
        )?,
        entry::<_, i32>(
            library,
            "cordic_sin_cos",
            "`cordic` crate `sin_cos`, Q16.16",
            Job::SineAndCosine,
            q16,
            [65536.0; 2],
        )?,
        entry::<_, f32>(
            library,
            "std_sin_cos",
            "`f32::sin_cos`",
            Job::SineAndCosine,
            scattered().map(|radians| radians as f32),
            [1.0; 2],
        )?,
    ])
}

/// `ones` is what each of the two outputs gives for a value of 1.
fn entry<I: 'static, O: Copy + Default + Into<f64> + 'static>(
    library: &'static Library,
    symbol: &str,
    name: &str,
    job: Job,
    input: impl Iterator<Item = I>,
    ones: [f64; 2],
) -> Result<Entry> {
    // SAFETY: each symbol is named above with the types that it has in the library.
    let run =
        *unsafe { library.get::<unsafe extern "C" fn(*const I, *mut [O; 2])>(symbol.as_bytes()) }?;
    let input = buffer(input.take(BLOCK));
    // SAFETY: both buffers hold a block.
    let run = move |output: &mut AVec<[O; 2]>| unsafe { run(input.as_ptr(), output.as_mut_ptr()) };
    Ok(Entry::new(name, job, zeros(BLOCK), run, |output| {
        output
            .iter()
            .map(|&[a, b]| [a.into() / ones[0], b.into() / ones[1]])
            .collect()
    }))
}
