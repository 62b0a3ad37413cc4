//! Every `ShiftAdd` kernel and nothing else, so that its image shows what they call.

#![cfg_attr(target_os = "none", no_std, no_main)]

use core::hint::black_box;

use volder_blocks::prelude::*;

volder_mcu::program!(run);

fn run() {
    kernels::<i16>();
    kernels::<i32>();
}

fn kernels<S: Sample>() {
    let (vector, phase) = black_box((Complex::<S>::default(), Phase::ZERO));
    let mut engine = ShiftAdd::new();
    black_box((
        engine.rotate(vector, phase),
        engine.vector(vector),
        Engine::<S>::phasor(&mut engine, phase),
    ));
}
