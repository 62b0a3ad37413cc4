"""Broadcast FM in GNU Radio: INPUT.cu8 at 2.4 MS/s, OUTPUT.f32 at 48 kHz, TUNE in hertz.

Prints the CPU seconds of the flowgraph alone, without Python's start or the set-up.
"""

import sys
import time

from gnuradio import analog, blocks, filter, gr

RATE = 2_400_000
source, sink, tune = sys.argv[1], sys.argv[2], float(sys.argv[3])

taps = filter.firdes.low_pass(1 / 128, RATE, 120_000, 73_500)
assert len(taps) == 79, len(taps)
stages = [
    blocks.file_source(gr.sizeof_char, source),
    blocks.uchar_to_float(),
    blocks.add_const_ff(-127.5),
    blocks.stream_to_vector(gr.sizeof_float, 2),
    filter.freq_xlating_fir_filter_ccf(10, taps, tune, RATE),
    analog.wfm_rcv(RATE // 10, 5),
    blocks.multiply_const_ff(0.5),
    blocks.file_sink(gr.sizeof_float, sink),
]
graph = gr.top_block()
graph.connect(*stages)

start = time.process_time()
graph.run()
print(time.process_time() - start)
