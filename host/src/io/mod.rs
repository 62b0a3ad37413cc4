//! Samples in files and pipes: WAV, SigMF and raw.
