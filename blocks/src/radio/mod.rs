//! Ready-made receivers and transmitters.
