//! VOLK, in each of its forms that this processor runs, and liquid-dsp.

use std::ffi::{c_char, c_int, c_uint, c_void};

use aligned_vec::AVec;

use crate::contest::Entry;
use crate::signals::{BLOCK, Job, STEP, buffer, scattered, vectors, zeros};

const COUNT: c_uint = BLOCK as c_uint;

/// Passed as C passes a `float complex` on x86-64 and aarch64.
#[derive(Clone, Copy, Default)]
#[repr(C)]
struct Iq(f32, f32);

type Form = *const c_char;

#[repr(C)]
struct Forms {
    names: *const Form,
    dependencies: *const c_int,
    aligned: *const bool,
    count: usize,
}

impl Forms {
    fn each(self) -> impl Iterator<Item = Form> {
        // SAFETY: VOLK keeps that many names for the life of the program.
        (0..self.count).map(move |index| unsafe { *self.names.add(index) })
    }
}

#[link(name = "volk")]
unsafe extern "C" {
    safe fn volk_32f_sin_32f_get_func_desc() -> Forms;
    safe fn volk_32fc_s32fc_x2_rotator_32fc_get_func_desc() -> Forms;
    safe fn volk_32fc_s32f_atan2_32f_get_func_desc() -> Forms;
    safe fn volk_32fc_magnitude_32f_get_func_desc() -> Forms;
    fn volk_32f_sin_32f_manual(output: *mut f32, input: *const f32, count: c_uint, form: Form);
    fn volk_32f_cos_32f_manual(output: *mut f32, input: *const f32, count: c_uint, form: Form);
    fn volk_32fc_s32fc_x2_rotator_32fc_manual(
        output: *mut Iq,
        input: *const Iq,
        step: Iq,
        phase: *mut Iq,
        count: c_uint,
        form: Form,
    );
    fn volk_32fc_s32f_atan2_32f_manual(
        output: *mut f32,
        input: *const Iq,
        divisor: f32,
        count: c_uint,
        form: Form,
    );
    fn volk_32fc_magnitude_32f_manual(
        output: *mut f32,
        input: *const Iq,
        count: c_uint,
        form: Form,
    );
}

#[link(name = "liquid")]
unsafe extern "C" {
    safe fn nco_crcf_create(kind: c_int) -> *mut c_void;
    fn nco_crcf_set_frequency(nco: *mut c_void, radians: f32) -> c_int;
    fn nco_crcf_cexpf(nco: *mut c_void, output: *mut Iq) -> c_int;
    fn nco_crcf_step(nco: *mut c_void) -> c_int;
    fn nco_crcf_mix_block_up(
        nco: *mut c_void,
        input: *const Iq,
        output: *mut Iq,
        count: c_uint,
    ) -> c_int;
}

type Planes = [AVec<f32>; 2];

fn planes() -> Planes {
    [zeros(BLOCK), zeros(BLOCK)]
}

fn read_planes([a, b]: &Planes) -> Vec<[f64; 2]> {
    a.iter()
        .zip(b.iter())
        .map(|(&a, &b)| [a.into(), b.into()])
        .collect()
}

fn iq() -> AVec<Iq> {
    buffer(vectors().take(BLOCK).map(|[x, y]| Iq(x as f32, y as f32)))
}

fn read_iq(output: &AVec<Iq>) -> Vec<[f64; 2]> {
    output.iter().map(|iq| [iq.0.into(), iq.1.into()]).collect()
}

// SAFETY, for every call below: each buffer holds a block and is aligned, each form is one that
// VOLK listed, and each oscillator is one that liquid-dsp made and that is never freed.
pub(crate) fn entries() -> Vec<Entry> {
    let mut entries = Vec::new();
    for form in volk_32f_sin_32f_get_func_desc().each() {
        let phases = buffer(scattered().take(BLOCK).map(|radians| radians as f32));
        let run = move |[cos, sin]: &mut Planes| unsafe {
            volk_32f_cos_32f_manual(cos.as_mut_ptr(), phases.as_ptr(), COUNT, form);
            volk_32f_sin_32f_manual(sin.as_mut_ptr(), phases.as_ptr(), COUNT, form);
        };
        entries.push(Entry::new(
            "VOLK sin + cos",
            Job::SineAndCosine,
            planes(),
            run,
            read_planes,
        ));
    }
    for form in volk_32fc_s32fc_x2_rotator_32fc_get_func_desc().each() {
        let (input, step, mut phase) =
            (iq(), Iq(STEP.cos() as f32, STEP.sin() as f32), Iq(1.0, 0.0));
        let run = move |output: &mut AVec<Iq>| unsafe {
            volk_32fc_s32fc_x2_rotator_32fc_manual(
                output.as_mut_ptr(),
                input.as_ptr(),
                step,
                &raw mut phase,
                COUNT,
                form,
            )
        };
        entries.push(Entry::new(
            "VOLK rotator",
            Job::Mixer,
            zeros(BLOCK),
            run,
            read_iq,
        ));
    }
    for phase_form in volk_32fc_s32f_atan2_32f_get_func_desc().each() {
        for magnitude_form in volk_32fc_magnitude_32f_get_func_desc().each() {
            let input = iq();
            let run = move |[magnitude, phase]: &mut Planes| unsafe {
                volk_32fc_magnitude_32f_manual(
                    magnitude.as_mut_ptr(),
                    input.as_ptr(),
                    COUNT,
                    magnitude_form,
                );
                volk_32fc_s32f_atan2_32f_manual(
                    phase.as_mut_ptr(),
                    input.as_ptr(),
                    1.0,
                    COUNT,
                    phase_form,
                );
            };
            entries.push(Entry::new(
                "VOLK atan2 + magnitude",
                Job::Polar,
                planes(),
                run,
                read_planes,
            ));
        }
    }

    let [oscillator, mixer] = [(); 2].map(|()| {
        let nco = nco_crcf_create(0);
        unsafe { nco_crcf_set_frequency(nco, STEP as f32) };
        nco
    });
    let oscillate = move |output: &mut AVec<Iq>| {
        for sample in output.iter_mut() {
            unsafe {
                (
                    nco_crcf_cexpf(oscillator, sample),
                    nco_crcf_step(oscillator),
                )
            };
        }
    };
    entries.push(Entry::new(
        "liquid-dsp NCO",
        Job::Oscillator,
        zeros(BLOCK),
        oscillate,
        read_iq,
    ));
    let input = iq();
    let mix = move |output: &mut AVec<Iq>| {
        _ = unsafe { nco_crcf_mix_block_up(mixer, input.as_ptr(), output.as_mut_ptr(), COUNT) }
    };
    entries.push(Entry::new(
        "liquid-dsp mixer",
        Job::Mixer,
        zeros(BLOCK),
        mix,
        read_iq,
    ));
    entries
}
